/**
 * A sequential JPEG at its own size, a half or a quarter. Each coefficient adds its pattern to the block as it is
 * read. Most are zero, so that is less work than transforming each block.
 */
import { cos } from './host';
import { endsBlock, Huffman, signed } from './huffman';
import { intervalsOf, peek, readInterval, Scan } from './jpeg-scan';
import { List, newList, newRecord } from './memory';
import { addProduct, clampTones, newPlane, Plane } from './plane';

@unmanaged
class Component {
  /** The first field, for the caller to read. */
  plane: Plane;
  /** Its blocks in a unit. */
  across: i32;
  down: i32;
  /** Pixels along a decoded block: 2, 4 or 8. */
  side: i32;
  /** What one step of each coefficient adds to a block, in the order in which they are coded. */
  patterns: List<f32>;
  /** The last block's first coefficient. */
  mean: i32;
}

/** For each of the eight frequencies, its wave averaged to `side` pixels. */
function wavesOf(side: i32): List<f32> {
  const waves = newList<f32>(8 * side);
  const each = 8 / side;
  for (let at = 0; at < 8 * side; at++) {
    const frequency = at / side;
    let sum = 0.0;
    for (let x = (at % side) * each, end = x + each; x < end; x++)
      sum += cos(((x + 0.5) * frequency * Math.PI) / 8);
    waves[at] = f32((sum / each) * (frequency === 0 ? Math.SQRT1_2 / 2 : 0.5));
  }
  return waves;
}

/** `steps` are those of its quantisation table. */
export function newComponent(scan: Scan, steps: List<i32>, across: i32, down: i32, side: i32): Component {
  const component = newRecord<Component>();
  component.plane = newPlane(scan.columns * across * side, scan.rows * down * side);
  component.across = across;
  component.down = down;
  component.side = side;
  const patterns = (component.patterns = newList<f32>(64 * side * side));
  const waves = wavesOf(side);
  // The coefficients are coded in a zigzag, along one diagonal after another.
  for (let diagonal = 0, index = 0, at = 0; diagonal < 15; diagonal++) {
    for (let along = max(0, diagonal - 7); along <= min(7, diagonal); along++, index++) {
      const u = diagonal % 2 === 0 ? along : diagonal - along;
      for (let y = 0; y < side; y++)
        for (let x = 0; x < side; x++)
          patterns[at++] = f32(steps[index]) * waves[u * side + x] * waves[(diagonal - u) * side + y];
    }
  }
  return component;
}

/** Returns the bit after the block's last coefficient, or -1 if the codes make no sense. */
function readBlock(
  plain: List<u8>,
  bit: i32,
  dc: Huffman,
  ac: Huffman,
  component: Component,
  block: List<f32>,
): i32 {
  const size = component.side * component.side;
  const patterns = component.patterns;
  const first = dc.codeAt(peek(plain, bit));
  if (first === 0) return -1;
  component.mean += signed(peek(plain, bit) << (first >> 8), first & 15);
  // The first 16 pixels are summed in registers.
  let a = f32x4.splat(128 + f32(component.mean) * patterns[0]);
  let b = a;
  let c = a;
  let d = a;
  for (let at = 16; at < size; at += 4) block.setVector(at, a);
  bit += (first >> 8) + (first & 15);

  // What is left of the last window is enough to look the next code up.
  let left = peek(plain, bit);
  for (let index = 1; index < 64; index++) {
    const code = ac.codeAt(left);
    const rest = peek(plain, bit) << (code >> 8);
    left = rest << (code & 15);
    bit += (code >> 8) + (code & 15);
    if (code !== 0 && endsBlock(code)) break;
    index += (code >> 4) & 15;
    if (code === 0 || index > 63) return -1;
    const value = f32x4.convert_i32x4_s(i32x4.splat(signed(rest, code & 15)));
    const pattern = patterns.from(index * size);
    a = addProduct(a, pattern.vector(0), value);
    b = addProduct(b, pattern.vector(4), value);
    c = addProduct(c, pattern.vector(8), value);
    d = addProduct(d, pattern.vector(12), value);
    for (let at = 16; at < size; at += 4)
      block.setVector(at, addProduct(block.vector(at), pattern.vector(at), value));
  }
  block.setVector(0, a);
  block.setVector(4, b);
  block.setVector(8, c);
  block.setVector(12, d);
  return bit;
}

/** `column` and `row` count blocks. */
function putBlock(component: Component, block: List<f32>, column: i32, row: i32): void {
  const side = component.side;
  const width = component.plane.width;
  const corner = component.plane.values.from(side * (row * width + column));
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x += 4) {
      // In whole levels, as other decoders have them.
      const tones = f32x4.nearest(clampTones(block.vector(y * side + x)));
      if (side === 2) v128.store64_lane(corner.address(y * width), tones, 0);
      else corner.setVector(y * width + x, tones);
    }
  }
}

/** Fills the planes of the scan's `count` components. False unless its codes fill every unit. */
export function decodeScan(scan: Scan, components: List<Component>, count: i32): bool {
  const intervals = intervalsOf(scan);
  const block = newList<f32>(64);
  for (let row = 0, unitsLeft = 0, bit = 0, end = 0; row < scan.rows; row++) {
    for (let column = 0; column < scan.columns; column++, unitsLeft--) {
      if (unitsLeft === 0) {
        if ((end = readInterval(intervals)) < 0) return false;
        unitsLeft = scan.unitsInInterval;
        bit = 0;
        for (let index = 0; index < count; index++) components[index].mean = 0;
      }
      for (let index = 0, tables = scan.tables; index < count; index++) {
        const component = components[index];
        for (let y = 0; y < component.down; y++) {
          for (let x = 0; x < component.across; x++, tables = tables.from(2)) {
            bit = readBlock(intervals.plain, bit, tables[0]!, tables[1]!, component, block);
            if (bit < 0) return false;
            putBlock(component, block, column * component.across + x, row * component.down + y);
          }
        }
      }
      if (bit > end) return false;
    }
  }
  return true;
}
