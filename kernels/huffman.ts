/** JPEG's Huffman codes. A window is the next bits of the data, with the first at the top. */
import { List, newList, newRecord, zeros } from './memory';

const SHORT_BITS = 10;
export const SKIP_BITS = 12;
export const END_OF_BLOCK = 1 << 15;
const SIXTEEN_ZEROS = 0xf0;

@unmanaged
export class Huffman {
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

export function endsBlock(code: i32): bool {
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

/** The first `size` bits as a number, which is negative if they start with 0. That is as likely as not, so it takes no branch. */
export function signed(window: u64, size: i32): i32 {
  return i32((window >> 1) >> (63 - size)) + (i32(~i64(window) >> 63) & (1 - (1 << size)));
}
