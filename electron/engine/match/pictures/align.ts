/** Moves one picture over another, by a full homography, until their detail coincides. It goes from coarse to fine. */
import {
  compute,
  putDoubles,
  putPlane,
  takeDoubles,
  takePlane,
  type Address,
  type Kernels,
} from '../../system/kernels.ts';
import {
  centreOf,
  chain,
  invert,
  overlapOf,
  project,
  SAME_PLACE,
  slopesAt,
  toArea,
  toPixels,
  type Homography,
} from './homography.ts';
import { detailOf, halve, putArea, quantile, render, WHOLE, type Area, type Plane } from './plane.ts';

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
const detailIn = (plane: Plane): Plane =>
  compute((kernels) => takePlane(kernels.soften(kernels.detailOf(putPlane(plane), 3), 0.6)));
const detailAt = ({ levels, details }: Pyramid, level: number): Plane =>
  (details[level] ??= detailIn(levels[level]!));

/** Pixels along a side of a square as large as this part of the plane. */
const sideOf = ({ width, height }: Plane, share: number): number => Math.sqrt(width * height * share);

/** The detail of both pictures at one level, in the kernels' memory, and the part of ours that they share. */
interface Level {
  kernels: Kernels;
  ours: Address;
  theirs: Address;
  box: Address;
}

interface Correlation {
  score: number;
  /** The same for a typical part of the picture in which both have detail. A caption does not lower it. */
  typical: number;
  /** How much stronger the first's detail is. */
  gain: number;
}

const PARTS = 7;

/** How well the detail correlates on a grid over the box. `place` is from pixels to pixels. */
function correlate({ kernels, ours, theirs, box }: Level, place: Homography): Correlation {
  const sums = takeDoubles(kernels.correlate(ours, theirs, putDoubles(place), box, PARTS), 4 * PARTS * PARTS);
  let [aa, bb, ab] = [1e-3, 1e-3, 0];
  const parts: number[] = [];
  for (let part = 0; part < sums.length; part += 4) {
    const first = sums[part]!;
    const second = sums[part + 1]!;
    const product = sums[part + 2]!;
    aa += first;
    bb += second;
    ab += product;
    if (Math.min(first, second) > 0.012 * sums[part + 3]!) parts.push(product / Math.sqrt(first * second));
  }
  return {
    score: ab / Math.sqrt(aa * bb),
    typical: quantile(parts, 0.6),
    gain: Math.min(3, Math.max(1 / 3, Math.sqrt(aa / bb))),
  };
}

const MOST_STEPS = 12;

/** Gauss-Newton steps, on about `most` pixels. `fromUnit` takes the square from -1 to 1 to the shared part. */
function refine(
  { kernels, ours, theirs, box }: Level,
  start: Homography,
  fromUnit: Homography,
  gain: number,
  most: number,
): Homography {
  const pixels = kernels.steepestPixels(ours, box, most);
  const [reach, , centreX, , , centreY] = fromUnit;
  const toUnit = invert(fromUnit);
  let place = start;
  for (let count = 0, spread = 2; count < MOST_STEPS; count++) {
    const found = kernels.refineStep(
      ours,
      theirs,
      putDoubles(place),
      pixels,
      centreX,
      centreY,
      reach,
      gain,
      spread,
    );
    if (!found) break;
    const move = takeDoubles(found, 9);
    spread = move[8]!;
    const step: Homography = [...SAME_PLACE];
    let squares = 0;
    for (let term = 0; term < 8; term++) {
      const length = Math.max(-2, Math.min(2, move[term]!));
      step[term]! += length / reach;
      squares += length * length;
    }
    place = chain(place, fromUnit, invert(step), toUnit);
    if (Math.sqrt(squares) < 0.06) break;
  }
  return place;
}

/** Where the steps lead from `start`, and how well the detail correlates before and after them. */
function alignLevel(
  ours: Plane,
  theirs: Plane,
  start: Homography,
  box: Area,
  most: number,
): { moved: Homography; before: Correlation; after: Correlation } {
  const [x, y] = centreOf(box);
  const reach = sideOf(ours, box.width * box.height) / 2;
  const fromUnit = toArea({ x: x * ours.width, y: y * ours.height, width: reach, height: reach });
  return compute((kernels) => {
    const level = { kernels, ours: putPlane(ours), theirs: putPlane(theirs), box: putArea(box) };
    const before = correlate(level, start);
    const moved = refine(level, start, fromUnit, before.gain, most);
    return { moved, before, after: correlate(level, moved) };
  });
}

/** The largest difference of detail at any one place. It picks the true copy out of many pages that are nearly equal. */
export function largestDifference(ours: Pyramid, theirs: Pyramid, place: Homography): number {
  const [share, theirShare] = [overlapOf(place).share, overlapOf(invert(place)).share];
  const detail = detailAt(ours, 0);
  const other = matchingDetail(theirs, sideOf(detail, share), theirShare);
  const inPixels = chain(toPixels(other), place, invert(toPixels(detail)));
  return compute((kernels) =>
    kernels.largestDifference(putPlane(detail), putPlane(other), putDoubles(inPixels)),
  );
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
    const { moved, before, after } = alignLevel(detail, other, start, box, side > 200 ? 2500 : 600);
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
