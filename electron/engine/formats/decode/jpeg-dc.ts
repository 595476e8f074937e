/**
 * A JPEG at an eighth of its size, from each block's first coefficient, which is the block's mean. All else is only
 * stepped over, several codes at a time. That is as fast as libjpeg, and costs the window no more than the terminal.
 */
import { jpegSegments } from '../jpeg.ts';
import { bufferReader } from '../reader.ts';

/** The brightness of each block of 8 by 8 pixels. Whole blocks reach past the picture's right and lower edge. */
export interface Means {
  width: number;
  height: number;
  values: Float32Array;
}

/** By the next 16 bits: a code's length in the high byte and its symbol in the low one, or 0 for no code. */
function codeTable(counts: Uint8Array, symbols: Uint8Array): Uint16Array {
  const table = new Uint16Array(65536);
  for (let length = 1, at = 0, symbol = 0; length <= 16; length++) {
    for (let left = counts[length - 1]!; left > 0; left--)
      table.fill((length << 8) | symbols[symbol++]!, at, (at += 1 << (16 - length)));
  }
  return table;
}

const SKIP_BITS = 12;
const END_OF_BLOCK = 1 << 15;

/**
 * By the next 12 bits, for all the codes that begin there: their bits with their values (the low byte), the
 * coefficients that they cover (the next 7 bits), and whether the last ends the block. 0 for a longer code.
 */
function skipTable(codes: Uint16Array): Uint16Array {
  return new Uint16Array(1 << SKIP_BITS).map((_, next) => {
    let [bits, covered] = [0, 0];
    while (bits < SKIP_BITS && covered < 48) {
      const code = codes[(next << (16 - SKIP_BITS + bits)) & 0xffff]!;
      if (code === 0 || bits + (code >> 8) > SKIP_BITS) break;
      bits += (code >> 8) + (code & 15);
      if ((code & 15) === 0 && (code & 0xff) !== 0xf0) return END_OF_BLOCK | (covered << 8) | bits;
      covered += ((code >> 4) & 15) + 1;
    }
    return (covered << 8) | bits;
  });
}

interface Huffman {
  codes: Uint16Array;
  skips: Uint16Array;
}

/** Most cameras write the standard's own tables, so each is built once. */
const built = new Map<string, Huffman>();

function readTables(bytes: Buffer, tables: Map<number, Huffman>): void {
  for (let at = 0; at + 17 <= bytes.length;) {
    const counts = bytes.subarray(at + 1, at + 17);
    const end = at + 17 + counts.reduce((sum, count) => sum + count);
    const key = bytes.toString('latin1', at + 1, end);
    if (!built.has(key)) {
      if (built.size >= 32) built.clear();
      const codes = codeTable(counts, bytes.subarray(at + 17, end));
      built.set(key, { codes, skips: skipTable(codes) });
    }
    tables.set(bytes[at]!, built.get(key)!);
    at = end;
  }
}

/** The coded data without its stuffing and markers, and where each restart interval ends in it. */
function unstuffed(bytes: Buffer, start: number): { data: DataView; ends: number[] } {
  // A block that runs past the end is noticed only after it, and takes at most 256 bytes.
  const data = Buffer.allocUnsafe(bytes.length - start + 4096);
  bytes.copy(data, 0, start);
  const ends: number[] = [];
  let [from, length] = [0, 0];
  for (const total = bytes.length - start; ;) {
    const found = data.indexOf(0xff, from);
    const mark = found < 0 || found >= total - 1 ? total : found;
    const next = mark < total ? data[mark + 1]! : 0xd9;
    data.copyWithin(length, from, mark);
    length += mark - from;
    from = mark + (next === 0xff ? 1 : 2);
    if (next === 0) data[length++] = 0xff;
    else if (next !== 0xff) ends.push(length);
    if (next !== 0 && next !== 0xff && (next & 0xf8) !== 0xd0) break;
  }
  return { data: new DataView(data.buffer, data.byteOffset, data.length), ends };
}

interface Component {
  across: number;
  down: number;
  step: number;
  dc: Uint16Array;
  ac: Huffman;
  values: Float32Array;
  stride: number;
}

/** Returns the bit after the block's last coefficient, or -1 at a code that does not exist. */
function skipBlock(data: DataView, from: number, { codes, skips }: Huffman): number {
  let bit = from;
  for (let index = 1; index < 64;) {
    const word = data.getUint32(bit >>> 3) << (bit & 7);
    const skip = skips[word >>> (32 - SKIP_BITS)]!;
    const covered = (skip >> 8) & 127;
    // A full block has no end code, so near its end the codes are taken one by one.
    if (skip !== 0 && index + covered < 64) {
      bit += skip & 0xff;
      if (skip >= END_OF_BLOCK) break;
      index += covered;
    } else {
      const code = codes[word >>> 16]!;
      if (code === 0) return -1;
      bit += (code >> 8) + (code & 15);
      if ((code & 15) === 0 && (code & 0xff) !== 0xf0) break;
      index += ((code >> 4) & 15) + 1;
    }
  }
  return bit;
}

