import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';

/** Bounds-checked access to a file, or to bytes in memory. */
export interface Reader {
  readonly size: number;
  /** Exactly `length` bytes. Throws when they are not all there. */
  read(at: number, length: number): Buffer;
}

export interface FileReader extends Reader {
  readonly bytesRead: number;
  close(): void;
}

/** One page: the least that a disk reads, and enough for most headers. */
const WINDOW = 4096;

export const damaged = (): UserError => new UserError(reason('file-damaged'));

function checkBounds(size: number, at: number, length: number): void {
  if (!(at >= 0 && length >= 0 && at + length <= size)) throw damaged();
}

/** `budget` caps the bytes read, so that no crafted header can make a parser wander through a huge file. */
export function openReader(path: string, budget: number): FileReader {
  // Without O_NONBLOCK, opening a FIFO waits for a writer. Windows has neither.
  const fd = openSync(toNative(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  let size: number;
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile())
      throw new UserError(stats.isDirectory() ? reason('is-a-folder') : reason('not-a-regular-file'));
    size = stats.size;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  let window = Buffer.alloc(0);
  let windowAt = 0;

  function fill(at: number, length: number): void {
    if (reader.bytesRead + length > budget) throw new UserError(reason('headers-too-large'));
    const bytes = Buffer.allocUnsafe(length);
    for (let filled = 0; filled < length;) {
      const count = readSync(fd, bytes, filled, length - filled, at + filled);
      if (count === 0) throw new UserError(reason('shrank-while-read'));
      filled += count;
      reader.bytesRead += count;
    }
    window = bytes;
    windowAt = at;
  }

  const reader = {
    size,
    bytesRead: 0,
    read(at: number, length: number): Buffer {
      checkBounds(size, at, length);
      if (at < windowAt || at + length > windowAt + window.length) {
        fill(at, Math.min(Math.max(length, WINDOW), size - at));
      }
      return window.subarray(at - windowAt, at - windowAt + length);
    },
    close: () => closeSync(fd),
  };
  return reader;
}

export function bufferReader(bytes: Buffer): Reader {
  return {
    size: bytes.length,
    read(at, length) {
      checkBounds(bytes.length, at, length);
      return bytes.subarray(at, at + length);
    },
  };
}

/** A part of a file as a file of its own, such as the TIFF structure inside a JPEG. */
export function slice(reader: Reader, start: number, size: number): Reader {
  return {
    size,
    read(at, length) {
      checkBounds(size, at, length);
      return reader.read(start + at, length);
    },
  };
}

/** Up to `length` bytes: fewer at the end of the file. */
export function readUpTo(reader: Reader, at: number, length: number): Buffer {
  return at >= reader.size ? Buffer.alloc(0) : reader.read(at, Math.min(length, reader.size - at));
}

export function textAt(reader: Reader, at: number, length: number): string {
  return readUpTo(reader, at, length).toString('latin1');
}

/** A segment, chunk or box. `start` and `end` enclose its content; in a cut-off file `end` lies past the last byte. */
export interface Part<Type = string> {
  type: Type;
  start: number;
  end: number;
}

export function findPart(parts: Iterable<Part>, type: string): Part | undefined {
  for (const part of parts) if (part.type === type) return part;
  return undefined;
}

/** Starts and ends in turn: flat, as a film has hundreds of thousands. */
export type Ranges = number[];

export function addRange(ranges: Ranges, start: number, end: number): void {
  if (ranges.at(-1) === start) ranges[ranges.length - 1] = end;
  else ranges.push(start, end);
}

export function lengthOf(ranges: Ranges): number {
  let length = 0;
  for (let index = 0; index < ranges.length; index += 2) length += ranges[index + 1]! - ranges[index]!;
  return length;
}

/** Where a stretch of the joined ranges lies in the file. */
export function partOf(ranges: Ranges, from: number, length: number): Ranges {
  const part: Ranges = [];
  for (let index = 0, passed = 0; index < ranges.length && passed < from + length; index += 2) {
    const [start, size] = [ranges[index]!, ranges[index + 1]! - ranges[index]!];
    const [first, last] = [Math.max(0, from - passed), Math.min(size, from + length - passed)];
    if (first < last) part.push(start + first, start + last);
    passed += size;
  }
  return part;
}

/** What the ranges leave of `start` to `end`. */
export function gapsIn(used: Ranges, start: number, end: number): Ranges {
  const starts = Float64Array.from(used.filter((_, index) => index % 2 === 0)).sort();
  const ends = Float64Array.from(used.filter((_, index) => index % 2 === 1)).sort();
  const gaps: Ranges = [];
  for (let index = 0; index <= starts.length; index++) {
    const [from, to] = [Math.max(start, ends[index - 1] ?? start), Math.min(end, starts[index] ?? end)];
    if (from < to) gaps.push(from, to);
  }
  return gaps;
}
