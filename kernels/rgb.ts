/** Colour pictures, with three bytes a pixel. */
import { List, newList } from './memory';
import { addProduct, clamp, clampTones, newPlane, Plane } from './plane';

/** One band of four pixels, as floats. */
function bandOf(rgb: List<u8>, pixel: i32, band: i32): v128 {
  const everyThird = i8x16(0, -1, -1, -1, 3, -1, -1, -1, 6, -1, -1, -1, 9, -1, -1, -1);
  return f32x4.convert_i32x4_s(i8x16.swizzle(rgb.vector(3 * pixel + band), everyThird));
}

/** The sum of the three bands, each times its weight. */
export function mixBands(rgb: List<u8>, width: i32, height: i32, red: f32, green: f32, blue: f32): Plane {
  const out = newPlane(width, height);
  for (let at = 0; at < width * height; at += 4) {
    const first = f32x4.mul(bandOf(rgb, at, 0), f32x4.splat(red));
    const second = addProduct(first, bandOf(rgb, at, 1), f32x4.splat(green));
    out.values.setVector(at, addProduct(second, bandOf(rgb, at, 2), f32x4.splat(blue)));
  }
  return out;
}

function toBytes(tones: v128, shift: i32): v128 {
  return i32x4.shl(i32x4.trunc_sat_f32x4_s(f32x4.nearest(clampTones(tones))), shift);
}

/** From JPEG's brightness and its two colours. The first pixel goes to `start`, and its neighbours `right` and `down` from there. */
export function rgbOf(
  brightness: Plane,
  blues: Plane,
  reds: Plane,
  start: i32,
  right: i32,
  down: i32,
): List<u8> {
  const width = brightness.width;
  const rgb = newList<u8>(3 * width * brightness.height);
  const line = newList<u32>(width);
  for (let y = 0; y < brightness.height; y++) {
    for (let x = 0, at = y * width; x < width; x += 4, at += 4) {
      const grey = brightness.values.vector(at);
      const blue = f32x4.sub(blues.values.vector(at), f32x4.splat(128));
      const red = f32x4.sub(reds.values.vector(at), f32x4.splat(128));
      const green = addProduct(addProduct(grey, blue, f32x4.splat(-0.344136)), red, f32x4.splat(-0.714136));
      const outer = v128.or(
        toBytes(addProduct(grey, red, f32x4.splat(1.402)), 0),
        toBytes(addProduct(grey, blue, f32x4.splat(1.772)), 16),
      );
      line.setVector(x, v128.or(outer, toBytes(green, 8)));
    }
    for (let x = 0; x < width; x++) {
      const to = rgb.address(3 * (start + y * down + x * right));
      store<u16>(to, line[x]);
      store<u8>(to + 2, line[x] >> 16);
    }
  }
  return rgb;
}

/** In place: by a curve for each band to light, by three rows of three to other light, and by `steps + 1` levels back. */
export function convertColours(
  rgb: List<u8>,
  pixels: i32,
  curves: List<f32>,
  matrix: List<f32>,
  levels: List<u8>,
  steps: f32,
): void {
  const ofRed = f32x4(matrix[0], matrix[3], matrix[6], 0);
  const ofGreen = f32x4(matrix[1], matrix[4], matrix[7], 0);
  const ofBlue = f32x4(matrix[2], matrix[5], matrix[8], 0);
  for (let at = 0; at < 3 * pixels; at += 3) {
    let light = f32x4.mul(ofRed, f32x4.splat(curves[rgb[at]]));
    light = addProduct(light, ofGreen, f32x4.splat(curves[i32(rgb[at + 1]) + 256]));
    light = addProduct(light, ofBlue, f32x4.splat(curves[i32(rgb[at + 2]) + 512]));
    const step = i32x4.trunc_sat_f32x4_s(addProduct(f32x4.splat(0.5), light, f32x4.splat(steps)));
    const within = i32x4.min_s(i32x4.max_s(step, i32x4.splat(0)), i32x4.splat(i32(steps)));
    rgb[at] = levels[i32x4.extract_lane(within, 0)];
    rgb[at + 1] = levels[i32x4.extract_lane(within, 1)];
    rgb[at + 2] = levels[i32x4.extract_lane(within, 2)];
  }
}

/** From 16 bits a band. A fourth byte is written too, which the next pixel covers. */
function setPixel(rgb: List<u8>, pixel: i32, bands: v128): void {
  v128.store32_lane(rgb.address(3 * pixel), i8x16.narrow_i16x8_u(bands, bands), 0);
}

/** Each of `across` by `down` new pixels is the mean of a square of four, and the squares are `step` apart. */
export function averageRgb(rgb: List<u8>, width: i32, across: i32, down: i32, step: i32): List<u8> {
  const out = newList<u8>(3 * across * down);
  for (let y = 0; y < down; y++) {
    for (let x = 0; x < across; x++) {
      const upper = rgb.address(3 * step * (y * width + x));
      const lower = upper + 3 * width;
      const left = i16x8.add(v128.load8x8_u(upper), v128.load8x8_u(lower));
      const right = i16x8.add(v128.load8x8_u(upper + 3), v128.load8x8_u(lower + 3));
      setPixel(out, y * across + x, i16x8.shr_u(i16x8.add(i16x8.add(left, right), i16x8.splat(2)), 2));
    }
  }
  return out;
}

/** Fractions of a pixel, as whole numbers. */
const PART_BITS = 7;
const PARTS = 1 << PART_BITS;

/** The bands of a pixel and the next, each times its weight, in 32 bits. */
function weighPair(rgb: List<u8>, pixel: i32, own: i32, next: i32): v128 {
  const byBand = i8x16(0, -1, 3, -1, 1, -1, 4, -1, 2, -1, 5, -1, -1, -1, -1, -1);
  return i32x4.dot_i16x8_s(i8x16.swizzle(rgb.vector(3 * pixel), byBand), i32x4.splat(own | (next << 16)));
}

/** `across` by `down` new pixels, which the homography `place` takes to the picture's. */
export function warpRgb(
  rgb: List<u8>,
  width: i32,
  height: i32,
  place: List<f64>,
  across: i32,
  down: i32,
): List<u8> {
  const out = newList<u8>(3 * across * down);
  const lastX: f64 = (width - 1) * PARTS - 1;
  const lastY: f64 = (height - 1) * PARTS - 1;
  for (let y = 0; y < down; y++) {
    const startU = place[1] * y + place[2];
    const startV = place[4] * y + place[5];
    const startDepth = place[7] * y + place[8];
    for (let x = 0; x < across; x++) {
      const unit = PARTS / (place[6] * x + startDepth);
      const u = i32(clamp((place[0] * x + startU) * unit + 0.5, 0, lastX));
      const v = i32(clamp((place[3] * x + startV) * unit + 0.5, 0, lastY));
      const at = (v >> PART_BITS) * width + (u >> PART_BITS);
      const right = u & (PARTS - 1);
      const low = v & (PARTS - 1);
      const sum = i32x4.add(
        weighPair(rgb, at, (PARTS - right) * (PARTS - low), right * (PARTS - low)),
        weighPair(rgb, at + width, (PARTS - right) * low, right * low),
      );
      const bands = i32x4.shr_s(i32x4.add(sum, i32x4.splat((PARTS * PARTS) / 2)), 2 * PART_BITS);
      setPixel(out, y * across + x, i16x8.narrow_i32x4_s(bands, bands));
    }
  }
  return out;
}
