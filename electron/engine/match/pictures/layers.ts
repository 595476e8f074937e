/** Lays two aligned pictures on one grid of pixels, that of the coarser. */
import type { Pyramid } from './align.ts';
import { chain, invert, overlapOf, toArea, toPixels, type Homography } from './homography.ts';
import { BLUE, greyOf, RED, soften, type Plane } from './plane.ts';

/** A picture as the close look decodes it. */
export interface Picture {
  width: number;
  height: number;
  rgb: Uint8Array;
  pyramid: Pyramid;
}

export interface Layer {
  rgb: Uint8Array;
  /** Softened, so that how it was resized and compressed matters little. */
  grey: Plane;
  /** Of `grey`, in levels a pixel. */
  slope: Float32Array;
}

export interface Layers {
  width: number;
  height: number;
  /** 1 where both have a pixel, away from the edges of either. */
  valid: Uint8Array;
  both: [Layer, Layer];
}

/** Pixels that an edge, or the border beyond it, smears. */
const EDGE = 5;

type Rgb = Omit<Picture, 'pyramid'>;

/** Each pixel is the mean of a square of four, and the squares are `step` apart. */
function averageRgb({ width, height, rgb }: Rgb, step: 1 | 2): Rgb {
  const [across, down] = [Math.floor((width - 2) / step) + 1, Math.floor((height - 2) / step) + 1];
  const [stride, skip] = [3 * width, 3 * (step - 1)];
  const out = new Uint8Array(3 * across * down);
  for (let row = 0, to = 0; row < down; row++) {
    for (let at = step * row * stride, end = at + 3 * step * across; at < end; at += skip)
      for (const last = at + 3; at < last; at++)
        out[to++] = (rgb[at]! + rgb[at + 3]! + rgb[at + stride]! + rgb[at + stride + 3]! + 2) >> 2;
  }
  return { width: across, height: down, rgb: out };
}

/** Fractions of a pixel, as whole numbers. */
const PARTS = 128;

/** `place` is from new pixels to the picture's, which are `scale` times as dense. */
function resample(picture: Rgb, place: Homography, across: number, down: number, scale: number): Uint8Array {
  // Without averaging, a thin line would fall between the samples.
  if (scale > 1.3) {
    const step = scale > 1.7 ? 2 : 1;
    const toAveraged = toArea({ x: -0.5 / step, y: -0.5 / step, width: 1 / step, height: 1 / step });
    return resample(averageRgb(picture, step), chain(toAveraged, place), across, down, scale / 2);
  }
  const { width, height, rgb } = picture;
  const [a, b, c, d, e, f, g, h, i] = place;
  const out = new Uint8Array(3 * across * down);
  const lastX = (width - 1) * PARTS - 1;
  const lastY = (height - 1) * PARTS - 1;
  const stride = 3 * width;
  for (let y = 0, to = 0; y < down; y++) {
    for (let x = 0; x < across; x++) {
      const unit = PARTS / (g * x + h * y + i);
      const u = Math.min(lastX, Math.max(0, ((a * x + b * y + c) * unit + 0.5) | 0));
      const v = Math.min(lastY, Math.max(0, ((d * x + e * y + f) * unit + 0.5) | 0));
      const at = (v >> 7) * stride + 3 * (u >> 7);
      const w3 = (u & 127) * (v & 127);
      const w1 = ((u & 127) << 7) - w3;
      const w2 = ((v & 127) << 7) - w3;
      const w0 = PARTS * PARTS - w1 - w2 - w3;
      out[to++] =
        (w0 * rgb[at]! + w1 * rgb[at + 3]! + w2 * rgb[at + stride]! + w3 * rgb[at + stride + 3]! + 8192) >>
        14;
      out[to++] =
        (w0 * rgb[at + 1]! +
          w1 * rgb[at + 4]! +
          w2 * rgb[at + stride + 1]! +
          w3 * rgb[at + stride + 4]! +
          8192) >>
        14;
      out[to++] =
        (w0 * rgb[at + 2]! +
          w1 * rgb[at + 5]! +
          w2 * rgb[at + stride + 2]! +
          w3 * rgb[at + stride + 5]! +
          8192) >>
        14;
    }
  }
  return out;
}

