/** Where a layer differs from its prediction. */
import { List, newList, zeros } from './memory';
import { Plane } from './plane';

/** The side of a cell, which is one vector. */
const CELL = 4;

/** For each cell, the steepest slope that both layers have in it. Beyond the first and last row are rows of zeros. */
function sharedSlopes(ours: Plane, theirs: Plane, columns: i32): List<f32> {
  const cells = zeros<f32>(columns * ((ours.height + CELL - 1) / CELL + 2)).from(columns);
  for (let y = 0; y < ours.height; y++) {
    const row = cells.from((y / CELL) * columns);
    for (let x = 0, at = y * ours.width; x < ours.width; x += CELL, at += CELL) {
      const isInside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(ours.width - x));
      let slopes = v128.and(isInside, f32x4.pmin(ours.values.vector(at), theirs.values.vector(at)));
      slopes = f32x4.pmax(
        f32x4.pmax(slopes, f32x4.splat(row[x / CELL])),
        f32x4.shuffle(slopes, slopes, 2, 3, 0, 1),
      );
      row[x / CELL] = f32x4.extract_lane(f32x4.pmax(slopes, f32x4.shuffle(slopes, slopes, 1, 0, 3, 2)), 0);
    }
  }
  return cells;
}

/**
 * The valid pixels whose error is above `floor`, plus `bySlope` times the slope that both layers have near them. Gives
 * their count, and then for each its index and, as a float, by how much it is above.
 */
export function strayPixels(
  actual: Plane,
  expected: Plane,
  valid: List<u8>,
  ourSlopes: Plane,
  theirSlopes: Plane,
  floor: f32,
  bySlope: f32,
): List<i32> {
  const width = actual.width;
  const columns = (width + CELL - 1) / CELL;
  const cells = sharedSlopes(ourSlopes, theirSlopes, columns);
  const strays = newList<i32>(1 + 2 * width * actual.height);
  let count = 0;
  for (let y = 0; y < actual.height; y++) {
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const error = abs(actual.values[at] - expected.values[at]);
      if (error < floor || !valid[at]) continue;
      const near = cells.from((y / CELL) * columns + x / CELL);
      const beside = max(max(near[-1], near[1]), max(near[-columns], near[columns]));
      const excess = error - floor - bySlope * max(near[0], 0.6 * beside);
      if (!(excess > 0)) continue;
      strays[1 + 2 * count] = at;
      strays[2 + 2 * count++] = reinterpret<i32>(excess);
    }
  }
  strays[0] = count;
  return strays;
}
