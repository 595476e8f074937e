/** The files that are the asked one, under any path, and those that have its bytes. */
import { reason } from '../../../../shared/reason.ts';
import { isMember, nameOf, pathOf, sizeOf, stampOf, type FileTable } from '../../files/file-table.ts';
import { digestOf } from '../../files/hash-table.ts';
import { pathStateOf } from '../../files/identity/aliases.ts';
import { foldName } from '../../files/identity/locations.ts';
import { openIdentity } from '../../files/identity/same-file.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import type { Job } from '../../system/job.ts';
import { SMALL_FILE } from '../../system/read.ts';
import { INODE } from '../../system/stat.ts';
import { fullHashOf, learnHashes } from '../backup/reading.ts';

/** One that may be the asked file counts as it, and `skip` hears of the doubt. */
export function ownPaths(table: FileTable, asked: number, sameSize: number[], skip: Job['skip']): number[] {
  const identity = openIdentity();
  const state = pathStateOf(table, asked);
  const name = foldName(nameOf(table, asked));
  return sameSize.filter((file) => {
    if (isMember(table, file)) return false;
    const isSuspect =
      stampOf(table, file, INODE) === state.inode ||
      foldName(nameOf(table, file)) === name ||
      identity.mayBeShown(pathOf(table, file)) ||
      identity.mayBeShown(state.path);
    const sameness = isSuspect ? identity.compare(pathStateOf(table, file), state) : 'different';
    if (sameness === 'unknown') skip(pathOf(table, file), reason('find.may-be-itself', { path: state.path }));
    return sameness !== 'different';
  });
}

/** The ends of large files first, then all of what still agrees. The members of archives come with their hashes. */
export async function identicalTo(hashing: Hashing, asked: number, sameSize: number[]): Promise<number[]> {
  if (sameSize.length === 0) return [];
  const { table, hashes, job } = hashing;
  let loose = [...sameSize.filter((file) => !isMember(table, file)), asked];
  await hashing.cache?.load([loose], job.control);
  if (sizeOf(table, asked) > SMALL_FILE) {
    await learnHashes(hashing, loose, 'partial');
    const ends = digestOf(hashes.partial, asked);
    loose = loose.filter((file) => hashes.partial.known[file] && digestOf(hashes.partial, file) === ends);
    if (loose.length === 1 && !sameSize.some((file) => isMember(table, file))) return [];
  }
  await learnHashes(hashing, loose, 'full');
  const hash = fullHashOf(hashing, asked);
  return hash ? sameSize.filter((file) => fullHashOf(hashing, file) === hash) : [];
}
