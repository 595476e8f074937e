/** Each step splits lists of files by one more key, and drops what is left alone. */
import { sizeOf, sortedNumbers, type FileTable } from '../../files/file-table.ts';
import { splitByDigest, type HashColumn } from '../../files/hash-table.ts';
import { needsPartialHash, SMALL_FILE } from '../../system/read.ts';
import { hashFiles } from './hash-files.ts';
import type { Hashing } from './schedule.ts';
import { hashSideBySide } from './side-by-side.ts';

/** Larger files wait for the rest, smallest first, or two films would hold back every other group for minutes. */
const HUGE_FILE = 256 * 1024 * 1024;

/** Where sizes are few, the last batch read completes nearly every list. Their groups must not all wait in memory. */
const SETS_AT_ONCE = 2000;

type OnConfirmed = (sets: number[][]) => Promise<void>;

/** Lists of files that share a size, largest first. Empty files are left out. */
export function splitBySize({ sizes }: FileTable): number[][] {
  const lists = new Map<number, number[]>();
  const sorted = sortedNumbers(sizes);
  for (let at = sorted.length - 1; at > 0 && sorted[at]! > 0; at--)
    if (sorted[at] === sorted[at - 1] && sorted[at] !== sorted[at + 1]) lists.set(sorted[at]!, []);
  for (let file = 0; file < sizes.length; file++) lists.get(sizes[file]!)?.push(file);
  return [...lists.values()];
}

function allKnown({ known }: HashColumn, list: number[]): boolean {
  for (let at = 0; at < list.length; at++) if (!known[list[at]!]) return false;
  return true;
}

function unknown({ known }: HashColumn, lists: number[][]): number[] {
  const files: number[] = [];
  for (const list of lists) for (const file of list) if (!known[file]) files.push(file);
  return files;
}

/** The same in the order of the walk, which keeps a folder's files together, as the disk does, after those in `first`. */
function unknownInWalkOrder({ known }: HashColumn, lists: number[][], first: number[] = []): number[] {
  const wanted = new Uint8Array(known.length);
  let count = first.length;
  for (const list of lists) list.forEach((file) => (count += wanted[file] = known[file] ? 0 : 1));
  // Made at its full length, since growing leaves twice that as garbage.
  const files = new Array<number>(count);
  first.forEach((file, at) => (files[at] = file));
  for (let file = 0, at = first.length; at < count; file++) if (wanted[file]) files[at++] = file;
  return files;
}

/** Large files go list by list, so that the biggest savings show first. */
function roundsOf({ table, hashes: { full } }: Hashing, lists: number[][]): number[][] {
  const sized = (above: number, upTo: number): number[][] =>
    lists.filter((list) => sizeOf(table, list[0]!) > above && sizeOf(table, list[0]!) <= upTo);
  return [
    unknownInWalkOrder(full, sized(0, SMALL_FILE), unknown(full, sized(SMALL_FILE, HUGE_FILE))),
    unknown(full, sized(HUGE_FILE, Infinity)).reverse(),
  ];
}

async function confirm({ hashes }: Hashing, done: number[][], onConfirmed: OnConfirmed): Promise<void> {
  let next = 0;
  do {
    const sets: number[][] = [];
    while (next < done.length && sets.length < SETS_AT_ONCE) splitByDigest(hashes.full, done[next++]!, sets);
    await onConfirmed(sets);
  } while (next < done.length);
}

/** Takes the next two steps at once for the lists that allow it, and returns the others. */
export function splitSideBySide(
  hashing: Hashing,
  lists: number[][],
  onConfirmed: OnConfirmed,
): Promise<number[][]> {
  return hashSideBySide(hashing, lists, (done) => confirm(hashing, done, onConfirmed));
}

export async function splitByPartialHash(hashing: Hashing, lists: number[][]): Promise<number[][]> {
  const { partial, full } = hashing.hashes;
  const hashed: number[][] = [];
  const passed: number[][] = [];
  for (const list of lists) {
    const pays = needsPartialHash(sizeOf(hashing.table, list[0]!), list.length) || allKnown(partial, list);
    (pays && !allKnown(full, list) ? hashed : passed).push(list);
  }
  const unread = hashed.filter((list) => !allKnown(partial, list));
  await hashFiles(hashing, [unknownInWalkOrder(partial, unread)], 'partial');
  const split: number[][] = [];
  for (const list of hashed) splitByDigest(partial, list, split);
  return split.concat(passed);
}

/** Hands over each set of identical files as soon as the last file of its list has been read. */
export async function splitByFullHash(
  hashing: Hashing,
  all: number[][],
  onConfirmed: OnConfirmed,
): Promise<void> {
  const { full } = hashing.hashes;
  const cached: number[][] = [];
  const lists: number[][] = [];
  for (const list of all) (allKnown(full, list) ? cached : lists).push(list);
  await confirm(hashing, cached, onConfirmed);

  const listOf = new Uint32Array(hashing.table.count);
  const unread = Uint32Array.from(lists, (list, index) => {
    for (const file of list) listOf[file] = index;
    return list.reduce((count, file) => count + (full.known[file] ? 0 : 1), 0);
  });
  await hashFiles(hashing, roundsOf(hashing, lists), 'full', (files) => {
    const done = files.filter((file) => --unread[listOf[file]!]! === 0).map((file) => lists[listOf[file]!]!);
    return confirm(hashing, done, onConfirmed);
  });
}
