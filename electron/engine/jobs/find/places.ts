/** The files of the places that are searched, and whether they are still as they were listed. */
import { dirname } from 'node:path';
import type { FindOptions } from '../../../../shared/find.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Skip } from '../../../../shared/scan.ts';
import { lineage, within } from '../../base/paths.ts';
import { nameOf, pathOf, type FileTable } from '../../files/file-table.ts';
import { isArchiveName } from '../../files/sources/archive-names.ts';
import { stateOf } from '../../system/stat.ts';
import type { CheckedArchives } from '../backup/archives.ts';
import { everyFile, type Reading } from '../backup/reading.ts';

export interface Places {
  table: FileTable;
  /** With the members of the open archives. */
  files: number[];
  skips: Skip[];
  archives: CheckedArchives | undefined;
}

/** `places` are real paths. An archive among them is opened in any case. */
export async function listPlaces(reading: Reading, options: FindOptions): Promise<Places> {
  const { places, exclude, useCache } = options;
  const { table, files, skips } = await everyFile(reading.job, places, exclude);
  const wanted: number[] = [];
  for (const file of files) {
    if (!isArchiveName(nameOf(table, file))) continue;
    const path = pathOf(table, file);
    if (options.archives || places.includes(path)) wanted.push(file);
    else skips.push({ path, reason: reason('find.archive-not-opened') });
  }
  if (wanted.length === 0) return { table, files, skips, archives: undefined };
  const { checkArchives } = await import('../backup/archives.ts');
  const archives = await checkArchives(reading, table, wanted, { versions: true, useCache });
  return {
    table: archives.table,
    files: files.concat(archives.membersOf(wanted)),
    skips: skips.concat([...archives.contents.values()].flatMap(({ problems }) => problems)),
    archives,
  };
}

function changeTimeOf(folder: string): bigint | undefined {
  try {
    return stateOf(folder)?.mtime;
  } catch {
    return undefined;
  }
}

/** Returns whether a name has come or gone in any folder that leads to a file, since the listing began. */
export function watchFolders({ table }: Places, roots: string[], listedAt: number): () => boolean {
  const isInside = within(roots);
  const folders = new Set(roots);
  for (const folder of table.folders)
    for (const above of lineage(folder)) {
      if (folders.has(above) || !isInside(above) || above === dirname(above)) break;
      folders.add(above);
    }
  const times = Array.from(folders, (folder) => [folder, changeTimeOf(folder)] as const);
  const [from, to] = [BigInt(listedAt) * 1_000_000n, BigInt(Date.now() + 1) * 1_000_000n];
  const changedMeanwhile = times.some(([, time]) => time !== undefined && time >= from && time <= to);
  return () => changedMeanwhile || times.some(([folder, time]) => changeTimeOf(folder) !== time);
}
