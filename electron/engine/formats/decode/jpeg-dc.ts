/**
 * A JPEG at an eighth of its size, from each block's first coefficient, which is the block's mean. That is quicker than
 * libjpeg, and costs the window no more than the terminal.
 */
import type { Plane } from '../../system/kernels.ts';
import { blockMeans, huffmanTables } from '../jpeg-codes.ts';
import { jpegSegments } from '../jpeg.ts';
import { bufferReader } from '../reader.ts';

const [BASELINE, EXTENDED, HUFFMAN, SCAN, QUANTISATION, RESTART, ADOBE] = [
  0xc0, 0xc1, 0xc4, 0xda, 0xdb, 0xdd, 0xee,
];

/**
 * The brightness of each block of 8 by 8 pixels, as stored and not upright. Whole blocks reach past the picture's right
 * and lower edge. Undefined unless it is a whole, sequential JPEG in YCbCr or grey.
 */
export function jpegMeans(bytes: Buffer): Plane | undefined {
  const [tables, steps] = [new Map<number, Buffer>(), new Map<number, number>()];
  let frame: Buffer | undefined;
  let interval = 0;
  for (const { type, start, end } of jpegSegments(bufferReader(bytes))) {
    const body = bytes.subarray(start, end);
    const least = type === BASELINE || type === EXTENDED ? 9 : type === RESTART ? 2 : 0;
    if (end > bytes.length || body.length < least) return undefined;
    if (type === BASELINE || type === EXTENDED) frame = body;
    else if (type === HUFFMAN) for (const [id, table] of huffmanTables(body)) tables.set(id, table);
    else if (type === RESTART) interval = body.readUInt16BE();
    else if (type === ADOBE && body[11] === 0 && frame?.[5] !== 1) return undefined;
    else if (type === QUANTISATION) {
      for (let at = 0; at + 2 < body.length; at += body[at]! < 16 ? 65 : 129)
        steps.set(body[at]! & 15, (body[at]! < 16 ? body[at + 1]! : body.readUInt16BE(at + 1)) / 8);
    } else if (type === SCAN && frame) return meansOf(bytes, end, frame, body, { tables, steps, interval });
  }
  return undefined;
}

interface Coding {
  tables: Map<number, Buffer>;
  steps: Map<number, number>;
  interval: number;
}

function meansOf(
  bytes: Buffer,
  start: number,
  frame: Buffer,
  scan: Buffer,
  { tables, steps, interval }: Coding,
): Plane | undefined {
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
  const used = samplings.flatMap((sampling, index) => {
    const [blocks, chosen] = [(sampling >> 4) * (sampling & 15), scan[2 + 2 * index]!];
    const pair = [tables.get(chosen >> 4), tables.get(16 + (chosen & 15))];
    return blocks > 0 && blocks <= 4 ? Array.from({ length: blocks }, () => pair).flat() : [undefined];
  });
  const step = steps.get(frame[8]!);
  const isBrightnessFinest = samplings[0] === ((widest << 4) | tallest);
  if (!step || !isBrightnessFinest || !(columns * rows > 0) || !used.every((table) => table !== undefined))
    return undefined;
  return blockMeans(
    { data: bytes.subarray(start), tables: used, columns, rows, interval },
    { across: widest, down: tallest, step },
  );
}
