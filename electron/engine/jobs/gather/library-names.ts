/** Hands out the library's free names. Letter case and the form of accents never tell two apart. */
import { dirname } from 'node:path';
import { append, memoize } from '../../base/collections.ts';
import { childPath, namesOrNone, within } from '../../base/paths.ts';
import { companionsAmong } from '../../files/companions.ts';
import { foldName } from '../../files/identity/locations.ts';
import { passedOverReason } from '../../files/passed-over.ts';
import { legalFolder, numberedStem } from '../../rules/gather/names.ts';
import { mountOf, readMounts } from '../../system/mounts.ts';
import { isDirectory, stateOf } from '../../system/stat.ts';

export interface LibraryNames {
  /** Whether names keep to what Windows, FAT and shares can hold. */
  isPortable: boolean;
  /** The folder of these names below the library, spelt as it is there. */
  folder(names: string[]): string;
  isFree(folder: string, name: string): boolean;
  /** Whether one of these would pass for a companion of a file that is there, besides those in `except`. */
  wouldPair(folder: string, names: string[], except: string[]): boolean;
  take(folder: string, name: string): string;
  /** Counts the tries for one stem, so that thousands of one name take no quadratic time. */
  nextNumber(folder: string, stem: string): number;
}

const HOLDS_ANY_NAME = /^(ext[234]|xfs|btrfs|zfs|bcachefs|f2fs|tmpfs|overlay|apfs)$/;

/** What companions have in common. */
const startOf = (name: string): string =>
  foldName(name)
    .replace(/^img_[eo](?=\d)/, 'img_')
    .replace(/(_hevc)?\..*/s, '');

export function openLibraryNames(into: string, sources: string[]): LibraryNames {
  const isPortable = process.platform === 'win32' || !HOLDS_ANY_NAME.test(mountOf(readMounts(), into).type);
  const isInSource = within(sources);
  const planned = new Set<string>();
  const numbers = new Map<string, number>();
  const contentsOf = memoize((folder) => {
    const contents = { spellings: new Map<string, string>(), byStart: new Map<string, string[]>() };
    for (const name of namesOrNone(folder)) note(contents, name);
    return contents;
  });

  function note(
    { spellings, byStart }: { spellings: Map<string, string>; byStart: Map<string, string[]> },
    name: string,
  ): void {
    spellings.set(foldName(name), name);
    append(byStart, startOf(name), name);
  }

  function take(folder: string, name: string): string {
    note(contentsOf(folder), name);
    return childPath(folder, name);
  }

  /** Not a link, a source, or a folder that a scan would pass over. */
  const child = memoize((wanted): string => {
    const parent = dirname(wanted);
    for (let number = 1; ; number++) {
      const name = numberedStem(wanted.slice(childPath(parent, '').length), number);
      const spelt = contentsOf(parent).spellings.get(foldName(name));
      const path = childPath(parent, spelt ?? name);
      if (planned.has(path)) return path;
      if (isInSource(path) || passedOverReason(path)) continue;
      if (spelt === undefined) planned.add(take(parent, name));
      if (spelt === undefined || isDirectory(stateOf(path) ?? { mode: 0 })) return path;
    }
  });

  return {
    isPortable,
    folder: (names) =>
      names.reduce((parent, name) => child(childPath(parent, legalFolder(name, isPortable))), into),
    isFree: (folder, name) => !contentsOf(folder).spellings.has(foldName(name)),
    wouldPair(folder, names, except) {
      const { byStart } = contentsOf(folder);
      const others = [...new Set(names.map(startOf))]
        .flatMap((start) => byStart.get(start) ?? [])
        .filter((name) => !except.includes(name));
      if (others.length === 0) return false;
      return [...companionsAmong([...others, ...names])].some(([owner, companions]) =>
        companions.some(({ name }) => names.includes(name) !== names.includes(owner)),
      );
    },
    take,
    nextNumber(folder, stem) {
      const key = childPath(folder, foldName(stem));
      return numbers.set(key, (numbers.get(key) ?? 1) + 1).get(key)!;
    },
  };
}
