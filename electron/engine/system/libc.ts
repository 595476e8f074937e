/** A folder's entries, and the records in which Linux lists them: `linux_dirent64` of getdents(2). */
import { constants } from 'node:fs';
import { createRequire } from 'node:module';
import { fromNative } from '../base/paths.ts';
import { CTIME, DEVICE, INODE, look, MTIME, SIZE, type FileStat } from './stat.ts';

export interface Entries {
  names: string[];
  /** For each name, the `S_IFMT` bits of its mode, or 0 where the listing does not tell. */
  types: number[];
}

/** Places in a record, in bytes. */
const LENGTH = 16;
const TYPE = 18;
const NAME = 19;

const [DOT, SLASH] = [0x2e, 0x2f];

const records = Buffer.allocUnsafeSlow(32 * 1024);

function isDots(name: number): boolean {
  if (records[name] !== DOT) return false;
  return records[name + 1] === 0 || (records[name + 1] === DOT && records[name + 2] === 0);
}

/** Moves the names to the front, each followed by '/', so that all are decoded at once. Returns where they end. */
function gatherNames(length: number, types: number[]): number {
  let end = 0;
  for (let at = 0, next; at < length; at = next) {
    next = at + (records[at + LENGTH]! | (records[at + LENGTH + 1]! << 8));
    if (isDots(at + NAME)) continue;
    types.push(records[at + TYPE]! << 12);
    for (let from = at + NAME; records[from]; from++) records[end++] = records[from]!;
    records[end++] = SLASH;
  }
  return end;
}

/** `read` fills a buffer with the next records. It gives their length, 0 at the end, or less if it fails. */
export function parseEntries(read: (target: Buffer) => number): Entries | undefined {
  const types: number[] = [];
  let joined = '';
  for (let length; (length = read(records)) !== 0;) {
    if (length < 0) return undefined;
    joined += fromNative(records.subarray(0, gatherNames(length, types)));
  }
  const names = joined.split('/');
  names.pop();
  return { names, types };
}

// * Linux's own file calls, reached through koffi. Node's add 1 to 2 µs to each file and, for a `stat`, a kilobyte of
// garbage: about a tenth of a scan of small files. See statx(2), whose layout is the same on every processor.

/** A call that fails gives undefined or a negative number, and no reason. A `stat` of a time before 1970 or after 2106 fails. */
export interface Libc {
  /** `folder` is an open one. */
  lstat(folder: number, name: string): FileStat | undefined;
  fstat(fd: number): FileStat | undefined;
  open(path: string, flags: number): number;
  read(fd: number, target: Uint8Array, length: number, position: number): number;
  openFolder(path: string): number;
  /** In the filesystem's own order. */
  list(path: string): Entries | undefined;
  close(fd: number): void;
}

interface Koffi {
  load(name: string): { func(prototype: string): (...values: unknown[]) => number };
}

const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_EMPTY_PATH = 0x1000;
const O_CLOEXEC = 0o2000000;
const O_PATH = 0o10000000;
const STATX_BASIC_STATS = 0x7ff;

/** Places in `struct statx`, in words of 32 bits. A time is two of seconds, then one of nanoseconds. */
const AT = { nlink: 4, mode: 7, inode: 8, size: 10, blocks: 12, ctime: 24, mtime: 28, major: 34, minor: 35 };
const WORD = 2 ** 32;

const bytes = new Uint8Array(256);
const words = new Int32Array(bytes.buffer);

const numberAt = (at: number): number => (words[at]! >>> 0) + WORD * words[at + 1]!;

function put(part: number, low: number, high: number): void {
  look.halves[2 * part] = low;
  look.halves[2 * part + 1] = high;
}

/** The low half is exact, and with it taken away, a double's error is far too small to move the high one. */
function putTime(part: number, at: number): void {
  const seconds = words[at]! >>> 0;
  const low = (Math.imul(seconds, 1e9) + words[at + 2]!) | 0;
  put(part, low, Math.round((seconds * 1e9 + words[at + 2]! - (low >>> 0)) / WORD));
}

function lastLook(): FileStat | undefined {
  if (words[AT.mtime + 1] !== 0 || words[AT.ctime + 1] !== 0) return undefined;
  look.mode = words[AT.mode]! & 0xffff;
  look.nlink = words[AT.nlink]! >>> 0;
  look.size = numberAt(AT.size);
  look.blocks = numberAt(AT.blocks);
  put(INODE, words[AT.inode]!, words[AT.inode + 1]!);
  put(SIZE, words[AT.size]!, words[AT.size + 1]!);
  putTime(MTIME, AT.mtime);
  putTime(CTIME, AT.ctime);
  // As makedev(3) packs it, and Node with it.
  const major = words[AT.major]!;
  const minor = words[AT.minor]!;
  put(
    DEVICE,
    ((minor >>> 8) << 20) | ((major & 0xfff) << 8) | (minor & 0xff),
    (major & ~0xfff) | (minor >>> 20),
  );
  return look;
}

function loadKoffi(): Koffi {
  const load = createRequire(import.meta.url);
  try {
    // The package's own loader takes five times as long, in each thread.
    return load(`@koromix/koffi-linux-${process.arch}/linux_${process.arch}/koffi.node`) as Koffi;
  } catch {
    return load('koffi') as Koffi;
  }
}

/** Undefined unless this is 64-bit Linux with glibc 2.30 or later, and koffi is installed. */
export function loadLibc(): Libc | undefined {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) return undefined;
  try {
    const library = loadKoffi().load('libc.so.6');
    const statx = library.func('int statx(int, const char *, int, unsigned int, void *)');
    const open = library.func('int open(const char *, int)');
    const getdents = library.func('long getdents64(int, void *, size_t)');
    const close = library.func('int close(int)');
    const stat = (fd: number, path: string, flags: number): FileStat | undefined =>
      statx(fd, path, flags, STATX_BASIC_STATS, bytes) === 0 ? lastLook() : undefined;
    return {
      lstat: (folder, name) => stat(folder, name, AT_SYMLINK_NOFOLLOW),
      fstat: (fd) => stat(fd, '', AT_EMPTY_PATH),
      open: (path, flags) => open(path, flags | O_CLOEXEC),
      openFolder: (path) => open(path, O_PATH | O_CLOEXEC),
      read: library.func('long pread(int, void *, size_t, long)'),
      list(path) {
        const fd = open(path, constants.O_RDONLY | constants.O_DIRECTORY | O_CLOEXEC);
        if (fd < 0) return undefined;
        try {
          return parseEntries((target) => getdents(fd, target, target.length));
        } finally {
          close(fd);
        }
      },
      close,
    };
  } catch {
    return undefined;
  }
}
