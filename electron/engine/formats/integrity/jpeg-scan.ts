/** Follows the Huffman codes of a JPEG scan without making pixels, to learn whether they fill the picture. */
import { readUpTo, type Reader } from '../reader.ts';
import { CHUNK } from './findings.ts';

const QUICK_BITS = 10;

export interface Huffman {
  /** By the next bits: the code's length times 256, plus its symbol. 0 for a longer code. */
  quick: Uint16Array;
  /** By length: the first code past that length's, and what leads from a code to its symbol. */
  limits: Int32Array;
  shifts: Int32Array;
  symbols: Buffer;
  /** As the file has it. */
  table: Buffer;
}

export function huffman(table: Buffer): Huffman {
  const [counts, symbols] = [table.subarray(0, 16), table.subarray(16)];
  const [quick, limits, shifts] = [new Uint16Array(1 << QUICK_BITS), new Int32Array(17), new Int32Array(17)];
  for (let length = 1, code = 0, index = 0; length <= 16; length++, code *= 2) {
    shifts[length] = index - code;
    for (let left = counts[length - 1] ?? 0; left > 0; left--, code++, index++) {
      const spare = QUICK_BITS - length;
      if (spare >= 0) quick.fill(length * 256 + symbols[index]!, code << spare, (code + 1) << spare);
    }
    limits[length] = code;
  }
  return { quick, limits, shifts, symbols, table };
}

/** The bits up to the next marker. Past it they are zeros, and `isOverrun` says so. */
export class Bits {
  isInvalid = false;
  /** Blocks left of a run that has no further coefficients. */
  emptyBlocks = 0;
  private bytes: Buffer = Buffer.alloc(0);
  private index = 0;
  private held = 0;
  private count = 0;
  private invented = 0;
  private base: number;
  private readonly reader: Reader;

  constructor(reader: Reader, start: number) {
    this.reader = reader;
    this.base = start;
  }

  /** At most three bytes past the last one that was used. */
  get at(): number {
    return this.base + this.index;
  }

  get isOverrun(): boolean {
    return this.invented > this.count;
  }

  restart(at: number): void {
    this.index = at - this.base;
    this.held = this.count = this.invented = this.emptyBlocks = 0;
  }

  private fill(): void {
    while (this.count <= 16) {
      if (this.index + 1 >= this.bytes.length && this.invented === 0) {
        this.base += this.index;
        this.index = 0;
        this.bytes = readUpTo(this.reader, this.base, CHUNK);
      }
      let byte: number;
      const isPast = this.invented > 0 || this.index >= this.bytes.length;
      if (isPast || ((byte = this.bytes[this.index]!) === 0xff && this.bytes[this.index + 1] !== 0)) {
        byte = 0;
        this.invented += 8;
      } else this.index += byte === 0xff ? 2 : 1;
      this.held = ((this.held & 0xffff) << 8) | byte;
      this.count += 8;
    }
  }

  take(count: number): number {
    if (this.count < count) this.fill();
    this.count -= count;
    return (this.held >> this.count) & ((1 << count) - 1);
  }

  symbol({ quick, limits, shifts, symbols }: Huffman): number {
    if (this.count < 16) this.fill();
    const next = (this.held >> (this.count - 16)) & 0xffff;
    const known = quick[next >> (16 - QUICK_BITS)]!;
    if (known > 0) {
      this.count -= known >> 8;
      return known & 255;
    }
    for (let length = QUICK_BITS + 1; length <= 16; length++) {
      const code = next >> (16 - length);
      if (code >= limits[length]!) continue;
      this.count -= length;
      return symbols[code + shifts[length]!] ?? 0;
    }
    this.count -= 16;
    this.isInvalid = true;
    return 0;
  }
}

/** A DC difference, or one sample of a lossless picture, whose size 16 has no further bits. */
export const skipDifference = (bits: Bits, table: Huffman): void => void bits.take(bits.symbol(table) & 15);

export function skipBlock(bits: Bits, dc: Huffman, ac: Huffman): void {
  skipDifference(bits, dc);
  for (let k = 1; k < 64; k++) {
    const symbol = bits.symbol(ac);
    if ((symbol & 15) === 0 && symbol !== 0xf0) return;
    k += symbol >> 4;
    bits.take(symbol & 15);
  }
}

/** A progressive scan's coefficients, with one bit for each that earlier scans have made other than zero. */
export interface Band {
  first: number;
  last: number;
  table: Huffman;
  nonZero: Int32Array;
}

function mark({ nonZero }: Band, block: number, k: number): void {
  if (k < 64) nonZero[2 * block + (k >> 5)]! |= 1 << (k & 31);
}

export function skipFirstBand(bits: Bits, band: Band, block: number): void {
  if (bits.emptyBlocks > 0) return void bits.emptyBlocks--;
  for (let k = band.first; k <= band.last; k++) {
    const symbol = bits.symbol(band.table);
    const run = symbol >> 4;
    if ((symbol & 15) === 0 && run < 15) return void (bits.emptyBlocks = (1 << run) + bits.take(run) - 1);
    k += run;
    if (symbol & 15) mark(band, block, k);
    bits.take(symbol & 15);
  }
}

/** Passes `zeros` coefficients that are zero, and the correction bit of each other one on the way. */
function passZeros(bits: Bits, { nonZero, last }: Band, block: number, from: number, zeros: number): number {
  let k = from;
  for (let left = zeros; k <= last; k++) {
    if ((nonZero[2 * block + (k >> 5)]! >> (k & 31)) & 1) bits.take(1);
    else if (left-- === 0) break;
  }
  return k;
}

export function skipRefinedBand(bits: Bits, band: Band, block: number): void {
  let k = band.first;
  for (; bits.emptyBlocks === 0 && k <= band.last; k++) {
    const symbol = bits.symbol(band.table);
    const run = symbol >> 4;
    if ((symbol & 15) === 0 && run < 15) {
      bits.emptyBlocks = (1 << run) + bits.take(run);
      break;
    }
    if (symbol & 15) bits.take(1);
    k = passZeros(bits, band, block, k, run);
    if (symbol & 15) mark(band, block, k);
  }
  if (bits.emptyBlocks === 0) return;
  passZeros(bits, band, block, k, 64);
  bits.emptyBlocks--;
}
