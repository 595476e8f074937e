/** What a removal would lose or break, seen on the disk: a report may be old, or say nothing of it. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { MarkedFile, PlanWarning } from '../../../shared/clean.ts';
import { kindByName } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Loss, Use } from '../../../shared/scan.ts';
import { append, memoize } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { UserError } from '../base/errors.ts';
import { childPath, fromNative, lineage, toNative } from '../base/paths.ts';
import { endingOf, isSidecarFolder, referrerOf } from '../files/names.ts';
import { isTrashed } from '../files/passed-over.ts';
import { targetFinder } from '../files/referrers.ts';
import { isBroken } from '../formats/damage.ts';
import { isAlbum, type Album } from '../rules/albums.ts';
import { fragilePlace } from '../rules/lasting.ts';
import { brokenUses, folderLinks, lossesOf } from '../rules/losses.ts';
import { stateOf } from '../system/stat.ts';
import type { Places } from './places.ts';
import { keepersOf, warn, type Effect, type MarkedGroup, type Step } from './step.ts';

/** A file's own folder and two above it: an album, its artist and the music folder. */
const NEARBY = 3;

interface Surroundings {
  /** Those of `named` that still lead to the file, and any others nearby. */
  usesOf(path: string, named?: Use[]): Use[];
  /** The album of a track, if some of it stays. */
  stayingAlbum(path: string): Album | undefined;
}

function openSurroundings(marked: Set<string>): Surroundings {
  const findTargets = targetFinder();
  /** What a referrer says of each file that it relies on. Null if it cannot be read. */
  const targetsFor = memoize((key) => {
    const [app, path] = key.split('\0') as [Use['app'], string];
    try {
      return new Map([...findTargets({ app, path })].flat().map((target) => [target.path, target.says]));
    } catch {
      return null;
    }
  });
  const targetsOf = ({ app, path }: Use): Map<string, string | undefined> | null =>
    targetsFor(`${app}\0${path}`);

  const listingOf = memoize((folder) => {
    const uses = new Map<string, Use[]>();
    const tracks: string[] = [];
    try {
      for (const entry of readdirSync(toNative(folder), { encoding: 'buffer', withFileTypes: true })) {
        const name = fromNative(entry.name);
        if (endingOf(name).kind === 'audio' && entry.isFile() && !name.startsWith('._'))
          tracks.push(childPath(folder, name));
        const app = entry.isSymbolicLink()
          ? 'link'
          : entry.isFile()
            ? referrerOf(name)
            : isSidecarFolder(name) && 'sidecars';
        if (!app) continue;
        const use: Use = { app, path: childPath(folder, name) };
        for (const [target, says] of targetsOf(use) ?? []) append(uses, target, { ...use, says });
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
      .map((above) => listingOf(above).uses)
      .filter(({ size }) => size > 0),
  );

  return {
    usesOf(path, named = []) {
      if (named.length === 0 && nearby(dirname(path)).length === 0) return [];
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
      ];
      return [...new Map(uses.map((use) => [use.path, use])).values()];
    },
    stayingAlbum: (path) => (kindByName(path) === 'audio' ? listingOf(dirname(path)).album : undefined),
  };
}

/** Any other loss refuses the removal. */
const WARNINGS: Partial<Record<Loss['code'], PlanWarning['code']>> = {
  link: 'breaks',
  playlist: 'breaks',
  project: 'breaks',
  album: 'breaks',
  sidecar: 'breaks',
  'hard-links': 'shared-space',
};

/** Returns the check of one step. It throws a refusal, or adds to the step's warnings. */
export function lossCheck(
  groups: MarkedGroup[],
  effect: Effect,
  places: Places,
  control: Control,
): (step: Step, group: MarkedGroup) => void {
  const marked = new Set<string>();
  for (const { files } of groups) for (const { path, keep } of files) if (!keep) marked.add(path);
  const surroundings = openSurroundings(marked);
  const looksBroken = memoize((path) => isBroken(path, control));
  const isDamaged = ({ path, damaged }: MarkedFile): boolean => damaged === true || looksBroken(path);
  let open: { group: MarkedGroup; files: Map<string, MarkedFile>; keepers: MarkedFile[] } | undefined;

  /** A keeper that goes too is judged by its own step. */
  function checkLasting(step: Step, keepers: MarkedFile[]): void {
    const placeOf = (path: string): Reason | undefined =>
      fragileFor(`${dirname(path)}\0${dirname(step.path)}`);
    const place = !marked.has(step.keeper) && placeOf(step.keeper);
    if (place && !keepers.some(({ path }) => !marked.has(path) && !placeOf(path) && stateOf(path)))
      warn(step, 'fragile-keeper', reason('keeper-in-fragile-place', { reason: place }));
  }
  const fragileFor = memoize((folders) => fragilePlace(...(folders.split('\0') as [string, string])));

  const trashed = (path: string): boolean => isTrashed(dirname(path), places.companions(path));

  return (step, group) => {
    if (open?.group !== group) {
      const files = new Map(group.files.map((file) => [file.path, file]));
      open = { group, files, keepers: keepersOf(group, marked) };
    }
    const { files, keepers } = open;
    const copy = files.get(step.path)!;
    // An exact copy from another group may be standing in for the keeper.
    const keeper = files.get(step.keeper) ?? { ...keepers[0]!, path: step.keeper, usedBy: [] };
    const damaged = step.match !== 'identical' && isDamaged(keeper) && !isDamaged(copy);
    const keepsPath = effect.keepsPath || copy.givesPlace === true;
    const isKeeperTrashed = trashed(keeper.path) && !trashed(copy.path);
    const ties = {
      otherNames: Math.min(copy.otherNames ?? 0, step.state.links - 1),
      ...(!keepsPath && {
        usedBy: surroundings.usesOf(copy.path, copy.usedBy),
        album: surroundings.stayingAlbum(copy.path),
      }),
    };
    const usedBy = ties.usedBy?.length ? surroundings.usesOf(keeper.path, keeper.usedBy) : undefined;
    // Companions and tags are compared on the disk, in families.ts and recheck.ts.
    const losses = lossesOf(
      { path: copy.path, companions: [], ties },
      { path: keeper.path, companions: [], ties: { damaged, trashed: isKeeperTrashed, usedBy } },
      keepsPath,
    );
    for (const { code, text } of losses) {
      const warning = WARNINGS[code];
      if (!warning) throw new UserError(text);
      warn(step, warning, text);
    }
    if (copy.givesPlace) {
      for (const { text } of brokenUses(surroundings.usesOf(keeper.path, keeper.usedBy)))
        warn(step, 'breaks', reason('keeper-move-breaks', { reason: text }));
    } else if (!keepsPath) checkLasting(step, keepers);
  };
}
