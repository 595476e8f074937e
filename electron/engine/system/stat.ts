import { closeSync, constants, lstatSync, openSync, readlinkSync, type BigIntStats } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { reason } from '../../../shared/reason.ts';
import { errorCode } from '../base/errors.ts';
import { childPath, fromNative, realPath, toNative } from '../base/paths.ts';

/**
 * A stamp is what tells one state of a file from another. Stamps are packed into a BigInt64Array,
 * `STAMP` numbers each, so that a million cost 32 MB and cross between threads in one piece.
 */
export const INODE = 0;
export const SIZE = 1;
export const MTIME = 2;
export const CTIME = 3;
export const STAMP = 4;

export const CHANGED = reason('changed-while-read');

const LATEST = 2n ** 63n - 1n;
const EARLIEST = -LATEST;

/** 64 bits of nanoseconds span the years 1678 to 2262. */
export function clampTime(nanoseconds: bigint): bigint {
  return nanoseconds > LATEST ? LATEST : nanoseconds < EARLIEST ? EARLIEST : nanoseconds;
}

export function toMilliseconds(nanoseconds: bigint): number {
  return Number(nanoseconds / 1_000_000n);
}

export function writeStamp(stamps: BigInt64Array, index: number, stats: BigIntStats): void {
  const at = index * STAMP;
  stamps[at + INODE] = stats.ino;
  stamps[at + SIZE] = stats.size;
  stamps[at + MTIME] = clampTime(stats.mtimeNs);
  stamps[at + CTIME] = clampTime(stats.ctimeNs);
}

/** The inode is left out: some filesystems give the same file a new one from call to call. */
export function isUnchanged(stamps: BigInt64Array, index: number, stats: BigIntStats): boolean {
  const at = index * STAMP;
  return (
    stamps[at + SIZE] === stats.size &&
    stamps[at + MTIME] === clampTime(stats.mtimeNs) &&
    stamps[at + CTIME] === clampTime(stats.ctimeNs)
  );
}

/** What a file is at one moment. */
export interface FileState {
  device: bigint;
  inode: bigint;
  size: number;
  atime: bigint;
  mtime: bigint;
  ctime: bigint;
  mode: number;
  uid: number;
  gid: number;
  links: number;
}

export function toState(stats: BigIntStats): FileState {
  return {
    device: stats.dev,
    inode: BigInt.asIntN(64, stats.ino),
    size: Number(stats.size),
    atime: clampTime(stats.atimeNs),
    mtime: clampTime(stats.mtimeNs),
    ctime: clampTime(stats.ctimeNs),
    mode: Number(stats.mode),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    links: Number(stats.nlink),
  };
}

/** Undefined only when nothing is there. When that cannot be told, it throws. Links are not followed. */
export function stateOf(path: string): FileState | undefined {
  try {
    const stats = lstatSync(toNative(path), { bigint: true, throwIfNoEntry: false });
    return stats && toState(stats);
  } catch (error) {
    if (errorCode(error) === 'ENOTDIR') return undefined;
    // A very long path is reached through a folder above it, which may be the part that is missing.
    if (errorCode(error) === 'ENAMETOOLONG' && !stateOf(dirname(path))) return undefined;
    throw error;
  }
}

const TYPE = 0o170000;

export const isRegular = ({ mode }: FileState): boolean => (mode & TYPE) === 0o100000;
export const isDirectory = ({ mode }: Pick<FileState, 'mode'>): boolean => (mode & TYPE) === 0o040000;

/** Zero is no inode number: some filesystems give it to every file. */
export function isSameInode(a: FileState, b: FileState): boolean {
  return a.inode !== 0n && a.inode === b.inode && a.device === b.device;
}

/** Not written to. It may have been renamed or linked, which moves only the change time. */
export function isUnwritten(
  before: Pick<FileState, 'size' | 'mtime'>,
  now: FileState | undefined,
): now is FileState {
  return now !== undefined && isRegular(now) && now.size === before.size && now.mtime === before.mtime;
}

export function isUntouched(before: FileState, now: FileState | undefined): boolean {
  return isUnwritten(before, now) && now.ctime === before.ctime;
}

/** `realPath`, also for a folder nested deeper than the system can spell out. */
export function realFolder(folder: string): string {
  try {
    return realPath(folder);
  } catch (error) {
    const state = errorCode(error) === 'ENAMETOOLONG' && stateOf(folder);
    if (!state || !isDirectory(state)) throw error;
    return childPath(realFolder(dirname(folder)), basename(folder));
  }
}

const DEEP = 32;

/** The path under which Linux knows the open folder. */
function openedAs(folder: string): string | undefined {
  try {
    const fd = openSync(toNative(folder), constants.O_RDONLY | constants.O_DIRECTORY);
    try {
      return fromNative(readlinkSync(`/proc/self/fd/${fd}`, 'buffer'));
    } finally {
      closeSync(fd);
    }
  } catch {
    return undefined;
  }
}

/** `realFolder`, whose time grows with the square of the depth, with a short cut for deep folders that are real. */
export function realFolderAtAnyDepth(folder: string): string {
  const isDeep = process.platform === 'linux' && folder.split(sep, DEEP).length === DEEP;
  return isDeep && openedAs(folder) === folder ? folder : realFolder(folder);
}
