/** What relies on a file now. A report may be old, or say nothing of it. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import type { Use } from '../../../shared/scan.ts';
import { memoize } from '../memoize.ts';
import { fromNative, toNative } from '../platform/native-path.ts';
import { childPath, lineage } from '../platform/paths.ts';
import { isAlbum, type Album } from '../rules/albums.ts';
import { folderLinks } from '../rules/losses.ts';
import { targetFinder } from '../uses/targets.ts';
import { endingOf } from '../walk/endings.ts';

/** A file's own folder and two above it: an album, its artist and the music folder. */
const NEARBY = 3;

export interface Surroundings {
  /** Those of `named` that still lead to the file, and any others nearby. */
  usesOf(path: string, named?: Use[]): Use[];
  /** The album of a track, if some of it stays. */
  stayingAlbum(path: string): Album | undefined;
}

export function openSurroundings(marked: Set<string>): Surroundings {
  const findTargets = targetFinder();
  /** Null if it cannot be read. */
  const targetsOf = (app: Use['app']): ((path: string) => Set<string> | null) =>
    memoize((path) => {
      try {
        return new Set([...findTargets({ app, path })].flat());
      } catch {
        return null;
      }
    });
  const targets = { link: targetsOf('link'), playlist: targetsOf('playlist') };

  const look = memoize((folder) => {
    const uses = new Map<string, Use[]>();
    const tracks: string[] = [];
    try {
      for (const entry of readdirSync(toNative(folder), { encoding: 'buffer', withFileTypes: true })) {
        const name = fromNative(entry.name);
        const { kind, isPlaylist } = endingOf(name);
        if (kind === 'audio' && entry.isFile() && !name.startsWith('._'))
          tracks.push(childPath(folder, name));
        const app = entry.isSymbolicLink() ? 'link' : isPlaylist && entry.isFile() && 'playlist';
        if (!app) continue;
        const use: Use = { app, path: childPath(folder, name) };
        for (const target of targets[app](use.path) ?? [])
          if (!uses.get(target)?.push(use)) uses.set(target, [use]);
      }
    } catch {
      // A folder above the scanned ones need not be readable.
    }
    const stays = isAlbum(folder, tracks.length) && tracks.some((path) => !marked.has(path));
    return { uses, album: stays ? { tracks: tracks.length } : undefined };
  });
  const nearby = memoize((folder) =>
    [...lineage(folder)]
      .slice(0, NEARBY)
      .map((above) => look(above).uses)
      .filter(({ size }) => size > 0),
  );

  return {
    usesOf(path, named = []) {
      if (named.length === 0 && nearby(dirname(path)).length === 0) return [];
      const uses = [
        ...named.flatMap(({ app, path: user }): Use[] => {
          const found = targets[app](user);
          if (found ? found.has(path) : existsSync(toNative(user))) return [{ app, path: user }];
          return folderLinks(dirname(path), (folder) => (found?.has(folder) ? [{ app, path: user }] : []));
        }),
        ...nearby(dirname(path)).flatMap((found) => [
          ...(found.get(path) ?? []),
          ...folderLinks(dirname(path), (folder) => found.get(folder)),
        ]),
      ];
      return [...new Map(uses.map((use) => [use.path, use])).values()];
    },
    stayingAlbum: (path) => (kindByName(path) === 'audio' ? look(dirname(path)).album : undefined),
  };
}
