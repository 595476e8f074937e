/**
 * The calls that a scan makes for every file. On Linux a busy file worker makes them in the C library, through
 * koffi, since Node's cost as much again as the system call. Where one fails, Node's is made, and gives the error.
 */
import { closeSync, fstatSync, lstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { toNative } from '../base/paths.ts';
import { CTIME, INODE, isUnchanged, MTIME, SIZE, STAMP, writeStamp } from './stat.ts';

/** Valid until the next call. */
export type FileStats = Record<'mode' | 'nlink' | 'size' | 'blocks', number> & {
  dev: bigint;
  stamp: BigInt64Array;
};

/** Each gives a negative number if it fails. */
type Libc = Record<'statx' | 'open' | 'pread' | 'close' | 'advise', (...values: unknown[]) => number>;

interface Koffi {
  load(name: string): { func(prototype: string): Libc['open'] };
}

const AT_FDCWD = -100;
const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_EMPTY_PATH = 0x1000;
const O_CLOEXEC = 0o2000000;
const STATX_BASIC_STATS = 0x7ff;
const POSIX_FADV_DONTNEED = 4;

function loadKoffi(): Koffi {
  const load = createRequire(import.meta.url);
  try {
    // The package's own loader takes five times as long, in each thread.
    return load(`@koromix/koffi-linux-${process.arch}/linux_${process.arch}/koffi.node`) as Koffi;
  } catch {
    return load('koffi') as Koffi;
  }
}

/** Undefined unless this is 64-bit Linux with glibc 2.28 or later, and koffi is installed. */
function loadLibc(): Libc | undefined {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) return undefined;
  try {
    const library = loadKoffi().load('libc.so.6');
    return {
      statx: library.func('int statx(int, const char *, int, unsigned int, void *)'),
      open: library.func('int open(const char *, int)'),
      pread: library.func('long pread(int, void *, size_t, long)'),
      close: library.func('int close(int)'),
      advise: library.func('int posix_fadvise(int, long, long, int)'),
    };
  } catch {
    return undefined;
  }
}

let libc: Libc | undefined;
let filesUntilLoad = -1;

/** Only for a worker without `trackUnmanagedFds`: a file may be opened one way and closed the other. */
export function useLibcAfter(files: number): void {
  filesUntilLoad = files;
}

function countFile(): void {
  if (filesUntilLoad >= 0 && filesUntilLoad-- === 0) libc = loadLibc();
}

// Every bigint is an allocation, so 64-bit numbers are handled as two words, the low one first.
const WORD = 2 ** 32;

/** A `struct statx`, whose layout is the same on every processor. A time is its seconds, then its nanoseconds. */
const words = new Int32Array(64);
const AT = { nlink: 4, mode: 7, inode: 8, size: 10, blocks: 12, ctime: 24, mtime: 28, major: 34, minor: 35 };
const numberAt = (at: number): number => (words[at]! >>> 0) + WORD * words[at + 1]!;

const stamp = new BigInt64Array(STAMP);
const stampWords = new Int32Array(stamp.buffer);

function put(part: number, low: number, high: number): void {
  stampWords[2 * part] = low;
  stampWords[2 * part + 1] = high;
}

/** The low word is exact, and with it taken away, a double's error is far too small to move the high one. */
function putTime(part: number, at: number): void {
  const low = (Math.imul(words[at]!, 1e9) + words[at + 2]!) | 0;
  put(part, low, Math.round((numberAt(at) * 1e9 + words[at + 2]! - (low >>> 0)) / WORD));
}

/** Fills `words` and `stamp`. A time before 1970 or after 2106 is left to Node. */
function statx(folder: number, path: string, flags: number): boolean {
  if (libc?.statx(folder, path, flags, STATX_BASIC_STATS, words) !== 0) return false;
  put(INODE, words[AT.inode]!, words[AT.inode + 1]!);
  put(SIZE, words[AT.size]!, words[AT.size + 1]!);
  putTime(MTIME, AT.mtime);
  putTime(CTIME, AT.ctime);
  return words[AT.mtime + 1] === 0 && words[AT.ctime + 1] === 0;
}

/** As makedev(3) packs it, and Node with it. */
const deviceNumber = (major: bigint, minor: bigint): bigint =>
  ((major >> 12n) << 44n) | ((minor >> 8n) << 20n) | ((major & 0xfffn) << 8n) | (minor & 0xffn);

let device: { major: number; minor: number; dev: bigint } | undefined;

export function lstat(path: string): FileStats {
  countFile();
  const native = toNative(path);
  if (typeof native === 'string' && statx(AT_FDCWD, native, AT_SYMLINK_NOFOLLOW)) {
    const major = words[AT.major]!;
    const minor = words[AT.minor]!;
    if (major !== device?.major || minor !== device.minor)
      device = { major, minor, dev: deviceNumber(BigInt(major >>> 0), BigInt(minor >>> 0)) };
    const mode = words[AT.mode]! & 0xffff;
    const nlink = words[AT.nlink]! >>> 0;
    return { mode, nlink, size: numberAt(AT.size), blocks: numberAt(AT.blocks), dev: device.dev, stamp };
  }
  const stats = lstatSync(native, { bigint: true });
  writeStamp(stamp, 0, stats);
  const { mode, nlink, size, blocks, dev } = stats;
  return { mode: Number(mode), nlink: Number(nlink), size: Number(size), blocks: Number(blocks), dev, stamp };
}

let expected: Int32Array = new Int32Array();
let expectedOf: BigInt64Array | undefined;

/** `isUnchanged` for an open file. */
export function hasStamp(fd: number, stamps: BigInt64Array, index: number): boolean {
  if (!statx(fd, '', AT_EMPTY_PATH)) return isUnchanged(stamps, index, fstatSync(fd, { bigint: true }));
  if (expectedOf !== stamps) expected = new Int32Array(stamps.buffer, stamps.byteOffset, 2 * stamps.length);
  expectedOf = stamps;
  for (let word = 2 * SIZE; word < 2 * STAMP; word++)
    if (stampWords[word] !== expected[2 * STAMP * index + word]) return false;
  return true;
}

export function openFile(path: string, flags: number): number {
  countFile();
  const native = toNative(path);
  const fd = libc && typeof native === 'string' ? libc.open(native, flags | O_CLOEXEC) : -1;
  return fd >= 0 ? fd : openSync(native, flags);
}

export function readAt(fd: number, target: Buffer, offset: number, length: number, position: number): number {
  // Nothing checks the bounds of a call into C.
  const fits = offset === 0 && length >= 0 && length <= target.length;
  const count = libc && fits ? libc.pread(fd, target, length, position) : -1;
  return count >= 0 ? count : readSync(fd, target, offset, length, position);
}

/** For a file that was only read, which loses nothing if closing fails. */
export function closeFile(fd: number): void {
  try {
    (libc?.close ?? closeSync)(fd);
  } catch {
    // The descriptor is released all the same.
  }
}

let advise: Libc['advise'] | null | undefined;

/** On Linux, frees the memory that holds a flushed file, so that copying a library does not push all else out of it. */
export function dropFromCache(fd: number): void {
  if (advise === undefined) advise = loadLibc()?.advise ?? null;
  advise?.(fd, 0, 0, POSIX_FADV_DONTNEED);
}
