/**
 * A JPEG has no checksum, and a flat picture may be coded as thousands of zeros. So its codes are followed: those of a
 * whole scan give exactly the picture's blocks. Stray bytes, padding and a missing end mark lose nothing, and pass.
 */
import type { Finding } from '../../../../shared/check.ts';
import { fillsEveryUnit, huffmanTables } from '../jpeg-codes.ts';
import {
  isFrameHeader,
  isRestart,
  JPEG_LS,
  jpegLaterPictures,
  markerAfterScan,
  nextMarker,
} from '../jpeg.ts';
import { readUpTo, type Ranges, type Reader } from '../reader.ts';
import { corrupt, CUT_OFF, type Check } from './findings.ts';
import {
  Bits,
  huffman,
  skipBlock,
  skipDifference,
  skipFirstBand,
  skipRefinedBand,
  type Huffman,
} from './jpeg-scan.ts';
import { firstRunIn, SECTOR } from './zero-runs.ts';

const [PROGRESSIVE, LOSSLESS, TABLES, END, SCAN, QUANTISATION, INTERVAL] = [
  0xc2, 0xc3, 0xc4, 0xd9, 0xda, 0xdb, 0xdd,
];
/** What an encoder may leave after the last code without meaning anything by it. */
const SLACK = 16;
const MOST_SCANS = 1000;

interface Component {
  id: number;
  across: number;
  down: number;
  /** How many of its 64 coefficients have had their last bit. */
  finished: number;
  nonZero?: Int32Array;
}

interface Picture {
  reader: Reader;
  zeros: Ranges;
  coding: number;
  width: number;
  height: number;
  components: Component[];
  /** By class times 16, plus number. */
  tables: Map<number, Huffman>;
  interval: number;
}

const byteAt = (reader: Reader, at: number): number => readUpTo(reader, at, 1)[0] ?? 0;

function readFrame(picture: Picture, coding: number, bytes: Buffer): void {
  const components = Array.from({ length: bytes.readUInt8(5) }, (_, index) => {
    const sampling = bytes.readUInt8(7 + 3 * index);
    return { id: bytes.readUInt8(6 + 3 * index), across: sampling >> 4, down: sampling & 15, finished: 0 };
  });
  Object.assign(picture, { coding, components, height: bytes.readUInt16BE(1), width: bytes.readUInt16BE(3) });
}

interface Scan {
  units: number;
  skip(bits: Bits, unit: number): void;
  /** Whether a long run of zero bits would read as flat blocks, and not as the noise that no picture has. */
  mayHoldZeros: boolean;
  /** Of a sequential scan: see `CodedScan`. */
  tables?: Buffer[];
}

/** Undefined if its codes cannot be followed: arithmetic coding, or tables that are left to the decoder. */
function readScan(picture: Picture, header: Buffer): Scan | undefined {
  const { coding, width, height, components, tables } = picture;
  const count = header.readUInt8();
  const [first = 0, last = 63, precision = 0] = header.subarray(1 + 2 * count);
  const unused = [...components];
  const parts = Array.from({ length: count }, (_, index) => {
    const [id, choice = 0] = header.subarray(1 + 2 * index);
    // Some writers give all components one id.
    const [component] = unused.splice(
      Math.max(
        0,
        unused.findIndex((one) => one.id === id),
      ),
      1,
    );
    if (!component) throw new RangeError('a scan has more components than its frame');
    if (coding !== PROGRESSIVE) component.finished = 64;
    else if ((precision & 15) === 0) component.finished += last - first + 1;
    return { component, dc: tables.get(choice >> 4), ac: tables.get(16 + (choice & 15)) };
  });
  if (coding > LOSSLESS || !parts[0] || height === 0) return undefined;

  const side = coding === LOSSLESS ? 1 : 8;
  const { component: only, ac: table } = parts[0];
  const along = (length: number, way: 'across' | 'down'): number =>
    Math.ceil(
      (length * (count === 1 ? only[way] : 1)) / Math.max(1, ...components.map((one) => one[way])) / side,
    );
  const units = along(width, 'across') * along(height, 'down');
  const blocks = parts.flatMap((part) =>
    Array<typeof part>(count === 1 ? 1 : part.component.across * part.component.down).fill(part),
  );

  if (coding === PROGRESSIVE && first > 0) {
    if (!table) return undefined;
    const band = {
      first,
      last: Math.min(63, last),
      table,
      nonZero: (only.nonZero ??= new Int32Array(2 * units)),
    };
    const skip = precision >> 4 ? skipRefinedBand : skipFirstBand;
    return { units, mayHoldZeros: true, skip: (bits, unit) => skip(bits, band, unit) };
  }
  if (coding === PROGRESSIVE && precision >> 4)
    return { units, mayHoldZeros: true, skip: (bits) => blocks.forEach(() => bits.take(1)) };
  const dcs = blocks.flatMap(({ dc }) => dc ?? []);
  const acs = blocks.flatMap(({ ac }) => ac ?? []);
  if (dcs.length < blocks.length) return undefined;
  if (coding >= PROGRESSIVE)
    return { units, mayHoldZeros: true, skip: (bits) => dcs.forEach((dc) => skipDifference(bits, dc)) };
  if (acs.length < blocks.length) return undefined;
  return {
    units,
    mayHoldZeros: acs.every(({ symbols }) => symbols[0] === 0),
    tables: dcs.flatMap((dc, block) => [dc.table, acs[block]!.table]),
    skip(bits) {
      for (let block = 0; block < dcs.length; block++) skipBlock(bits, dcs[block]!, acs[block]!);
    },
  };
}

/** So that memory stays flat. */
const LARGEST_AT_ONCE = 32 * 1024 * 1024;

