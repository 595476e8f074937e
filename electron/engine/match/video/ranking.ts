/** Says how the videos of a pair differ, and scores the copies. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { excerptRelation, lengthDifference, stepsBelowBest } from '../matcher.ts';
import { band, isEnlargedFrom } from '../pictures/spectrum.ts';
import { isMadeFrom, type Descent } from '../sources.ts';
import type { CloseLook } from './close-look.ts';
import type { Likeness } from './compare.ts';
import type { VideoFacts } from './fingerprint.ts';
import { TOLERANCE } from './frame.ts';

/** `a` is the long one. */
export interface VideoPair extends Omit<Likeness, 'picture'> {
  a: number;
  b: number;
  isTurned: boolean;
  hasOtherSound: boolean;
}

export type Video = VideoFacts & Descent & { close?: CloseLook | undefined };

/** Before `holds-most`, how much of the video is there, unedited. After it, the finer points of quality. */
export const VIDEO_MERITS = [
  INTACT,
  reason('complete'),
  reason('nothing-covered'),
  reason('in-colour'),
  reason('highest-real-resolution'),
  reason('most-tracks'),
  reason('holds-most'),
  reason('fullest-tones'),
  reason('without-black-bars'),
  reason('earlier-generation'),
  reason('highest-bit-rate'),
];

const hasBars = ({ area }: VideoFacts): boolean => area.width * area.height < 0.97;
const pixelsOf = ({ media, area }: VideoFacts): number =>
  (media.width ?? 1) * (media.height ?? 1) * area.width * area.height;
const tracksOf = ({ media }: VideoFacts): number =>
  (media.soundTracks?.length ?? 0) + (media.subtitles?.length ?? 0);

/** A rule of thumb for what a codec's bit is worth beside H.264's, so that a bloated copy in an old codec does not win. */
export function worthOf(codec = ''): number {
  if (/hevc|vp9|av1/i.test(codec)) return 1.5;
  return /mpeg|jpeg|wmv|h\.?263/i.test(codec) ? 0.5 : 1;
}

const rateOf = ({ media }: VideoFacts): number => (media.bitrate ?? 0) * worthOf(media.codec);

/** Only then do their close looks show the same picture. Otherwise one lacks something, which settles their order. */
export const needsCloseLook = (videos: VideoFacts[], pair: VideoPair): boolean =>
  !pair.cropped && !pair.watermarked && !isShortened(videos, pair);

/** What the close looks say was done to one video of a pair. */
interface Changes {
  colourless?: 'black-and-white' | 'in-one-tint' | undefined;
  isEnlarged?: boolean;
  isEncodedAgain?: boolean;
}

/** Encoding again adds none, whatever bits it is given. */
const hasMoreDetail = (ours: CloseLook, theirs: CloseLook): boolean =>
  0.85 * band(ours.spectrum, 0.4, 0.9) > band(theirs.spectrum, 0.4, 0.9);

function changesOf(own: Video, other: Video, isComparable: boolean): Changes {
  const [ours, theirs] = [own.close, other.close];
  if (!ours || !theirs || !isComparable) return {};
  const isGrey = ours.colour < 1.5 && theirs.colour > 3;
  // HDR looks pale until it is mapped to a screen.
  const isTinted =
    (!ours.isHdr || theirs.isHdr) && theirs.hues > 4 && ours.hues < Math.min(4, 0.4 * theirs.hues);
  const ratio = Math.sqrt(pixelsOf(own) / pixelsOf(other));
  // A messenger leaves no name either, but its copy has less detail.
  const isNamed = ours.isConverted && !theirs.isConverted && Math.abs(ratio - 1) < 0.06;
  return {
    colourless: isGrey ? 'black-and-white' : isTinted ? 'in-one-tint' : undefined,
    isEnlarged: isEnlargedFrom(ours.spectrum, theirs.spectrum, ratio),
    isEncodedAgain: isMadeFrom(own, other) || (isNamed && !hasMoreDetail(ours, theirs)),
  };
}

