/** What a file is at one moment, and whether it still is. */
import { lstatSync, type BigIntStats } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode } from '../errors.ts';
import { toNative } from '../platform/native-path.ts';
import { clampTime } from '../walk/stamp.ts';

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
