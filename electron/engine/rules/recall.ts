/** Finds the files of an earlier decision again, whatever they are called now. */
import { basename } from 'node:path';
import type { Reason } from '../../../shared/reason.ts';
import type { Loss, Match } from '../../../shared/scan.ts';
import { append } from '../base/collections.ts';

/** A file as a decision knows it. Numbers that may exceed 53 bits are text. */
export interface Known {
  /** A hash of the file. Without one, its `stamp`. */
  content: string;
  /** Its size and both its times, which hold for as long as nothing touches it. */
  stamp: string;
  path: string;
  size: number;
  inode: string;
  mtime: string;
}

/** What the user decided on one group. */
export interface Remembered {
  match: Match;
  /** With each file's letter, and for a marked one the losses that the mark accepted. */
  files: (Known & { letter: string; accepts?: Loss['code'][] })[];
  keeper: number;
  /** Only if the user chose the keeper. */
  why?: Reason | undefined;
  place?: number | undefined;
  byHand?: boolean | undefined;
  /** When it was saved. */
  made?: number;
}

interface Stamped {
  path: string;
  size: number;
  inode: bigint;
  mtime: bigint;
  ctime: bigint;
}

export function knownAs({ path, size, inode, mtime, ctime }: Stamped, content: string | undefined): Known {
  const stamp = `${size} ${mtime} ${ctime}`;
  return { content: content ?? stamp, stamp, path, size, inode: String(inode), mtime: String(mtime) };
}

/** What tells exact copies apart, surest first. A move keeps the time, and on one drive the inode number. */
const CLUES: ((file: Known) => string)[] = [
  ({ path }) => path,
  ({ inode, mtime }) => `${inode} ${mtime}`,
  ({ path, mtime }) => `${basename(path)} ${mtime}`,
  ({ mtime }) => mtime,
];

/** For each earlier file, its index among those of now, or -1. A clue counts only where it fits one file on each side. */
export function pairUp(earlier: Known[], now: Known[], match: Match): number[] {
  const found = earlier.map(() => -1);
  const taken = new Set<number>();
  // Files that differ are told apart by their content alone.
  for (const clue of match === 'identical' ? CLUES : [CLUES[0]!, () => '']) {
    const fits = new Map<string, number[]>();
    now.forEach((file, index) => {
      if (taken.has(index)) return;
      for (const name of new Set([file.content, file.stamp])) append(fits, `${name}\0${clue(file)}`, index);
    });
    const wanted = new Map<string, number[]>();
    earlier.forEach((file, at) => found[at]! < 0 && append(wanted, `${file.content}\0${clue(file)}`, at));
    for (const [key, [at, another]] of wanted) {
      const [index, rival] = fits.get(key) ?? [];
      if (index === undefined || rival !== undefined || another !== undefined || taken.has(index)) continue;
      taken.add((found[at!] = index));
    }
  }
  return found;
}
