/** Splits a file into its encoded picture, sound or video, and its tags. Nothing is decoded. */
import { extensionOf } from '../../../shared/media.ts';
import type { Control } from '../base/control.ts';
import { FORMATS } from './formats.ts';
import { readEmbedded, withRoles } from './metadata/embedded.ts';
import { damaged, openReader, type Reader } from './reader.ts';
import { readSignature } from './signature.ts';
import { openSink } from './sink.ts';
import { ASPECT_RATIO, COLOUR_DESCRIPTION, EDIT_LIST, ORIENTATION, TRACK_FLAGS, type Tag } from './tags.ts';

export interface Payload {
  /** BLAKE3. Of a quick reading it only rules files out. */
  digest: string;
  tags: Tag[];
}

/** Tables may point at the same bytes again and again, so reading is capped at a few times the file. */
function bounded(reader: Reader): Reader {
  let left = 4 * reader.size + 16 * 1024 * 1024;
  return {
    size: reader.size,
    read(at, length) {
      if (!((left -= length + 1) >= 0)) throw damaged();
      return reader.read(at, length);
    },
  };
}

/** Nothing for a format that has no parser. Throws, with a reason, for a damaged file. */
export function payloadOf(source: Reader, depth: 'quick' | 'whole'): Payload | undefined {
  const reader = bounded(source);

  try {
    const parser = FORMATS[readSignature(reader)?.format ?? '']?.payload;
    if (!parser) return undefined;
    const sink = openSink(reader, depth === 'quick');
    sink.put(parser.family);
    if (!parser.split(reader, sink)) return undefined;
    return { digest: sink.digest(), tags: withRoles(sink.tags, () => readEmbedded(source)) };
  } catch (error) {
    // A Buffer refuses to read a field that lies past its end.
    throw error instanceof RangeError ? damaged() : error;
  }
}

export function readPayload(path: string, depth: 'quick' | 'whole', control: Control): Payload | undefined {
  const file = openReader(path, Infinity);
  function read(at: number, length: number): Buffer {
    const before = file.bytesRead;
    const bytes = file.read(at, length);
    if (file.bytesRead > before) {
      control.countRead(file.bytesRead - before);
      control.checkpoint();
    }
    return bytes;
  }
  try {
    return payloadOf({ size: file.size, read }, depth);
  } finally {
    file.close();
  }
}

/** Facts with a digest, and with tags as their body. A scan and a clean-up both use them, so that they cannot disagree. */
export const PAYLOAD_KIND = 'payload 3';
export const STREAMS_KIND = 'streams 3';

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
