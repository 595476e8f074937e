/** The loops that align two pictures' detail. `place` is a homography from our pixels to theirs, and `box` an area of ours. */
import { addEquation, solve } from './least-squares';
import { List, newList, zeros } from './memory';
import { Plane } from './plane';

const FLAT: f32 = 0.5;

/** In each cell of a grid over the box, the pixel with the steepest slope, unless it is flat: their count, then x and y of each. */
export function steepestPixels(plane: Plane, box: List<f64>, most: i32): List<i32> {
  const width = plane.width;
  const left = max(0, i32(ceil(box[0] * width))) + 2;
  const right = min(width, i32((box[0] + box[2]) * width)) - 2;
  const top = max(0, i32(ceil(box[1] * plane.height))) + 2;
  const bottom = min(plane.height, i32((box[1] + box[3]) * plane.height)) - 2;
  const cell = max(1, i32(ceil(sqrt(f64((right - left) * (bottom - top)) / most))));
  const stride = cell > 7 ? 2 : 1;
  const pixels = newList<i32>(1 + 2 * (width / cell + 1) * (plane.height / cell + 1));
  let count = 0;
  for (let row = top; row < bottom; row += cell) {
    for (let column = left; column < right; column += cell) {
      let bestX = 0;
      let bestY = 0;
      let steepest = FLAT;
      for (let y = row; y < min(row + cell, bottom); y += stride) {
        for (let x = column; x < min(column + cell, right); x += stride) {
          const near = plane.values.from(y * width + x);
          const slope = abs(near[1] - near[-1]) + abs(near[width] - near[-width]);
          if (!(slope > steepest)) continue;
          steepest = slope;
          bestX = x;
          bestY = y;
        }
      }
      if (steepest === FLAT) continue;
      pixels[1 + 2 * count] = bestX;
      pixels[2 + 2 * count++] = bestY;
    }
  }
  pixels[0] = count;
  return pixels;
}

/**
 * For each of `parts` by `parts` of the box: the sums of the two's squares and of their product, and the count. Places
 * count about equally, so that neither one strong edge nor a stamp decides.
 */
export function correlate(
  ours: Plane,
  theirs: Plane,
  place: List<f64>,
  box: List<f64>,
  parts: i32,
): List<f64> {
  const left = box[0] * ours.width;
  const top = box[1] * ours.height;
  const across = box[2] * ours.width;
  const down = box[3] * ours.height;
  const step = max(1, i32(sqrt(across * down) / 48 + 0.5));
  const sums = zeros<f64>(4 * parts * parts);
  for (let y = i32(ceil(top)) + 2; y < top + down - 2; y += step) {
    const row = parts * i32(((y - top) * parts) / down);
    for (let x = i32(ceil(left)) + 2; x < left + across - 2; x += step) {
      const second = theirs.sampleThrough(place, x, y, 1);
      if (isNaN(second)) continue;
      const first: f64 = ours.values[y * ours.width + x];
      // Where one is flat and the other is far from it, something was laid over it. That says nothing of the rest.
      const isOneSided = first * first + second * second > 25 + 20 * abs(first * second);
      const weight = (isOneSided ? 0.25 : 1) / (16 + first * first + second * second);
      const part = sums.from(4 * (row + i32(((x - left) * parts) / across)));
      part[0] += weight * first * first;
      part[1] += weight * second * second;
      part[2] += weight * first * second;
      part[3] += 1;
    }
  }
  return sums;
}

/**
 * One inverse compositional Gauss-Newton step, on `steepestPixels`. Those that disagree by more than `spread`, such as a
 * caption's, count for little. Gives the move's eight terms, in pixels at `reach` from the centre, and then the spread
 * for the next step. Null if too few pixels lie in both.
 */
export function refineStep(
  ours: Plane,
  theirs: Plane,
  place: List<f64>,
  pixels: List<i32>,
  centreX: f64,
  centreY: f64,
  reach: f64,
  gain: f64,
  spread: f64,
): List<f64> | null {
  const width = ours.width;
  const rows = zeros<f64>(8 * 9);
  const terms = newList<f64>(9);
  let roots = 0.0;
  let used = 0;
  for (let index = 0; index < pixels[0]; index++) {
    const x = pixels[1 + 2 * index];
    const y = pixels[2 + 2 * index];
    const near = ours.values.from(y * width + x);
    const error = gain * theirs.sampleThrough(place, x, y, 1.5) - near[0];
    if (isNaN(error)) continue;
    const across = f64(near[1] - near[-1]) / 2;
    const down = f64(near[width] - near[-width]) / 2;
    const p = (x - centreX) / reach;
    const q = (y - centreY) / reach;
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
    const slope = sqrt(across * across + down * down) + 1.5;
    const shift = abs(error) / slope;
    addEquation(rows, terms, 8, 1 / (slope * slope * (1 + (shift * shift) / (spread * spread))));
    roots += sqrt(shift);
    used++;
  }
  if (used < 20) return null;
  // Stripes say nothing of a slide along them; this keeps such a slide at nought.
  const damping = 2e-3 * (rows[20] + rows[50]) + 1e-3;
  for (let row = 0; row < 8; row++) rows[10 * row] += damping * (row < 6 ? 1 : 2);
  memory.copy(terms.address(0), solve(rows, 8).address(0), 8 * sizeof<f64>());
  terms[8] = 0.05 + 2.5 * (roots / used) * (roots / used);
  return terms;
}

export function largestDifference(ours: Plane, theirs: Plane, place: List<f64>): f64 {
  let largest = 0.0;
  for (let y = 4; y < ours.height - 4; y++) {
    for (let x = 4; x < ours.width - 4; x++) {
      const own: f64 = ours.values[y * ours.width + x];
      const difference = abs(own - theirs.sampleThrough(place, x, y, 4)) - 0.1 * abs(own);
      if (difference > largest) largest = difference;
    }
  }
  return largest;
}