function decodeScan(
  bytes: Buffer,
  start: number,
  components: Component[],
  columns: number,
  units: number,
  interval: number,
): boolean {
  const { data, ends } = unstuffed(bytes, start);
  const sums = new Int32Array(components.length);
  for (let unit = 0, bit = 0, part = 0; unit < units; unit++) {
    if (unit > 0 && unit % interval === 0) {
      bit = 8 * ends[part++]!;
      sums.fill(0);
    }
    const column = unit % columns;
    const row = (unit - column) / columns;
    for (let index = 0; index < components.length; index++) {
      const { across, down, step, dc, ac, values, stride } = components[index]!;
      for (let y = 0; y < down; y++) {
        for (let x = 0; x < across; x++) {
          const code = dc[(data.getUint32(bit >>> 3) << (bit & 7)) >>> 16]!;
          if (code === 0) return false;
          bit += code >> 8;
          const size = code & 15;
          if (size > 0) {
            const value = (data.getUint32(bit >>> 3) << (bit & 7)) >>> (32 - size);
            sums[index]! += value >> (size - 1) ? value : value - (1 << size) + 1;
          }
          values[(row * down + y) * stride + column * across + x] = 128 + sums[index]! * step;
          bit = skipBlock(data, bit + size, ac);
          if (bit < 0) return false;
        }
      }
    }
    if (!(bit <= 8 * (ends[part] ?? -1))) return false;
  }
  return true;
}

const [BASELINE, EXTENDED, HUFFMAN, SCAN, QUANTISATION, RESTART, ADOBE] = [
  0xc0, 0xc1, 0xc4, 0xda, 0xdb, 0xdd, 0xee,
];

/** As it is stored, not upright. Undefined unless it is a whole, sequential JPEG in YCbCr or grey. */
export function jpegMeans(bytes: Buffer): Means | undefined {
  const [tables, steps] = [new Map<number, Huffman>(), new Map<number, number>()];
  let frame: Buffer | undefined;
  let interval = Infinity;
  for (const { type, start, end } of jpegSegments(bufferReader(bytes))) {
    const body = bytes.subarray(start, end);
    const least = type === BASELINE || type === EXTENDED ? 9 : type === RESTART ? 2 : 0;
    if (end > bytes.length || body.length < least) return undefined;
    if (type === BASELINE || type === EXTENDED) frame = body;
    else if (type === HUFFMAN) readTables(body, tables);
    else if (type === RESTART) interval = body.readUInt16BE() || Infinity;
    else if (type === ADOBE && body[11] === 0 && frame?.[5] !== 1) return undefined;
    else if (type === QUANTISATION) {
      for (let at = 0; at + 2 < body.length; at += body[at]! < 16 ? 65 : 129)
        steps.set(body[at]! & 15, (body[at]! < 16 ? body[at + 1]! : body.readUInt16BE(at + 1)) / 8);
    } else if (type === SCAN && frame) return meansOf(bytes, end, frame, body, { tables, steps, interval });
  }
  return undefined;
}

interface Coding {
  tables: Map<number, Huffman>;
  steps: Map<number, number>;
  interval: number;
}

function meansOf(
  bytes: Buffer,
  start: number,
  frame: Buffer,
  scan: Buffer,
  { tables, steps, interval }: Coding,
): Means | undefined {
  const [height, width, count] = [frame.readUInt16BE(1), frame.readUInt16BE(3), frame[5]!];
  const isRgb = frame.toString('latin1', 6, 7) === 'R';
  // Each block takes two bits at the least.
  if (
    frame[0] !== 8 ||
    (count !== 1 && count !== 3) ||
    scan[0] !== count ||
    isRgb ||
    !(width * height < 256 * bytes.length)
  )
    return undefined;
  const samplings = Array.from({ length: count }, (_, index) => (count === 1 ? 0x11 : frame[7 + 3 * index]!));
  const [widest, tallest] = [
    Math.max(...samplings.map((each) => each >> 4)),
    Math.max(...samplings.map((each) => each & 15)),
  ];
  const [columns, rows] = [Math.ceil(width / 8 / widest), Math.ceil(height / 8 / tallest)];
  const components = samplings.flatMap((sampling, index): Component[] => {
    const [across, down, chosen] = [sampling >> 4, sampling & 15, scan[2 + 2 * index]!];
    const [dc, ac, step] = [
      tables.get(chosen >> 4)?.codes,
      tables.get(16 + (chosen & 15)),
      steps.get(frame[8 + 3 * index]!),
    ];
    if (!dc || !ac || !step || !(across * down > 0 && across * down <= 4)) return [];
    return [
      {
        across,
        down,
        step,
        dc,
        ac,
        stride: columns * across,
        values: new Float32Array(columns * across * rows * down),
      },
    ];
  });
  if (
    components.length < count ||
    samplings[0] !== ((widest << 4) | tallest) ||
    rows === 0 ||
    !decodeScan(bytes, start, components, columns, columns * rows, interval)
  )
    return undefined;
  const { values, stride } = components[0]!;
  return { width: stride, height: values.length / stride, values };
}
