/** Small grey pictures, and the arithmetic on them. */

export interface Plane {
  width: number;
  height: number;
  values: Float32Array;
}

/** A part of a picture, in fractions of its width and height. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const WHOLE: Area = { x: 0, y: 0, width: 1, height: 1 };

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

/** The blur that a picture already has, in its own pixels, from having been shrunk. */
const NATIVE_BLUR = 0.45;

const BELL_STEPS = 64;
const BELL_REACH = 2.6;
const BELL = Float32Array.from({ length: 4 * BELL_STEPS }, (_, at) =>
  Math.exp(-0.5 * (at / BELL_STEPS) ** 2),
);

/** Resamples the rows of `source`, and writes them as columns. Done twice, that resamples both ways. */
function pass(
  source: Float32Array,
  length: number,
  rows: number,
  from: number,
  span: number,
  count: number,
  blur: number,
): Float32Array {
  const step = (span * length) / count;
  const sigma = Math.sqrt(Math.max((blur * step) ** 2 - NATIVE_BLUR ** 2, 0.2));
  const out = new Float32Array(count * rows);
  const weights = new Float32Array(Math.ceil(2 * BELL_REACH * sigma) + 2);
  for (let index = 0; index < count; index++) {
    const centre = Math.min(length - 1, Math.max(0, from * length + (index + 0.5) * step - 0.5));
    const first = Math.max(0, Math.ceil(centre - BELL_REACH * sigma));
    const taps = Math.min(length - 1, Math.floor(centre + BELL_REACH * sigma)) - first + 1;
    let total = 0;
    for (let tap = 0; tap < taps; tap++)
      total += weights[tap] = BELL[Math.round((Math.abs(first + tap - centre) / sigma) * BELL_STEPS)]!;
    for (let tap = 0; tap < taps; tap++) weights[tap]! /= total;
    // Four rows at a time, which share each weight: this loop is most of the time that matching takes.
    let row = 0;
    for (; row + 3 < rows; row += 4) {
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let tap = 0, at = row * length + first; tap < taps; tap++, at++) {
        const weight = weights[tap]!;
        a += weight * source[at]!;
        b += weight * source[at + length]!;
        c += weight * source[at + 2 * length]!;
        d += weight * source[at + 3 * length]!;
      }
      const to = index * rows + row;
      out[to] = a;
      out[to + 1] = b;
      out[to + 2] = c;
      out[to + 3] = d;
    }
    for (; row < rows; row++) {
      for (let tap = 0; tap < taps; tap++)
        out[index * rows + row]! += weights[tap]! * source[row * length + first + tap]!;
    }
  }
  return out;
}

/** An area at another size, with a Gaussian blur of `blur` new pixels whatever size it came from. */
export function render(plane: Plane, area: Area, width: number, height: number, blur: number): Plane {
  const columns = pass(plane.values, plane.width, plane.height, area.x, area.width, width, blur);
  return { width, height, values: pass(columns, plane.height, width, area.y, area.height, height, blur) };
}

function boxPass(source: Float32Array, length: number, rows: number, reach: number): Float32Array {
  const out = new Float32Array(source.length);
  for (let row = 0, start = 0; row < rows; row++, start += length) {
    let sum = 0;
    for (let at = -reach; at < reach; at++) sum += source[start + Math.min(length - 1, Math.max(0, at))]!;
    for (let at = 0; at < length; at++) {
      sum += source[start + Math.min(length - 1, at + reach)]!;
      out[at * rows + row] = sum / (2 * reach + 1);
      sum -= source[start + Math.max(0, at - reach)]!;
    }
  }
  return out;
}

/** Each pixel less the mean around it. Edges and texture stay; brightness and shading go. */
export function detailOf({ width, height, values }: Plane, reach: number): Plane {
  const detail = boxPass(boxPass(values, width, height, reach), height, width, reach);
  for (let at = 0; at < detail.length; at++) detail[at] = values[at]! - detail[at]!;
  return { width, height, values: detail };
}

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

