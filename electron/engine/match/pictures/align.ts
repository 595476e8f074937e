/** Moves one picture over another, by a full homography, until their detail coincides. It goes from coarse to fine. */
import {
  addEquation,
  centreOf,
  chain,
  invert,
  overlapOf,
  project,
  slopesAt,
  solve,
  toArea,
  toPixels,
  type Homography,
} from './homography.ts';
import { detailOf, halve, quantile, render, sample, soften, WHOLE, type Area, type Plane } from './plane.ts';

/** A picture at its own size and at each half of that. The detail of each is made when it is first needed. */
export interface Pyramid {
  levels: Plane[];
  details: Plane[];
}

export function pyramidOf(plane: Plane): Pyramid {
  const levels = [plane];
  for (let last = plane; Math.min(last.width, last.height) >= 24;) levels.push((last = halve(last)));
  return { levels, details: [] };
}

/** Softened, since the finest detail depends on where the pixels happen to lie. */
const detailIn = (plane: Plane): Plane => soften(detailOf(plane, 3), 0.6);
const detailAt = ({ levels, details }: Pyramid, level: number): Plane =>
  (details[level] ??= detailIn(levels[level]!));

/** Pixels along a side of a square as large as this part of the plane. */
const sideOf = ({ width, height }: Plane, share: number): number => Math.sqrt(width * height * share);

const FLAT = 0.5;

/** In each cell of a grid over the box, the pixel with the steepest slope, unless it is flat. */
function steepestPixels({ width, height, values }: Plane, box: Area, most: number): Int32Array {
  const [left, right] = [Math.ceil(box.x * width) + 2, Math.floor((box.x + box.width) * width) - 2];
  const [top, bottom] = [Math.ceil(box.y * height) + 2, Math.floor((box.y + box.height) * height) - 2];
  const cell = Math.max(1, Math.ceil(Math.sqrt(((right - left) * (bottom - top)) / most)));
  const stride = cell > 7 ? 2 : 1;
  const pixels: number[] = [];
  for (let row = top; row < bottom; row += cell) {
    for (let column = left; column < right; column += cell) {
      let best = 0;
      let steepest = -1;
      for (let y = row; y < Math.min(row + cell, bottom); y += stride) {
        for (
          let at = y * width + column, end = y * width + Math.min(column + cell, right);
          at < end;
          at += stride
        ) {
          const slope =
            Math.abs(values[at + 1]! - values[at - 1]!) + Math.abs(values[at + width]! - values[at - width]!);
          if (slope <= steepest) continue;
          steepest = slope;
          best = at;
        }
      }
      if (steepest > FLAT) pixels.push(best);
    }
  }
  return Int32Array.from(pixels);
}

interface Correlation {
  score: number;
  /** The same for a typical part of the picture in which both have detail. A caption does not lower it. */
  typical: number;
  /** How much stronger the first's detail is. */
  gain: number;
}

const PARTS = 7;

/**
 * How well the detail correlates on a grid over the box. Places count about equally, so that neither one strong edge nor a stamp decides. `place` is from pixels to pixels.
 */
function correlate(ours: Plane, theirs: Plane, place: Homography, box: Area): Correlation {
  const [a, b, c, d, e, f, g, h, i] = place;
  const { width, height, values } = ours;
  const step = Math.max(1, Math.round(sideOf(ours, box.width * box.height) / 48));
  // For each part: the two's squares, their product, and the count.
  const sums = new Float64Array(4 * PARTS * PARTS);
  for (let y = Math.ceil(box.y * height) + 2; y < (box.y + box.height) * height - 2; y += step) {
    for (let x = Math.ceil(box.x * width) + 2; x < (box.x + box.width) * width - 2; x += step) {
      const depth = g * x + h * y + i;
      const u = (a * x + b * y + c) / depth;
      const v = (d * x + e * y + f) / depth;
      if (!(u > 1 && v > 1 && u < theirs.width - 2 && v < theirs.height - 2)) continue;
      const first = values[y * width + x]!;
      const second = sample(theirs, u, v);
      // Where one is flat and the other is far from it, something was laid over it. That says nothing of the rest.
      const isOneSided = first * first + second * second > 25 + 20 * Math.abs(first * second);
      const weight = (isOneSided ? 0.25 : 1) / (16 + first * first + second * second);
      const part =
        4 *
        (PARTS * ((((y / height - box.y) * PARTS) / box.height) | 0) +
          ((((x / width - box.x) * PARTS) / box.width) | 0));
      sums[part]! += weight * first * first;
      sums[part + 1]! += weight * second * second;
      sums[part + 2]! += weight * first * second;
      sums[part + 3]!++;
    }
  }
  let [aa, bb, ab] = [1e-3, 1e-3, 0];
  const parts: number[] = [];
  for (let part = 0; part < sums.length; part += 4) {
    const [first = 0, second = 0, product = 0, count = 0] = sums.subarray(part, part + 4);
    [aa, bb, ab] = [aa + first, bb + second, ab + product];
    if (Math.min(first, second) > 0.012 * count) parts.push(product / Math.sqrt(first * second));
  }
  return {
    score: ab / Math.sqrt(aa * bb),
    typical: quantile(parts, 0.6),
    gain: Math.min(3, Math.max(1 / 3, Math.sqrt(aa / bb))),
  };
}

