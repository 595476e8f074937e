/** Unlike a scan, this enters other programs' libraries: a `.photoslibrary` is lost with its drive like any folder. */
import { opendirSync, readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { DEFAULT_SCAN_OPTIONS, type Skip } from '../../../shared/scan.ts';
import { sentenceOf, UserError } from '../base/errors.ts';
import { childPath, fromNative, lineage, toNative, within } from '../base/paths.ts';
import type { Job } from '../system/job.ts';
import { allFiles, joinTables, nameOf, type FileTable } from './file-table.ts';
import {
  isLitterFile,
  OWNED,
  passedOverReason,
  surroundingsFinder,
  SYSTEM,
  THUMBNAILS,
} from './passed-over.ts';
import { isFolder, truePath } from './roots.ts';
import { walk } from './walk.ts';

/** What a system makes again by itself. The trash and snapshots are not among these: they hold people's files. */
const REMADE = [SYSTEM, THUMBNAILS];

/** What was thrown away by mistake is lost with the card too, so a phone's trash is listed like any other. */
const isLitter = (path: string): boolean =>
  isLitterFile(basename(path)) && !basename(path).startsWith('.trashed-');

export interface Contents {
  table: FileTable;
  /** All but litter. */
  files: number[];
  skips: Skip[];
}

export function realRoots(paths: string[]): string[] {
  const real = paths.map((path) => {
    try {
      const root = truePath(path);
      if (isFolder(root)) opendirSync(toNative(root)).closeSync();
      return root;
    } catch (error) {
      throw new UserError(`cannot read ${path}: ${sentenceOf(error)}`);
    }
  });
  return [...new Set(real)];
}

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

function isNoLoss({ path, reason }: Skip, fleeting: string | undefined): boolean {
  if (reason === fleeting) return REMADE.includes(reason) || holdsNothing(path);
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
    !surroundingsOf(root).fleeting &&
    [...lineage(dirname(root))].some(
      (above) => !named.has(above) && isBelowRoot(above) && passedOverReason(above) === OWNED,
    );
  const tables: FileTable[] = [];
  const skips: Skip[] = [];
  for (let waiting = roots.filter((root) => !comesLater(root)); waiting.length > 0;) {
    const libraries: string[] = [];
    function skip(path: string, reason: string): void {
      if (reason === OWNED) libraries.push(path);
      else if (named.has(path) || !isNoLoss({ path, reason }, surroundingsOf(path).fleeting))
        skips.push({ path, reason });
    }
    tables.push(await walk({ ...job, skip }, { ...DEFAULT_SCAN_OPTIONS, roots: waiting, allFiles: true }));
    waiting = libraries;
  }
  const table = joinTables(tables);
  return { table, files: allFiles(table).filter((file) => !isLitter(nameOf(table, file))), skips };
}
