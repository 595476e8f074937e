/** Lays two aligned pictures on one grid of pixels, that of the coarser. */
import { compute, put, putDoubles, takeBytes, takePlane } from '../../system/kernels.ts';
import type { Pyramid } from './align.ts';
import { chain, invert, overlapOf, toArea, toPixels, type Homography } from './homography.ts';
import { LUMA, type Plane } from './plane.ts';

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

/** `place` is from new pixels to the picture's, which are `scale` times as dense. */
function resample(
  picture: Picture,
  place: Homography,
  across: number,
  down: number,
  scale: number,
): Uint8Array {
  return compute((kernels) => {
    let { width, height } = picture;
    let [rgb, toSource] = [put(picture.rgb), place];
    // Without averaging, a thin line would fall between the samples.
    for (let density = scale; density > 1.3; density /= 2) {
      const step = density > 1.7 ? 2 : 1;
      const [columns, rows] = [Math.floor((width - 2) / step) + 1, Math.floor((height - 2) / step) + 1];
      rgb = kernels.averageRgb(rgb, width, columns, rows, step);
      [width, height] = [columns, rows];
      toSource = chain(
        toArea({ x: -0.5 / step, y: -0.5 / step, width: 1 / step, height: 1 / step }),
        toSource,
      );
    }
    return takeBytes(
      kernels.warpRgb(rgb, width, height, putDoubles(toSource), across, down),
      3 * across * down,
    );
  });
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

function layerOf(rgb: Uint8Array, width: number, height: number): Layer {
  return compute((kernels) => {
    const grey = kernels.soften(kernels.mixBands(put(rgb), width, height, ...LUMA), 1);
    return { rgb, grey: takePlane(grey), slope: takePlane(kernels.slopeOf(grey)).values };
  });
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

export const lightestAt = (rgb: Uint8Array, at: number): number =>
  Math.max(rgb[3 * at]!, rgb[3 * at + 1]!, rgb[3 * at + 2]!);
export const vividnessAt = (rgb: Uint8Array, at: number): number =>
  lightestAt(rgb, at) - Math.min(rgb[3 * at]!, rgb[3 * at + 1]!, rgb[3 * at + 2]!);
