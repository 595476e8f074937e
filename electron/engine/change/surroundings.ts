/** What relies on a file's path, seen on the disk now: links, playlists, albums and photo managers. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { MarkedFile } from '../../../shared/clean.ts';
import { kindByName } from '../../../shared/media.ts';
import type { Metadata } from '../../../shared/metadata.ts';
import { reason } from '../../../shared/reason.ts';
import { isFileUse, type Use } from '../../../shared/scan.ts';
import { append, memoize } from '../base/collections.ts';
import type { Caller, Control } from '../base/control.ts';
import { Cancelled, reasonOf } from '../base/errors.ts';
import { childPath, fromNative, lineage, toNative } from '../base/paths.ts';
import { isLiveCatalog, isOwnDatabase, mayBeAnyProgram, usualCatalogs } from '../files/catalog-places.ts';
import { ARTWORK, endingOf, isSidecarFolder, referrerOf } from '../files/names.ts';
import { targetFinder } from '../files/referrers.ts';
import { isAlbum, type Album } from '../rules/albums.ts';
import { folderLinks } from '../rules/losses.ts';
import { combine } from '../rules/metadata.ts';
import { readCatalog } from '../store/photo-managers/photo-managers.ts';
import { stateOf } from '../system/stat.ts';

/** A file's own folder and two above it: an album, its artist and the music folder. */
const NEARBY = 3;

export interface Surroundings {
  /** Those of `named` that still lead to the file, and any others nearby. */
  usesOf(path: string, named?: Use[]): Use[];
  /** The albums and catalogs that hold the file, and what the catalogs say of it. */
  saidOf(path: string): { usedBy: Use[]; says?: Metadata | undefined };
  /** The album of a track, if some of it stays. */
  stayingAlbum(path: string): Album | undefined;
}

/** `catalogs` are those that the scan read. */
export function openSurroundings(
  files: MarkedFile[],
  catalogs: string[],
  { control, notify, dataDir }: Caller & { control: Control },
): Surroundings {
  const marked = new Set(files.flatMap(({ path, keep }) => (keep ? [] : path)));
  const reported = new Map(files.flatMap(({ path, usedBy }) => (usedBy ? [[path, usedBy]] : [])));
  const findTargets = targetFinder();
  /** Null if it cannot be read. */
  const catalogAt = memoize((path) => {
    try {
      if (!stateOf(path) || isOwnDatabase(path, dataDir)) return undefined;
      const wanted = files.map((file) => ({
        path: file.path,
        size: file.size ?? stateOf(file.path)?.size ?? 0,
      }));
      return readCatalog(path, wanted, control);
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      if (catalogs.includes(path) || !mayBeAnyProgram(path))
        notify(reason('catalog-unread-at', { path, reason: reasonOf(error) }));
      return null;
    }
  });
  /** What a referrer says of each file that it relies on. Null if it cannot be read. */
  const targetsFor = memoize((key): Map<string, string | undefined> | null => {
    const [app, path] = key.split('\0') as [Use['app'], string];
    const use = { app, path };
    if (!isFileUse(use))
      return catalogAt(path) === null
        ? null
        : new Map(Array.from(catalogAt(path)?.used.keys() ?? [], (used) => [used, undefined]));
    try {
      return new Map([...findTargets(use)].flat().map((target) => [target.path, target.says]));
    } catch {
      return null;
    }
  });
  const targetsOf = ({ app, path }: Use): Map<string, string | undefined> | null =>
    targetsFor(`${app}\0${path}`);
  const known = [...new Set([...catalogs, ...usualCatalogs()])];
  const catalogUses = (path: string): Use[] =>
    known.flatMap((user) =>
      catalogAt(user)?.used.has(path) ? { app: catalogAt(user)!.app, path: user } : [],
    );

  const listingOf = memoize((folder) => {
    const uses = new Map<string, Use[]>();
    const tracks: string[] = [];
    try {
      for (const entry of readdirSync(toNative(folder), { encoding: 'buffer', withFileTypes: true })) {
        const name = fromNative(entry.name);
        if (endingOf(name).kind === 'audio' && entry.isFile() && !name.startsWith('._'))
          tracks.push(childPath(folder, name));
        if (ARTWORK.test(name) && targetsOf({ app: 'film', path: folder })?.has(childPath(folder, name)))
          append(uses, childPath(folder, name), { app: 'film', path: folder });
        const app = entry.isSymbolicLink()
          ? 'link'
          : entry.isFile()
            ? referrerOf(name)
            : isSidecarFolder(name) && 'sidecars';
        if (!app) continue;
        const use: Use = { app, path: childPath(folder, name) };
        if (!isFileUse(use) && !isLiveCatalog(use.path, dataDir)) continue;
        for (const [target, says] of targetsOf(use) ?? []) append(uses, target, { ...use, says });
      }
    } catch (error) {
      // A folder above the scanned ones need not be readable.
      if (error instanceof Cancelled) throw error;
    }
    const stays = isAlbum(folder, tracks.length) && tracks.some((path) => !marked.has(path));
    return { uses, album: stays ? { tracks: tracks.length } : undefined };
  });
  const nearby = memoize((folder) =>
    [...lineage(folder)]
      .slice(0, NEARBY)
      .map((above) => listingOf(above).uses)
      .filter(({ size }) => size > 0),
  );

  function usesOf(path: string, named: Use[] = []): Use[] {
    if (named.length === 0 && known.length === 0 && nearby(dirname(path)).length === 0) return [];
    const uses = [
      ...named.flatMap(({ app, path: user }): Use[] => {
        const found = targetsOf({ app, path: user });
        if (found ? found.has(path) : existsSync(toNative(user)))
          return [{ app, path: user, says: found?.get(path) }];
        return folderLinks(dirname(path), (folder) => (found?.has(folder) ? [{ app, path: user }] : []));
      }),
      ...nearby(dirname(path)).flatMap((found) => [
        ...(found.get(path) ?? []),
        ...folderLinks(dirname(path), (folder) => found.get(folder)),
      ]),
      ...catalogUses(path),
    ];
    return [...new Map(uses.map((use) => [use.path, use])).values()];
  }

  return {
    usesOf,
    saidOf(path) {
      const usedBy = usesOf(path, reported.get(path)).filter((use) => use.app === 'album' || !isFileUse(use));
      const said = usedBy.map((use) => (isFileUse(use) ? undefined : catalogAt(use.path)?.used.get(path)));
      return { usedBy, says: combine(said).says };
    },
    stayingAlbum: (path) => (kindByName(path) === 'audio' ? listingOf(dirname(path)).album : undefined),
  };
}
