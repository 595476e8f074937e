/**
 * The calls that a scan makes for every file. They are Node's, until a file worker has made so many that the
 * system's own repay their loading. Where one of those fails, Node's is made after it, and gives the error.
 */
import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readSync,
  type Dirent,
} from 'node:fs';
import { hasStrayBytes } from '../../../shared/path-text.ts';
import { fromNative, toNative } from '../base/paths.ts';
import { loadLibc, type Entries, type Libc } from './libc.ts';
import { toFileStat, type FileStat } from './stat.ts';

/** Whole inode numbers, and nanoseconds. */
const EXACT = { bigint: true } as const;

let libc: Libc | undefined;
let filesUntilLoad = -1;

/** Only for a worker without `trackUnmanagedFds`: a file may be opened one way and closed the other. */
export function useLibcAfter(files: number): void {
  filesUntilLoad = files;
}

function countFiles(files: number): void {
  if (filesUntilLoad < 0) return;
  filesUntilLoad -= files;
  if (filesUntilLoad < 0) libc = loadLibc();
}

const mayBeMisread = ({ name }: Dirent): boolean => name.includes('\uFFFD');

function listByNode(folder: string): Entries {
  const asText = readdirSync(toNative(folder), { withFileTypes: true });
  const entries: Dirent<string | Buffer>[] = asText.some(mayBeMisread)
    ? readdirSync(toNative(folder), { withFileTypes: true, encoding: 'buffer' })
    : asText;
  return {
    names: entries.map(({ name }) => fromNative(name)),
    types: entries.map((entry) =>
      entry.isFile() ? constants.S_IFREG : entry.isDirectory() ? constants.S_IFDIR : 0,
    ),
  };
}

/** In no set order. */
export function listFolder(path: string): Entries {
  const native = libc && toNative(path);
  return (typeof native === 'string' ? libc?.list(native) : undefined) ?? listByNode(path);
}

/** For looking at so many of its entries: a descriptor that spares walking its path for each, or else -1. */
export function holdFolder(path: string, entries: number): number {
  countFiles(entries);
  const native = libc && toNative(path);
  return libc && typeof native === 'string' ? libc.openFolder(native) : -1;
}

/** Does not follow a link. `held` is from `holdFolder`. */
export function statEntry(held: number, name: string, path: string): FileStat {
  const stats = held >= 0 && !hasStrayBytes(name) ? libc?.lstat(held, name) : undefined;
  return stats ?? toFileStat(lstatSync(toNative(path), EXACT));
}

export function statOpen(fd: number): FileStat {
  return libc?.fstat(fd) ?? toFileStat(fstatSync(fd, EXACT));
}

export function openFile(path: string, flags: number): number {
  countFiles(1);
  const native = toNative(path);
  const fd = libc && typeof native === 'string' ? libc.open(native, flags) : -1;
  return fd >= 0 ? fd : openSync(native, flags);
}

export function readAt(fd: number, target: Buffer, offset: number, length: number, position: number): number {
  // Nothing checks the bounds of a call into C.
  const count =
    libc && offset === 0 && length <= target.length ? libc.read(fd, target, length, position) : -1;
  return count >= 0 ? count : readSync(fd, target, offset, length, position);
}

/** For a file that was only read, which loses nothing if closing fails. */
export function closeFile(fd: number): void {
  try {
    if (libc) libc.close(fd);
    else closeSync(fd);
  } catch {
    // The descriptor is released all the same.
  }
}