/** For each of half as many places, the four that it is made of and their weights. With an odd length the centres drift, so that both sizes have one frame. */
function halvingTaps(length: number): { places: Int32Array; weights: Float32Array } {
  const count = length >> 1;
  const [places, weights] = [new Int32Array(4 * count), new Float32Array(4 * count)];
  for (let index = 0; index < count; index++) {
    const centre = ((index + 0.5) * length) / count - 0.5;
    for (let tap = 0; tap < 4; tap++) {
      const place = Math.floor(centre) - 1 + tap;
      places[4 * index + tap] = Math.min(length - 1, Math.max(0, place));
      weights[4 * index + tap] = (2 - Math.abs(place - centre)) / 4;
    }
  }
  return { places, weights };
}

export function halve({ width, height, values }: Plane): Plane {
  const [across, down] = [halvingTaps(width), halvingTaps(height)];
  const [line, out] = [new Float32Array(width), new Float32Array((width >> 1) * (height >> 1))];
  const { places, weights } = across;
  for (let row = 0, to = 0; row < down.places.length; row += 4) {
    const [r0 = 0, r1 = 0, r2 = 0, r3 = 0] = down.places.subarray(row, row + 4).map((place) => place * width);
    const [w0 = 0, w1 = 0, w2 = 0, w3 = 0] = down.weights.subarray(row, row + 4);
    for (let x = 0; x < width; x++)
      line[x] = w0 * values[r0 + x]! + w1 * values[r1 + x]! + w2 * values[r2 + x]! + w3 * values[r3 + x]!;
    for (let tap = 0; tap < places.length; tap += 4) {
      out[to++] =
        weights[tap]! * line[places[tap]!]! +
        weights[tap + 1]! * line[places[tap + 1]!]! +
        weights[tap + 2]! * line[places[tap + 2]!]! +
        weights[tap + 3]! * line[places[tap + 3]!]!;
    }
  }
  return { width: width >> 1, height: height >> 1, values: out };
}

let spare = new Float32Array();

/** Five taps along rows or columns. At the ends, the outermost pixel stands for those beyond it. */
function blurAlong(
  from: Float32Array,
  to: Float32Array,
  { width, height }: Plane,
  step: number,
  near: number,
  far: number,
): void {
  const [own, length] = [1 - 2 * (near + far), width * height];
  for (let at = 2 * step; at < length - 2 * step; at++)
    to[at] =
      far * (from[at - 2 * step]! + from[at + 2 * step]!) +
      near * (from[at - step]! + from[at + step]!) +
      own * from[at]!;
  const [lines, next, last] = step === 1 ? [height, width, width - 1] : [width, 1, height - 1];
  for (const place of [0, 1, last - 1, last]) {
    const [a = 0, b = 0, c = 0, d = 0, e = 0] = [-2, -1, 0, 1, 2].map(
      (tap) => step * Math.min(last, Math.max(0, place + tap)),
    );
    for (let at = 0; at < lines * next; at += next)
      to[at + c] =
        far * (from[at + a]! + from[at + e]!) + near * (from[at + b]! + from[at + d]!) + own * from[at + c]!;
  }
}

/** Blurs it in place. Variances add up, so a wide blur is several narrow ones. */
export function soften(plane: Plane, variance = 1): Plane {
  const { width, values } = plane;
  if (spare.length < values.length) spare = new Float32Array(values.length);
  const passes = Math.ceil(variance / 1.5);
  const each = variance / passes;
  // For a variance of 1, this is the binomial 1 4 6 4 1.
  const far = (each * each) / 16;
  for (let pass = 0; pass < passes; pass++) {
    blurAlong(values, spare, plane, 1, each / 2 - 4 * far, far);
    blurAlong(spare, values, plane, width, each / 2 - 4 * far, far);
  }
  return plane;
}

export const RED = 0.299;
const GREEN = 0.587;
export const BLUE = 0.114;

export function greyOf(rgb: Uint8Array, width: number, height: number): Plane {
  const values = new Float32Array(width * height);
  for (let at = 0; at < values.length; at++)
    values[at] = RED * rgb[3 * at]! + GREEN * rgb[3 * at + 1]! + BLUE * rgb[3 * at + 2]!;
  return { width, height, values };
}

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
