/** A frame as it is cached: tiny, grey, without black bars, and with its time. */
import { deflateSync, inflateSync } from 'node:zlib';
import type { Plane } from '../pictures/plane.ts';

/** A portrait part of a wide frame is still ten pixels across. */
export const SIDE = 32;
const SIZE = SIDE * SIDE;
/** Seconds between the frames of a stretch. */
export const STEP = 0.25;
/** Seconds by which two encodings of the same footage may differ at an end. */
export const TOLERANCE = 0.6;

export interface Frame {
  time: number;
  values: Float32Array;
}

export const planeOf = ({ values }: Frame): Plane => ({ width: SIDE, height: SIDE, values });

/** In order of time, and each moment once. */
export function merged(...lists: Frame[][]): Frame[] {
  return lists
    .flat()
    .sort((a, b) => a.time - b.time)
    .filter((frame, index, all) => index === 0 || frame.time - all[index - 1]!.time > 0.01);
}

export function spread(values: Float32Array): { mean: number; deviation: number } {
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < values.length; at++) {
    sum += values[at]!;
    squares += values[at]! ** 2;
  }
  const mean = sum / values.length;
  return { mean, deviation: Math.sqrt(Math.max(0, squares / values.length - mean ** 2)) };
}

/** Black, white and blank frames are in every film, and say nothing. */
export const isTelling = ({ values }: Pick<Frame, 'values'>): boolean => spread(values).deviation > 4;

/** The mean squared difference, over one pixel in `stride`. */
export function distance(a: Float32Array, b: Float32Array, stride = 1): number {
  let sum = 0;
  for (let at = 0; at < a.length; at += stride) sum += (a[at]! - b[at]!) ** 2;
  return (stride * sum) / a.length;
}

export function meanOf(frames: Frame[]): Float32Array {
  const mean = new Float32Array(frames[0]?.values.length ?? 0);
  for (const { values } of frames)
    for (let at = 0; at < mean.length; at++) mean[at]! += values[at]! / frames.length;
  return mean;
}

export const average = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The value that this share of them lie below, or 0 of none. */
export const quantile = (values: ArrayLike<number>, share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? 0;

/** At most `count` of the items, from all over. */
export const evenly = <Item>(items: Item[], count: number): Item[] =>
  items.length <= count
    ? items
    : Array.from({ length: count }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / count)]!);

export function packFrames(frames: Frame[]): Uint8Array {
  const bytes = new Uint8Array(frames.length * (4 + SIZE));
  bytes.set(new Uint8Array(Float32Array.from(frames, ({ time }) => time).buffer));
  // Each frame less the one before it, which deflates well.
  frames.forEach(({ values }, index) => {
    const start = 4 * frames.length + index * SIZE;
    const before = frames[index - 1]?.values;
    for (let at = 0; at < SIZE; at++)
      bytes[start + at] = Math.round(values[at]!) - Math.round(before?.[at] ?? 0);
  });
  return deflateSync(bytes, { level: 1 });
}

export function unpackFrames(body: Uint8Array): Frame[] {
  const bytes = inflateSync(body);
  const count = bytes.length / (4 + SIZE);
  for (let at = 4 * count + SIZE; at < bytes.length; at++) bytes[at]! += bytes[at - SIZE]!;
  return Array.from({ length: count }, (_, index) => ({
    time: bytes.readFloatLE(4 * index),
    values: new Float32Array(bytes.subarray(4 * count + index * SIZE, 4 * count + (index + 1) * SIZE)),
  }));
}
