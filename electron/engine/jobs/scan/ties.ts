/** Finds what ties each file to its path: links, playlists, other hard links, and the folder that it is part of. */
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { isFileUse, kindsOf, type FileUse, type Match, type Use } from '../../../../shared/scan.ts';
import { append, memoize } from '../../base/collections.ts';
import { Cancelled, reasonOf } from '../../base/errors.ts';
import { lineage } from '../../base/paths.ts';
import { catalogsFor } from '../../files/catalog-places.ts';
import {
  allFiles,
  folderOf,
  nameOf,
  pathOf,
  roundedStamps,
  stampOf,
  type FileTable,
} from '../../files/file-table.ts';
import { endingOf } from '../../files/names.ts';
import type { ScanContext } from '../../match/context.ts';
import { isAlbum, isCoverName, nestAlbums, type Holding } from '../../rules/albums.ts';
import { folderLinks, type Ties } from '../../rules/losses.ts';
import { enforceSafety, lossesAt } from '../../rules/marks.ts';
import type { Library } from '../../store/library.ts';
import {
  albumGroups,
  readChoice,
  touchScan,
  writeChoice,
  writeTies,
  type StoredChoice,
} from '../../store/review/choices.ts';
import type { Job } from '../../system/job.ts';
import { MTIME, toMilliseconds } from '../../system/stat.ts';

const YIELD_MS = 30;

type TieFinder = (file: number, name: string) => Ties | undefined;

/** By the real path of the file that is used. */
async function findUses(job: Job, referrers: FileUse[]): Promise<Map<string, Use[]>> {
  const uses = new Map<string, Use[]>();
  if (referrers.length === 0) return uses;
  const targetsOf = (await import('../../files/referrers.ts')).targetFinder();
  let yielded = performance.now();
  for (const use of referrers.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    try {
      for (const targets of targetsOf(use)) {
        for (const { path, says } of targets)
          if (uses.get(path)?.at(-1)?.path !== use.path) append(uses, path, says ? { ...use, says } : use);
        if (performance.now() - yielded < YIELD_MS) continue;
        await job.control.yieldOrCancel();
        yielded = performance.now();
      }
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      job.skip(
        use.path,
        reason(use.app === 'playlist' ? 'playlist-unread' : 'referrer-unread', { reason: reasonOf(error) }),
      );
    }
  }
  return uses;
}

const isPage = ({ app }: Use): boolean => app === 'page';

/** A disk can hold thousands of pages of manuals. One is read only if it lies near a file that may have a copy. */
function withoutFarPages(referrers: FileUse[], table: FileTable, compared: number[][]): FileUse[] {
  const folders = new Set(compared.flatMap((files) => files.map((file) => folderOf(table, file))));
  const near = new Set([...folders].flatMap((folder) => [...lineage(folder)].slice(0, 3)));
  return referrers.filter((use) => !isPage(use) || near.has(dirname(use.path)));
}

/** What a file has from its folder. The files of one folder share the answer. */
function folderTies(table: FileTable, usedFolders: Set<string>, hasOthers: boolean): TieFinder {
  const { folders, folderOf, sizes } = table;
  const column = (): Float64Array => new Float64Array(folders.length);
  const [counts, bytes, ends, oldest] = [column(), column(), column(), column().fill(Infinity)];
  const times = roundedStamps(table, MTIME);
  for (let file = 0; file < table.count; file++) {
    const folder = folderOf[file]!;
    counts[folder]!++;
    bytes[folder]! += sizes[file]!;
    ends[folder] = file;
    if (times[file]! / 1e6 > oldest[folder]! + 1) continue;
    const time = toMilliseconds(stampOf(table, file, MTIME));
    // A sidecar's time says nothing of its folder's age.
    if (time < oldest[folder]! && !(hasOthers && endingOf(nameOf(table, file)).kind === 'other'))
      oldest[folder] = time;
  }
  // Folders with as many files and bytes are taken for copies of each other. That only orders equal files.
  const shapeOf = (folder: number): number => bytes[folder]! * 1021 + counts[folder]!;
  const shapes = new Map<number, number>();
  for (let folder = 0; folder < folders.length; folder++)
    if (counts[folder]! > 1) shapes.set(shapeOf(folder), (shapes.get(shapeOf(folder)) ?? 0) + 1);

  const isTrack = (name: string): boolean => endingOf(name).kind === 'audio';
  function albumIn(folder: number): Ties | null {
    let tracks = 0;
    for (let file = ends[folder]!, left = counts[folder]!; left > 0; file--) {
      if (folderOf[file] !== folder) continue;
      left--;
      if (isTrack(nameOf(table, file))) tracks++;
    }
    if (!isAlbum(folders[folder]!, tracks)) return null;
    const album = { tracks, ...(usedFolders.has(folders[folder]!) && { isUsed: true }) };
    return { album, folderTime: oldest[folder]! };
  }
  const twins = Array.from(oldest, (folderTime, folder) =>
    (shapes.get(shapeOf(folder)) ?? 0) > 1 && folderTime < Infinity ? { folderTime } : undefined,
  );
  const albums: (Ties | null)[] = [];
  return (file, name) => {
    const folder = folderOf[file]!;
    if (!isTrack(name) && !isCoverName(name)) return twins[folder];
    if (albums[folder] === undefined) albums[folder] = albumIn(folder);
    const ties = albums[folder];
    if (!ties) return twins[folder];
    return isTrack(name) ? ties : { coverOf: ties.album?.tracks, folderTime: ties.folderTime };
  };
}

