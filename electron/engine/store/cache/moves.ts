/** Whether what was cached under another path is about this file, which has been moved since. */
import { lstatSync } from 'node:fs';
import { basename } from 'node:path';
import { toNative } from '../../base/paths.ts';
import { pathOf, stampOf, type FileTable } from '../../files/file-table.ts';
import { DRIVE_LETTER, hasStableInodes, mountOf, readMounts, type Mounts } from '../../system/mounts.ts';
import { CTIME, INODE, stateOf } from '../../system/stat.ts';

/** A stamp starts with its inode number. A query has to spell it just so to use the index. */
export const STAMP_INODE = 'substr(stamp, 1, 8)';
export const FACTS_BY_INODE = `CREATE INDEX facts_by_inode ON facts (${STAMP_INODE});`;

/** The part of a stamp that a move leaves alone: inode, size and modification time. */
export const LASTING_BYTES = 8 * CTIME;

/**
 * `untouched`: a folder above it was moved, and its stamp is as it was. `renamed`: the file itself was, which moves
 * the change time and so hides any edit that put the modification time back.
 */
export type Move = 'untouched' | 'renamed';

/** A record with the file's inode, size and modification time. Of several, only the latest counts. */
export interface Earlier {
  path: string;
  ctime: bigint;
}

export interface MoveJudge {
  /** Whether a file here keeps its inode number, so that looking for its record can pay. */
  canFollow(path: string): boolean;
  moveOf(file: number, earlier: Earlier): Move | undefined;
}

/** Where no birth time is kept, Node gives zero or the change time, and neither passes. */
function existedAt(path: string, time: bigint): boolean {
  const { birthtimeNs } = lstatSync(toNative(path), { bigint: true });
  return birthtimeNs > 0n && birthtimeNs <= time;
}

/** Windows does not say what is behind a letter. NTFS counts a record's uses in the top 16 bits, which FAT leaves empty. */
const isNtfsNumber = (inode: bigint): boolean => BigInt.asUintN(64, inode) >> 48n !== 0n;

export function openMoveJudge(table: FileTable): MoveJudge {
  let mounts: Mounts | undefined;
  const mountAt = (path: string) => mountOf((mounts ??= readMounts()), path);
  const canFollow = (path: string): boolean =>
    hasStableInodes(mountAt(path)) || mountAt(path).type === DRIVE_LETTER;

  function moveOf(file: number, earlier: Earlier): Move | undefined {
    const path = pathOf(table, file);
    // The mounts come first, since asking a share that is away for the old path could hang.
    if (stampOf(table, file, INODE) === 0n || !canFollow(path) || !canFollow(earlier.path)) return undefined;
    if (mountAt(path).type === DRIVE_LETTER && !isNtfsNumber(stampOf(table, file, INODE))) return undefined;
    try {
      if (stateOf(earlier.path)) return undefined;
      const ctime = stampOf(table, file, CTIME);
      // Moving a folder changes no file's name.
      if (ctime === earlier.ctime) return basename(path) === basename(earlier.path) ? 'untouched' : undefined;
      const isOneDrive = mountAt(path).filesystem === mountAt(earlier.path).filesystem;
      // A file that was born later only has the inode number of one that was deleted.
      return isOneDrive && ctime > earlier.ctime && existedAt(path, earlier.ctime) ? 'renamed' : undefined;
    } catch {
      // What cannot be told is read again.
      return undefined;
    }
  }

  return { canFollow, moveOf };
}
