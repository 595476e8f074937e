import { damaged, type Reader } from './reader.ts';

export const TAG = {
  subfileType: 254,
  oldSubfileType: 255,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  make: 271,
  stripOffsets: 273,
  orientation: 274,
  stripByteCounts: 279,
  tileOffsets: 324,
  tileByteCounts: 325,
  subDirectories: 330,
  jpegOffset: 513,
  jpegLength: 514,
  exif: 34665,
  dngVersion: 50706,
  defaultCropSize: 50720,
} as const;

/** One image file directory. Values are read when asked for; an absent tag gives none. */
export interface Directory {
  numbers(tag: number, limit?: number): number[];
  number(tag: number): number | undefined;
  /** As `numbers`, but signed fractions are divided too. */
  fractions(tag: number, limit: number): number[];
  text(tag: number): string;
  /** Where a tag's value lies. */
  locate(tag: number): { start: number; end: number } | undefined;
}

/** Bytes a value, by field type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const [RATIONAL, SIGNED_RATIONAL] = [5, 10];

interface Layout {
  /** Bytes in an offset: 4, or 8 in BigTIFF. */
  word: number;
  integer(at: number, size: number): number;
}

function layoutOf(reader: Reader): Layout {
  const little = reader.read(0, 1)[0] === 0x49;
  const integer = (at: number, size: number): number => {
    const bytes = reader.read(at, size);
    if (size === 8) return Number(little ? bytes.readBigUInt64LE() : bytes.readBigUInt64BE());
    return little ? bytes.readUIntLE(0, size) : bytes.readUIntBE(0, size);
  };
  return { word: integer(2, 2) === 43 ? 8 : 4, integer };
}

function readDirectory(reader: Reader, { word, integer }: Layout, at: number): [Directory, number] {
  const countSize = word === 8 ? 8 : 2;
  const entries = new Map<number, { type: number; size: number; start: number; end: number }>();
  let entryAt = at + countSize;
  for (let left = integer(at, countSize); left > 0; left--, entryAt += 4 + 2 * word) {
    const type = integer(entryAt + 2, 2);
    const size = TYPE_SIZES[type] ?? 0;
    const length = size * integer(entryAt + 4, word);
    const start = length > word ? integer(entryAt + 4 + word, word) : entryAt + 4 + word;
    if (length > 0) entries.set(integer(entryAt, 2), { type, size, start, end: start + length });
  }
  const numbers = (tag: number, limit = Infinity): number[] => {
    const entry = entries.get(tag);
    const values: number[] = [];
    if (!entry) return values;
    for (let from = entry.start; from < entry.end && values.length < limit; from += entry.size) {
      values.push(
        entry.type === RATIONAL ? integer(from, 4) / integer(from + 4, 4) : integer(from, entry.size),
      );
    }
    return values;
  };
  const directory: Directory = {
    numbers,
    number: (tag) => numbers(tag, 1)[0],
    fractions(tag, limit) {
      const entry = entries.get(tag);
      if (entry?.type !== SIGNED_RATIONAL) return numbers(tag, limit);
      const signed = (index: number): number => integer(entry.start + 4 * index, 4) | 0;
      const length = Math.min(limit, (entry.end - entry.start) / entry.size);
      return Array.from({ length }, (_, index) => signed(2 * index) / signed(2 * index + 1));
    },
    text: (tag) => String.fromCharCode(...numbers(tag, 256)).replace(/\0.*/s, ''),
    locate: (tag) => entries.get(tag),
  };
  return [directory, entryAt + word <= reader.size ? integer(entryAt, word) : 0];
}

function* walkDirectories(
  reader: Reader,
  branchesOf: (directory: Directory) => number[],
): Generator<Directory> {
  const layout = layoutOf(reader);
  // A set visits what is added while it is walked, and nothing twice, so a loop of offsets ends.
  const offsets = new Set([layout.integer(layout.word, layout.word)]);
  for (const at of offsets) {
    if (at < 8 || at >= reader.size) continue;
    const [directory, next] = readDirectory(reader, layout, at);
    yield directory;
    for (const offset of [...branchesOf(directory), next]) offsets.add(offset);
  }
}

/** Every directory once, sub-directories included, first page first: either byte order, TIFF or BigTIFF. */
export const tiffDirectories = (reader: Reader): Generator<Directory> =>
  walkDirectories(reader, (directory) => directory.numbers(TAG.subDirectories, 16));

/** The main chain, without sub-directories: what decoders number as pages. */
export const chainedDirectories = (reader: Reader): Generator<Directory> => walkDirectories(reader, () => []);

export function firstDirectory(reader: Reader): Directory {
  const [directory] = tiffDirectories(reader);
  if (!directory) throw damaged();
  return directory;
}

export const directoryAt = (reader: Reader, at: number): Directory =>
  readDirectory(reader, layoutOf(reader), at)[0];

/** The first directory, and the one of camera settings that it points to. */
export function exifDirectories(reader: Reader): [main: Directory, exif: Directory | undefined] {
  const main = firstDirectory(reader);
  const at = main.number(TAG.exif);
  return [main, at ? directoryAt(reader, at) : undefined];
}
