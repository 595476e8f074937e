/** Blurs and slopes. */
import { List, newList } from './memory';
import { addProduct, newPlane, Plane } from './plane';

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
