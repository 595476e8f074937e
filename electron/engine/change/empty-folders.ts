/** Folders that a clean-up emptied: removing them, and making them again for Undo. */
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { lineage, makeFolders, toNative, toStored } from '../base/paths.ts';
import { IN_PLACE, readMoves } from '../store/journal/history.ts';
import { readEntries, type Journal } from '../store/journal/journal.ts';
import { stateOf } from '../system/stat.ts';
import { removeIfEmpty, setOwnerAndMode } from './disk.ts';
import { baseFinder, type Places } from './places.ts';

function isEmpty(folder: string): boolean {
  try {
    return readdirSync(toNative(folder)).length === 0;
  } catch {
    return false;
  }
}

/** Never a scanned folder itself, nor one that was empty before. */
export function removeEmptiedFolders(
  journal: Journal,
  cleanup: number,
  roots: string[],
  places: Places,
): void {
  const baseOf = baseFinder(roots, places);
  let folders = readEntries(journal, "cleanup = ? AND entries.state = 'done'", cleanup).map(({ path }) =>
    dirname(path),
  );
  for (const { source } of readMoves(journal, `cleanup = ? AND ${IN_PLACE}`, cleanup))
    folders.push(dirname(source));
  while (folders.length > 0) {
    const empty = [...new Set(folders)].filter(
      (folder) => isEmpty(folder) && baseOf(folder) !== folder && !roots.includes(folder),
    );
    journal.db.transaction(() => {
      for (const folder of empty) {
        const { mode = 0o755, uid = 0, gid = 0 } = stateOf(folder) ?? {};
        journal
          .sql('INSERT OR REPLACE INTO removed_folders VALUES (?, ?, ?, ?, ?)')
          .run(cleanup, toStored(folder), mode, uid, gid);
      }
    })();
    const stayed = new Set(empty.filter((folder) => !removeIfEmpty(folder)));
    for (const folder of stayed)
      journal
        .sql('DELETE FROM removed_folders WHERE cleanup = ? AND path = ?')
        .run(cleanup, toStored(folder));
    folders = empty.filter((folder) => !stayed.has(folder)).map((folder) => dirname(folder));
  }
}

/** Makes a folder and the missing ones above it. Those that a clean-up removed get their mode and owner back. */
export function remakeFolders(journal: Journal, folder: string): void {
  const above = [...lineage(folder)];
  // The nearest that exists is included: an interrupted Undo may have made it and got no further.
  for (const path of above.slice(0, above.findIndex((candidate) => stateOf(candidate)) + 1).reverse()) {
    const removed = journal
      .sql<{ mode: number; uid: number; gid: number }>(
        'SELECT mode, uid, gid FROM removed_folders WHERE path = ? ORDER BY cleanup DESC',
      )
      .get(toStored(path));
    makeFolders(path, removed && removed.mode & 0o7777);
    if (removed && readdirSync(toNative(path)).length === 0) setOwnerAndMode(path, removed);
  }
}
