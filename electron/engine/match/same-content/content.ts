/** What the scan and a clean-up both take a file to hold, so that they cannot disagree. */
import { extensionOf } from '../../../../shared/media.ts';
import {
  ASPECT_RATIO,
  COLOUR_DESCRIPTION,
  EDIT_LIST,
  ORIENTATION,
  TRACK_FLAGS,
  type Tag,
} from '../../media/payload/tag.ts';

/** Facts with a digest, and with tags as their body. */
export const PAYLOAD_KIND = 'payload 2';
export const STREAMS_KIND = 'streams 2';

export const packTags = (tags: Tag[]): Uint8Array => new TextEncoder().encode(JSON.stringify(tags));
export const unpackTags = (body: Uint8Array): Tag[] => JSON.parse(new TextDecoder().decode(body)) as Tag[];

const PARSED = new Set(['mp4', 'm4v', 'mov', '3gp', '3g2']);

/** Our own parser compares these videos with each other, and sees more of their tags than ffmpeg does. */
export const isParsedVideo = (name: string): boolean => PARSED.has(extensionOf(name));

const REPORTED_BY_FFMPEG = new Set([ORIENTATION, ASPECT_RATIO, EDIT_LIST, COLOUR_DESCRIPTION, TRACK_FLAGS]);
/** Sample groups are an index that any muxer makes anew. */
const INDEX = /: (sgpd|sbgp) box$/;

/** The tags that ffmpeg lists, and those that only our own parser sees. */
export function joinTags(listed: Tag[], parsed: Tag[]): Tag[] {
  const isNew = ({ name, shown }: Tag): boolean =>
    !REPORTED_BY_FFMPEG.has(name) &&
    !INDEX.test(name) &&
    !/^Lav[fc]\d/.test(shown) &&
    !listed.some((tag) => tag.shown === shown);
  return [...listed, ...parsed.filter(isNew)];
}
