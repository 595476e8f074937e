/** Lays two videos' pictures on each other: the part that both show, and a logo that one has over it. */
import { detailOf, render, WHOLE, type Area } from '../pictures/plane.ts';
import { average, meanOf, planeOf, quantile, SIDE, spread, type Frame } from './frame.ts';

/** The first of a pair is of the outer video, and the second of the inner one. */
export type Side = 0 | 1;
export type FramePair = [Frame, Frame];

export interface Framing {
  /** What is compared of each picture, and at which size. */
  areas: [Area, Area];
  width: number;
  height: number;
  /** The pixels that no logo covers, if there is one. */
  clear?: number[];
}

function overlapOf(a: Area, b: Area): Area {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const [right, bottom] = [Math.min(a.x + a.width, b.x + b.width), Math.min(a.y + a.height, b.y + b.height)];
  return { x, y, width: right - x, height: bottom - y };
}

const within = (area: Area, place: Area): Area => ({
  x: (area.x - place.x) / place.width,
  y: (area.y - place.y) / place.height,
  width: area.width / place.width,
  height: area.height / place.height,
});

/** The rim is where bars bleed in, and where encoders pad. */
const RIM = 0.03;

/** `place` is where the inner picture lies in the outer one, and `seen` the part of the outer one to look at. */
export function framingOf(place: Area, seen = WHOLE): Framing {
  const { x, y, width, height } = overlapOf(place, seen);
  const outer = {
    ...{ x: x + RIM * width, y: y + RIM * height },
    ...{ width: (1 - 2 * RIM) * width, height: (1 - 2 * RIM) * height },
  };
  const pixels = (share: number): number => Math.max(4, Math.round(0.75 * SIDE * share));
  return { areas: [outer, within(outer, place)], width: pixels(width), height: pixels(height) };
}

/** The share of each picture that the other shows too. */
export function sharesOf(place: Area): [number, number] {
  const { width, height } = overlapOf(place, WHOLE);
  return [width * height, (width * height) / (place.width * place.height)];
}

const greysOf = (frame: Frame, { areas, width, height }: Framing, side: Side): Float32Array =>
  render(planeOf(frame), areas[side], width, height, 0.6).values;

/** Grey levels. A flatter frame is stretched no further, or its noise would be. */
const LEAST_DEVIATION = 10;

/** What is compared of a frame, with a mean of 0 and a variance of 1. */
export function framed(frame: Frame, framing: Framing, side: Side): Frame {
  const greys = greysOf(frame, framing, side);
  const values = framing.clear ? Float32Array.from(framing.clear, (at) => greys[at]!) : greys;
  const { mean, deviation } = spread(values);
  const scale = 1 / Math.max(LEAST_DEVIATION, deviation);
  for (let at = 0; at < values.length; at++) values[at] = (values[at]! - mean) * scale;
  return { time: frame.time, values };
}

/** The mean absolute difference, which a logo or a passer-by sways less than a squared one. */
function gapOf([outer, inner]: FramePair, framing: Framing): number {
  const [a, b] = [framed(outer, framing, 0).values, framed(inner, framing, 1).values];
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += Math.abs(a[at]! - b[at]!);
  return sum / a.length;
}

export const misfitOf = (pairs: FramePair[], framing: Framing): number =>
  average(pairs.map((pair) => gapOf(pair, framing)));

/** Changes of x, y, width and height: shifts, a zoom, and each edge alone. */
const MOVES = [
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [-1, -1, 2, 2],
  [1, 0, -1, 0],
  [0, 0, 1, 0],
  [0, 1, 0, -1],
  [0, 0, 0, 1],
] as const;
const MOVE_SIZES = [0.03, 0.012, 0.005];
const MOST_SWEEPS = 4;

/** The place near `start` at which these frames, each two of one moment, fit best. */
export function refinePlace(pairs: FramePair[], start: Area): { place: Area; misfit: number } {
  const size = framingOf(start);
  let best = { place: start, gaps: pairs.map((pair) => gapOf(pair, size)) };
  function tryMove([x, y, width, height]: (typeof MOVES)[number], by: number): boolean {
    const from = best.place;
    const [across, down] = [by * from.width, by * from.height];
    const place = {
      ...{ x: from.x + x * across, y: from.y + y * down },
      ...{ width: from.width + width * across, height: from.height + height * down },
    };
    const framing = { ...size, areas: framingOf(place).areas };
    const gaps: number[] = [];
    // Most moves are for the worse, which the first frames already show.
    for (const pair of pairs) {
      gaps.push(gapOf(pair, framing));
      if (average(gaps) > (1 + 0.1 / gaps.length ** 2) * average(best.gaps.slice(0, gaps.length)))
        return false;
    }
    const isBetter = average(gaps) < 0.99 * average(best.gaps);
    if (isBetter) best = { place, gaps };
    return isBetter;
  }
  for (const by of MOVE_SIZES)
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++)
      if (MOVES.filter((move) => tryMove(move, by) || tryMove(move, -by)).length === 0) break;
  return { place: best.place, misfit: average(best.gaps) };
}

