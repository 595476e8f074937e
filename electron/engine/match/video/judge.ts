/** Which copy of a video is best, and how the others differ. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { excerptRelation, lengthDifference, stepsBelowBest } from '../matcher.ts';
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
  reason('highest-resolution'),
  reason('complete'),
  reason('most-tracks'),
  reason('without-black-bars'),
  reason('highest-bit-rate'),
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

function trackDifference(
  own: string[] = [],
  other: string[] = [],
  what: 'sound-tracks' | 'subtitles',
): Reason | undefined {
  const languages = (tracks: string[]): string =>
    tracks
      .map((track) => /^[a-z]+ /.exec(track)?.[0] ?? '')
      .sort()
      .join('');
  if (own.length !== other.length)
    return reason(`${own.length === 0 ? 'no' : own.length > other.length ? 'more' : 'fewer'}-${what}`);
  return languages(own) && languages(other) && languages(own) !== languages(other)
    ? reason(`other-${what}`)
    : undefined;
}

function differencesOf(own: VideoFacts, other: VideoFacts, { isTurned, hasOtherSound }: VideoPair): Reason[] {
  const [size, rate] = [
    pixelsOf(own) / pixelsOf(other),
    (own.media.bitrate ?? NaN) / (other.media.bitrate ?? NaN),
  ];
  const longer = own.isCutOff || other.isCutOff ? 0 : own.duration - other.duration;
  return [
    own.isCutOff && reason('cut-off'),
    size < 0.9 && reason('smaller'),
    size > 1.1 && reason('larger'),
    Math.abs(longer) >= 0.6 && lengthDifference(longer),
    hasBars(own) && !hasBars(other) && reason('with-black-bars'),
    isTurned && reason('turned'),
    hasOtherSound && reason('another-sound-track'),
    trackDifference(own.media.soundTracks, other.media.soundTracks, 'sound-tracks'),
    trackDifference(own.media.subtitles, other.media.subtitles, 'subtitles'),
    own.media.codec !== other.media.codec && reason('coded-as', { codec: String(own.media.codec) }),
    size >= 0.9 && rate < 0.7 && reason('lower-bit-rate'),
  ].filter((difference) => typeof difference === 'string');
}

export function toVideoLink(videos: VideoFacts[], pair: VideoPair): Link {
  const { a, b, offset, length, isTurned, hasOtherSound } = pair;
  const [long, short] = [videos[a]!, videos[b]!];
  const starts: Link['starts'] = [-offset, offset];
  const lost = long.duration - length;
  // "Some seconds" is a larger share of a phone clip than of a film.
  const isCopy = short.isCutOff || lost <= Math.max(0.15 * long.duration, Math.min(10, 0.55 * long.duration));
  if (!isCopy) {
    const relation = excerptRelation(Math.max(0, offset), Math.max(0, offset) + length);
    return { a, b, differences: [[], []], relation, starts };
  }
  const level = lost >= 0.6 || hasOtherSound || hasBars(long) !== hasBars(short) ? 2 : Number(isTurned);
  const differences: Link['differences'] = [
    differencesOf(long, short, pair),
    differencesOf(short, long, pair),
  ];
  return { a, b, level, differences, starts };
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
