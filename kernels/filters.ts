/** Resampling and blurring. Each filter makes a new row from several old ones, and then runs along it. */
import { List, newList, newRecord, zeros } from './memory';
import { addProduct, clamp, newPlane, Plane, sumOfLanes } from './plane';

/** For each of `count` new pixels: the first old one that it is made of, how many, and their weights. */
@unmanaged
class Taps {
  count: i32;
  /** Room for one pixel's weights, in whole vectors. */
  stride: i32;
  first: List<i32>;
  used: List<i32>;
  weights: List<f32>;
}

function newTaps(count: i32, most: i32): Taps {
  const taps = newRecord<Taps>();
  taps.count = count;
  taps.stride = (most + 3) & ~3;
  taps.first = newList<i32>(count);
  taps.used = newList<i32>(count);
  taps.weights = zeros<f32>(count * taps.stride);
  return taps;
}

/** The weighted sum of four pixels in each of `count` places, which are `step` apart. */
function weigh(values: List<f32>, step: i32, weights: List<f32>, count: i32): v128 {
  let sum = f32x4.splat(0);
  for (let tap = 0; tap < count; tap++)
    sum = addProduct(sum, values.vector(tap * step), f32x4.splat(weights[tap]));
  return sum;
}

function resample(plane: Plane, across: Taps, down: Taps): Plane {
  const width = plane.width;
  const out = newPlane(across.count, down.count);
  const line = zeros<f32>(width + across.stride);
  for (let y = 0; y < down.count; y++) {
    const rows = plane.values.from(down.first[y] * width);
    const weights = down.weights.from(y * down.stride);
    for (let x = 0, used = down.used[y]; x < width; x += 4)
      line.setVector(x, weigh(rows.from(x), width, weights, used));
    line.setVector(width, f32x4.splat(0));

    const row = out.values.from(y * across.count);
    for (let x = 0, stride = across.stride; x < across.count; x++) {
      const values = line.from(across.first[x]);
      const own = across.weights.from(x * stride);
      let sum = f32x4.splat(0);
      for (let tap = 0; tap < stride; tap += 4) sum = addProduct(sum, values.vector(tap), own.vector(tap));
      row[x] = sumOfLanes(sum);
    }
  }
  return out;
}

/** The blur that a picture already has, in its own pixels, from having been shrunk. */
const NATIVE_BLUR = 0.45;

const BELL_STEPS = 64;
const BELL_REACH = 2.6;
const BELL = newList<f32>(4 * BELL_STEPS);
for (let at = 0; at < 4 * BELL_STEPS; at++)
  BELL[at] = f32(Math.exp((-0.5 * at * at) / (BELL_STEPS * BELL_STEPS)));

function bellTaps(length: i32, from: f64, span: f64, count: i32, blur: f64): Taps {
  const step = (span * length) / count;
  const sigma = sqrt(max(blur * step * blur * step - NATIVE_BLUR * NATIVE_BLUR, 0.2));
  const taps = newTaps(count, min(length, i32(ceil(2 * BELL_REACH * sigma)) + 2));
  for (let index = 0; index < count; index++) {
    const centre = clamp(from * length + (index + 0.5) * step - 0.5, 0, length - 1);
    const first = (taps.first[index] = max(0, i32(ceil(centre - BELL_REACH * sigma))));
    const used = (taps.used[index] = min(length - 1, i32(centre + BELL_REACH * sigma)) - first + 1);
    const weights = taps.weights.from(index * taps.stride);
    let total: f32 = 0;
    for (let tap = 0; tap < used; tap++) {
      weights[tap] = BELL[i32((abs(f64(first + tap) - centre) / sigma) * BELL_STEPS + 0.5)];
      total += weights[tap];
    }
    for (let tap = 0; tap < used; tap++) weights[tap] /= total;
  }
  return taps;
}

/** `area` is x, y, width and height, in fractions of the plane. */
export function render(plane: Plane, area: List<f64>, width: i32, height: i32, blur: f64): Plane {
  const across = bellTaps(plane.width, area[0], area[2], width, blur);
  return resample(plane, across, bellTaps(plane.height, area[1], area[3], height, blur));
}

/** With an odd length the centres drift, so that both sizes have one frame. */
function halvingTaps(length: i32): Taps {
  const taps = newTaps(length >> 1, 4);
  for (let index = 0; index < taps.count; index++) {
    const centre = ((index + 0.5) * length) / taps.count - 0.5;
    const first = (taps.first[index] = max(0, i32(centre) - 1));
    taps.used[index] = min(length - 1, i32(centre) + 2) - first + 1;
    for (let place = i32(centre) - 1; place <= i32(centre) + 2; place++)
      taps.weights[4 * index + min(length - 1, max(0, place)) - first] += f32(2 - abs(place - centre)) / 4;
  }
  return taps;
}

