/** A tone is predicted as another picture's plus a weighted sum of terms: the first `PLAIN` alone, or all of them. */
import { List, newList, zeros } from './memory';
import { addProduct, clampTones, newPlane, Plane } from './plane';

const PLAIN = 3;
const ALL = 14;

/** What a prediction is made from. For the plain terms, `grey` is enough. */
@unmanaged
class Source {
  grey: Plane;
  redLessGreen: Plane;
  blueLessGreen: Plane;

  /** Of the four pixels from `column` on. */
  @inline
  fillTerms(terms: List<v128>, size: i32, column: i32, row: i32): void {
    const width = this.grey.width;
    const at = row * width + column;
    const near = this.grey.values.from(at);
    const tone = near.vector(0);
    const around = f32x4.add(
      f32x4.add(near.vector(-1), near.vector(1)),
      f32x4.add(near.vector(-width), near.vector(width)),
    );
    terms[0] = f32x4.splat(50);
    terms[1] = f32x4.sub(tone, f32x4.splat(128));
    terms[2] = addProduct(around, tone, f32x4.splat(-4));
    if (size === PLAIN) return;
    // These three run from -1 to 1.
    const level = f32x4.mul(terms[1], f32x4.splat(1.0 / 128));
    const x = addProduct(
      f32x4.splat(-1),
      f32x4.add(f32x4.splat(f32(column)), f32x4(0, 1, 2, 3)),
      f32x4.splat(2 / f32(width)),
    );
    const y = f32x4.splat(f32(row * 2) / f32(this.grey.height) - 1);
    const radius = addProduct(f32x4.mul(x, x), y, y);
    terms[3] = this.redLessGreen.values.vector(at);
    terms[4] = this.blueLessGreen.values.vector(at);
    terms[5] = f32x4.mul(f32x4.mul(f32x4.splat(100), level), level);
    terms[6] = f32x4.mul(terms[5], level);
    terms[7] = f32x4.mul(terms[6], level);
    terms[8] = f32x4.mul(tone, x);
    terms[9] = f32x4.mul(tone, y);
    terms[10] = f32x4.mul(terms[8], x);
    terms[11] = f32x4.mul(terms[9], y);
    terms[12] = f32x4.mul(f32x4.mul(tone, radius), radius);
    terms[13] = f32x4.mul(level, terms[3]);
  }
}

/** For each of `count` pixels, its `size` terms and room for what they should come to. None may lie at an edge. */
export function toneTerms(source: Source, size: i32, pixels: List<i32>, count: i32): List<f64> {
  const equations = zeros<f64>(count * (size + 1));
  const terms = newList<v128>(ALL);
  for (let index = 0; index < count; index++) {
    source.fillTerms(terms, size, pixels[index] % source.grey.width, pixels[index] / source.grey.width);
    for (let term = 0; term < size; term++)
      equations[index * (size + 1) + term] = f32x4.extract_lane(terms[term], 0);
  }
  return equations;
}

/** The outermost pixels are left black. */
export function predictTones(source: Source, size: i32, weights: List<f32>): Plane {
  const width = source.grey.width;
  const height = source.grey.height;
  const out = newPlane(width, height);
  const terms = newList<v128>(ALL);
  memory.fill(out.values.address(0), 0, width * height * sizeof<f32>());
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x += 4) {
      source.fillTerms(terms, size, x, y);
      let tone = source.grey.values.vector(y * width + x);
      for (let term = 0; term < size; term++)
        tone = addProduct(tone, terms[term], f32x4.splat(weights[term]));
      out.values.setVector(y * width + x, clampTones(tone));
    }
    out.values.setVector(y * width + width - 1, f32x4.splat(0));
  }
  return out;
}
