import type { Metadata } from '../../../shared/metadata.ts';
import { sha256 } from '../system/digest.ts';

/** One piece of metadata. A file may have several of one name. */
export interface Tag {
  name: string;
  digest: string;
  /** For people. Only the digest says whether two values are equal. */
  shown: string;
  /** The track that it describes. It is compared only with a file that has that track too. */
  track?: string;
  /** Milliseconds. Each container rounds them in its own way, so they are not in the digest. */
  times?: number[];
  /** A `fact` means no more than the file's `Metadata` says, so a sidecar can carry it. `noise` is no loss. */
  role?: 'fact' | 'noise';
  /** All that it says, on the way from a parser to `withRoles`. It is never stored. */
  claim?: Metadata;
}

export const ORIENTATION = 'Orientation';
export const COLOUR_PROFILE = 'Colour profile';
export const COLOUR_DESCRIPTION = 'Colour description';
export const ASPECT_RATIO = 'Aspect ratio';
export const PICTURE_DETAILS = 'Picture details';
export const PICTURE_TIMING = 'Picture timing';
export const SOUND_TIMING = 'Sound delay';
export const SUBTITLE_TIMING = 'Subtitle times';
export const EDIT_LIST = 'Edit list';
export const TRACK_FLAGS = 'Default or forced tracks';
export const PLAYBACK = 'Speed or volume';
/** How the names of those tags begin that change how a file looks or plays. */
// prettier-ignore
export const PRESENTATION = [
  ORIENTATION, COLOUR_PROFILE, COLOUR_DESCRIPTION, ASPECT_RATIO, PICTURE_DETAILS, PICTURE_TIMING, SOUND_TIMING,
  SUBTITLE_TIMING, EDIT_LIST, TRACK_FLAGS, PLAYBACK,
];

export const COVER_ART = 'Cover art';

const LONGEST_NAME = 60;
const LONGEST_SHOWN = 120;

function oneLine(text: string, longest: number): string {
  const plain = text
    .slice(0, 4 * longest)
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
  return plain.length > longest ? `${[...plain].slice(0, longest - 1).join('')}…` : plain;
}

export const sizeShown = (length: number): string => `${length} bytes`;

/** What programs write about themselves and about the file's layout, in whichever format. */
const NOISE = new RegExp(
  `^(${[
    'Software( version)?|Encoder|Encoded[ _-]?by|Written by|Photoshop settings',
    'Date changed( \\(.*\\))?|Play[ _]?count|Fmps_playcount|Last played|Tagging date|Encoding date',
    '(EXIF|IPTC|GPS|FlashPix) version|IPTC character set|Interoperability .*|Chroma position|Component order',
    '(Horizontal|Vertical|Print) resolution|Resolution unit|Recorded (width|height)|Compressed bits per pixel',
    'Thumbnail( .*)?',
  ].join('|')})$`,
);

export const claiming = (tag: Tag, claim: Metadata | undefined): Tag => (claim ? { ...tag, claim } : tag);

/** The bytes as text, if that is what they are. */
export function asText(bytes: Buffer): string | undefined {
  const text = bytes.toString('utf8', 0, 4 * LONGEST_SHOWN).replaceAll('\0', ' ');
  return text.trim() === '' || /[^\P{Cc}\t\r\n]|\ufffd./u.test(text) ? undefined : text;
}

export function tagOf(name: string, value: Buffer | string, shown?: string): Tag {
  // The whole name is in the digest, since the one that is shown may be cut.
  const digest = sha256(`${name.length}:${name}`, value).slice(0, 32);
  const text = shown ?? (typeof value === 'string' ? value : asText(value));
  return {
    name: oneLine(name, LONGEST_NAME),
    digest,
    shown: text === undefined ? sizeShown(value.length) : oneLine(text, LONGEST_SHOWN),
    ...(NOISE.test(name) && { role: 'noise' }),
  };
}

/** Writers fill spare room with one byte, most often zero. */
export const isPadding = (bytes: Buffer): boolean => bytes.subarray(1).equals(bytes.subarray(0, -1));
