/** What the steps of a scan share, and how a file of its table becomes a member of a group. */
import type { Reason } from '../../../shared/reason.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import type { ScanOptions } from '../../../shared/scan.ts';
import { childPath, namesOrNone } from '../base/paths.ts';
import { companionsAmong, type Companion } from '../files/companions.ts';
import { folderOf, nameOf, sizeOf, stampOf, type FileTable } from '../files/file-table.ts';
import type { Alias } from '../files/identity/aliases.ts';
import type { Identity } from '../files/identity/same-file.ts';
import { isTrashed } from '../files/passed-over.ts';
import type { NewFile } from '../rules/grouping.ts';
import type { Ties } from '../rules/losses.ts';
import type { Library } from '../store/library.ts';
import type { ScanWriter } from '../store/scans/writer.ts';
import type { Members } from '../system/job.ts';
import { CTIME, INODE, MTIME, toMilliseconds } from '../system/stat.ts';
import type { Hashing } from './exact/schedule.ts';

/** What each level of match works with. A group's keeper stands for it at the next level. */
export interface ScanContext extends Hashing {
  library: Library;
  writer: ScanWriter;
  options: ScanOptions;
  /** 1 for a file that another stands for, or that is a second path to one. */
  covered: Uint8Array;
  identity: Identity;
  /** Second paths to files. Complete before the first group is made. */
  aliases: Alias[];
  /** Lists a file among the skips, once, though its content may have been compared. */
  warn: (path: string, reason: Reason) => void;
  /** A file as a member of a group, marked for removal. */
  toFile: (file: number, media: MediaInfo, reason: Reason) => NewFile;
}

export function fileMaker(
  table: FileTable,
  isProtected: (file: number) => boolean,
  tiesOf?: (file: number, name: string) => Ties | undefined,
  members?: Members,
): ScanContext['toFile'] {
  const companionsOf = companionFinder(table);
  return (file, media, reason) => {
    const mtime = stampOf(table, file, MTIME);
    const folder = folderOf(table, file);
    const name = nameOf(table, file);
    const path = childPath(folder, name);
    const archive = members?.archiveOf(path);
    const companions = companionsOf(file);
    const ties = archive ? { archive } : tiesOf?.(file, name);
    return {
      path,
      folder,
      name,
      size: sizeOf(table, file),
      modified: toMilliseconds(mtime),
      inode: stampOf(table, file, INODE),
      mtime,
      ctime: stampOf(table, file, CTIME),
      links: table.links[file]!,
      protected: archive !== undefined || isProtected(file),
      keep: false,
      reason,
      companions,
      ties: companions && isTrashed(folder, companions) ? { ...ties, trashed: true } : ties,
      media,
    };
  };
}

/** A file's companions: none for a sidecar, and undefined for a file that belongs with no other. */
function companionFinder(table: FileTable): (file: number) => Companion[] | undefined {
  const known = new Map<string, Map<string, Companion[]>>();
  return (file) => {
    const folder = folderOf(table, file);
    const names = table.hinted.get(folder);
    if (names === undefined) return undefined;
    let companions = known.get(folder);
    if (!companions) {
      // If the folder cannot be listed, a plan looks again, and refuses what it cannot see.
      companions = companionsAmong(names === null ? namesOrNone(folder) : names.split('/'));
      for (const { name } of [...companions.values()].flat())
        if (!companions.has(name)) companions.set(name, []);
      known.set(folder, companions);
    }
    return companions.get(nameOf(table, file));
  };
}
