/** Unlike a scan, this enters other programs' libraries: a `.photoslibrary` is lost with its drive like any folder. */
import { opendirSync, readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { DEFAULT_SCAN_OPTIONS, type Skip } from '../../../../shared/scan.ts';
import { reasonOf, UserError } from '../../errors.ts';
import { fromNative, toNative } from '../../platform/native-path.ts';
import { childPath, lineage, within } from '../../platform/paths.ts';
import type { Job } from '../../scan/job.ts';
import { allFiles, nameOf, type FileTable } from '../../walk/file-table.ts';
import { OWNED, passedOverReason, surroundingsFinder, SYSTEM, THUMBNAILS } from '../../walk/passed-over.ts';
import { isFolder, truePath } from '../../walk/roots.ts';
import { STAMP } from '../../walk/stamp.ts';
import { walk } from '../../walk/walk.ts';
import { isLitterFile } from '../litter.ts';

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
      throw new UserError(`cannot read ${path}: ${reasonOf(error)}`);
    }
  });
  return [...new Set(real)];
}

/** Each table's files follow those of the one before it. */
export function joinTables(tables: FileTable[]): FileTable {
  if (tables.length === 1 && tables[0]) return tables[0];
  const count = tables.reduce((sum, table) => sum + table.count, 0);
  const joined: FileTable = {
    count,
    folders: tables.flatMap(({ folders }) => folders),
    folderOf: new Uint32Array(count),
    nameLists: tables.flatMap(({ nameLists }) => nameLists),
    namePlaces: new Uint32Array(2 * count),
    sizes: new Float64Array(count),
    stamps: new BigInt64Array(count * STAMP),
    devices: new BigInt64Array(count),
    links: new Uint32Array(count),
    hinted: new Map(tables.flatMap(({ hinted }) => [...hinted])),
  };
  let [at, folders, lists] = [0, 0, 0];
  for (const table of tables) {
    joined.folderOf.set(
      table.folderOf.map((folder) => folder + folders),
      at,
    );
    joined.namePlaces.set(
      table.namePlaces.map((place, index) => (index % 2 ? place : place + lists)),
      2 * at,
    );
    joined.sizes.set(table.sizes, at);
    joined.stamps.set(table.stamps, at * STAMP);
    joined.devices.set(table.devices, at);
    joined.links.set(table.links, at);
    at += table.count;
    folders += table.folders.length;
    lists += table.nameLists.length;
  }
  return joined;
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
