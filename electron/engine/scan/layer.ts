import { kindByName, type Kind, type MediaInfo } from '../../../shared/media.ts';
import type { ScanOptions } from '../../../shared/scan.ts';
import type { Hashing } from '../hash/hash-files.ts';
import type { Alias } from '../identity/aliases.ts';
import type { Identity } from '../identity/same-file.ts';
import { childPath } from '../platform/paths.ts';
import type { Ties } from '../rules/losses.ts';
import type { Library } from '../store/library.ts';
import type { NewFile } from '../store/new-groups.ts';
import type { ScanWriter } from '../store/scan-writer.ts';
import { allFiles, folderOf, nameOf, sizeOf, stampOf, type FileTable } from '../walk/file-table.ts';
import { isTrashed } from '../walk/passed-over.ts';
import { CTIME, INODE, MTIME, toMilliseconds } from '../walk/stamp.ts';
import { companionFinder } from './companions.ts';

/** What each level of match works with. A group's keeper stands for it at the next level. */
export interface Layer extends Hashing {
  library: Library;
  writer: ScanWriter;
  options: ScanOptions;
  /** 1 for a file that another stands for, or that is a second path to one. */
  covered: Uint8Array;
  identity: Identity;
  /** Second paths to files. Complete before the first group is made. */
  aliases: Alias[];
  /** A file as a member of a group, marked for removal. */
  toFile: (file: number, media: MediaInfo, reason: string) => NewFile;
}

export function fileMaker(
  table: FileTable,
  isProtected: (file: number) => boolean,
  tiesOf?: (file: number) => Ties | undefined,
): Layer['toFile'] {
  const companionsOf = companionFinder(table);
  return (file, media, reason) => {
    const mtime = stampOf(table, file, MTIME);
    const folder = folderOf(table, file);
    const name = nameOf(table, file);
    const [companions, ties] = [companionsOf(file), tiesOf?.(file)];
    return {
      path: childPath(folder, name),
      folder,
      name,
      size: sizeOf(table, file),
      modified: toMilliseconds(mtime),
      inode: stampOf(table, file, INODE),
      mtime,
      ctime: stampOf(table, file, CTIME),
      links: table.links[file]!,
      protected: isProtected(file),
      keep: false,
      reason,
      companions,
      ties: companions && isTrashed(folder, companions) ? { ...ties, trashed: true } : ties,
      media,
    };
  };
}

/** The files of these kinds, by name, that still stand for themselves. By path, so that no result depends on the walk's order. */
export function standing({ table, covered }: Layer, ...kinds: Kind[]): number[] {
  const files = allFiles(table).filter(
    (file) => !covered[file] && sizeOf(table, file) > 0 && kinds.includes(kindByName(nameOf(table, file))),
  );
  const order = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  return files.sort(
    (a, b) =>
      order(table.folders[table.folderOf[a]!]!, table.folders[table.folderOf[b]!]!) ||
      order(nameOf(table, a), nameOf(table, b)),
  );
}
