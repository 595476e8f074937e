/**
 * The calls that a scan makes for every file. On Linux a busy file worker makes them in the C library, through
 * koffi, since Node's cost as much again as the system call. Where one fails, Node's is made, and gives the error.
 */
import { closeSync, fstatSync, lstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { toNative } from '../base/paths.ts';
import type { StampStats } from './stat.ts';

export type FileStats = StampStats & { dev: bigint } & Record<'mode' | 'nlink' | 'blocks', number | bigint>;

/** Each gives a negative number if it fails. */
type Libc = Record<'statx' | 'open' | 'pread' | 'close', (...values: unknown[]) => number>;

interface Koffi {
  load(name: string): { func(prototype: string): Libc['open'] };
}

const AT_FDCWD = -100;
const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_EMPTY_PATH = 0x1000;
const O_CLOEXEC = 0o2000000;
const STATX_BASIC_STATS = 0x7ff;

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

/** A `struct statx`, whose layout is the same on every processor. See statx(2). */
const longs = new BigInt64Array(32);
const words = new Uint32Array(longs.buffer);
let device = { major: 0, minor: 0, number: 0n };

/** As makedev(3) packs it, and Node with it. */
const deviceNumber = (major: bigint, minor: bigint): bigint =>
  ((major >> 12n) << 44n) | ((minor >> 8n) << 20n) | ((major & 0xfffn) << 8n) | (minor & 0xffn);

function statx(folder: number, path: string | Buffer, flags: number): FileStats | undefined {
  if (typeof path !== 'string' || libc?.statx(folder, path, flags, STATX_BASIC_STATS, words) !== 0) return;
  const major = words[34]!;
  const minor = words[35]!;
  if (major !== device.major || minor !== device.minor)
    device = { major, minor, number: deviceNumber(BigInt(major), BigInt(minor)) };
  return {
    nlink: words[4]!,
    mode: words[7]! & 0xffff,
    ino: longs[4]!,
    size: longs[5]!,
    blocks: longs[6]!,
    ctimeNs: longs[12]! * 1_000_000_000n + longs[13]!,
    mtimeNs: longs[14]! * 1_000_000_000n + longs[15]!,
    dev: device.number,
  };
}

export function lstat(path: string): FileStats {
  countFile();
  const native = toNative(path);
  return statx(AT_FDCWD, native, AT_SYMLINK_NOFOLLOW) ?? lstatSync(native, { bigint: true });
}

export const fstat = (fd: number): FileStats =>
  statx(fd, '', AT_EMPTY_PATH) ?? fstatSync(fd, { bigint: true });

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