/** Only its bit rate would put it first, and neither colour, detail nor the names of converters settle which came first. */
export function mayBeMadeFrom(own: Video, other: Video): boolean {
  const [ours, theirs] = [own.close, other.close];
  if (!ours || !theirs || ours.spectrum.pixels !== theirs.spectrum.pixels) return false;
  if (ours.isHdr !== theirs.isHdr || changesOf(own, other, true).colourless) return false;
  return (
    ours.isConverted === theirs.isConverted && rateOf(own) > rateOf(other) && !hasMoreDetail(ours, theirs)
  );
}

function changesIn(videos: Video[], pair: VideoPair): Record<'long' | 'short', Changes> {
  const [long, short, isComparable] = [videos[pair.a]!, videos[pair.b]!, needsCloseLook(videos, pair)];
  return { long: changesOf(long, short, isComparable), short: changesOf(short, long, isComparable) };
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
  if (own.length !== other.length) {
    const amount = own.length === 0 ? 'no' : own.length > other.length ? 'more' : 'fewer';
    return reason(what === 'subtitles' ? `${amount}-subtitles` : `${amount}-sound-tracks`);
  }
  return languages(own) && languages(other) && languages(own) !== languages(other)
    ? reason(`other-${what}`)
    : undefined;
}

function differencesOf(
  own: Video,
  other: Video,
  pair: VideoPair,
  role: 'long' | 'short',
  changes: Record<'long' | 'short', Changes>,
): Reason[] {
  const { colourless, isEnlarged, isEncodedAgain } = changes[role];
  const { pieces, cropped, watermarked, isTurned, hasOtherSound } = pair;
  // A crop's pixels and bits are of less picture, so they say nothing.
  const [size, rate] = cropped
    ? [1, 1]
    : [pixelsOf(own) / pixelsOf(other), (own.media.bitrate ?? NaN) / (other.media.bitrate ?? NaN)];
  const longer = own.isCutOff || other.isCutOff ? 0 : own.duration - other.duration;
  return [
    own.isCutOff && reason('cut-off'),
    cropped && reason(cropped === role ? 'cropped' : 'shows-more'),
    watermarked === role && reason('watermarked'),
    role === 'short' && pieces.length > 1 && reason('part-cut-out'),
    size < 0.9 && reason('smaller'),
    size > 1.1 && reason(isEnlarged ? 'enlarged' : 'larger'),
    colourless && reason(colourless),
    changes[role === 'long' ? 'short' : 'long'].colourless && reason('in-colour'),
    other.close?.isHdr && own.close?.isHdr === false && reason('without-hdr'),
    isEncodedAgain && own.media.codec === other.media.codec && reason('saved-again'),
    Math.abs(longer) >= TOLERANCE && lengthDifference(longer),
    hasBars(own) && !hasBars(other) && reason('with-black-bars'),
    isTurned && reason('turned'),
    hasOtherSound && reason('another-sound-track'),
    trackDifference(own.media.soundTracks, other.media.soundTracks, 'sound-tracks'),
    trackDifference(own.media.subtitles, other.media.subtitles, 'subtitles'),
    own.media.codec !== other.media.codec && reason('coded-as', { codec: String(own.media.codec) }),
    size >= 0.9 && rate < 0.7 && reason('lower-bit-rate'),
  ].filter((difference) => typeof difference === 'string');
}

const isShortened = (videos: VideoFacts[], { a, b }: VideoPair): boolean =>
  videos[a]!.duration - videos[b]!.duration >= TOLERANCE;

