/** Folders and their files, numbered depth first, so that all that lies under a folder is one range of numbers. */
import { dirname } from 'node:path';
import type { Reason } from '../../../shared/reason.ts';
import type { FolderPair } from '../../../shared/folders.ts';
import { byPath } from '../base/paths.ts';

/** A file, or something that could not be examined. */
export interface Item {
  path: string;
  size: number;
  /** Equal for equal bytes. `UNKNOWN` if it has a `problem`. */
  content: number;
  problem?: Reason;
  /** Whether removing it would free its space: it is not protected and has no other path. */
  frees: boolean;
  /** It is another path to a file, and so in no group. */
  isSecondPath?: boolean;
}

export const UNKNOWN = -1;

/** A pass over all items yields after so many, so that Cancel is heard. */
export const ITEMS_A_STEP = 4096;

export interface Folder {
  path: string;
  parent: Folder | undefined;
  children: Folder[];
  /** Its own number, and the one after its last descendant's. */
  index: number;
  end: number;
  /** Its items at any depth are those from `from` up to `to`. */
  from: number;
  to: number;
  /** These count all depths too. */
  files: number;
  bytes: number;
  freeable: number;
  unknown: number;
  /** The same folder on the disk, by other paths. */
  views: Folder[];
}

export interface Tree {
  folders: Folder[];
  items: Item[];
}

export interface Found {
  roots: Set<string>;
  /** Paths that the walk did not enter. A root below one of them is a tree of its own. */
  unlisted: Set<string>;
  /** By the folder that they lie directly in. */
  items: Map<string, Item[]>;
  /** Sets of paths that are one folder. */
  views: string[][];
}

export const isUnder = (inner: Folder, outer: Folder): boolean =>
  inner.index >= outer.index && inner.index < outer.end;

export const areNested = (a: Folder, b: Folder): boolean => isUnder(a, b) || isUnder(b, a);

/** The highest folder at or above `folder` that does not hold `other`. */
export function branchOf(folder: Folder, other: Folder): Folder {
  let top = folder;
  while (top.parent && !isUnder(other, top.parent)) top = top.parent;
  return top;
}

/** In the order of paths, so that nothing depends on the order of the walk. Only folders that were listed whole are in it. */
export function* buildTree({ roots, unlisted, items, views }: Found): Generator<void, Tree> {
  const known = new Map<string, Folder | undefined>();
  const tops: Folder[] = [];

  function folderAt(path: string): Folder | undefined {
    if (known.has(path)) return known.get(path);
    const parent = dirname(path) === path ? undefined : folderAt(dirname(path));
    const isListed = !unlisted.has(path) && (parent !== undefined || roots.has(path));
    const numbers = { index: 0, end: 0, from: 0, to: 0, files: 0, bytes: 0, freeable: 0, unknown: 0 };
    const folder = isListed ? { path, parent, children: [], views: [], ...numbers } : undefined;
    if (folder) (parent?.children ?? tops).push(folder);
    known.set(path, folder);
    return folder;
  }

  const tree: Tree = { folders: [], items: [] };
  function* add(folder: Folder): Generator<void, void> {
    yield;
    folder.index = tree.folders.push(folder) - 1;
    folder.from = tree.items.length;
    for (const item of items.get(folder.path)?.sort(byPath) ?? []) {
      tree.items.push(item);
      if (item.content === UNKNOWN) folder.unknown++;
      else {
        folder.files++;
        folder.bytes += item.size;
        if (item.frees) folder.freeable += item.size;
      }
    }
    for (const child of folder.children.sort(byPath)) {
      yield* add(child);
      folder.files += child.files;
      folder.bytes += child.bytes;
      folder.freeable += child.freeable;
      folder.unknown += child.unknown;
    }
    folder.end = tree.folders.length;
    folder.to = tree.items.length;
  }

  for (const path of items.keys()) folderAt(path);
  for (const top of tops.sort(byPath)) yield* add(top);
  for (const paths of views) {
    const same = paths.flatMap((path) => known.get(path) ?? []);
    for (const folder of same) folder.views.push(...same);
  }
  return tree;
}

export interface ComparedPair extends Omit<FolderPair, 'id' | 'a' | 'b' | 'outdated'> {
  a: Folder;
  b: Folder;
  /** What removing the shared files of `a` would free. */
  saving: number;
}
