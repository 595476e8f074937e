/** The mean of each block of a JPEG. All other coefficients are only stepped over, several codes at a time. */
import { List, newList, newRecord, zeros } from './memory';
import { Plane } from './plane';

const SHORT_BITS = 10;
const SKIP_BITS = 12;
const END_OF_BLOCK = 1 << 15;
const SIXTEEN_ZEROS = 0xf0;
/** As a code: the one further bit of a mean that a progressive picture sends later. */
const ONE_BIT = 1 << 8;

@unmanaged
class Huffman {
  /** By the next 16 bits: a code's length in the high byte and its symbol in the low one, or 0 for no code. */
  codes: List<u16>;
  /** The same for the codes of up to `SHORT_BITS`, in a table that stays in the processor's cache. */
  shortCodes: List<u16>;
  /**
   * By the next `SKIP_BITS`, for all the codes that lie there: their bits with their values (the low byte), the
   * coefficients that they cover (the next 7 bits), and whether the last ends the block. 0 for a longer code.
   */
  skips: List<u16>;

  @inline
  codeAt(window: u64): i32 {
    const code = this.shortCodes[i32(window >> (64 - SHORT_BITS))];
    return code ? code : this.codes[i32(window >> 48)];
  }
}

function endsBlock(code: i32): bool {
  return (code & 15) === 0 && (code & 0xff) !== SIXTEEN_ZEROS;
}

function skipOf(codes: List<u16>, next: i32): i32 {
  let bits = 0;
  let covered = 0;
  while (bits < SKIP_BITS && covered < 48) {
    const code: i32 = codes[(next << (16 - SKIP_BITS + bits)) & 0xffff];
    if (code === 0 || bits + (code >> 8) > SKIP_BITS) break;
    bits += (code >> 8) + (code & 15);
    if (endsBlock(code)) return END_OF_BLOCK | (covered << 8) | bits;
    covered += ((code >> 4) & 15) + 1;
  }
  return (covered << 8) | bits;
}

/** From how many codes there are of each length, and then their symbols. */
export function huffmanTable(counts: List<u8>): Huffman {
  const table = newRecord<Huffman>();
  const codes = (table.codes = zeros<u16>(1 << 16));
  for (let length = 1, at = 0, symbol = 16; length <= 16; length++) {
    for (let left: i32 = counts[length - 1]; left > 0 && at < 1 << 16; left--) {
      const code = i16x8.splat(i16((length << 8) | counts[symbol++]));
      const end = at + (1 << (16 - length));
      for (; at < end; at += 8) codes.setVector(at, code);
      codes.setVector((at = end), i16x8.splat(0));
    }
  }
  table.shortCodes = newList<u16>(1 << SHORT_BITS);
  for (let next = 0; next < 1 << SHORT_BITS; next++) {
    const code = codes[next << (16 - SHORT_BITS)];
    table.shortCodes[next] = code >> 8 <= u16(SHORT_BITS) ? code : 0;
  }
  table.skips = newList<u16>(1 << SKIP_BITS);
  for (let next = 0; next < 1 << SKIP_BITS; next++) table.skips[next] = u16(skipOf(codes, next));
  return table;
}

/** The coded data, one restart interval at a time. */
@unmanaged
class Intervals {
  coded: List<u8>;
  length: i32;
  /** Where the next starts, or -1. */
  next: i32;
  /** The interval without its stuffing. It runs backwards from here, since WebAssembly reads only little-endian numbers. */
  plain: List<u8>;
}

/** Returns its length in bytes. */
function readInterval(intervals: Intervals): i32 {
  const coded = intervals.coded;
  const plain = intervals.plain;
  let at = intervals.next;
  let count = 0;
  intervals.next = -1;
  while (at < intervals.length) {
    const bytes = coded.vector(at);
    plain.setVector(
      -16 - count,
      i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
    );
    const marks = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1)));
    if (marks === 0 && at + 16 < intervals.length) {
      at += 16;
      count += 16;
      continue;
    }
    const run = min(ctz(marks), intervals.length - at);
    at += run;
    count += run;
    if (at + 1 < intervals.length && coded[at + 1] === 0) {
      at += 2;
      count++;
      continue;
    }
    while (at < intervals.length && coded[at] === 0xff) at++;
    if (at < intervals.length && (coded[at] & 0xf8) === 0xd0) intervals.next = at + 1;
    break;
  }
  return count;
}

/** At least 57 bits from this one on, with the first at the top. */
function peek(plain: List<u8>, bit: i32): u64 {
  return load<u64>(plain.address(-8 - (bit >>> 3))) << (bit & 7);
}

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

/** The first `size` bits as a number, which is negative if they start with 0. That is as likely as not, so it takes no branch. */
function signed(window: u64, size: i32): i32 {
  return i32((window >> 1) >> (63 - size)) + (i32(~i64(window) >> 63) & (1 - (1 << size)));
}

/** A unit that runs past the end is noticed only after it. It has at most 10 blocks of 256 bytes. */
const OVERRUN = 4096;

/** See `CodedScan` in `electron/engine/formats/jpeg-codes.ts`. */
@unmanaged
class Scan {
  data: List<u8>;
  length: i32;
  tables: List<Huffman | null>;
  blocks: i32;
  columns: i32;
  rows: i32;
  unitsInInterval: i32;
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
  const plain = newList<u8>(scan.length + OVERRUN).from(scan.length + OVERRUN);
  const intervals = newRecord<Intervals>();
  intervals.coded = scan.data;
  intervals.length = scan.length;
  intervals.next = 0;
  intervals.plain = plain;

  for (let row = 0, unitsLeft = 0, bit = 0, end = 0, mean = 0; row < scan.rows; row++) {
    for (let column = 0; column < scan.columns; column++, unitsLeft--) {
      if (unitsLeft === 0) {
        if (intervals.next < 0) return false;
        end = 8 * readInterval(intervals);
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
