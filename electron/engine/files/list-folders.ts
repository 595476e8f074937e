/** The worker's half of the walk: folders in, files with their stamps out. */
import { constants, readdirSync, type Dirent } from 'node:fs';
import type { Kind } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { kindsOf, type ScanOptions, type Skip, type Use } from '../../../shared/scan.ts';
import type { Control } from '../base/control.ts';
import { reasonOf } from '../base/errors.ts';
import { childPath, fromNative, toNative } from '../base/paths.ts';
import { lstat, type FileStats } from '../system/file-calls.ts';
import { isPlaceholder, PLACEHOLDER } from '../system/placeholders.ts';
import { STAMP } from '../system/stat.ts';
import { compileExclusions, type Exclusion } from './exclusions.ts';
import { ARTWORK, endingOf, hints, isSidecarFolder, referrerOf, TAKEOUT_FOLDER } from './names.ts';
import { fileReason, folderReason, structureReason } from './passed-over.ts';
import { isArchiveName } from './sources/archive-names.ts';

const { S_IFDIR, S_IFIFO, S_IFLNK, S_IFMT, S_IFREG, S_IFSOCK } = constants;

/** Entries a job looks at before it hands the rest back, for other threads to share. */
const ENTRIES_PER_JOB = 2000;

export interface WalkRules extends Pick<
  ScanOptions,
  'allFiles' | 'archives' | 'kinds' | 'minSize' | 'maxSize' | 'exclude'
> {
  /** Paths not to enter, with the reason to list; null for a root, which is walked on its own. */
  stopAt: Map<string, Reason | null>;
  /** Whether what is excluded is listed, besides being counted. */
  listExcluded?: boolean;
  /** Folders that were named, and so are listed whatever they hold. */
  roots?: Set<string>;
}

export interface FolderTask {
  folder: string;
  /** Only these entries: files named as roots, or a slice of a very large folder. */
  names?: string[];
  areRoots?: boolean;
}

export interface ListJob {
  tasks: FolderTask[];
  rules: WalkRules;
  /** Other threads are idle, so folders are handed back as soon as there are some to share. */
  shareEarly?: boolean;
}

export interface Listing {
  /** Each folder's files follow those of the one before it. */
  folders: { path: string; files: number }[];
  /** Joined by '/', which no name contains: one string crosses threads much faster than thousands. */
  names: string;
  stamps: BigInt64Array;
  devices: BigInt64Array;
  links: Uint32Array;
  bytes: number;
  /** Folders that may hold companions, with all their names joined by '/', or null if they were not listed. */
  hinted: [folder: string, names: string | null][];
  /** What may rely on other files, such as links and playlists, if there is any. */
  referrers?: Use[];
  /** Those that can be opened, whether or not they are among the files. */
  archives?: string[];
  skips: Skip[];
  notMedia: number;
  excluded: number;
  exclusions: Skip[];
  rest: FolderTask[];
}

/** One for each thread. A job may pass its share of entries by one folder's worth. */
const scratch = {
  stamps: new BigInt64Array(2 * ENTRIES_PER_JOB * STAMP),
  devices: new BigInt64Array(2 * ENTRIES_PER_JOB),
  links: new Uint32Array(2 * ENTRIES_PER_JOB),
};

interface Entries {
  names: string[];
  /** For each name, `S_IFREG`, `S_IFDIR`, `S_IFLNK` or 0. */
  types: number[];
}

function listFolder(folder: string): Entries {
  const asText = readdirSync(toNative(folder), { withFileTypes: true });
  // Bytes that are not UTF-8 were replaced, so such a folder is read again.
  const entries: Dirent<string | Buffer>[] = asText.some(({ name }) => name.includes('\uFFFD'))
    ? readdirSync(toNative(folder), { withFileTypes: true, encoding: 'buffer' })
    : asText;
  return {
    names: entries.map(({ name }) => fromNative(name)),
    types: entries.map((entry) =>
      entry.isFile() ? S_IFREG : entry.isDirectory() ? S_IFDIR : entry.isSymbolicLink() ? S_IFLNK : 0,
    ),
  };
}

function specialReason(type: number): Reason {
  if (type === S_IFLNK) return reason('symbolic-link');
  return reason(type === S_IFIFO ? 'is-a-pipe' : type === S_IFSOCK ? 'is-a-socket' : 'is-a-device');
}