export async function findTies(
  job: Job,
  scan: ScanContext,
  sameSize: number[][],
  inLibrary: (file: number) => boolean,
): Promise<TieFinder> {
  const { table, aliases, options } = scan;
  const referrers = (table.referrers ?? []).filter(isFileUse);
  const compared = options.match === 'identical' ? sameSize : [allFiles(table)];
  const uses = await findUses(
    job,
    referrers.some(isPage) ? withoutFarPages(referrers, table, compared) : referrers,
  );
  const catalogs = catalogsFor(table, options.usedBy ?? [], job.dataDir);
  const said =
    catalogs.length > 0
      ? await (await import('./catalogs.ts')).readCatalogs(scan, catalogs, compared, uses)
      : undefined;
  const otherNames = new Map<number, number>();
  for (const { file, first, sameness } of aliases) {
    if (sameness === 'linked') otherNames.set(first, (otherNames.get(first) ?? 0) + 1);
    // Any other second path goes with the first.
    const through = sameness !== 'linked' && uses.size > 0 && uses.get(pathOf(table, file));
    if (through) uses.set(pathOf(table, first), [...(uses.get(pathOf(table, first)) ?? []), ...through]);
  }
  const ofFolder = folderTies(
    table,
    new Set(Array.from(uses.keys(), dirname)),
    kindsOf(options).includes('other'),
  );
  if (uses.size === 0 && otherNames.size === 0 && !options.library) return ofFolder;
  const linksTo = memoize((folder) => folderLinks(folder, (above) => uses.get(above)));
  return (file, name) => {
    const all = [...(uses.get(pathOf(table, file)) ?? []), ...linksTo(folderOf(table, file))];
    const usedBy = all.length > 0 ? all : undefined;
    const names = otherNames.get(file);
    if (!usedBy && !names && !inLibrary(file)) return ofFolder(file, name);
    const says = said?.get(pathOf(table, file));
    return {
      ...ofFolder(file, name),
      usedBy,
      otherNames: names,
      says,
      inLibrary: inLibrary(file) || undefined,
    };
  };
}

// Once all groups are known, lets an album go whose every track another album holds. Until then its tracks are held.

/** For each path, a number that it shares with its copies in all these groups. */
function recordingsOf(choices: StoredChoice[]): (path: string) => number {
  const numbers = new Map<string, number>();
  const parents = choices.map((_, index) => index);
  const rootOf = (index: number): number =>
    parents[index] === index ? index : (parents[index] = rootOf(parents[index]!));
  choices.forEach(({ files }, index) => {
    for (const { path } of files) {
      if (numbers.has(path)) parents[rootOf(numbers.get(path)!)] = rootOf(index);
      else numbers.set(path, index);
    }
  });
  return (path) => rootOf(numbers.get(path)!);
}

/** Fills in `contents` and `within`. */
function nest(choices: StoredChoice[]): void {
  const recordingOf = recordingsOf(choices);
  const tracks = choices.flatMap((choice) =>
    choice.files.flatMap(({ path, ties }, index) =>
      ties?.album ? [{ choice, index, path, folder: dirname(path), album: ties.album }] : [],
    ),
  );
  const holdings = new Map<string, Holding>();
  for (const { path, folder, album } of tracks) {
    if (!holdings.has(folder)) holdings.set(folder, { tracks: album.tracks, recordings: new Map() });
    holdings.get(folder)!.recordings.set(path, recordingOf(path));
  }
  const nested = nestAlbums(holdings);
  for (const { folder, album } of tracks) Object.assign(album, nested.get(folder));

  // An album goes whole or not at all: one track that stays, as a keeper or for a playlist, holds the rest.
  const going = tracks.filter(
    ({ choice, index }) =>
      index !== choice.keeper && !choice.files[index]!.protected && lossesAt(choice, index).length === 0,
  );
  const gone = new Set(going.map(({ path }) => path));
  const givers = new Set(
    going
      .filter(({ choice: { files, keeper }, folder }) => dirname(files[keeper]!.path) !== folder)
      .map(({ folder }) => folder),
  );
  const staying = new Set(tracks.filter(({ path }) => !gone.has(path)).map(({ folder }) => folder));
  for (const { folder, album } of tracks)
    if (album.isUsed || (givers.has(folder) && staying.has(folder))) album.within = [];
}

/**
 * Settles the groups that a scan marks, or with `similar` those of look-alikes, which it does not: an album
 * that has only a look-alike of one track must not lose the others. Call it within a transaction.
 */
export function compareAlbums(library: Library, scanId: number, level: 'same-content' | 'similar'): void {
  const wanted: Match[] = level === 'similar' ? ['similar'] : ['identical', 'same-content'];
  const choices = albumGroups(library, scanId)
    .flatMap((id) => readChoice(library, id) ?? [])
    .filter(({ match }) => match !== 'related' && (match !== 'similar' || level === 'similar'));
  nest(choices.filter(({ dismissed }) => !dismissed));
  for (const choice of choices.filter(({ match }) => wanted.includes(match))) {
    enforceSafety(choice);
    writeTies(library, choice);
    writeChoice(library, choice);
  }
  if (choices.length > 0) touchScan(library, scanId);
}
