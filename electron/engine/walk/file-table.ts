import type { Use } from '../../../shared/scan.ts';
import { childPath } from '../platform/paths.ts';
import { halvesOf, STAMP } from './stamp.ts';

/** The files that a walk found, column by column. A file is its index here. */
export interface FileTable {
  count: number;
  /** Each folder's path, once. */
  folders: string[];
  folderOf: Uint32Array;
  /** Names as the workers sent them, joined by '/'. A string each would take three times the memory. */
  nameLists: string[];
  /** For each file, its list and where its name starts there. */
  namePlaces: Uint32Array;
  sizes: Float64Array;
  stamps: BigInt64Array;
  devices: BigInt64Array;
  links: Uint32Array;
  /** See `Listing`. */
  hinted: Map<string, string | null>;
  referrers?: Use[];
}

/** Files as a worker is given them. */
export interface FileBatch {
  /** Joined by NUL, which no path contains. */
  paths: string;
  stamps: BigInt64Array;
}

export function folderOf(table: FileTable, file: number): string {
  return table.folders[table.folderOf[file]!]!;
}

function endOfName({ nameLists, namePlaces }: FileTable, file: number): number {
  const list = namePlaces[2 * file]!;
  const isLast = 2 * file + 2 === namePlaces.length || namePlaces[2 * file + 2] !== list;
  return isLast ? nameLists[list]!.length : namePlaces[2 * file + 3]! - 1;
}

export function nameOf(table: FileTable, file: number): string {
  const { nameLists, namePlaces } = table;
  return nameLists[namePlaces[2 * file]!]!.slice(namePlaces[2 * file + 1], endOfName(table, file));
}

/** Where the file's name ends, if it is the one at `start` of these that are joined by '/'; or else -1. It makes no string. */
export function matchName(table: FileTable, file: number, names: string, start: number): number {
  const own = table.nameLists[table.namePlaces[2 * file]!]!;
  let at = start;
  for (let from = table.namePlaces[2 * file + 1]!, to = endOfName(table, file); from < to; from++, at++)
    if (at === names.length || own.charCodeAt(from) !== names.charCodeAt(at)) return -1;
  return at === names.length || names[at] === '/' ? at : -1;
}

export function allFiles(table: FileTable): number[] {
  return Array.from({ length: table.count }, (_, file) => file);
}

export function pathOf(table: FileTable, file: number): string {
  return childPath(folderOf(table, file), nameOf(table, file));
}

export function sizeOf(table: FileTable, file: number): number {
  return table.sizes[file]!;
}

export function countEmpty({ sizes }: FileTable): number {
  let count = 0;
  for (let at = sizes.indexOf(0); at >= 0; at = sizes.indexOf(0, at + 1)) count++;
  return count;
}

/** One of `INODE`, `SIZE`, `MTIME` and `CTIME`. */
export function stampOf(table: FileTable, file: number, part: number): bigint {
  return table.stamps[file * STAMP + part]!;
}

export function toBatch(table: FileTable, files: number[]): FileBatch {
  const stamps = new BigInt64Array(files.length * STAMP);
  const [from, to] = [halvesOf(table.stamps), halvesOf(stamps)];
  // Files of one size lie far apart. With one half of each at a time, the processor fetches many at once.
  for (let half = 0; half < 2 * STAMP; half++)
    for (let index = 0; index < files.length; index++)
      to[2 * STAMP * index + half] = from[2 * STAMP * files[index]! + half]!;
  return { paths: files.map((file) => pathOf(table, file)).join('\0'), stamps };
}
