import { List, newList, newRecord } from './memory';

/** A grey picture. Loops take four pixels at a time, and so write up to three past a row, which the next row covers. */
@unmanaged
export class Plane {
  width: i32;
  height: i32;
  values: List<f32>;

  /** Between pixels. `x` and `y` count pixels from the centre of the first. */
  @inline
  sample(x: f64, y: f64): f64 {
    const width = this.width;
    const across = clamp(x, 0, width - 1.001);
    const down = clamp(y, 0, this.height - 1.001);
    const near = this.values.from(i32(down) * width + i32(across));
    const right = across - floor(across);
    const top = near[0] + right * (near[1] - near[0]);
    return top + (down - floor(down)) * (near[width] + right * (near[width + 1] - near[width]) - top);
  }

  /** Where a homography takes that place, or NaN if it is within `margin` of an edge. */
  @inline
  sampleThrough(place: List<f64>, x: f64, y: f64, margin: f64): f64 {
    const scale = 1 / (place[6] * x + place[7] * y + place[8]);
    const u = (place[0] * x + place[1] * y + place[2]) * scale;
    const v = (place[3] * x + place[4] * y + place[5]) * scale;
    const isInside = u > margin && v > margin && u < this.width - 1 - margin && v < this.height - 1 - margin;
    return isInside ? this.sample(u, v) : NaN;
  }
}

export function newPlane(width: i32, height: i32): Plane {
  const plane = newRecord<Plane>();
  plane.width = width;
  plane.height = height;
  plane.values = newList<f32>(width * height);
  return plane;
}

export function flatPlane(width: i32, height: i32, tone: f32): Plane {
  const plane = newPlane(width, height);
  for (let at = 0; at < width * height; at += 4) plane.values.setVector(at, f32x4.splat(tone));
  return plane;
}

/** Quicker than `min` and `max`, which look out for NaN. */
export function clamp(value: f64, least: f64, most: f64): f64 {
  return value < least ? least : value > most ? most : value;
}

/** Four of them, to between black and white. */
export function clampTones(tones: v128): v128 {
  return f32x4.pmin(f32x4.pmax(tones, f32x4.splat(0)), f32x4.splat(255));
}

/** `sum + a * b`, of four floats each. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function sumOfLanes(four: v128): f32 {
  const two = f32x4.add(four, f32x4.shuffle(four, four, 2, 3, 0, 1));
  return f32x4.extract_lane(two, 0) + f32x4.extract_lane(two, 1);
}
