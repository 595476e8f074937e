/** A picture's light and dark spots, as the extremes of a difference of Gaussians, and the patch around each. */
import { soften, subtract } from './filters';
import { atan2, cos, exp, sin } from './host';
import { List, newList, newRecord } from './memory';
import { addProduct, newPlane, Plane, sumOfLanes } from './plane';
import { halve } from './resample';

@unmanaged
class Blob {
  /** In pixels of `level`, a copy of the picture blurred to about the blob's size. */
  x: f64;
  y: f64;
  size: f64;
  strength: f64;
  level: Plane;
}

/** The strongest so far, in order. */
@unmanaged
class Strongest {
  count: i32;
  most: i32;
  blobs: List<Blob>;

  add(blob: Blob): void {
    let at = this.count;
    for (; at > 0 && this.blobs[at - 1].strength < blob.strength; at--) this.blobs[at] = this.blobs[at - 1];
    this.blobs[at] = blob;
    this.count = min(this.most, this.count + 1);
  }
}

/** The blur of each level of an octave. Each is 2^(1/2) times the last. */
const BLURS: StaticArray<f64> = [0.85, 1.2, 1.7, 2.4, 3.4];
/** What a picture has from being shrunk. */
const OWN_BLUR = 0.52;
/** Grey levels. Fainter spots are the encoder's, not the picture's. */
const FAINTEST: f32 = 0.25;
/** A spot this many times longer than wide slides along its length. */
const LONGEST = 14;
/** Half a patch's side, in blob sizes. */
const PATCH_REACH = 5.5;
const SIDE = 16;

/** A bit for each of four pixels that no neighbour outdoes, in this layer or the two beside it. */
function extremesAt(layers: List<Plane>, at: i32, width: i32): i32 {
  const value = layers[1].values.vector(at);
  let isLightest = f32x4.ge(value, f32x4.splat(FAINTEST));
  let isDarkest = f32x4.le(value, f32x4.splat(-FAINTEST));
  for (let index = 1; index <= 3; index++) {
    const values = layers[index % 3].values;
    let most = value;
    let least = value;
    for (let row = at - width; row <= at + width; row += width) {
      const left = values.vector(row - 1);
      const middle = values.vector(row);
      const right = values.vector(row + 1);
      most = f32x4.pmax(f32x4.pmax(most, left), f32x4.pmax(middle, right));
      least = f32x4.pmin(f32x4.pmin(least, left), f32x4.pmin(middle, right));
    }
    isLightest = v128.and(isLightest, f32x4.eq(value, most));
    isDarkest = v128.and(isDarkest, f32x4.eq(value, least));
    if (!v128.any_true(v128.or(isLightest, isDarkest))) break;
  }
  return i32x4.bitmask(v128.or(isLightest, isDarkest));
}

/** The peak of the parabola through an extreme's neighbours, in place and in size. Null for an edge. */
function blobAt(layers: List<Plane>, x: i32, y: i32, level: Plane, blur: f64, weight: f64): Blob | null {
  const width = level.width;
  const at = y * width + x;
  const near = layers[1].values.from(at);
  const value: f64 = near[0];
  const xx = f64(near[1]) + near[-1] - 2 * value;
  const yy = f64(near[width]) + near[-width] - 2 * value;
  const xy = (f64(near[width + 1]) + near[-width - 1] - near[width - 1] - near[-width + 1]) / 4;
  const determinant = xx * yy - xy * xy;
  if (determinant <= 0 || (xx + yy) * (xx + yy) > (LONGEST + 2) * determinant) return null;
  const dx = (f64(near[1]) - near[-1]) / 2;
  const dy = (f64(near[width]) - near[-width]) / 2;
  const moveX = (xy * dy - yy * dx) / determinant;
  const moveY = (xy * dx - xx * dy) / determinant;
  if (abs(moveX) > 1.5 || abs(moveY) > 1.5) return null;
  const below: f64 = layers[0].values[at];
  const above: f64 = layers[2].values[at];
  const grown = below === above ? 0 : (below - above) / (2 * (below + above - 2 * value));
  const blob = newRecord<Blob>();
  blob.x = x + moveX;
  blob.y = y + moveY;
  blob.size = blur * exp((grown * Math.LN2) / 2);
  blob.strength = abs(value) * weight * blob.size;
  blob.level = level;
  // A patch that hangs far over the edge would differ in a copy that shows more.
  const room = min(min(blob.x, blob.y), min(width - 1 - blob.x, level.height - 1 - blob.y));
  return room >= 0.75 * PATCH_REACH * blob.size ? blob : null;
}