function list(
  { tasks, rules, shareEarly }: ListJob,
  isExcluded: Exclusion | undefined,
  control: Control,
): Listing {
  const names: string[] = [];
  const listing: Listing = {
    folders: [],
    names: '',
    ...scratch,
    bytes: 0,
    hinted: [],
    skips: [],
    notMedia: 0,
    excluded: 0,
    exclusions: [],
    rest: tasks,
  };
  const skip = (path: string, why: Reason): void => void listing.skips.push({ path, reason: why });
  const kinds = kindsOf(rules);

  function exclude(path: string, why: Reason): void {
    listing.excluded++;
    if (rules.listExcluded) listing.exclusions.push({ path, reason: why });
  }

  function passOver(path: string, kind: Kind): void {
    if (kind === 'other') listing.notMedia++;
    else exclude(path, reason('other-kind'));
  }

  function noteFolder(name: string, path: string): void {
    if (isSidecarFolder(name) || TAKEOUT_FOLDER.test(path))
      (listing.referrers ??= []).push({ app: 'sidecars', path });
  }

  function visitFolder(name: string, path: string): void {
    noteFolder(name, path);
    const why = folderReason(path);
    if (why) skip(path, why);
    else tasks.push({ folder: path });
  }

  function noteReferrer(name: string, path: string, stats: FileStats): void {
    const type = stats.mode & S_IFMT;
    const app = type === S_IFLNK ? 'link' : type === S_IFREG && referrerOf(name);
    if (app && (app === 'link' || !(fileReason(name) || isPlaceholder(path, stats))))
      (listing.referrers ??= []).push({ app, path });
  }

  function visit(task: FolderTask, name: string, path: string, listed?: number): void {
    const stop = rules.stopAt.size > 0 && !task.areRoots ? rules.stopAt.get(path) : undefined;
    if (stop !== undefined) return stop ? skip(path, stop) : undefined;
    if (isExcluded?.(path, name)) {
      // It would break all the same.
      if (listed === S_IFLNK || referrerOf(name)) noteReferrer(name, path, lstat(path));
      else if (listed === S_IFDIR) noteFolder(name, path);
      return exclude(path, reason('excluded'));
    }
    if (listed === S_IFDIR) return visitFolder(name, path);
    const why = fileReason(name);
    const { kind } = endingOf(name);
    const wanted = rules.allFiles || kinds.includes(kind);
    const isArchive = kind === 'other' && isArchiveName(name);
    if (listed === S_IFREG && !why && !wanted && !isArchive && !referrerOf(name)) return passOver(path, kind);

    // Windows lists cloud files as links, so anything but a plain folder is asked about again.
    const stats = lstat(path);
    const type = stats.mode & S_IFMT;
    if (type === S_IFDIR) return visitFolder(name, path);
    if (type === S_IFLNK || kind === 'other') noteReferrer(name, path, stats);
    if (type !== S_IFREG) return skip(path, specialReason(type));
    if (why) return skip(path, why);
    if (isArchive && !isPlaceholder(path, stats)) (listing.archives ??= []).push(path);
    else if (isArchive && rules.archives) return skip(path, PLACEHOLDER);
    if (!wanted) return passOver(path, kind);
    const { size } = stats;
    if (size < rules.minSize || size > (rules.maxSize ?? Infinity))
      return exclude(path, reason('outside-size-limits'));
    if (isPlaceholder(path, stats)) return skip(path, PLACEHOLDER);
    scratch.stamps.set(stats.stamp, names.length * STAMP);
    scratch.devices[names.length] = stats.dev;
    scratch.links[names.length] = stats.nlink;
    listing.bytes += size;
    names.push(name);
  }

  function tryToVisit(task: FolderTask, name: string, path: string, listed?: number): void {
    try {
      visit(task, name, path, listed);
    } catch (error) {
      skip(path, reasonOf(error));
    }
  }

  function entriesOf({ folder, names }: FolderTask): Entries {
    try {
      if (!names) return listFolder(folder);
    } catch (error) {
      skip(folder, reasonOf(error));
    }
    return { names: names ?? [], types: [] };
  }

  const hasTime = (seen: number): boolean =>
    seen < ENTRIES_PER_JOB && !(shareEarly && seen > 0 && tasks.length > 1);
  for (let seen = 0, task; hasTime(seen) && (task = tasks.pop()); seen++) {
    const { folder } = task;
    const { names: all, types } = entriesOf(task);
    const whole = task.names ? undefined : structureReason(folder, all);
    if (whole && !rules.roots?.has(folder)) {
      skip(folder, whole);
      continue;
    }
    if (task.areRoots) listing.hinted.push([folder, null]);
    else if (!task.names && all.some(hints)) listing.hinted.push([folder, all.toSorted().join('/')]);
    if (all.some((name) => ARTWORK.test(name)))
      (listing.referrers ??= []).push({ app: 'film', path: folder });
    for (let from = ENTRIES_PER_JOB; from < all.length; from += ENTRIES_PER_JOB) {
      tasks.push({ ...task, names: all.slice(from, from + ENTRIES_PER_JOB) });
    }
    const before = names.length;
    const count = Math.min(all.length, ENTRIES_PER_JOB);
    const prefix = childPath(folder, '');
    for (let index = 0; index < count; index++) {
      control.checkpoint();
      const name = all[index]!;
      tryToVisit(task, name, prefix + name, types[index]);
    }
    seen += count;
    if (names.length > before) listing.folders.push({ path: folder, files: names.length - before });
  }

  return {
    ...listing,
    names: names.join('/'),
    stamps: listing.stamps.slice(0, names.length * STAMP),
    devices: listing.devices.slice(0, names.length),
    links: listing.links.slice(0, names.length),
  };
}

export async function listFolders(job: ListJob, control: Control): Promise<Listing> {
  return list(job, await compileExclusions(job.rules.exclude), control);
}

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    list: typeof listFolders;
  }
}
