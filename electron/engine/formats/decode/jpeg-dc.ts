/**
 * A JPEG at an eighth of its size, from each block's first coefficient, which is the block's mean. That is quicker than
 * libjpeg, and costs the window no more than the terminal.
 */
import { UserError } from '../../base/errors.ts';
import type { Plane } from '../../system/kernels.ts';
import { blockMeans, huffmanTables, type ScanOfMeans } from '../jpeg-codes.ts';
import { jpegSegments, markerAfterScan } from '../jpeg.ts';
import { bufferReader } from '../reader.ts';

const [BASELINE, EXTENDED, PROGRESSIVE, HUFFMAN, SCAN, QUANTISATION, RESTART, ADOBE] = [
  0xc0, 0xc1, 0xc2, 0xc4, 0xda, 0xdb, 0xdd, 0xee,
];

/** Of means: one for each of their bits. */
const MOST_SCANS = 14;

/** What the segments before a scan have said. */
interface Coding {
  frame: Buffer;
  isProgressive: boolean;
  tables: Map<number, Buffer>;
  steps: Map<number, number>;
  interval: number;
}

function isPlainFrame(frame: Buffer, fileSize: number): boolean {
  if (frame.length < 9 || frame[0] !== 8 || (frame[5] !== 1 && frame[5] !== 3)) return false;
  const pixels = frame.readUInt16BE(1) * frame.readUInt16BE(3);
  // Each block takes a bit at the least.
  return pixels > 0 && pixels < 512 * fileSize && frame.toString('latin1', 6, 7) !== 'R';
}

/** Undefined unless it is of the brightness alone, or of all components. */
function scanOf(
  header: Buffer,
  data: Buffer,
  { frame, isProgressive, tables, steps, interval }: Coding,
): ScanOfMeans | undefined {
  const count = header[0]!;
  const all = Array.from({ length: frame[5]! }, (_, index) => frame[7 + 3 * index] ?? 0);
  const isFinest = all.every((each) => each >> 4 <= all[0]! >> 4 && (each & 15) <= (all[0]! & 15));
  const samplings = count === 1 ? [0x11] : all;
  const precision = isProgressive ? header[3 + 2 * count]! : 0;
  const used = samplings.flatMap((sampling, index) => {
    const [blocks, chosen] = [(sampling >> 4) * (sampling & 15), header[2 + 2 * index]!];
    const pair = [
      precision >> 4 ? null : tables.get(chosen >> 4),
      isProgressive ? null : tables.get(16 + (chosen & 15)),
    ];
    return blocks > 0 ? Array.from({ length: blocks }, () => pair).flat() : [undefined];
  });
  const step = steps.get(frame[8]!);
  const isComplete = count === all.length || (isProgressive && count === 1);
  if (!step || !isFinest || !isComplete || !used.every((table) => table !== undefined)) return undefined;
  const [across, down] = [samplings[0]! >> 4, samplings[0]! & 15];
  const [columns, rows] = [
    Math.ceil(frame.readUInt16BE(3) / 8 / across),
    Math.ceil(frame.readUInt16BE(1) / 8 / down),
  ];
  return { data, tables: used, columns, rows, interval, across, down, step: step * 2 ** (precision & 15) };
}

/** A sequential picture's one scan. Or those of a progressive one that hold means of brightness, which are a small part of it. */
function scansOfMeans(bytes: Buffer): (ScanOfMeans | undefined)[] {
  const [tables, steps] = [new Map<number, Buffer>(), new Map<number, number>()];
  const coding: Coding = { frame: Buffer.alloc(0), isProgressive: false, tables, steps, interval: 0 };
  const scans: (ScanOfMeans | undefined)[] = [];
  let isRgb = false;
  for (const { type, start, end } of jpegSegments(bufferReader(bytes), true)) {
    const body = bytes.subarray(start, end);
    if (end > bytes.length || (type === RESTART && body.length < 2)) return [];
    if ([BASELINE, EXTENDED, PROGRESSIVE].includes(type))
      Object.assign(coding, { frame: body, isProgressive: type === PROGRESSIVE });
    else if (type === HUFFMAN) for (const [id, table] of huffmanTables(body)) tables.set(id, table);
    else if (type === RESTART) coding.interval = body.readUInt16BE();
    else if (type === ADOBE) isRgb = body[11] === 0;
    else if (type === QUANTISATION) {
      for (let at = 0; at + 2 < body.length; at += body[at]! < 16 ? 65 : 129)
        steps.set(body[at]! & 15, (body[at]! < 16 ? body[at + 1]! : body.readUInt16BE(at + 1)) / 8);
    } else if (type === SCAN) {
      const { frame, isProgressive } = coding;
      if (!isPlainFrame(frame, bytes.length) || (isRgb && frame[5] !== 1) || scans.length > MOST_SCANS)
        return [];
      if (!isProgressive) return [scanOf(body, bytes.subarray(end), coding)];
      if (body[1] === frame[6] && body[1 + 2 * body[0]!] === 0)
        scans.push(scanOf(body, bytes.subarray(end, markerAfterScan(bufferReader(bytes), end)), coding));
    }
  }
  return scans;
}

/**
 * The brightness of each block of 8 by 8 pixels, as stored and not upright. Whole blocks reach past the picture's right
 * and lower edge. Undefined unless it is a whole JPEG with Huffman codes, in YCbCr or grey.
 */
export function jpegMeans(bytes: Buffer): Plane | undefined {
  try {
    const scans = scansOfMeans(bytes);
    return scans.length > 0 && scans.every((scan) => scan !== undefined) ? blockMeans(scans) : undefined;
  } catch (error) {
    // It ends early.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
