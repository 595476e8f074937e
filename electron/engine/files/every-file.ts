/** Unlike a scan, this enters other programs' libraries: a `.photoslibrary` is lost with its drive like any folder. */
import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS, type Skip } from '../../../shared/scan.ts';
import { childPath, fromNative, lineage, toNative, within } from '../base/paths.ts';
import type { Job } from '../system/job.ts';
import { allFiles, joinTables, nameOf, type FileTable } from './file-table.ts';
import { isLibrary, isLitterFile, passedOverReason, surroundingsFinder } from './passed-over.ts';
import { isFolder, resolveRoot } from './roots.ts';
import { walk } from './walk.ts';

/** What a system makes again by itself. The trash and snapshots are not among these: they hold people's files. */
const REMADE = [reason('system-folder'), reason('thumbnail-folder')];

/** What was thrown away by mistake is lost with the card too, so a phone's trash is listed like any other. */
const isLitter = (path: string): boolean =>
  isLitterFile(basename(path)) && !basename(path).startsWith('.trashed-');

export interface Contents {
  table: FileTable;
  /** All but litter. */
  files: number[];
  skips: Skip[];
}

export const realRoots = (paths: string[]): string[] => [
  ...new Set(paths.map((path) => resolveRoot(path, 'root-unreadable'))),
];

/** Nearly every card has a trash folder with nothing in it. */
function holdsNothing(folder: string): boolean {
  try {
    return readdirSync(toNative(folder), { withFileTypes: true, encoding: 'buffer' }).every((entry) => {
      const path = childPath(folder, fromNative(entry.name));
      return entry.isDirectory() ? holdsNothing(path) : isLitter(path);
    });
  } catch {
    return false;
  }
}

function isNoLoss(path: string, why: Reason, unsafe: Reason | undefined): boolean {
  if (unsafe && why === unsafe) return REMADE.includes(why) || holdsNothing(path);
  try {
    return isLitter(path) && !isFolder(path);
  } catch {
    return false;
  }
}

export async function everyFile(job: Job, roots: string[]): Promise<Contents> {
  const isBelowRoot = within(roots);
  const named = new Set(roots);
  const surroundingsOf = surroundingsFinder();
  // It will be reached when the library around it is entered.
  const comesLater = (root: string): boolean =>
    !surroundingsOf(root).unsafe &&
    [...lineage(dirname(root))].some(
      (above) => !named.has(above) && isBelowRoot(above) && isLibrary(passedOverReason(above)),
    );
  const tables: FileTable[] = [];
  const skips: Skip[] = [];
  for (let waiting = roots.filter((root) => !comesLater(root)); waiting.length > 0;) {
    const libraries: string[] = [];
    function skip(path: string, why: Reason): void {
      if (isLibrary(why)) libraries.push(path);
      else if (named.has(path) || !isNoLoss(path, why, surroundingsOf(path).unsafe))
        skips.push({ path, reason: why });
    }
    tables.push(await walk({ ...job, skip }, { ...DEFAULT_SCAN_OPTIONS, roots: waiting, allFiles: true }));
    waiting = libraries;
  }
  const table = joinTables(tables);
  return { table, files: allFiles(table).filter((file) => !isLitter(nameOf(table, file))), skips };
}
