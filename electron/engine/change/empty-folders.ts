/** Folders that a clean-up emptied: removing them, and making them again for Undo. */
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { lineage, toNative } from '../base/paths.ts';
import type { Journal } from '../store/journal/journal.ts';
import {
  forgetRemovedFolder,
  recordRemovedFolders,
  removedFolder,
  vacatedPaths,
} from '../store/journal/queries.ts';
import { stateOf } from '../system/stat.ts';
import { makeFolder, removeIfEmpty, setOwnerAndMode } from './disk.ts';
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
  let folders = vacatedPaths(journal, cleanup).map((path) => dirname(path));
  while (folders.length > 0) {
    const empty = [...new Set(folders)].filter(
      (folder) => isEmpty(folder) && baseOf(folder) !== folder && !roots.includes(folder),
    );
    const removed = empty.map((path) => ({ mode: 0o755, uid: 0, gid: 0, ...stateOf(path), path }));
    recordRemovedFolders(journal, cleanup, removed);
    const stayed = new Set(empty.filter((folder) => !removeIfEmpty(folder)));
    for (const folder of stayed) forgetRemovedFolder(journal, cleanup, folder);
    folders = empty.filter((folder) => !stayed.has(folder)).map((folder) => dirname(folder));
  }
}

/** Makes a folder and the missing ones above it. Those that a clean-up removed get their mode and owner back. */
export function remakeFolders(journal: Journal, folder: string): void {
  const above = [...lineage(folder)];
  // The nearest that exists is included: an interrupted Undo may have made it and got no further.
  for (const path of above.slice(0, above.findIndex((candidate) => stateOf(candidate)) + 1).reverse()) {
    const removed = removedFolder(journal, path);
    makeFolder(path, removed && removed.mode & 0o7777);
    if (removed && readdirSync(toNative(path)).length === 0) setOwnerAndMode(path, removed);
  }
}
