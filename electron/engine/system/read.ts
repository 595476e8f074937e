import { constants } from 'node:fs';
import { crc32 } from 'node:zlib';
import { reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { errorCode, UserError } from '../base/errors.ts';
import { createDigester, type Digester } from './digest.ts';
import { closeFile, openFile, readAt } from './file-calls.ts';

/** How much of each end the partial hash covers. */
const END_BYTES = 64 * 1024;
/** Up to this size the two ends are the whole file, so the partial hash would save nothing. */
export const SMALL_FILE = 2 * END_BYTES;

/**
 * Small files that share a size are ruled out by the end of their first page. A page is the least that a disk
 * reads, and its end lies past most headers.
 */
const PAGE_BYTES = 4096;
export const SAMPLE_BYTES = 512;

/** Small enough to stay in the processor's cache between the read and the hash. */
export const BLOCK_BYTES = 256 * 1024;

/** Linux sizes its read-ahead by the first read. After a small one, photos that are not cached come a tenth sooner. */
const FIRST_READ = 16 * 1024;

/** One for each thread. */
const buffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);

const sample = new Int32Array(buffer.buffer, 0, SAMPLE_BYTES / 4);
let lastCount = 0;

/** A partial hash pays for a large file. For a small one it is a second read, which pays only among three or more. */
export function needsPartialHash(size: number, files: number): boolean {
  return size > (files > 2 ? 2 * SAMPLE_BYTES : SMALL_FILE);
}

// Without O_NONBLOCK, a pipe put in a file's place would hang the thread. Windows has none of the three.
const READ_ONLY = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0);
let keepAccessTime = constants.O_NOATIME ?? 0;

export function openToRead(path: string): number {
  try {
    return openFile(path, READ_ONLY | keepAccessTime);
  } catch (error) {
    // Only a file's owner may ask for that.
    if (!keepAccessTime || errorCode(error) !== 'EPERM') throw error;
    keepAccessTime = 0;
    return openToRead(path);
  }
}

/** Fills `target` from `offset` with exactly `length` bytes of the file from `position`. */
export function readExactly(
  fd: number,
  target: Buffer,
  offset: number,
  length: number,
  position: number,
  control: Control,
): void {
  control.checkpoint();
  for (let done = 0; done < length;) {
    const count = readAt(fd, target, offset + done, length - done, position + done);
    if (count === 0) throw new UserError(reason('shorter-than-listed'));
    control.countRead(count);
    done += count;
  }
}

export function feedRange(
  digester: Digester,
  fd: number,
  start: number,
  end: number,
  control: Control,
): void {
  for (let at = start; at < end; at += BLOCK_BYTES) {
    lastCount = Math.min(BLOCK_BYTES, end - at);
    readExactly(fd, buffer, 0, lastCount, at, control);
    digester.update(lastCount === BLOCK_BYTES ? buffer : buffer.subarray(0, lastCount));
  }
}

export function fullHash(digester: Digester, fd: number, size: number, control: Control): string {
  digester.reset();
  feedRange(digester, fd, 0, size, control);
  return digester.hex();
}

/** The first 64 KiB followed by the last; of a small file, all of it. */
export function partialHash(md5: Digester, fd: number, size: number, control: Control): string {
  if (size <= SMALL_FILE) return fullHash(md5, fd, size, control);
  md5.reset();
  feedRange(md5, fd, 0, END_BYTES, control);
  feedRange(md5, fd, size - END_BYTES, size, control);
  return md5.hex();
}

/** Reads the two ends of a large file into the start of `target`. */
export function readEnds(fd: number, size: number, target: Buffer, control: Control): Buffer {
  readExactly(fd, target, 0, FIRST_READ, 0, control);
  readExactly(fd, target, FIRST_READ, END_BYTES - FIRST_READ, FIRST_READ, control);
  readExactly(fd, target, END_BYTES, END_BYTES, size - END_BYTES, control);
  return target.subarray(0, 2 * END_BYTES);
}

export const endsKey = (fd: number, size: number, control: Control): number =>
  crc32(readEnds(fd, size, buffer, control));

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/**
 * A second write within one tick of the filesystem's clock leaves the stamp as it was, and the cache
 * would then answer for the old content. So a file that new is read only once its tick has passed.
 * FAT ticks every 2 s; a filesystem that keeps fractions follows the kernel's tick of at most 16 ms.
 */
export function outwaitTick(time: bigint, now: number, control: Control): void {
  const changed = Number(time) / 1e6;
  if (changed < now - 2000 || changed > now + 1000) return;
  const over = changed + (time % 1_000_000_000n === 0n ? 2000 : 20);
  while (Date.now() < over) {
    control.checkpoint();
    Atomics.wait(sleeper, 0, 0, 10);
  }
}

/** `(a + b) | 0` without an overflow on the way, which V8's middle compiler would take through floating point. */
const wrappingSum = (a: number, b: number): number =>
  (((a >> 1) + (b >> 1) + (a & b & 1)) << 1) | ((a ^ b) & 1);

/** A checksum of a small file's sample. It only rules files out. */
export function sampleKey(fd: number, size: number, control: Control): number {
  readExactly(fd, buffer, 0, SAMPLE_BYTES, Math.min(size, PAGE_BYTES) - SAMPLE_BYTES, control);
  let sum = 0;
  for (let at = 0; at < sample.length; at++) sum = wrappingSum((sum << 7) | (sum >>> 25), sample[at]!);
  return sum;
}

/** The whole of the file that was just hashed, if one read took it all. */
export function justRead(size: number): Buffer | undefined {
  return lastCount === size ? buffer.subarray(0, size) : undefined;
}

export function withOpen<Result>(path: string, work: (fd: number) => Result): Result {
  const fd = openToRead(path);
  try {
    return work(fd);
  } finally {
    closeFile(fd);
  }
}

let blake3: Digester | undefined;

/** BLAKE3, whichever algorithm the scan uses. */
export const wholeHash = ({ path, size }: { path: string; size: number }, control: Control): string =>
  withOpen(path, (fd) => fullHash((blake3 ??= createDigester('blake3')), fd, size, control));

declare module './worker-pool.ts' {
  interface FileJobs {
    'whole-hash': typeof wholeHash;
  }
}