function addBlobs(found: Strongest, layers: List<Plane>, level: Plane, blur: f64, weight: f64): void {
  const width = level.width;
  for (let y = 2; y < level.height - 2; y++) {
    for (let x = 2; x < width - 2; x += 4) {
      for (let lanes = extremesAt(layers, y * width + x, width); lanes; lanes &= lanes - 1) {
        const blob =
          x + ctz(lanes) < width - 2 ? blobAt(layers, x + ctz(lanes), y, level, blur, weight) : null;
        if (blob) found.add(blob);
      }
    }
  }
}

/** Larger blobs count as stronger, since a crop keeps them and adds small ones. */
function findBlobs(picture: Plane, most: i32): Strongest {
  const found = newRecord<Strongest>();
  found.count = 0;
  found.most = most;
  found.blobs = newList<Blob>(most + 1);
  const levels = newList<Plane>(BLURS.length);
  const layers = newList<Plane>(BLURS.length - 1);
  for (let base = picture, weight = 1; min(base.width, base.height) >= 12; base = halve(base), weight *= 2) {
    levels[0] = soften(base, BLURS[0] * BLURS[0] - OWN_BLUR * OWN_BLUR);
    for (let index = 1; index < BLURS.length; index++) {
      levels[index] = soften(
        levels[index - 1],
        BLURS[index] * BLURS[index] - BLURS[index - 1] * BLURS[index - 1],
      );
      layers[index - 1] = subtract(levels[index - 1], levels[index]);
    }
    for (let index = 0; index < 2; index++)
      addBlobs(found, layers.from(index), levels[index], BLURS[index + 1], weight);
  }
  return found;
}

const COSINES = newList<f32>(8 * SIDE);
for (let at = 0; at < 8 * SIDE; at++)
  COSINES[at] = f32(cos((Math.PI * ((at % SIDE) + 0.5) * (at / SIDE)) / SIDE));

/** Transforms each line, and writes it as a column. Done twice, that transforms both ways. */
function cosinePass(lines: List<f32>, count: i32): List<f32> {
  const out = newList<f32>(8 * count);
  for (let wave = 0; wave < 8; wave++) {
    for (let line = 0; line < count; line++) {
      let sum = f32x4.splat(0);
      for (let at = 0; at < SIDE; at += 4)
        sum = addProduct(sum, lines.vector(line * SIDE + at), COSINES.vector(wave * SIDE + at));
      out[wave * count + line] = sumOfLanes(sum);
    }
  }
  return out;
}

/** The 8 by 8 coarsest terms of the DCT of 16 by 16 pixels. */
export function cosineTransform(patch: List<f32>): List<f32> {
  return cosinePass(cosinePass(patch, SIDE), 8);
}

/** From the patch's centre, in halves of its side. */
function offsetOf(index: i32): f64 {
  return f64(2 * index + 1) / SIDE - 1;
}

function patchOf(blob: Blob, angle: f64): List<f32> {
  const patch = newList<f32>(SIDE * SIDE);
  const along = PATCH_REACH * blob.size * cos(angle);
  const aside = PATCH_REACH * blob.size * sin(angle);
  for (let at = 0; at < SIDE * SIDE; at++) {
    const u = offsetOf(at % SIDE);
    const v = offsetOf(at / SIDE);
    patch[at] = f32(blob.level.sample(blob.x + along * u - aside * v, blob.y + aside * u + along * v));
  }
  return patch;
}

/** Where its lighter side lies. */
function angleOf(patch: List<f32>): f64 {
  let across = 0.0;
  let down = 0.0;
  for (let at = 0; at < SIDE * SIDE; at++) {
    const u = offsetOf(at % SIDE);
    const v = offsetOf(at / SIDE);
    const weighed = max(0, 1 - u * u - v * v) * patch[at];
    across += weighed * u;
    down += weighed * v;
  }
  return atan2(down, across);
}

/**
 * A row for each of the strongest blobs: its place, in fractions of the width and the height; its patch's reach, as a
 * fraction of the root of the area; its angle; and the 64 terms of the patch, turned so that its lighter side is right.
 */
export function describeBlobs(picture: Plane, most: i32): Plane {
  const found = findBlobs(picture, most);
  const table = newPlane(4 + 64, found.count);
  for (let index = 0; index < found.count; index++) {
    const blob = found.blobs[index];
    const angle = angleOf(patchOf(blob, 0));
    const row = table.values.from(index * table.width);
    row[0] = f32((blob.x + 0.5) / blob.level.width);
    row[1] = f32((blob.y + 0.5) / blob.level.height);
    row[2] = f32((PATCH_REACH * blob.size) / sqrt(f64(blob.level.width * blob.level.height)));
    row[3] = f32(angle);
    memory.copy(row.address(4), cosineTransform(patchOf(blob, angle)).address(0), 64 * sizeof<f32>());
  }
  return table;
}
