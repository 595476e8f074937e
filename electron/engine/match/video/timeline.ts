/** Lays two videos' frames side by side in time. An offset, added to a time in the short video, gives the time in the long one. */
import { average, distance, evenly, meanOf, quantile, STEP, type Frame } from './frame.ts';

/** A mean squared difference that coding alone can cause, where a frame's own variance is 1. */
export const NOISE = 0.0006;

/** The indexes of the frames within `reach` seconds of a time. */
export function near(frames: Frame[], time: number, reach: number): number[] {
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

/** Whether any moment near this time has a frame close to it. */
export const hasStretchAt = (frames: Frame[], time: number): boolean =>
  near(frames, time, 1.3 * STEP).length >= 2 && near(frames, time, 0.6 * STEP).length >= 1;

/** How far each frame is from their mean. */
export function variationsOf(frames: Frame[]): number[] {
  const mean = meanOf(frames);
  return frames.map(({ values }) => distance(values, mean));
}

export interface Offset {
  seconds: number;
  /** How many frames agree on it. */
  support: number;
  /** The time in the long video of the closest pair of frames, and their distance. */
  closest: { time: number; distance: number };
}

export function findOffset(long: Frame[], short: Frame[]): Offset | undefined {
  const probes = evenly(short, 120);
  // A part of the pixels, on diagonals, is enough to choose among offsets.
  const stride = (probes[0]?.values.length ?? 0) > 300 ? 5 : 3;
  const distances = probes.map(({ values }) => long.map((frame) => distance(values, frame.values, stride)));
  const bests = distances
    .map((row, probe) => {
      const least = Math.min(...row);
      const { time } = long[row.indexOf(least)] ?? { time: 0 };
      return { time, distance: least, seconds: time - probes[probe]!.time };
    })
    .sort((a, b) => a.distance - b.distance);
  const [closest] = bests;
  if (!closest || !(closest.distance < 0.4)) return undefined;

  // Against how much the scene itself varies, so that people crossing a still square count as much as a cut.
  const usual = average(variationsOf(probes)) + 10 * NOISE;
  const scored = [...new Set(bests.slice(0, 40).map(({ seconds }) => seconds))].map((seconds) => {
    const fits = probes.flatMap(({ time }, probe) => {
      const around = near(long, time + seconds, 0.6 * STEP);
      return around.length > 0 ? [Math.min(...around.map((index) => distances[probe]![index]!)) / usual] : [];
    });
    // A frame that differs costs little, since it may lie beyond a cut.
    const score = fits.reduce((sum, fit) => sum + Math.exp(-6 * fit) - 0.1, 0);
    return { seconds, score, support: fits.filter((fit) => fit < 0.4).length, closest };
  });
  return scored.reduce((best, other) => (other.score > best.score ? other : best));
}

export interface Fit {
  /** The long video's most alike frame near the expected time. */
  frame: Frame;
  distance: number;
  /** How much the picture changes from that frame to the next. The two were sampled up to half a step apart. */
  motion: number;
}

export function fitOf(long: Frame[], spot: Frame, offset: number): Fit | undefined {
  const around = near(long, spot.time + offset, 1.3 * STEP).map((index) => long[index]!);
  const distances = around.map(({ values }) => distance(values, spot.values));
  const best = distances.indexOf(Math.min(...distances));
  const frame = around[best];
  if (!frame) return undefined;
  const neighbours = [around[best - 1], around[best + 1]].filter((other) => other !== undefined);
  const motion = Math.max(0, ...neighbours.map(({ values }) => distance(values, frame.values)));
  return { frame, distance: distances[best]!, motion };
}

/** How far apart frames of one moment are at this offset. Up to three quarters of them may lie beyond a cut. */
export function noiseAt(long: Frame[], short: Frame[], offset: number, share = 0.25): number {
  const known = short.filter(({ time }) => hasStretchAt(long, time + offset));
  return quantile(
    known.map((spot) => fitOf(long, spot, offset)!.distance),
    share,
  );
}

/**
 * Whether what changes over time changes alike in both. Two recordings by one fixed camera agree in nearly
 * every pixel, and fail here. Undefined when nothing changes.
 */
export function moveAlike(pairs: [Frame, Frame][]): boolean | undefined {
  const [meanA, meanB] = [meanOf(pairs.map(([a]) => a)), meanOf(pairs.map(([, b]) => b))];
  let apart = 0;
  let moving = 0;
  for (const [a, b] of pairs) {
    for (let at = 0; at < meanA.length; at++) {
      const first = a.values[at]! - meanA[at]!;
      const second = b.values[at]! - meanB[at]!;
      apart += (first - second) ** 2;
      moving += first ** 2 + second ** 2;
    }
  }
  return moving / (meanA.length * pairs.length) < 2 * NOISE ? undefined : apart < 0.35 * moving;
}

/** For each row, the column on the cheapest way down that never goes left, where each step to the right costs `toll`. */
export function cheapestColumns(costs: number[][], toll: number): number[] {
  let totals = (costs[0] ?? []).map(() => 0);
  const sources = costs.map((row) => {
    const from = row.map((_, column) => {
      const least = Math.min(...totals.slice(0, column));
      return least + toll < totals[column]! ? totals.indexOf(least) : column;
    });
    totals = from.map((source, column) => totals[source]! + (source < column ? toll : 0) + row[column]!);
    return from;
  });
  let column = totals.indexOf(Math.min(...totals));
  const columns = sources.toReversed().map((from) => {
    const own = column;
    column = from[own]!;
    return own;
  });
  return columns.reverse();
}
