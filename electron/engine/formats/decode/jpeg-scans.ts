/** The scans of a plain JPEG, as the kernels take them: 8 bits, Huffman codes, and YCbCr or grey. */
import { UserError } from '../../base/errors.ts';
import { huffmanTables, type CodedScan } from '../jpeg-codes.ts';
import { jpegSegments, markerAfterScan } from '../jpeg.ts';
import { bufferReader } from '../reader.ts';

const [BASELINE, EXTENDED, PROGRESSIVE, HUFFMAN, SCAN, QUANTISATION, RESTART, ADOBE] = [
  0xc0, 0xc1, 0xc2, 0xc4, 0xda, 0xdb, 0xdd, 0xee,
];

/** Of means: one for each of their bits. */
const MOST_SCANS = 14;

export interface Component {
  /** Its blocks in a unit. */
  across: number;
  down: number;
  /** Its quantisation table. */
  steps: number[];
}

export interface Scan extends CodedScan {
  /** Of the picture as it is stored. */
  width: number;
  height: number;
  /** The brightness first. */
  components: Component[];
  /** In a progressive picture: how many low bits of each mean are left to later scans. */
  laterBits?: number;
}

/** What the segments before a scan have said. */
interface Coding {
  frame: Buffer;
  isProgressive: boolean;
  tables: Map<number, Buffer>;
  steps: Map<number, number[]>;
  interval: number;
}

function readSteps(segment: Buffer, steps: Coding['steps']): void {
  for (let at = 0; at < segment.length;) {
    const [id, size, start] = [segment[at]! & 15, segment[at]! < 16 ? 1 : 2, at + 1];
    at = start + 64 * size;
    if (at <= segment.length)
      steps.set(
        id,
        Array.from({ length: 64 }, (_, index) => segment.readUIntBE(start + index * size, size)),
      );
  }
}

function isPlainFrame(frame: Buffer, fileSize: number): boolean {
  if (frame[0] !== 8 || (frame[5] !== 1 && frame[5] !== 3) || frame.length < 6 + 3 * frame[5]) return false;
  const pixels = frame.readUInt16BE(1) * frame.readUInt16BE(3);
  // Each block takes a bit at the least.
  return pixels > 0 && pixels < 512 * fileSize && frame.toString('latin1', 6, 7) !== 'R';
}

/** Undefined unless it is of all components, or in a progressive picture of the brightness alone. */
function scanOf(
  header: Buffer,
  data: Buffer,
  { frame, isProgressive, tables, steps, interval }: Coding,
): Scan | undefined {
  const [count, height, width] = [header[0]!, frame.readUInt16BE(1), frame.readUInt16BE(3)];
  const all = Array.from({ length: frame[5]! }, (_, index) => {
    const sampling = frame[7 + 3 * index]!;
    return { across: sampling >> 4, down: sampling & 15, steps: steps.get(frame[8 + 3 * index]!) ?? [] };
  });
  const brightness = all[0]!;
  const isPlain = ({ across, down, steps }: Component): boolean =>
    across * down > 0 && across <= brightness.across && down <= brightness.down && steps.length > 0;
  if (!all.every(isPlain) || !(count === all.length || (isProgressive && count === 1))) return undefined;
  const components = count === 1 ? [{ ...brightness, across: 1, down: 1 }] : all;
  const precision = isProgressive ? header[3 + 2 * count]! : 0;
  const used = components.flatMap(({ across, down }, index) => {
    const chosen = header[2 + 2 * index]!;
    const pair = [
      precision >> 4 ? null : tables.get(chosen >> 4),
      isProgressive ? null : tables.get(16 + (chosen & 15)),
    ];
    return Array.from({ length: across * down }, () => pair).flat();
  });
  if (!used.every((table) => table !== undefined)) return undefined;
  const [columns, rows] = [
    Math.ceil(width / 8 / components[0]!.across),
    Math.ceil(height / 8 / components[0]!.down),
  ];
  return {
    data,
    tables: used,
    columns,
    rows,
    interval,
    width,
    height,
    components,
    ...(isProgressive && { laterBits: precision & 15 }),
  };
}

function readScans(bytes: Buffer): (Scan | undefined)[] {
  const reader = bufferReader(bytes);
  const coding: Coding = {
    frame: Buffer.alloc(0),
    isProgressive: false,
    tables: new Map(),
    steps: new Map(),
    interval: 0,
  };
  const scans: (Scan | undefined)[] = [];
  let isRgb = false;
  for (const { type, start, end } of jpegSegments(reader, true)) {
    const body = reader.read(start, end - start);
    if ([BASELINE, EXTENDED, PROGRESSIVE].includes(type))
      Object.assign(coding, { frame: body, isProgressive: type === PROGRESSIVE });
    else if (type === HUFFMAN) for (const [id, table] of huffmanTables(body)) coding.tables.set(id, table);
    else if (type === QUANTISATION) readSteps(body, coding.steps);
    else if (type === RESTART) coding.interval = bufferReader(body).read(0, 2).readUInt16BE();
    else if (type === ADOBE) isRgb = body[11] === 0;
    else if (type === SCAN) {
      const { frame, isProgressive } = coding;
      if (!isPlainFrame(frame, bytes.length) || (isRgb && frame[5] !== 1) || scans.length > MOST_SCANS)
        return [];
      if (!isProgressive) return [scanOf(body, bytes.subarray(end), coding)];
      if (body[1] === frame[6] && body[1 + 2 * body[0]!] === 0)
        scans.push(scanOf(body, bytes.subarray(end, markerAfterScan(reader, end)), coding));
    }
  }
  return scans;
}

/**
 * A sequential picture's one scan. Of a progressive one, those that hold means of brightness, which are a small part of
 * it. None if it is not plain, or ends before its last segment.
 */
export function plainScans(bytes: Buffer): Scan[] {
  try {
    const scans = readScans(bytes);
    return scans.every((scan) => scan !== undefined) ? scans : [];
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}
