/** Small grey pictures, and the arithmetic on them. */
import {
  compute,
  put,
  putDoubles,
  putPlane,
  takePlane,
  type Address,
  type Plane,
} from '../../system/kernels.ts';

export type { Plane };

/** A part of a picture, in fractions of its width and height. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const WHOLE: Area = { x: 0, y: 0, width: 1, height: 1 };

export const putArea = ({ x, y, width, height }: Area): Address => putDoubles([x, y, width, height]);

/** One of the eight turns and mirrors: first swap the axes, then mirror left-right, then top-bottom. */
export type Turn = number;
export const MIRROR_X = 1;
export const MIRROR_Y = 2;
export const SWAP = 4;

export function turnArea({ x, y, width, height }: Area, turn: Turn): Area {
  const area = turn & SWAP ? { x: y, y: x, width: height, height: width } : { x, y, width, height };
  if (turn & MIRROR_X) area.x = 1 - area.x - area.width;
  if (turn & MIRROR_Y) area.y = 1 - area.y - area.height;
  return area;
}

export function turnPlane(plane: Plane, turn: Turn): Plane {
  if (turn === 0) return plane;
  const [width, height] = turn & SWAP ? [plane.height, plane.width] : [plane.width, plane.height];
  const [stepX, stepY] = turn & SWAP ? [plane.width, 1] : [1, plane.width];
  const values = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = (turn & MIRROR_Y ? height - 1 - y : y) * stepY;
    for (let x = 0; x < width; x++)
      values[y * width + x] = plane.values[row + (turn & MIRROR_X ? width - 1 - x : x) * stepX]!;
  }
  return { width, height, values };
}

/** An area at another size, with a Gaussian blur of `blur` new pixels whatever size it came from. */
export const render = (plane: Plane, area: Area, width: number, height: number, blur: number): Plane =>
  compute((kernels) => takePlane(kernels.render(putPlane(plane), putArea(area), width, height, blur)));

export const halve = (plane: Plane): Plane => compute((kernels) => takePlane(kernels.halve(putPlane(plane))));

/** A Gaussian blur. */
export const soften = (plane: Plane, variance = 1): Plane =>
  compute((kernels) => takePlane(kernels.soften(putPlane(plane), variance)));

/** Each pixel less the mean around it. Edges and texture stay; brightness and shading go. */
export const detailOf = (plane: Plane, reach: number): Plane =>
  compute((kernels) => takePlane(kernels.detailOf(putPlane(plane), reach)));

/** Between pixels. `x` and `y` count pixels from the centre of the first. */
export function sample({ width, height, values }: Plane, x: number, y: number): number {
  const across = Math.min(Math.max(x, 0), width - 1.001);
  const down = Math.min(Math.max(y, 0), height - 1.001);
  const at = (down | 0) * width + (across | 0);
  const right = across - (across | 0);
  const low = down - (down | 0);
  const top = values[at]! + right * (values[at + 1]! - values[at]!);
  return top + low * (values[at + width]! + right * (values[at + width + 1]! - values[at + width]!) - top);
}

/** Grey levels by which a plain border may vary after JPEG has been at it. */
const RIPPLE = 5;

/** How many lines from an edge are of one tone, counting the last by how much of it is. */
function plainLines(
  { values }: Plane,
  first: number,
  next: number,
  along: number,
  length: number,
  most: number,
): number {
  const tone = values[first + (length >> 1) * along]!;
  const deviation = (line: number): number => {
    let sum = 0;
    for (let at = 0; at < length; at++) sum += (values[first + line * next + at * along]! - tone) ** 2;
    return Math.sqrt(sum / length);
  };
  let line = 0;
  while (line < most && deviation(line) < RIPPLE) line++;
  if (line === 0 || line === most) return 0;
  // A border ends in an edge. A plain sky fades.
  while (deviation(line) < 0.15 * deviation(line + 2) && line < most) line++;
  const inside = deviation(line + 1);
  return inside < 3 * RIPPLE ? 0 : line + Math.max(0, 1 - deviation(line) / inside);
}

/** What is left inside plain borders or bars, which come in opposite pairs. */
export function contentArea(plane: Plane): Area {
  const { width, height } = plane;
  const [across, down] = [Math.floor(0.4 * width), Math.floor(0.4 * height)];
  const left = plainLines(plane, 0, 1, width, height, across);
  const right = plainLines(plane, width - 1, -1, width, height, across);
  const top = plainLines(plane, 0, width, 1, width, down);
  const bottom = plainLines(plane, (height - 1) * width, -width, 1, width, down);
  return {
    ...WHOLE,
    ...(left > 0 && right > 0 && { x: left / width, width: 1 - (left + right) / width }),
    ...(top > 0 && bottom > 0 && { y: top / height, height: 1 - (top + bottom) / height }),
  };
}

/** The weights of red, green and blue in a grey. */
export const LUMA = [0.299, 0.587, 0.114] as const;

export const greyOf = (rgb: Uint8Array, width: number, height: number): Plane =>
  compute((kernels) => takePlane(kernels.mixBands(put(rgb), width, height, ...LUMA)));

/** The share of a picture that is flat and in one of three tones, as paper and the background of an app are. */
export function plainShare({ width, values }: Plane, flat: number): number {
  const byTone = new Uint32Array(64);
  for (let at = 0; at < values.length - width - 1; at += 7) {
    const tone = values[at]!;
    if (Math.abs(tone - values[at + 1]!) + Math.abs(tone - values[at + width]!) < flat) byTone[tone >> 2]!++;
  }
  return (
    (7 *
      byTone
        .sort()
        .slice(-3)
        .reduce((sum, count) => sum + count)) /
    values.length
  );
}

export const quantile = (values: ArrayLike<number>, share: number): number =>
  Float32Array.from(values).sort()[Math.floor(share * values.length)] ?? 0;