export function toVideoLink(videos: Video[], pair: VideoPair): Link {
  const { a, b, pieces, cropped, watermarked, isTurned, hasOtherSound } = pair;
  const [long, short] = [videos[a]!, videos[b]!];
  const [{ offset }, last] = [pieces[0]!, pieces.at(-1)!];
  const starts: Link['starts'] = [-offset, offset];
  const [lost, isShorter] = [long.duration - short.duration, isShortened(videos, pair)];
  // "Some seconds" is a larger share of a phone clip than of a film.
  const mostLost = Math.max(
    0.15 * long.duration,
    Math.min(pieces.length > 1 ? Infinity : 10, 0.55 * long.duration),
  );
  if (lost > mostLost && !short.isCutOff) {
    const relation = excerptRelation(Math.max(0, offset), last.to + last.offset);
    return { a, b, differences: [[], []], relation, starts };
  }
  const isEdited = isShorter || cropped || watermarked || hasOtherSound || hasBars(long) !== hasBars(short);
  const changes = changesIn(videos, pair);
  const isRecoloured = Boolean(changes.long.colourless ?? changes.short.colourless);
  const differences: Link['differences'] = [
    differencesOf(long, short, pair, 'long', changes),
    differencesOf(short, long, pair, 'short', changes),
  ];
  return { a, b, level: isEdited ? 2 : Number(isTurned || isRecoloured), differences, starts };
}

/** For each video, the longest chain of videos above it. Those that are `level` stand equally low, unless that would undo an `above`. */
function depthsOf(count: number, above: number[][], level: number[][]): number[] {
  const depths = new Array<number>(count).fill(0);
  function sink(video: number, depth: number): boolean {
    const isLower = depth > depths[video]!;
    if (isLower) depths[video] = depth;
    return isLower;
  }
  const order = (): boolean => above.filter(([upper, lower]) => sink(lower!, depths[upper!]! + 1)).length > 0;
  const even = (): boolean =>
    level.filter(([a, b]) => sink(a!, depths[b!]!) || sink(b!, depths[a!]!)).length > 0;
  // Lengths that are each nearly equal to the next can form a ring, so the rounds are counted.
  for (let round = 0; round < count; round++) if (![order(), even()].includes(true)) break;
  for (let round = 0; round < count; round++) if (!order()) break;
  return depths;
}

/** One score for each of `VIDEO_MERITS`. */
export function scoreVideos(videos: Video[], pairs: VideoPair[]): number[][] {
  const above: number[][] = [];
  const level: number[][] = [];
  for (const pair of pairs) {
    const { a, b, cropped } = pair;
    if (cropped === 'long') above.push([b, a]);
    else (cropped || isShortened(videos, pair) ? above : level).push([a, b]);
  }
  const lacks = depthsOf(videos.length, above, level);
  const marked = new Set(
    pairs.map(({ a, b, watermarked }) => watermarked && { long: a, short: b }[watermarked]),
  );
  const pixels = videos.map(pixelsOf);
  const [colourless, encodedAgain] = [new Set<number>(), new Set<number>()];
  for (const pair of pairs) {
    const { long, short } = changesIn(videos, pair);
    for (const [own, other, changes] of [
      [pair.a, pair.b, long],
      [pair.b, pair.a, short],
    ] as const) {
      const theirs = pixelsOf(videos[other]!);
      if (changes.isEnlarged) pixels[own] = Math.min(pixels[own]!, 0.85 * theirs);
      // A thumbnail's colour is not worth an original.
      if (changes.colourless && 4 * theirs >= pixelsOf(videos[own]!)) colourless.add(own);
      if (changes.isEncodedAgain) encodedAgain.add(own);
    }
  }
  const steps = stepsBelowBest(pixels, 0.12);
  // More bits than its source had hold nothing.
  const tonesOf = ({ close }: Video, index: number): number =>
    close?.isHdr ? 2 : Number((close?.bits ?? 8) > 8 && !encodedAgain.has(index));
  return videos.map((video, index) => [
    Number(video.isCutOff),
    lacks[index]!,
    Number(marked.has(index)),
    Number(colourless.has(index)),
    steps[index]!,
    -tracksOf(video),
    0,
    -tonesOf(video, index),
    Number(hasBars(video)),
    Number(encodedAgain.has(index)),
    -rateOf(video),
  ]);
}
