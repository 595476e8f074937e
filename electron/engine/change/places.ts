/** What a clean-up needs to know of the folders that files lie in. Each folder is looked at once. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { memoize } from '../base/collections.ts';
import { fromNative, isWithin, lineage, toNative, within } from '../base/paths.ts';
import { companionsAmong, type Companion } from '../files/companions.ts';
import { openIdentity, type Identity } from '../files/identity/same-file.ts';
import { areaOf } from '../files/identity/within.ts';
import { surroundingsFinder } from '../files/passed-over.ts';
import { readSidecar, type Sidecar } from '../formats/metadata/sidecar.ts';
import { realFolderAtAnyDepth, stateOf, toState, type FileState } from '../system/stat.ts';
import { homeTrash } from '../system/trash.ts';

export interface Places {
  /** Under a protected path by whatever route, or part of another program's library. */
  isProtected(path: string, state: FileState): boolean | 'unknown';
  identity: Identity;
  /** Whether a link, or another spelling, leads to this folder. */
  isIndirect(folder: string): boolean;
  /** Why a file here may vanish by itself. */
  unsafeLocationReason(folder: string): Reason | undefined;
  /** The top folder of the volume. A file can be renamed or linked only below it. */
  volume(folder: string): string;
  /** Whether some volume is where this path's was. An unplugged drive may leave an empty folder behind. */
  isPluggedIn(file: { path: string; volume: string }): boolean;
  companions(path: string): Companion[];
  /** Undefined unless it is a sidecar whose facts can be read. */
  sidecar(path: string): (Sidecar & { bytes: Buffer; state: FileState }) | undefined;
  /** The name of a file that has this one as a sidecar. */
  ownerOf(path: string): string | undefined;
}

/** `thorough` is for right before a removal: see `IdentityOptions`. */
export function openPlaces(protect: string[], thorough = false): Places {
  const trash = homeTrash();
  const real = memoize(realFolderAtAnyDepth);
  const state = memoize((path) => toState(statSync(toNative(path), { bigint: true })));
  const guarded = protect.flatMap((path) => {
    try {
      return [...new Set([path, real(path)])];
    } catch {
      // What is not there still protects by its name.
      return [path];
    }
  });
  const isNamed = within(guarded);
  const identity = openIdentity({ isProtected: isNamed, thorough });
  const { mounts } = identity;
  const area = areaOf(identity, guarded);
  const surroundings = surroundingsFinder();
  const isProtectedFolder = memoize((folder) =>
    [folder, real(folder)].some((path) => isNamed(path) || surroundings(path).whole !== undefined),
  );
  const volume: (folder: string) => string = memoize((folder) => {
    const parent = dirname(folder);
    const isTop = parent === folder || mounts.has(folder) || state(parent).device !== state(folder).device;
    return isTop ? folder : volume(parent);
  });
  const companionsIn = memoize((folder) =>
    companionsAmong(readdirSync(toNative(folder), 'buffer').map(fromNative)),
  );
  const ownersIn = memoize(
    (folder) =>
      new Map(
        [...companionsIn(folder)].flatMap(([owner, companions]) =>
          companions.map(({ name }) => [name, owner] as const),
        ),
      ),
  );

  return {
    identity,
    isProtected: (path, file) => isProtectedFolder(dirname(path)) || area.holdsFile({ ...file, path }),
    isIndirect: (folder) => real(folder) !== folder,
    unsafeLocationReason: memoize((folder) =>
      isWithin(folder, trash) ? reason('trash-folder') : surroundings(folder).unsafe,
    ),
    volume,
    isPluggedIn(file) {
      const nearest = [...lineage(dirname(file.path))].find((folder) => stateOf(folder));
      return nearest !== undefined && isWithin(volume(nearest), file.volume);
    },
    companions: (path) => companionsIn(dirname(path)).get(basename(path)) ?? [],
    sidecar: memoize((path) => {
      try {
        const before = stateOf(path);
        const read = before && readSidecar(path);
        return read && { ...read, state: before };
      } catch {
        // It is then compared by its bytes, as any other companion is.
        return undefined;
      }
    }),
    ownerOf: (path) =>
      kindByName(path) === 'other' ? ownersIn(dirname(path)).get(basename(path)) : undefined,
  };
}

/** The outermost scanned folder that holds this one, as far as the volume reaches. Without one, the folder itself. */
export function baseFinder(roots: string[], places: Places): (folder: string) => string {
  const rootSet = new Set(roots);
  return memoize((folder) => {
    const root = [...lineage(folder)].findLast((above) => rootSet.has(above)) ?? folder;
    const volume = places.volume(folder);
    return isWithin(root, volume) ? root : volume;
  });
}
