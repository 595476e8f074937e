/** The members of archives in the backup check, on both sides. */
import { basename } from 'node:path';
import type { Skip } from '../../../../shared/scan.ts';
import { append } from '../../base/collections.ts';
import { lineage } from '../../base/paths.ts';
import { allFiles, joinTables, pathOf, sizeOf, type FileTable } from '../../files/file-table.ts';
import { setHexDigest } from '../../files/hash-table.ts';
import { isLitterFile } from '../../files/passed-over.ts';
import { openArchives } from '../../match/archives.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import { learnHashes, type Reading } from './reading.ts';

export interface CheckedArchives {
  /** The loose files, then the members. */
  table: FileTable;
  /** By an archive's file: its members that could be read, less litter, and what could not be. */
  contents: Map<number, { members: number[]; problems: Skip[] }>;
  membersOf(files: number[]): number[];
  /** Gives the members their hashes, and hashes the loose files of each side that have the size of one on the other. */
  hash(hashing: Hashing, sides: [number[], number[]]): Promise<void>;
  close(): Promise<void>;
}

/** `archives` are files of `loose`. */
export async function checkArchives(
  reading: Reading,
  loose: FileTable,
  archives: number[],
  { versions, useCache }: { versions: boolean; useCache: boolean },
): Promise<CheckedArchives> {
  const byPath = new Map(archives.map((file) => [pathOf(loose, file), file]));
  // A ZIP gives single members cheaply, so its fingerprints can wait until a file is missing.
  const isStreamed = [...byPath.keys()].some((path) => /\.(tar|tgz|tar\.gz)$/i.test(path));
  const match = versions && isStreamed ? 'similar' : 'identical';
  const open = await openArchives(reading, [...byPath.keys()], { match, useCache });
  const table = joinTables([loose, open.table]);
  const [members, problems] = [new Map<number, number[]>(), new Map<number, Skip[]>()];
  for (const member of allFiles(open.table))
    if (open.hashes[member] && !isLitterFile(basename(open.treePathOf(member))))
      append(members, byPath.get(open.archiveOf(member))!, loose.count + member);
  for (const problem of open.problems)
    append(problems, byPath.get([...lineage(problem.path)].find((path) => byPath.has(path))!)!, problem);
  const membersOf = (files: number[]): number[] => files.flatMap((file) => members.get(file) ?? []);

  return {
    table,
    contents: new Map(
      archives.map((file) => [
        file,
        { members: members.get(file) ?? [], problems: problems.get(file) ?? [] },
      ]),
    ),
    membersOf,
    async hash(hashing, [ours, theirs]) {
      open.hashes.forEach(
        (hash, member) => hash && setHexDigest(hashing.hashes.full, loose.count + member, hash),
      );
      const rivals = (files: number[], others: number[]): number[] => {
        const sizes = new Set(membersOf(others).map((file) => sizeOf(table, file)));
        return files.filter((file) => sizes.has(sizeOf(table, file)));
      };
      const unread = [...rivals(ours, theirs), ...rivals(theirs, ours)];
      await hashing.cache?.load([unread], reading.job.control);
      await learnHashes(hashing, unread, 'full');
    },
    close: open.close,
  };
}
