/** Answers which contents a folder holds, without a set for each folder. */
import {
  areNested,
  isUnder,
  ITEMS_A_STEP,
  UNKNOWN,
  type Folder,
  type Tree,
} from '../../rules/folder-tree.ts';

/** What the files of one folder have in common with another folder. */
interface Shared {
  files: number;
  bytes: number;
  /** What removing those files would free. */
  saving: number;
  /** The other folder's copies of them. */
  copies: number;
  copyBytes: number;
  /** Different contents among them. */
  distinct: number;
}

interface Profile {
  /** Different contents. */
  distinct: number;
  /** Equal for folders with the same contents, and seldom otherwise. */
  signature: number;
  /** Its files that have a copy anywhere outside it. */
  copiedFiles: number;
  copiedBytes: number;
}

export interface Contents {
  tree: Tree;
  profileOf(folder: Folder): Profile;
  /** The items that have this item's content, in order. */
  copiesOf(item: number): number[];
  folderOf(item: number): Folder;
  /** One item for each content of the folder. */
  distinctIn(folder: Folder): number[];
  holds(folder: Folder, item: number): boolean;
  shared(a: Folder, b: Folder): Shared;
  /** Neither is in the other, and no folder on the disk is in both. */
  areApart(a: Folder, b: Folder): boolean;
  /** The two are apart, and all of `a` is known to be in `b`. */
  isContained(a: Folder, b: Folder): boolean;
}

/** How many of the sorted numbers are below the limit. */
export function countBelow(sorted: number[], limit: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function scatter(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 0;
}

export function* indexContents(tree: Tree): Generator<void, Contents> {
  const { folders, items } = tree;
  const byContent = new Map<number, number[]>();
  /** The item before each with the same content: an item is a folder's first of its kind if that one lies outside. */
  const earlier = new Int32Array(items.length).fill(items.length);
  const copies: number[][] = [];
  for (let item = 0; item < items.length; item++) {
    if (item % ITEMS_A_STEP === 0) yield;
    const { content } = items[item]!;
    const list = byContent.get(content) ?? [];
    copies.push(list);
    if (content === UNKNOWN) continue;
    if (list.length === 0) byContent.set(content, list);
    earlier[item] = list.at(-1) ?? -1;
    list.push(item);
  }
  const owners = new Uint32Array(items.length);
  for (const { index, from, to, children } of folders) owners.fill(index, from, children[0]?.from ?? to);
  const viewed = folders.filter(({ views }) => views.length > 1).map(({ index }) => index);
  const profiles: (Profile | undefined)[] = folders.map(() => undefined);
  const answers = new Map<number, boolean>();

  function profile({ from, to }: Folder): Profile {
    const result = { distinct: 0, signature: 0, copiedFiles: 0, copiedBytes: 0 };
    for (let item = from; item < to; item++) {
      const list = copies[item]!;
      if (list.length === 0) continue;
      if (earlier[item]! < from) {
        result.distinct++;
        result.signature += scatter(list[0]! + 1);
      }
      if (list[0]! < from || list[list.length - 1]! >= to) {
        result.copiedFiles++;
        result.copiedBytes += items[item]!.size;
      }
    }
    return result;
  }
  const profileOf = (folder: Folder): Profile => (profiles[folder.index] ??= profile(folder));

  function holds({ from, to }: Folder, item: number): boolean {
    const list = copies[item]!;
    const first = countBelow(list, from);
    return first < list.length && list[first]! < to;
  }

  function areApart(a: Folder, b: Folder): boolean {
    if (areNested(a, b)) return false;
    for (let at = countBelow(viewed, a.index); at < viewed.length && viewed[at]! < a.end; at++)
      if (folders[viewed[at]!]!.views.some((view) => isUnder(view, b))) return false;
    return true;
  }

  function holdsAll(b: Folder, { from, to }: Folder): boolean {
    for (let item = from; item < to; item++) if (earlier[item]! < from && !holds(b, item)) return false;
    return true;
  }

  return {
    tree,
    profileOf,
    holds,
    areApart,
    copiesOf: (item) => copies[item]!,
    folderOf: (item) => folders[owners[item]!]!,
    distinctIn({ from, to }) {
      const firsts: number[] = [];
      for (let item = from; item < to; item++) if (earlier[item]! < from) firsts.push(item);
      return firsts;
    },
    shared(a, b) {
      const result = { files: 0, bytes: 0, saving: 0, copies: 0, copyBytes: 0, distinct: 0 };
      for (let item = a.from; item < a.to; item++) {
        const count = countBelow(copies[item]!, b.to) - countBelow(copies[item]!, b.from);
        if (count === 0) continue;
        const { size, frees } = items[item]!;
        result.files++;
        result.bytes += size;
        if (frees) result.saving += size;
        if (earlier[item]! >= a.from) continue;
        result.distinct++;
        result.copies += count;
        result.copyBytes += count * size;
      }
      return result;
    },
    isContained(a, b) {
      if (a.unknown > 0 || profileOf(a).copiedFiles < a.files) return false;
      // Small folders are quicker to compare again than to remember.
      if (a.files <= 32) return holdsAll(b, a) && areApart(a, b);
      const key = a.index * folders.length + b.index;
      const answer = answers.get(key) ?? (holdsAll(b, a) && areApart(a, b));
      answers.set(key, answer);
      return answer;
    },
  };
}

/**
 * The lowest folders, apart from `folder`, that hold all of its known contents. Each must hold its rarest
 * content, so the search climbs from the copies of that alone, and a file that is everywhere costs nothing.
 */
export function* holdersOf(contents: Contents, folder: Folder): Generator<Folder> {
  const { copiesOf, folderOf, holds, areApart } = contents;
  const wanted = contents.distinctIn(folder).sort((a, b) => copiesOf(a).length - copiesOf(b).length || a - b);
  if (wanted[0] === undefined) return;
  let found: Folder | undefined;
  let previous: Folder | undefined;
  for (const copy of copiesOf(wanted[0])) {
    const start = folderOf(copy);
    let held = 1;
    for (let at: Folder | undefined = start; at && !isUnder(folder, at); at = at.parent) {
      // Copies come in order, so a folder that holds the one before has been tried.
      if (isUnder(at, folder) || (previous && isUnder(previous, at))) break;
      while (held < wanted.length && holds(at, wanted[held]!)) held++;
      if (held < wanted.length) continue;
      if (found && !isUnder(at, found) && areApart(folder, found)) yield found;
      found = at;
      break;
    }
    previous = start;
  }
  if (found && areApart(folder, found)) yield found;
}