/** For each pixel, by how many grey levels the two usually differ, once their brightness and contrast are made equal. */
function gapsOf(outer: Frame[], inner: Frame[]): Float32Array {
  const size = outer[0]!.values.length;
  let gaps = new Float32Array(size);
  const overTime = new Float32Array(outer.length);
  let [gain, lift] = [1, 0];
  for (let round = 0; round < 2; round++) {
    if (round > 0) {
      // Fitted where they differ least, which is beside the logo.
      const limit = quantile(gaps, 0.7);
      const calm = [...gaps.keys()].filter((at) => gaps[at]! <= limit);
      const [a, b] = [outer, inner].map((frames) =>
        spread(Float32Array.from(frames.flatMap(({ values }) => calm.map((at) => values[at]!)))),
      );
      gain = a!.deviation / (b!.deviation || 1);
      lift = a!.mean - gain * b!.mean;
    }
    gaps = gaps.map((_, at) => {
      for (let index = 0; index < outer.length; index++)
        overTime[index] = Math.abs(outer[index]!.values[at]! - gain * inner[index]!.values[at]! - lift);
      return overTime.sort()[Math.floor(0.4 * overTime.length)]!;
    });
  }
  return gaps;
}

/** Grey levels: the faintest logo, and how much a pixel that shows the same throughout may flicker. */
const FAINTEST = 9;
const FLICKER = 3.5;
/** Of the picture, with a logo's blurred edge. */
const LARGEST_LOGO = 0.33;

/** Which video has something laid over these pixels: the one that is still there, or else the one whose edges they are. */
function ownerOf(sides: Frame[][], core: number[], { width, height }: Framing): Side | 'both' | undefined {
  const [outer = 0, inner = 0] = sides.map((frames) =>
    quantile(
      core.map((at) => spread(Float32Array.from(frames, ({ values }) => values[at]!)).deviation),
      0.5,
    ),
  );
  if (Math.max(outer, inner) > FLICKER) return outer < 0.6 * inner ? 0 : inner < 0.6 * outer ? 1 : undefined;
  const [a, b] = sides.map((frames) => detailOf({ width, height, values: meanOf(frames) }, 1).values);
  let [outers, all] = [0, 0];
  for (let at = 0; at < width * height; at++) {
    outers += (a![at]! - b![at]!) * a![at]!;
    all += (a![at]! - b![at]!) ** 2;
  }
  return outers > 0.6 * all ? 0 : outers < 0.4 * all ? 1 : 'both';
}

/** A small part in which frames of one moment differ throughout. It is on `both` if each has a caption or a logo of its own there. */
export function findLogo(
  pairs: FramePair[],
  framing: Framing,
): { on: Side | 'both'; clear: number[] } | undefined {
  const sides = ([0, 1] as const).map((side) =>
    pairs.map((pair) => ({ time: 0, values: greysOf(pair[side], framing, side) })),
  );
  const gaps = gapsOf(sides[0]!, sides[1]!);
  const [limit, peak] = [Math.max(FAINTEST, 4 * quantile(gaps, 0.5)), Math.max(...gaps)];
  if (peak < Math.max(1.5 * FAINTEST, 8 * quantile(gaps, 0.5))) return undefined;
  const { width } = framing;
  const pixels = [...gaps.keys()];
  const covered = pixels.filter((at) => gaps[at]! > limit);
  const touch = (a: number, b: number): boolean =>
    Math.abs((a % width) - (b % width)) <= 1 && Math.abs(Math.floor(a / width) - Math.floor(b / width)) <= 1;
  const clear = pixels.filter((at) => !covered.some((other) => touch(at, other)));
  if (clear.length < (1 - LARGEST_LOGO) * pixels.length) return undefined;
  const core = covered.filter((at) => gaps[at]! > 0.6 * peak);
  const on = ownerOf(sides, core, framing);
  return on === undefined ? undefined : { on, clear };
}
