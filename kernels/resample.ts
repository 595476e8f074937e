/** A plane at another size. Each new row is made from several old ones, and then resampled along its length. */
import { exp, sin } from './host';
import { List, newList, newRecord, zeros } from './memory';
import { addProduct, clamp, newPlane, Plane } from './plane';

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
  taps.first = zeros<i32>(count);
  taps.used = newList<i32>(count);
  taps.weights = zeros<f32>((count + 3) * taps.stride);
  return taps;
}

function normalise(weights: List<f32>, count: i32): void {
  let total: f32 = 0;
  for (let tap = 0; tap < count; tap++) total += weights[tap];
  for (let tap = 0; tap < count; tap++) weights[tap] /= total;
}

/** The weighted sum of `count` rows. Four sums at a time share each weight. */
function blendRows(line: List<f32>, rows: List<f32>, width: i32, weights: List<f32>, count: i32): void {
  for (let x = 0; x < width; x += 16) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap = 0, row = rows.from(x); tap < count; tap++, row = row.from(width)) {
      const weight = v128.load32_splat(weights.address(tap));
      a = addProduct(a, row.vector(0), weight);
      b = addProduct(b, row.vector(4), weight);
      c = addProduct(c, row.vector(8), weight);
      d = addProduct(d, row.vector(12), weight);
    }
    line.setVector(x, a);
    line.setVector(x + 4, b);
    line.setVector(x + 8, c);
    line.setVector(x + 12, d);
  }
  // Weights of nought lie over these.
  memory.fill(line.address(width), 0, 16 * sizeof<f32>());
}

/** Of neighbouring lanes: two sums of `a`, then two of `b`. */
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

function resampleLine(out: List<f32>, line: List<f32>, taps: Taps): void {
  const stride = taps.stride;
  for (let x = 0; x < taps.count; x += 4) {
    const first = taps.first.from(x);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap = 0; tap < stride; tap += 4) {
      const values = line.from(tap);
      const weights = taps.weights.from(x * stride + tap);
      a = addProduct(a, values.vector(first[0]), weights.vector(0));
      b = addProduct(b, values.vector(first[1]), weights.vector(stride));
      c = addProduct(c, values.vector(first[2]), weights.vector(2 * stride));
      d = addProduct(d, values.vector(first[3]), weights.vector(3 * stride));
    }
    out.setVector(x, addPairs(addPairs(a, b), addPairs(c, d)));
  }
}

function resample(plane: Plane, across: Taps, down: Taps): Plane {
  const out = newPlane(across.count, down.count);
  const line = zeros<f32>(plane.width + across.stride);
  for (let y = 0; y < down.count; y++) {
    const rows = plane.values.from(down.first[y] * plane.width);
    blendRows(line, rows, plane.width, down.weights.from(y * down.stride), down.used[y]);
    resampleLine(out.values.from(y * across.count), line, across);
  }
  return out;
}

/** The blur that a picture already has, in its own pixels, from having been shrunk. */
const NATIVE_BLUR = 0.45;

const BELL_STEPS = 64;
const BELL_REACH = 2.6;
const BELL = newList<f32>(4 * BELL_STEPS);
for (let at = 0; at < 4 * BELL_STEPS; at++) BELL[at] = f32(exp((-0.5 * at * at) / (BELL_STEPS * BELL_STEPS)));

function bellTaps(length: i32, from: f64, span: f64, count: i32, blur: f64): Taps {
  const step = (span * length) / count;
  const sigma = sqrt(max(blur * step * blur * step - NATIVE_BLUR * NATIVE_BLUR, 0.2));
  const taps = newTaps(count, min(length, i32(ceil(2 * BELL_REACH * sigma)) + 2));
  for (let index = 0; index < count; index++) {
    const centre = clamp(from * length + (index + 0.5) * step - 0.5, 0, length - 1);
    const first = (taps.first[index] = max(0, i32(ceil(centre - BELL_REACH * sigma))));
    const used = (taps.used[index] = min(length - 1, i32(centre + BELL_REACH * sigma)) - first + 1);
    const weights = taps.weights.from(index * taps.stride);
    for (let tap = 0; tap < used; tap++)
      weights[tap] = BELL[i32((abs(f64(first + tap) - centre) / sigma) * BELL_STEPS + 0.5)];
    normalise(weights, used);
  }
  return taps;
}

/** `area` is x, y, width and height, in fractions of the plane. */
export function render(plane: Plane, area: List<f64>, width: i32, height: i32, blur: f64): Plane {
  const across = bellTaps(plane.width, area[0], area[2], width, blur);
  return resample(plane, across, bellTaps(plane.height, area[1], area[3], height, blur));
}

const LOBES = 3;

function lanczos(distance: f64): f64 {
  const angle = Math.PI * distance;
  if (abs(distance) >= LOBES) return 0;
  return angle === 0 ? 1 : (LOBES * sin(angle) * sin(angle / LOBES)) / (angle * angle);
}

function lanczosTaps(length: f64, count: i32): Taps {
  const step = length / count;
  const stretch = max(1, step);
  const last = i32(ceil(length)) - 1;
  const taps = newTaps(count, i32(2 * LOBES * stretch) + 2);
  for (let index = 0; index < count; index++) {
    const centre = (index + 0.5) * step - 0.5;
    const from = i32(ceil(centre - LOBES * stretch));
    const to = i32(centre + LOBES * stretch);
    const first = (taps.first[index] = max(0, from));
    const used = (taps.used[index] = min(last, to) - first + 1);
    const weights = taps.weights.from(index * taps.stride);
    for (let place = from; place <= to; place++)
      weights[min(last, max(0, place)) - first] += f32(lanczos((place - centre) / stretch));
    normalise(weights, used);
  }
  return taps;
}

/** The first `across` by `down` pixels, which need not be whole numbers, at another size and as sharp as libvips leaves them. */
export function resize(plane: Plane, across: f64, down: f64, width: i32, height: i32): Plane {
  return resample(plane, lanczosTaps(across, width), lanczosTaps(down, height));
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
