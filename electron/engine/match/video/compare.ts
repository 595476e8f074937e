/** Checks a pair of videos from end to end. Where the cached frames do not meet, it decodes the few that are missing. */
import type { Stretch } from '../../formats/ffmpeg/frames.ts';
import { turnPlane, type Turn } from '../pictures/plane.ts';
import { isTelling, merged, planeOf, SIDE, spread, STEP, type Frame } from './fingerprint.ts';

const SIZE = SIDE * SIDE;
/** A mean squared difference that coding alone can cause, where a frame's own variance is 1. */
const NOISE = 0.0006;

/** Telling frames only, turned, with a mean of 0 and a variance of 1. */
function normalised(frames: Frame[], turn: Turn): Frame[] {
  return frames.filter(isTelling).map((frame) => {
    const { mean, deviation } = spread(frame);
    const { values: source } = turnPlane(planeOf(frame), turn);
    const values = new Float32Array(SIZE);
    for (let at = 0; at < SIZE; at++) values[at] = (source[at]! - mean) / deviation;
    return { time: frame.time, values };
  });
}

function distance(a: Float32Array, b: Float32Array, stride = 1): number {
  let sum = 0;
  for (let at = 0; at < SIZE; at += stride) sum += (a[at]! - b[at]!) ** 2;
  return (stride * sum) / SIZE;
}

function meanOf(frames: Frame[]): Float32Array {
  const mean = new Float32Array(SIZE);
  for (const { values } of frames) for (let at = 0; at < SIZE; at++) mean[at]! += values[at]! / frames.length;
  return mean;
}

/** The indexes of the frames within `reach` seconds of a time. */
function near(frames: Frame[], time: number, reach: number): number[] {
  let [low, high] = [0, frames.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (frames[middle]!.time < time - reach) low = middle + 1;
    else high = middle;
  }
  const found: number[] = [];
  for (; low < frames.length && frames[low]!.time <= time + reach; low++) found.push(low);
  return found;
}

interface Offset {
  /** Added to a time in the short video, it gives the time in the long one. */
  seconds: number;
  /** How many frames agree on it. */
  support: number;
  /** The time in the long video of the closest pair of frames, and their distance. */
  closest: { time: number; distance: number };
}

function findOffset(long: Frame[], short: Frame[]): Offset | undefined {
  const probes = short.filter((_, index) => index % Math.ceil(short.length / 120) === 0);
  // A fifth of the pixels, on diagonals, is enough to choose among offsets.
  const distances = probes.map(({ values }) =>
    Float32Array.from(long, (frame) => distance(values, frame.values, 5)),
  );
  // Against how much the scene itself varies, so that people crossing a still square count as much as a cut.
  const mean = meanOf(short);
  const usual =
    probes.reduce((sum, { values }) => sum + distance(values, mean), 0) / probes.length + 10 * NOISE;
  const bests = distances
    .map((row, probe) => {
      const least = Math.min(...row);
      const { time } = long[row.indexOf(least)] ?? { time: 0 };
      return { time, distance: least, seconds: time - probes[probe]!.time };
    })
    .sort((a, b) => a.distance - b.distance);
  const [closest] = bests;
  if (!closest || !(closest.distance < 0.4)) return undefined;

  const scored = bests.slice(0, 40).map(({ seconds }) => {
    const fits = probes.flatMap(({ time }, probe) => {
      const around = near(long, time + seconds, 0.6 * STEP);
      return around.length > 0 ? [Math.min(...around.map((index) => distances[probe]![index]!)) / usual] : [];
    });
    const score = fits.reduce((sum, fit) => sum + Math.max(-0.3, Math.exp(-4 * fit) - 0.3), 0);
    return { seconds, score, support: fits.filter((fit) => fit < 0.4).length, closest };
  });
  return scored.reduce((best, other) => (other.score > best.score ? other : best));
}

/** Up to `count` frames, spread evenly in time between two moments. */
function spotsIn(frames: Frame[], from: number, to: number, count: number): Frame[] {
  const inside = frames.filter(({ time }) => time >= from && time <= to);
  const nearest = (time: number): Frame =>
    inside.reduce((best, frame) => (Math.abs(frame.time - time) < Math.abs(best.time - time) ? frame : best));
  if (inside.length === 0) return [];
  const times = Array.from({ length: count }, (_, index) => from + ((index + 0.5) * (to - from)) / count);
  return [...new Set(times.map(nearest))];
}