function cutOut(
  { width, rgb }: Picture,
  left: number,
  top: number,
  across: number,
  down: number,
): Uint8Array {
  const out = new Uint8Array(3 * across * down);
  for (let row = 0, at = 3 * (top * width + left); row < down; row++, at += 3 * width)
    out.set(rgb.subarray(at, at + 3 * across), 3 * across * row);
  return out;
}

function slopeOf(values: Float32Array, width: number): Float32Array {
  const slope = new Float32Array(values.length);
  for (let at = width; at < values.length - width; at++) {
    const across = values[at + 1]! - values[at - 1]!;
    const down = values[at + width]! - values[at - width]!;
    slope[at] = 0.5 * Math.sqrt(across * across + down * down);
  }
  return slope;
}

function layerOf(rgb: Uint8Array, width: number, height: number): Layer {
  const grey = soften(greyOf(rgb, width, height));
  return { rgb, grey, slope: slopeOf(grey.values, width) };
}

/** The overlap is convex, so each row has one run. */
function validIn(place: Homography, other: Picture, across: number, down: number, edge: number): Uint8Array {
  const [a, b, c, d, e, f, g, h, i] = place;
  const valid = new Uint8Array(across * down);
  function isInside(x: number, y: number): boolean {
    const u = (a * x + b * y + c) / (g * x + h * y + i);
    const v = (d * x + e * y + f) / (g * x + h * y + i);
    return u >= edge && v >= edge && u <= other.width - 1 - edge && v <= other.height - 1 - edge;
  }
  for (let y = EDGE; y < down - EDGE; y++) {
    let [from, to] = [EDGE, across - EDGE];
    while (from < to && !isInside(from, y)) from++;
    while (from < to && !isInside(to - 1, y)) to--;
    valid.fill(1, y * across + from, y * across + to);
  }
  return valid;
}

/** How many of the second's pixels lie along one of the first's. */
const densityOf = (first: Picture, second: Picture, place: Homography): number =>
  Math.sqrt(
    (second.width * second.height * overlapOf(invert(place)).share) /
      (first.width * first.height * overlapOf(place).share),
  );

/** `place` takes places in the first to the second. */
export function layOver(first: Picture, second: Picture, place: Homography): Layers {
  if (densityOf(first, second, place) >= 0.99) return onGridOf(first, second, place);
  const layers = onGridOf(second, first, invert(place));
  return { ...layers, both: [layers.both[1], layers.both[0]] };
}

function onGridOf(first: Picture, second: Picture, place: Homography): Layers {
  const inPixels = chain(toPixels(second), place, invert(toPixels(first)));
  const { box } = overlapOf(place);
  const scale = densityOf(first, second, place);
  const [left, top] = [Math.round(box.x * first.width), Math.round(box.y * first.height)];
  const width = Math.min(first.width - left, Math.round(box.width * first.width));
  const height = Math.min(first.height - top, Math.round(box.height * first.height));
  const fromGrid = chain(inPixels, toArea({ x: left, y: top, width: 1, height: 1 }));
  return {
    width,
    height,
    valid: validIn(fromGrid, second, width, height, EDGE * scale),
    both: [
      layerOf(cutOut(first, left, top, width, height), width, height),
      layerOf(resample(second, fromGrid, width, height, scale), width, height),
    ],
  };
}

/** Blue less grey, and red less grey. */
export function chromaAt(rgb: Uint8Array, at: number): [number, number] {
  const [red, green, blue] = [rgb[3 * at]!, rgb[3 * at + 1]!, rgb[3 * at + 2]!];
  const grey = green + RED * (red - green) + BLUE * (blue - green);
  return [blue - grey, red - grey];
}

export const lightestAt = (rgb: Uint8Array, at: number): number =>
  Math.max(rgb[3 * at]!, rgb[3 * at + 1]!, rgb[3 * at + 2]!);
export const vividnessAt = (rgb: Uint8Array, at: number): number =>
  lightestAt(rgb, at) - Math.min(rgb[3 * at]!, rgb[3 * at + 1]!, rgb[3 * at + 2]!);
