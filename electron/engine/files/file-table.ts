import type { Use } from '../../../shared/scan.ts';
import { childPath, isWithin } from '../base/paths.ts';
import { SIZE, STAMP } from '../system/stat.ts';
import { volumeOf, type Volume } from '../system/volumes.ts';
import type { Listing } from './list-folders.ts';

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
  archives?: string[];
}

/** Files as a worker is given them. */
export interface FileBatch {
  /** Joined by NUL, which no path contains. */
  paths: string;
  stamps: BigInt64Array;
}

/** The device of a file that lies in an archive. */
export const NO_DEVICE = -1n;

export const isMember = (table: FileTable, file: number): boolean => table.devices[file] === NO_DEVICE;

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

/** That part of every file's stamp, rounded beyond 2⁵³. It spares a loop over all files a bigint for each. */
export function roundedStamps({ stamps }: Pick<FileTable, 'stamps'>, part: number): Float64Array {
  const view = new DataView(stamps.buffer, stamps.byteOffset);
  const numbers = new Float64Array(stamps.length / STAMP);
  for (let file = 0, at = 8 * part; file < numbers.length; file++, at += 8 * STAMP)
    numbers[file] = view.getUint32(at, true) + 2 ** 32 * view.getInt32(at + 4, true);
  return numbers;
}

/** Sorted by their bits, which takes half the time and gives the same order unless one is negative. */
export function sortedNumbers(numbers: Float64Array): Float64Array {
  return new Float64Array(new BigUint64Array(numbers.slice().buffer).sort().buffer);
}

export function toBatch(table: FileTable, files: number[]): FileBatch {
  const stamps = new BigInt64Array(files.length * STAMP);
  // Copied as words, since reading a bigint allocates one.
  const [from, to] = [new Int32Array(table.stamps.buffer), new Int32Array(stamps.buffer)];
  files.forEach((file, index) => {
    for (let word = 0; word < 2 * STAMP; word++)
      to[2 * STAMP * index + word] = from[2 * STAMP * file + word]!;
  });
  return { paths: files.map((file) => pathOf(table, file)).join('\0'), stamps };
}

/** Many times the longest column of a listing. */
const SEGMENT_BYTES = 4 * 1024 * 1024;

/**
 * Bytes that arrive in pieces. Pieces that were kept to the end would stay with the process after they were
 * freed, 45 MB for a million files; a buffer that shrinks gives its pages back at once.
 */
function openColumn(): { add(piece: ArrayBufferView): void; close(): ArrayBuffer } {
  const segments: ArrayBuffer[] = [];
  let total = 0;
  return {
    add({ buffer, byteOffset, byteLength }) {
      let last = segments.at(-1);
      if (!last || last.byteLength + byteLength > SEGMENT_BYTES)
        segments.push((last = new ArrayBuffer(0, { maxByteLength: SEGMENT_BYTES })));
      const at = last.byteLength;
      last.resize(at + byteLength);
      new Uint8Array(last).set(new Uint8Array(buffer, byteOffset, byteLength), at);
      total += byteLength;
    },
    close() {
      const whole = new Uint8Array(total);
      let at = 0;
      for (const segment of segments) {
        whole.set(new Uint8Array(segment), at);
        at += segment.byteLength;
        segment.resize(0);
      }
      return whole.buffer;
    },
  };
}

function placeNames({ nameLists, namePlaces }: FileTable): void {
  let at = 0;
  nameLists.forEach((names, list) => {
    let start = 0;
    do {
      namePlaces[at++] = list;
      namePlaces[at++] = start;
      start = names.indexOf('/', start) + 1;
    } while (start > 0);
  });
}

function placeFolders(table: FileTable, runs: Listing['folders']): void {
  const indexes = new Map<string, number>();
  let at = 0;
  for (const { path, files } of runs) {
    const index = indexes.get(path) ?? table.folders.push(path) - 1;
    indexes.set(path, index);
    table.folderOf.fill(index, at, (at += files));
  }
}

/** Gathers the workers' listings into a `FileTable`. */
export function openTable(): { add(listing: Listing): void; close(): FileTable } {
  const [stamps, devices, links] = [openColumn(), openColumn(), openColumn()];
  const nameLists: string[] = [];
  const runs: Listing['folders'] = [];
  const hinted: FileTable['hinted'] = new Map();
  const referrers: Listing['referrers'] = [];
  const archives: string[] = [];
  let count = 0;
  return {
    add(listing) {
      for (const path of listing.archives ?? []) archives.push(path);
      for (const [folder, names] of listing.hinted) hinted.set(folder, names);
      for (const use of listing.referrers ?? []) referrers.push(use);
      if (listing.links.length === 0) return;
      count += listing.links.length;
      stamps.add(listing.stamps);
      devices.add(listing.devices);
      links.add(listing.links);
      nameLists.push(listing.names);
      for (const run of listing.folders) runs.push(run);
    },
    close() {
      const table: FileTable = {
        count,
        folders: [],
        folderOf: new Uint32Array(count),
        nameLists,
        namePlaces: new Uint32Array(2 * count),
        sizes: new Float64Array(),
        stamps: new BigInt64Array(stamps.close()),
        devices: new BigInt64Array(devices.close()),
        links: new Uint32Array(links.close()),
        hinted,
        referrers,
        ...(archives.length > 0 && { archives }),
      };
      placeNames(table);
      placeFolders(table, runs);
      table.sizes = roundedStamps(table, SIZE);
      return table;
    },
  };
}

export function buildTable(listings: Listing[]): FileTable {
  const table = openTable();
  for (const listing of listings) table.add(listing);
  return table.close();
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
    referrers: tables.flatMap(({ referrers = [] }) => referrers),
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

export function volumesOf(table: FileTable): Volume[] {
  const volumes: Volume[] = [];
  // Folders are numbered in the order of their first files.
  for (let index = 0, file = 0; index < table.folders.length; index++) {
    file = table.folderOf.indexOf(index, file);
    if (isMember(table, file)) continue;
    const folder = folderOf(table, file);
    const device = BigInt.asUintN(64, table.devices[file]!);
    if (volumes.some((known) => known.device === device && isWithin(folder, known.point))) continue;
    const volume = volumeOf(folder);
    // Under the file's own number, which an overlay does not share with its folder.
    if (volume) volumes.push({ ...volume, device });
  }
  return volumes;
}