/** Where the scan's data ends, if it is whole and has nothing odd. Most are, and this tells so far sooner than `followScan`. */
function endOfSoundScan(
  { reader, zeros, interval }: Picture,
  { units, tables }: Scan,
  start: number,
): number | undefined {
  if (!tables) return undefined;
  let marker = nextMarker(reader, start);
  for (let restarts = 0; byteAt(reader, marker) === 0xd0 + (restarts % 8); restarts++)
    marker = nextMarker(reader, marker);
  if (marker === reader.size || marker - start > LARGEST_AT_ONCE || firstRunIn(zeros, start, marker))
    return undefined;
  const data = reader.read(start, marker - 1 - start);
  return fillsEveryUnit({ data, tables, columns: units, rows: 1, interval }) ? marker - 1 : undefined;
}

/** Returns where the scan's data ends, if it is whole. */
function followScan({ reader, zeros, interval }: Picture, scan: Scan, start: number): Finding | number {
  const bits = new Bits(reader, start);
  const fault = (): Finding => {
    const run = firstRunIn(zeros, start, bits.at + 1);
    return run ? corrupt('zeros', run[0]) : corrupt('picture-data', bits.at);
  };
  for (let unit = 0, from = start, restarts = 0; ;) {
    for (const end = Math.min(scan.units, unit + (interval || scan.units)); unit < end; unit++) {
      scan.skip(bits, unit);
      if (bits.isInvalid || bits.isOverrun)
        return bits.at + 1 >= reader.size && !firstRunIn(zeros, bits.at - 2, reader.size) ? CUT_OFF : fault();
    }
    const marker = nextMarker(reader, bits.at);
    const isLeftOver = marker - bits.at > SLACK;
    const run = firstRunIn(zeros, from, bits.at - 4, isLeftOver ? 1 : SECTOR / 2);
    if (run && (!scan.mayHoldZeros || isLeftOver)) return corrupt('zeros', run[0]);
    if (unit === scan.units) return bits.at;
    if (marker === reader.size) return isLeftOver ? fault() : CUT_OFF;
    if (byteAt(reader, marker) !== 0xd0 + (restarts++ % 8)) return fault();
    bits.restart((from = marker + 1));
  }
}

/** Frames of a film leave out the standard tables, and with those no picture is coded as zeros. */
function passScan({ reader, zeros, coding }: Picture, start: number): Finding | number {
  const marker = markerAfterScan(reader, start);
  const run = coding < PROGRESSIVE && firstRunIn(zeros, start, marker, SECTOR / 2);
  if (run && run[1] < marker - SLACK) return corrupt('zeros', run[0]);
  return marker === reader.size ? CUT_OFF : marker - 1;
}

/** The picture that starts there. `isPart` if its tables may lie elsewhere, as in a TIFF. */
export function checkJpegAt(
  reader: Reader,
  zeros: Ranges,
  start: number,
  isPart = false,
): Finding | undefined {
  const picture: Picture = {
    reader,
    zeros,
    coding: 0,
    width: 0,
    height: 0,
    components: [],
    tables: new Map(),
    interval: 0,
  };
  const isWhole = (): boolean => scans > 0 && picture.components.every(({ finished }) => finished >= 64);
  let [scans, hasQuantisation] = [0, isPart];
  for (let at = start + 2; scans < MOST_SCANS;) {
    const marker = nextMarker(reader, at);
    const type = byteAt(reader, marker);
    // Zeros where a segment should start are padding only if nothing else follows them.
    const run = firstRunIn(zeros, at, marker);
    if (run && !isWhole() && (run[1] < marker - SLACK || marker === reader.size))
      return corrupt('zeros', run[0]);
    if (type === JPEG_LS) return undefined;
    if (type === END) return scans > 0 ? undefined : corrupt('structure', marker);
    at = marker + 1;
    if (type === 1 || isRestart(type) || type === 0xd8) continue;
    const end = at + 2 <= reader.size ? at + Math.max(2, reader.read(at, 2).readUInt16BE()) : Infinity;
    if (end > reader.size) return isWhole() ? undefined : CUT_OFF;
    const isNeeded = [TABLES, QUANTISATION, INTERVAL, SCAN].includes(type) || isFrameHeader(type);
    const bytes = reader.read(at + 2, isNeeded ? end - at - 2 : 0);
    const inTable = isNeeded && type !== SCAN && firstRunIn(zeros, at, end, SLACK);
    if (inTable) return corrupt('zeros', inTable[0]);
    hasQuantisation ||= type === QUANTISATION;
    if (type === TABLES)
      for (const [id, table] of huffmanTables(bytes)) picture.tables.set(id, huffman(table));
    else if (type === INTERVAL) picture.interval = bytes.readUInt16BE();
    else if (isFrameHeader(type)) readFrame(picture, type, bytes);
    at = end;
    if (type !== SCAN) continue;
    if (!picture.coding || (!hasQuantisation && picture.coding <= PROGRESSIVE))
      return corrupt('structure', marker);
    const scan = readScan(picture, bytes);
    const passed = scan
      ? (endOfSoundScan(picture, scan, at) ?? followScan(picture, scan, at))
      : passScan(picture, at);
    if (typeof passed !== 'number') return passed;
    [at, scans] = [passed, scans + 1];
    if (isWhole()) return undefined;
  }
  return undefined;
}

function laterStarts(reader: Reader): number[] {
  try {
    return jpegLaterPictures(reader).map(({ start }) => start);
  } catch {
    // The list is metadata, which editors often leave broken.
    return [];
  }
}

export const checkJpeg: Check = (reader, zeros) =>
  [0, ...laterStarts(reader)].reduce<Finding | undefined>(
    (found, start) => found ?? checkJpegAt(reader, zeros, start),
    undefined,
  );
