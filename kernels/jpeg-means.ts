/** The mean of each block of a JPEG. All other coefficients are only stepped over, several codes at a time. */
import { END_OF_BLOCK, endsBlock, Huffman, signed, SKIP_BITS } from './huffman';
import { intervalsOf, peek, readInterval, Scan } from './jpeg-scan';
import { List, newList } from './memory';
import { Plane } from './plane';

/** As a code: the one further bit of a mean that a progressive picture sends later. */
const ONE_BIT = 1 << 8;

/** Returns the bit after the block's last coefficient, or -1 at a code that does not exist. */
function skipBlock(plain: List<u8>, bit: i32, ac: Huffman): i32 {
  const skips = ac.skips;
  // What is left of the last window is enough to look the next codes up, so that need not wait for the next window.
  let left = peek(plain, bit);
  for (let index = 1; index < 64;) {
    const window = peek(plain, bit);
    const skip: i32 = skips[i32(left >> (64 - SKIP_BITS))];
    const covered = (skip >> 8) & 127;
    // A full block has no end code, so near its end the codes are taken one by one.
    if (skip !== 0 && index + covered < 64) {
      left = window << skip;
      bit += skip & 0xff;
      if (skip >= END_OF_BLOCK) break;
      index += covered;
    } else {
      const code = ac.codeAt(window);
      if (code === 0) return -1;
      left = window << ((code >> 8) + (code & 15));
      bit += (code >> 8) + (code & 15);
      if (endsBlock(code)) break;
      index += ((code >> 4) & 15) + 1;
    }
  }
  return bit;
}

/**
 * Each unit starts with `across` by `down` blocks of brightness. Adds what the scan says of their means, times `step`.
 * False unless its codes fill every unit.
 */
export function addMeans(means: Plane, scan: Scan, across: i32, down: i32, step: f32): bool {
  const tables = scan.tables;
  const blocks = scan.blocks;
  const places = newList<i32>(across * down);
  for (let block = 0; block < across * down; block++)
    places[block] = (block / across) * means.width + (block % across);
  const intervals = intervalsOf(scan);
  const plain = intervals.plain;

  for (let row = 0, unitsLeft = 0, bit = 0, end = 0, mean = 0; row < scan.rows; row++) {
    for (let column = 0; column < scan.columns; column++, unitsLeft--) {
      if (unitsLeft === 0) {
        if ((end = readInterval(intervals)) < 0) return false;
        unitsLeft = scan.unitsInInterval;
        bit = mean = 0;
      }
      const unit = means.values.from(row * down * means.width + column * across);
      for (let block = 0; block < blocks; block++) {
        const window = peek(plain, bit);
        const dc = tables[2 * block];
        const ac = tables[2 * block + 1];
        const code = dc ? dc.codeAt(window) : ONE_BIT;
        if (code === 0) return false;
        if (block < across * down) {
          mean = dc ? mean + signed(window << (code >> 8), code & 15) : i32(window >> 63);
          unit[places[block]] += f32(mean) * step;
        }
        bit += (code >> 8) + (code & 15);
        if (ac && (bit = skipBlock(plain, bit, ac)) < 0) return false;
      }
      if (bit > end) return false;
    }
  }
  return true;
}
