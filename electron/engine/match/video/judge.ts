/** Which copy of a video is best, and how the others differ. */
import { formatDuration } from '../../../../shared/format.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { stepsBelowBest } from '../clusters.ts';
import type { Overlap } from './compare.ts';
import type { VideoFacts } from './fingerprint.ts';

/** `a` is the longer. */
export interface VideoPair extends Overlap {
  a: number;
  b: number;
  isTurned: boolean;
  hasOtherSound: boolean;
}

export const VIDEO_MERITS = [
  INTACT,
  'highest resolution',
  'complete',
  'the most sound tracks and subtitles',
  'without black bars',
  'highest bit rate',
];

const hasBars = ({ area }: VideoFacts): boolean => area.width * area.height < 0.97;
const pixelsOf = ({ media, area }: VideoFacts): number =>
  (media.width ?? 1) * (media.height ?? 1) * area.width * area.height;
const tracksOf = ({ media }: VideoFacts): number =>
  (media.soundTracks?.length ?? 0) + (media.subtitles?.length ?? 0);

/** A rule of thumb for what a codec's bit is worth beside H.264's, so that a bloated copy in an old codec does not win. */
function worthOf(codec = ''): number {
  if (/hevc|vp9|av1/i.test(codec)) return 1.5;
  return /mpeg|jpeg|wmv|h\.?263/i.test(codec) ? 0.5 : 1;
}

function countWord(own: string[] = [], other: string[] = [], noun: string): string | undefined {
  const languages = (tracks: string[]): string =>
    tracks
      .map((track) => /^[a-z]+ /.exec(track)?.[0] ?? '')
      .sort()
      .join('');
  if (own.length !== other.length)
    return `${own.length === 0 ? 'no' : own.length > other.length ? 'more' : 'fewer'} ${noun}`;
  return languages(own) && languages(other) && languages(own) !== languages(other)
    ? `other ${noun}`
    : undefined;
}

function differencesOf(own: VideoFacts, other: VideoFacts, { isTurned, hasOtherSound }: VideoPair): string[] {
  const [size, rate] = [
    pixelsOf(own) / pixelsOf(other),
    (own.media.bitrate ?? NaN) / (other.media.bitrate ?? NaN),
  ];
  const longer = own.isCutOff || other.isCutOff ? 0 : own.duration - other.duration;
  return [
    own.isCutOff && 'cut off',
    size < 0.9 && 'smaller',
    size > 1.1 && 'larger',
    Math.abs(longer) >= 0.6 && `${formatDuration(Math.abs(longer))} ${longer > 0 ? 'longer' : 'shorter'}`,
    hasBars(own) && !hasBars(other) && 'with black bars',
    isTurned && 'turned',
    hasOtherSound && 'another sound track',
    countWord(own.media.soundTracks, other.media.soundTracks, 'sound tracks'),
    countWord(own.media.subtitles, other.media.subtitles, 'subtitles'),
    own.media.codec !== other.media.codec && `coded as ${own.media.codec}`,
    size >= 0.9 && rate < 0.7 && 'lower bit rate',
  ].filter((word) => typeof word === 'string');
}

export function toVideoLink(videos: VideoFacts[], pair: VideoPair): Link {
  const { a, b, offset, length, isTurned, hasOtherSound } = pair;
  const [long, short] = [videos[a]!, videos[b]!];
  const lost = long.duration - length;
  // "Some seconds" is a larger share of a phone clip than of a film.
  const isCopy = short.isCutOff || lost <= Math.max(0.15 * long.duration, Math.min(10, 0.55 * long.duration));
  if (!isCopy) {
    const span = `${formatDuration(Math.max(0, offset))} to ${formatDuration(Math.max(0, offset) + length)}`;
    return {
      a,
      b,
      differences: [[], []],
      relation: [`holds the other, at ${span}`, `an excerpt, from ${span}`],
      starts: [-offset, offset],
    };
  }
  const level = lost >= 0.6 || hasOtherSound || hasBars(long) !== hasBars(short) ? 2 : Number(isTurned);
  return {
    a,
    b,
    level,
    differences: [differencesOf(long, short, pair), differencesOf(short, long, pair)],
    starts: [-offset, offset],
  };
}

/** One score for each of `VIDEO_MERITS`. */
export function scoreVideos(videos: VideoFacts[]): number[][] {
  const steps = stepsBelowBest(videos.map(pixelsOf), 0.12);
  const longest = Math.max(...videos.map(({ duration }) => duration));
  return videos.map((video, index) => [
    Number(video.isCutOff),
    steps[index]!,
    Math.floor((longest - video.duration) / 0.6),
    -tracksOf(video),
    Number(hasBars(video)),
    -(video.media.bitrate ?? 0) * worthOf(video.media.codec),
  ]);
}