const MOST_STEPS = 12;

/** Inverse compositional Gauss-Newton steps. Pixels that disagree, such as a caption's, count for little. */
function refine(ours: Plane, theirs: Plane, start: Homography, box: Area, most: number): Homography {
  const { width, height, values } = ours;
  const pixels = steepestPixels(ours, box, most);
  const [centreX, centreY] = centreOf(box);
  const reach = sideOf(ours, box.width * box.height) / 2;
  const fromUnit = toArea({ x: centreX * width, y: centreY * height, width: reach, height: reach });
  const terms = new Float64Array(9);
  let place = start;
  const { gain } = correlate(ours, theirs, place, box);
  for (let count = 0, spread = 2; count < MOST_STEPS; count++) {
    const [a, b, c, d, e, f, g, h, i] = place;
    const rows = new Float64Array(72);
    let roots = 0;
    let used = 0;
    for (let index = 0; index < pixels.length; index++) {
      const at = pixels[index]!;
      const x = at % width;
      const y = (at - x) / width;
      const depth = g * x + h * y + i;
      const u = (a * x + b * y + c) / depth;
      const v = (d * x + e * y + f) / depth;
      if (!(u > 1.5 && v > 1.5 && u < theirs.width - 2.5 && v < theirs.height - 2.5)) continue;
      const error = gain * sample(theirs, u, v) - values[at]!;
      const across = (values[at + 1]! - values[at - 1]!) / 2;
      const down = (values[at + width]! - values[at - width]!) / 2;
      const p = (x - fromUnit[2]) / reach;
      const q = (y - fromUnit[5]) / reach;
      const slope = Math.sqrt(across * across + down * down);
      terms[0] = across * p;
      terms[1] = across * q;
      terms[2] = across;
      terms[3] = down * p;
      terms[4] = down * q;
      terms[5] = down;
      terms[6] = -(across * p + down * q) * p;
      terms[7] = -(across * p + down * q) * q;
      terms[8] = error;
      // An error is about a slope times a shift, so this weighs shifts and not contrast.
      const shift = Math.abs(error) / (slope + 1.5);
      addEquation(rows, terms, 1 / ((slope + 1.5) * (slope + 1.5) * (1 + (shift / spread) ** 2)));
      roots += Math.sqrt(shift);
      used++;
    }
    if (used < 20) break;
    spread = 0.05 + 2.5 * (roots / used) ** 2;
    // Stripes say nothing of a slide along them; this keeps such a slide at nought.
    const damping = 2e-3 * (rows[20]! + rows[50]!) + 1e-3;
    for (let row = 0; row < 8; row++) rows[10 * row]! += damping * (row < 6 ? 1 : 2);
    const move = solve(rows, 8).map((value) => Math.max(-2, Math.min(2, value)) / reach);
    const step = [...move, 0].map((value, at) => value + (at % 4 === 0 ? 1 : 0)) as Homography;
    place = chain(place, fromUnit, invert(step), invert(fromUnit));
    if (reach * Math.hypot(...move) < 0.06) break;
  }
  return place;
}

/** The largest difference of detail at any one place. It picks the true copy out of many pages that are nearly equal. */
export function largestDifference(ours: Pyramid, theirs: Pyramid, place: Homography): number {
  const [share, theirShare] = [overlapOf(place).share, overlapOf(invert(place)).share];
  const detail = detailAt(ours, 0);
  const other = matchingDetail(theirs, sideOf(detail, share), theirShare);
  const [a, b, c, d, e, f, g, h, i] = chain(toPixels(other), place, invert(toPixels(detail)));
  const { width, height, values } = detail;
  let largest = 0;
  for (let y = 4; y < height - 4; y++) {
    for (let x = 4; x < width - 4; x++) {
      const u = (a * x + b * y + c) / (g * x + h * y + i);
      const v = (d * x + e * y + f) / (g * x + h * y + i);
      if (!(u > 4 && v > 4 && u < other.width - 5 && v < other.height - 5)) continue;
      const own = values[y * width + x]!;
      largest = Math.max(largest, Math.abs(own - sample(other, u, v)) - 0.1 * Math.abs(own));
    }
  }
  return largest;
}

/** Two views of one size blur alike, so theirs is drawn anew where no level comes close. */
function matchingDetail(theirs: Pyramid, side: number, share: number): Plane {
  const level = Math.max(
    0,
    theirs.levels.findLastIndex((plane) => sideOf(plane, share) > 0.9 * side),
  );
  const plane = theirs.levels[level]!;
  const scale = side / sideOf(plane, share);
  if (scale > (side > 200 ? 0.6 : 0.88)) return detailAt(theirs, level);
  return detailIn(
    render(plane, WHOLE, Math.round(scale * plane.width), Math.round(scale * plane.height), 0.5),
  );
}