/** The long video's frame that shows the same as this one of the short, if any near the expected time does. */
function counterpart(long: Frame[], spot: Frame, offset: number): Frame | undefined {
  const around = near(long, spot.time + offset, 1.3 * STEP).map((index) => long[index]!);
  const distances = around.map(({ values }) => distance(values, spot.values));
  const best = distances.indexOf(Math.min(...distances));
  const frame = around[best];
  if (!frame) return undefined;
  // The two were sampled up to half a step apart, in which the picture moves.
  const neighbours = [around[best - 1], around[best + 1]].filter((other) => other !== undefined);
  const motion = Math.max(0, ...neighbours.map(({ values }) => distance(values, frame.values)));
  return distances[best]! <= 0.03 + Math.min(0.3, 0.5 * motion) ? frame : undefined;
}

/**
 * Whether what changes over time changes alike in both. Two recordings by one fixed camera agree in nearly
 * every pixel, and fail here. Undefined when nothing changes.
 */
function moveAlike(pairs: [Frame, Frame][]): boolean | undefined {
  const [meanA, meanB] = [meanOf(pairs.map(([a]) => a)), meanOf(pairs.map(([, b]) => b))];
  let apart = 0;
  let moving = 0;
  for (const [a, b] of pairs) {
    for (let at = 0; at < SIZE; at++) {
      const first = a.values[at]! - meanA[at]!;
      const second = b.values[at]! - meanB[at]!;
      apart += (first - second) ** 2;
      moving += first ** 2 + second ** 2;
    }
  }
  return moving / (SIZE * pairs.length) < 2 * NOISE ? undefined : apart < 0.35 * moving;
}

export interface Overlap {
  /** Where the short video starts in the long one, in seconds. */
  offset: number;
  /** How long both show the same. */
  length: number;
}

export interface SampledVideo {
  duration: number;
  frames: Frame[];
  /** Applied to its frames, it makes both videos lie the same way. */
  turn: Turn;
}

const SPOTS = 16;
/** A different intro, a flash or a bad seek may cost one spot of sixteen. An episode's own story costs many more. */
const MOST_MISSED = 0.1;
/** Seconds around a look-alike frame in which its exact counterpart is sought. */
const SEARCH_REACH = 15;

export async function compareVideos(
  long: SampledVideo,
  short: SampledVideo,
  decodeLong: (stretches: Stretch[]) => Promise<Frame[]>,
): Promise<Overlap | undefined> {
  const ours = normalised(short.frames, short.turn);
  let theirs = normalised(long.frames, long.turn);
  const decode = async (stretches: Stretch[]): Promise<void> => {
    if (stretches.length > 0) theirs = merged(theirs, normalised(await decodeLong(stretches), long.turn));
  };
  const hasStretchAt = (time: number): boolean => near(theirs, time, 1.3 * STEP).length >= 2;

  let found = findOffset(theirs, ours);
  if (found && found.support < 4 && !hasStretchAt(found.closest.time)) {
    await decode([
      { at: Math.max(0, found.closest.time - SEARCH_REACH), length: 2 * SEARCH_REACH, step: STEP },
    ]);
    found = findOffset(theirs, ours);
  }
  if (!found) return undefined;
  const offset = found.seconds;
  const [from, to] = [Math.max(0, -offset), Math.min(short.duration, long.duration - offset)];
  if (to - from < Math.max(1, 0.5 * short.duration)) return undefined;

  const spots = spotsIn(ours, from + 0.1, to - 0.1, SPOTS);
  const pairs: [Frame, Frame][] = [];
  let missed = 0;
  // Three spots far apart rule out most pairs that only share an intro.
  for (const round of [
    spots.filter((_, index) => index % 5 === 3),
    spots.filter((_, index) => index % 5 !== 3),
  ]) {
    const absent = round.filter(
      (spot) => !hasStretchAt(spot.time + offset) && !counterpart(theirs, spot, offset),
    );
    await decode(
      absent.map(({ time }) => ({
        at: Math.max(0, time + offset - 1.2 * STEP),
        length: 2.4 * STEP,
        step: STEP / 3,
      })),
    );
    for (const spot of round) {
      const match = counterpart(theirs, spot, offset);
      if (match) pairs.push([spot, match]);
      else if (++missed > MOST_MISSED * spots.length) return undefined;
    }
  }
  if (pairs.length < 2) return undefined;
  const isAlike = moveAlike(pairs);
  if (isAlike !== undefined) return isAlike ? { offset, length: to - from } : undefined;
  // One still picture throughout, such as a song's cover. Only an equal length then speaks for a copy.
  return long.duration - short.duration < 0.2 ? { offset: 0, length: short.duration } : undefined;
}
