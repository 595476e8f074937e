/** Finds the paths of a walk that lead to one file. It picks the pairs worth asking about, and `Identity` answers. */
import { sep } from 'node:path';
import { sharing } from '../../base/collections.ts';
import type { Control } from '../../base/control.ts';
import { CTIME, INODE, MTIME } from '../../system/stat.ts';
import {
  nameOf,
  pathOf,
  roundedStamps,
  sizeOf,
  sortedNumbers,
  stampOf,
  type FileTable,
} from '../file-table.ts';
import { foldName } from './locations.ts';
import type { Identity, PathState, Sameness } from './same-file.ts';

/** A second path to a file, or what may be one. */
export interface Alias {
  file: number;
  /** The path that stands for it. */
  first: number;
  sameness: Exclude<Sameness, 'different'>;
}

/** Among many files of one name and size, each is asked about with so many whose paths end most like its own. */
const NEIGHBOURS = 8;

const NONE: readonly Alias[] = [];

export function pathStateOf(table: FileTable, file: number): PathState {
  return {
    path: pathOf(table, file),
    device: BigInt.asUintN(64, table.devices[file]!),
    inode: stampOf(table, file, INODE),
    size: sizeOf(table, file),
    mtime: stampOf(table, file, MTIME),
    ctime: stampOf(table, file, CTIME),
    links: table.links[file]!,
  };
}

/** For each folder, whether its files can have a second path under other inode numbers. */
function unsureFolders({ folders }: FileTable, identity: Identity): Uint8Array {
  const unsure = Uint8Array.from(folders, (folder) => Number(identity.mayBeShown(folder)));
  for (const twins of sharing(folders.keys(), (index) => foldName(identity.locationOf(folders[index]!))))
    for (const index of twins) unsure[index] = 1;
  return unsure;
}

/** The inode numbers, as doubles, that several files have. In most scans there are none. */
function repeatedInodes(table: FileTable): Set<number> {
  const inodes = sortedNumbers(roundedStamps(table, INODE));
  const repeated = new Set<number>();
  for (let at = 1; at < inodes.length; at++) if (inodes[at] === inodes[at - 1]) repeated.add(inodes[at]!);
  return repeated;
}

/**
 * Returns a function that finds the aliases among files of one size. Of the paths to one file, the first
 * in `order` stands for the others.
 */
export function aliasFinder(
  table: FileTable,
  identity: Identity,
  order: (a: number, b: number) => number,
): (sameSize: number[]) => readonly Alias[] {
  const unsure = unsureFolders(table, identity);
  const isUnsure = (file: number): boolean => unsure[table.folderOf[file]!] === 1;
  const repeated = repeatedInodes(table);
  if (repeated.size === 0 && !unsure.includes(1)) return () => NONE;
  const sharesInode = (file: number): boolean => repeated.has(Number(stampOf(table, file, INODE)));
  const stampKey = (file: number): string =>
    `${stampOf(table, file, INODE)} ${stampOf(table, file, MTIME) / 1000n}`;

  function sharingOrigins(files: number[]): number[][] {
    const origins = files.flatMap((file) =>
      identity
        .originsOf(pathStateOf(table, file))
        .map(({ path }) => [file, identity.locationOf(path)] as const),
    );
    return sharing(origins.keys(), (at) => origins[at]![1]).map((set) => set.map((at) => origins[at]![0]));
  }

  function suspectsAmong(files: number[]): number[][] {
    const numbered = repeated.size > 0 ? sharing(files.filter(sharesInode), stampKey) : [];
    if (!files.some(isUnsure)) return numbered;
    const named = sharing(files, (file) => foldName(nameOf(table, file))).filter((list) =>
      list.some(isUnsure),
    );
    return [...numbered, ...sharingOrigins(files), ...named];
  }

  /** For each suspect, those that it is asked about. */
  function rivalsIn(lists: number[][]): Map<number, Set<number>> {
    const rivals = new Map<number, Set<number>>();
    for (const list of lists) {
      const leader = list.reduce((best, file) => (order(file, best) < 0 ? file : best));
      const sorted = list
        .map((file) => [foldName(pathOf(table, file)).split(sep).reverse().join('\0'), file] as const)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, file]) => file);
      sorted.forEach((file, at) => {
        const near = sorted.slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1);
        rivals.set(file, new Set([...(rivals.get(file) ?? []), leader, ...near]));
      });
    }
    return rivals;
  }

  return (sameSize) => {
    const suspects = suspectsAmong(sameSize);
    if (suspects.length === 0) return NONE;
    const rivals = rivalsIn(suspects);
    // A pool's path can be an alias of two files that are not each other's, so only these are asked about.
    const firsts = new Set<number>();
    const aliases: Alias[] = [];
    for (const file of [...rivals.keys()].sort(order)) {
      let alias: Alias | undefined;
      for (const first of rivals.get(file) ?? []) {
        if (!firsts.has(first) || (alias && alias.sameness !== 'unknown')) continue;
        const sameness = identity.compare(pathStateOf(table, file), pathStateOf(table, first));
        if (sameness !== 'different') alias = { file, first, sameness };
      }
      if (alias) aliases.push(alias);
      else firsts.add(file);
    }
    return aliases;
  };
}

const YIELD_MS = 30;

/** For each of `others` that leads to one of `sources`, the earliest of those. */
export async function findOwnFiles(
  identity: Identity,
  table: FileTable,
  [sources, others]: [number[], number[]],
  control: Control,
): Promise<Map<number, Alias>> {
  const ranks = new Uint32Array(table.count);
  const files = [...sources, ...others];
  files.forEach((file, rank) => (ranks[file] = rank));
  const isSource = (file: number): boolean => ranks[file]! < sources.length;
  const findAliases = aliasFinder(table, identity, (a, b) => ranks[a]! - ranks[b]!);
  const own = new Map<number, Alias>();
  let yielded = performance.now();
  for (const list of sharing(files, (file) => sizeOf(table, file))) {
    if (!isSource(list[0]!) || isSource(list.at(-1)!)) continue;
    for (const alias of findAliases(list))
      if (isSource(alias.first) && !isSource(alias.file)) own.set(alias.file, alias);
    if (performance.now() - yielded < YIELD_MS) continue;
    await control.yieldOrCancel();
    yielded = performance.now();
  }
  return own;
}