export type Sides = [least: number, most: number];

/** The correlation is that at the finest level that was aligned. */
export interface Alignment extends Correlation {
  place: Homography;
}

/** Less of either picture than this could match by chance, and is no copy anyway. */
export const LEAST_SHARED = 0.18;
const LEAST_SCORE = 0.35;

function isPlausible(place: Homography, ours: Plane, theirs: Plane): boolean {
  const { share, box } = overlapOf(place);
  if (!(Math.min(share, overlapOf(invert(place)).share) > 0.8 * LEAST_SHARED)) return false;
  const [x, y] = centreOf(box);
  const [xx, xy, yx, yy] = slopesAt(
    chain(toPixels(theirs), place, invert(toPixels(ours))),
    x * ours.width,
    y * ours.height,
  );
  return xx * xx + xy * xy + yx * yx + yy * yy < 2.6 * Math.abs(xx * yy - xy * yx);
}

/**
 * `guess` takes places in our picture to theirs. Levels are aligned while the shared part is between these sides across.
 * Undefined for a guess by which one could not be a copy of the other.
 */
export function align(
  ours: Pyramid,
  theirs: Pyramid,
  guess: Homography,
  [least, most]: Sides,
): Alignment | undefined {
  const [first, second] = [ours.levels[0]!, theirs.levels[0]!];
  if (!isPlausible(guess, first, second)) return undefined;
  const [share, theirShare] = [overlapOf(guess).share, overlapOf(invert(guess)).share];
  if (sideOf(first, share) > 1.01 * sideOf(second, theirShare)) {
    const reverse = align(theirs, ours, invert(guess), [least, most]);
    return reverse && { ...reverse, place: invert(reverse.place) };
  }
  let found: Alignment = { place: guess, score: 0, typical: 0, gain: 1 };
  const coarsest = Math.max(
    0,
    ours.levels.findLastIndex((plane) => sideOf(plane, share) >= least),
  );
  for (let level = coarsest; level >= 0; level--) {
    const side = sideOf(ours.levels[level]!, share);
    if (side > most && level < coarsest) break;
    const [detail, other] = [detailAt(ours, level), matchingDetail(theirs, side, theirShare)];
    const { box } = overlapOf(found.place);
    const start = chain(toPixels(other), found.place, invert(toPixels(detail)));
    const moved = refine(detail, other, start, box, side > 200 ? 2500 : 600);
    const [before, after] = [start, moved].map((place) => correlate(detail, other, place, box)) as [
      Correlation,
      Correlation,
    ];
    const place = chain(invert(toPixels(other)), moved, toPixels(detail));
    // In a picture with little detail, the steps can wander off.
    const isBetter = after.score > before.score - 0.002 && isPlausible(place, first, second);
    found = isBetter ? { place, ...after } : { ...found, ...before };
    // Either they are different pictures, or so smooth that finer levels hold only noise.
    if (!(found.score > LEAST_SCORE)) break;
  }
  return found;
}

/** In grey levels. Less may be noise. */
const CLEAR_DETAIL = 3;

/** How far the placement moves most of our picture's detail, as a share of its side. */
export function shiftOfDetail(ours: Pyramid, place: Homography): number {
  const { width, height, values } = detailAt(ours, 0);
  const shifts: number[] = [];
  for (let y = 2; y < height - 2; y += 5)
    for (let x = 2; x < width - 2; x += 5) {
      if (Math.abs(values[y * width + x]!) < CLEAR_DETAIL) continue;
      const [u, v] = project(place, x / width, y / height);
      shifts.push(Math.hypot(u - x / width, v - y / height));
    }
  return shifts.length > 0 ? quantile(shifts, 0.9) : Infinity;
}

/** The best correlation of the two at a very small size, over shifts of up to a fifth of the frame. */
export function roughLikeness(a: Plane, b: Plane): number {
  const [side, reach] = [20, 4];
  const [ours, theirs] = [a, b].map((plane) => detailOf(render(plane, WHOLE, side, side, 0.8), 4).values) as [
    Float32Array,
    Float32Array,
  ];
  let best = 0;
  for (let down = -reach; down <= reach; down++) {
    for (let across = -reach; across <= reach; across++) {
      let aa = 1,
        bb = 1,
        ab = 0;
      for (let y = Math.max(0, down); y < side + Math.min(0, down); y++) {
        for (let x = Math.max(0, across); x < side + Math.min(0, across); x++) {
          const first = ours[y * side + x]!;
          const second = theirs[(y - down) * side + x - across]!;
          aa += first * first;
          bb += second * second;
          ab += first * second;
        }
      }
      best = Math.max(best, ab / Math.sqrt(aa * bb));
    }
  }
  return best;
}