export function halve(plane: Plane): Plane {
  return resample(plane, halvingTaps(plane.width), halvingTaps(plane.height));
}

/** The rows of a filter's window. At an edge, the outermost stands for those beyond it. */
function rowNear(plane: Plane, y: i32): List<f32> {
  return plane.values.from(plane.width * min(plane.height - 1, max(0, y)));
}

/** The same for the ends of a line, which has room for `reach` more at each. */
function padLine(line: List<f32>, width: i32, reach: i32): void {
  for (let at = 1; at <= reach; at++) {
    line[-at] = line[0];
    line[width - 1 + at] = line[width - 1];
  }
}

/** Five lines, weighted as a bell, into one. */
function blend(
  out: List<f32>,
  width: i32,
  variance: f32,
  a: List<f32>,
  b: List<f32>,
  c: List<f32>,
  d: List<f32>,
  e: List<f32>,
): void {
  // For a variance of 1, this is the binomial 1 4 6 4 1.
  const far = (variance * variance) / 16;
  const near = variance / 2 - 4 * far;
  const own: f32 = 1 - 2 * (near + far);
  for (let x = 0; x < width; x += 4) {
    const outer = f32x4.mul(f32x4.add(a.vector(x), e.vector(x)), f32x4.splat(far));
    const inner = addProduct(outer, f32x4.add(b.vector(x), d.vector(x)), f32x4.splat(near));
    out.setVector(x, addProduct(inner, c.vector(x), f32x4.splat(own)));
  }
}

/** Variances add up, so a wide blur is several narrow ones. */
export function soften(plane: Plane, variance: f64): Plane {
  const width = plane.width;
  const passes = i32(ceil(variance / 1.5));
  const each = f32(variance / passes);
  const line = newList<f32>(width + 4).from(2);
  let soft = plane;
  for (let pass = 0; pass < passes; pass++) {
    const softer = newPlane(width, plane.height);
    for (let y = 0; y < plane.height; y++) {
      blend(
        line,
        width,
        each,
        rowNear(soft, y - 2),
        rowNear(soft, y - 1),
        rowNear(soft, y),
        rowNear(soft, y + 1),
        rowNear(soft, y + 2),
      );
      padLine(line, width, 2);
      blend(rowNear(softer, y), width, each, line.from(-2), line.from(-1), line, line.from(1), line.from(2));
    }
    soft = softer;
  }
  return soft;
}

export function subtract(plane: Plane, other: Plane): Plane {
  const out = newPlane(plane.width, plane.height);
  for (let at = 0, length = plane.width * plane.height; at < length; at += 4)
    out.values.setVector(at, f32x4.sub(plane.values.vector(at), other.values.vector(at)));
  return out;
}

function addLine(sums: List<f32>, line: List<f32>, width: i32): void {
  for (let x = 0; x < width; x += 4) sums.setVector(x, f32x4.add(sums.vector(x), line.vector(x)));
}

export function detailOf(plane: Plane, reach: i32): Plane {
  const width = plane.width;
  const side = 2 * reach + 1;
  const share = f32x4.splat(-1 / f32(side * side));
  const out = newPlane(width, plane.height);
  const line = newList<f32>(width + 2 * reach).from(reach);
  const sums = newList<f32>(width);
  for (let y = 0; y < plane.height; y++) {
    memory.copy(line.address(0), rowNear(plane, y - reach).address(0), width * sizeof<f32>());
    for (let row = 1 - reach; row <= reach; row++) addLine(line, rowNear(plane, y + row), width);
    padLine(line, width, reach);
    memory.copy(sums.address(0), line.address(-reach), width * sizeof<f32>());
    for (let column = 1 - reach; column <= reach; column++) addLine(sums, line.from(column), width);
    const own = rowNear(plane, y);
    const detail = rowNear(out, y);
    for (let x = 0; x < width; x += 4) detail.setVector(x, addProduct(own.vector(x), sums.vector(x), share));
  }
  return out;
}

/** In levels a pixel. The first and the last row have none. */
export function slopeOf(plane: Plane): Plane {
  const width = plane.width;
  const end = width * (plane.height - 1);
  const values = plane.values;
  const out = newPlane(width, plane.height);
  for (let at = width; at < end; at += 4) {
    const across = f32x4.sub(values.vector(at + 1), values.vector(at - 1));
    const down = f32x4.sub(values.vector(at + width), values.vector(at - width));
    const steep = f32x4.sqrt(addProduct(f32x4.mul(across, across), down, down));
    out.values.setVector(at, f32x4.mul(steep, f32x4.splat(0.5)));
  }
  for (let x = 0; x < width && end >= 0; x++) out.values[x] = out.values[end + x] = 0;
  return out;
}
