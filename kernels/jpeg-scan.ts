/** The coded data of a JPEG's scan, one restart interval at a time. */
import { Huffman } from './huffman';
import { List, newList, newRecord } from './memory';

/** See `CodedScan` in `electron/engine/formats/jpeg-codes.ts`. */
@unmanaged
export class Scan {
  data: List<u8>;
  length: i32;
  tables: List<Huffman | null>;
  blocks: i32;
  columns: i32;
  rows: i32;
  unitsInInterval: i32;
}

/** A unit that runs past the end is noticed only after it. It has at most 10 blocks of 256 bytes. */
const OVERRUN = 4096;

@unmanaged
export class Intervals {
  scan: Scan;
  /** Where the next starts, or -1. */
  next: i32;
  /** This one without its stuffing. It runs backwards from here, since WebAssembly reads only little-endian numbers. */
  plain: List<u8>;
}

export function intervalsOf(scan: Scan): Intervals {
  const intervals = newRecord<Intervals>();
  intervals.scan = scan;
  intervals.next = 0;
  intervals.plain = newList<u8>(scan.length + OVERRUN).from(scan.length + OVERRUN);
  return intervals;
}

/** Goes on to the next, and returns its length in bits. -1 if there is none. */
export function readInterval(intervals: Intervals): i32 {
  if (intervals.next < 0) return -1;
  const coded = intervals.scan.data;
  const length = intervals.scan.length;
  const plain = intervals.plain;
  let at = intervals.next;
  let count = 0;
  intervals.next = -1;
  while (at < length) {
    const bytes = coded.vector(at);
    plain.setVector(
      -16 - count,
      i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
    );
    const marks = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1)));
    if (marks === 0 && at + 16 < length) {
      at += 16;
      count += 16;
      continue;
    }
    const run = min(ctz(marks), length - at);
    at += run;
    count += run;
    if (at + 1 < length && coded[at + 1] === 0) {
      at += 2;
      count++;
      continue;
    }
    while (at < length && coded[at] === 0xff) at++;
    if (at < length && (coded[at] & 0xf8) === 0xd0) intervals.next = at + 1;
    break;
  }
  return 8 * count;
}

/** A window of at least 57 bits. */
export function peek(plain: List<u8>, bit: i32): u64 {
  return load<u64>(plain.address(-8 - (bit >>> 3))) << (bit & 7);
}
