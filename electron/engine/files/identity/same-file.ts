/**
 * The one answer to "is this the same file?". Equal device and inode numbers do not prove it, and different
 * ones do not rule it out, so they only ever raise the question. The mount table, the folders' listings,
 * the times and, last, a marker answer it. docs/safety.md has the steps.
 */
import { lstatSync, readSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { memoize } from '../../base/collections.ts';
import { realPath, toNative } from '../../base/paths.ts';
import { DRIVE_LETTER, isDisk, type Mount } from '../../system/mounts.ts';
import { withOpen } from '../../system/read.ts';
import { isRegular, stateOf, type FileState } from '../../system/stat.ts';
import { foldName, openLocations, type Locations } from './locations.ts';
import { sendMarker, type Side, type Sighting } from './marker.ts';
import { compareTimes, haveEqualMtime, isRecent, wereMadeApart, type Times } from './times.ts';

export type PathState = { path: string } & Pick<
  FileState,
  'device' | 'inode' | 'size' | 'mtime' | 'ctime' | 'links'
>;

/** `same`: removing one path removes the other. `linked`: two hard links of one file. */
export type Sameness = 'same' | 'linked' | 'unknown' | 'different';

export interface IdentityOptions {
  /** Folders in which no marker may be made. */
  isProtected?: (folder: string) => boolean;
  /** Right before a removal: a marker is tried even where the table or the times have answered. */
  thorough?: boolean;
}

export interface Identity extends Locations {
  compare(a: PathState, b: PathState): Sameness;
  /** As `compare`, for two folders that exist. It has only the marker to go by. */
  compareFolders(a: string, b: string): Exclude<Sameness, 'linked'>;
  /** The files that a mount shows at this path, where it tells; or else the file itself. A pool may have several. */
  originsOf(file: PathState): PathState[];
  /** Whether a file here may also show on another mount, under other numbers. */
  mayBeShown(path: string): boolean;
  /** Whether the file can still be read, past the mount's cache of names. */
  isReadable(path: string): boolean;
}

const BY_WEIGHT: Sameness[] = ['same', 'linked', 'unknown', 'different'];
/** Mounts on mounts. */
const MOST_LEVELS = 4;

const hasCache = (mount: Mount): boolean => !isDisk(mount) && mount.type !== DRIVE_LETTER;

export function openIdentity({ isProtected, thorough = false }: IdentityOptions = {}): Identity {
  const locations = openLocations();
  const { mountOf, locationOf, backingOf, spellingOf } = locations;
  const folderInode = memoize((folder) => stateOf(folder)?.inode);
  const mayBeShown = (path: string): boolean => !isDisk(mountOf(path));

  function originsOf(file: PathState, level = 0): PathState[] {
    const mount = mountOf(file.path);
    if (isDisk(mount) || level === MOST_LEVELS) return [file];
    const found = backingOf(file.path).flatMap((backing) => {
      // bindfs and rclone can show a symbolic link as the file that it leads to.
      const path = stateOf(backing) && realPath(backing);
      const state = path && stateOf(path);
      return state && isRegular(state) ? [{ ...state, path }] : [];
    });
    // An overlay leaves its lower files alone, unless the top one holds only their times and mode.
    if (mount.type === 'overlay' && !mount.options.includes('metacopy=on')) found.splice(1);
    const fits = found.some(({ size, mtime }) => size === file.size && haveEqualMtime(mtime, file.mtime));
    return fits ? found.flatMap((origin) => originsOf(origin, level + 1)) : [file];
  }

  const sideOf = (folder: string): Side => ({
    folder,
    mayWrite: !isProtected?.(folder),
    isCached: hasCache(mountOf(folder)),
  });
  const sighting = memoize((key): Sighting => {
    const [from = '', to = ''] = key.split('\0');
    return sendMarker(sideOf(from), sideOf(to));
  });

  /** Through the mount first: unless they are one folder, a disk's is then often not written to. */
  function* sightings(a: string, b: string): Generator<Sighting> {
    const [first, second] = mayBeShown(a) ? [a, b] : [b, a];
    yield sighting(`${first}\0${second}`);
    yield sighting(`${second}\0${first}`);
  }

  /** Zero, or its own folder's number, shows that the numbers mean nothing on a file's drive. */
  const shareNumber = (a: PathState, b: PathState): boolean =>
    a.inode === b.inode &&
    a.inode !== 0n &&
    a.size === b.size &&
    a.mtime / 1000n === b.mtime / 1000n &&
    a.inode !== folderInode(dirname(a.path));

  const timesOf = (file: PathState): Times => ({ ...file, isFromDisk: !mayBeShown(file.path) });
  const withBirth = (file: PathState): Times & { birth: bigint } => ({
    ...timesOf(file),
    birth: lstatSync(toNative(file.path), { bigint: true }).birthtimeNs,
  });

  /** For two files of one name, whose folders may be one. */
  function prove(a: PathState, b: PathState): Sameness {
    const byTimes = compareTimes(timesOf(a), timesOf(b));
    const differ = byTimes === 'different' || wereMadeApart(withBirth(a), withBirth(b));
    if (differ && !thorough && (byTimes !== 'different' || !isRecent(a, b))) return 'different';
    let absences = 0;
    for (const found of sightings(dirname(a.path), dirname(b.path))) {
      if (found === 'seen') return 'same';
      if (found === 'absent') absences++;
      if (differ && absences > 0 && !thorough) break;
    }
    return differ || absences === 2 || (absences === 1 && byTimes !== 'equal') ? 'different' : 'unknown';
  }

  function compareOrigins(a: PathState, b: PathState): Sameness {
    const [here, there] = [locationOf(a.path), locationOf(b.path)];
    if (here === there) return 'same';
    const [mount, other] = [mountOf(a.path), mountOf(b.path)];
    const isNumbered = shareNumber(a, b);
    const isOnDisks = isDisk(mount) && isDisk(other);
    const differOnlyInCase = foldName(here) === foldName(there);
    if (isOnDisks && !isNumbered && !differOnlyInCase) return 'different';
    if (isNumbered && a.links > 1 && !differOnlyInCase && (a.device === b.device || !isOnDisks))
      return 'linked';
    if (differOnlyInCase || (isNumbered && mount === other)) {
      const [first, second] = [spellingOf(a.path), spellingOf(b.path)];
      if (!first || !second) return 'unknown';
      if (locationOf(first) === locationOf(second)) return 'same';
      if (isNumbered && a.links > 1) return 'linked';
      if (mount !== other) return prove(a, b);
    }
    // A server can show a symbolic link as the file that it leads to.
    if (foldName(basename(a.path)) !== foldName(basename(b.path)))
      return isNumbered && a.ctime === b.ctime && (hasCache(mount) || hasCache(other))
        ? 'unknown'
        : 'different';
    // Within one overlay or drive letter, as on disks, a folder has one path.
    const isPlain = isOnDisks || (mount.point === other.point && /^(overlay|drive letter)$/.test(mount.type));
    return isPlain && !(isNumbered && a.ctime === b.ctime) ? 'different' : prove(a, b);
  }

  function compare(a: PathState, b: PathState): Sameness {
    if (!mayBeShown(a.path) && !mayBeShown(b.path)) return compareOrigins(a, b);
    const [ours, theirs] = [originsOf(a), originsOf(b)];
    const answers = ours.flatMap((one) => theirs.map((other) => compareOrigins(one, other)));
    // A mount's source is only a name, which may mean another folder here than it did when it was mounted.
    if (thorough && (ours[0] !== a || theirs[0] !== b) && compareOrigins(a, b) === 'same') return 'same';
    return BY_WEIGHT.find((answer) => answers.includes(answer)) ?? 'unknown';
  }

  return {
    ...locations,
    mayBeShown,
    originsOf(file) {
      try {
        return originsOf(file);
      } catch {
        return [file];
      }
    },
    compare(a, b) {
      try {
        return compare(a, b);
      } catch {
        return 'unknown';
      }
    },
    compareFolders(a, b) {
      const found = [...sightings(a, b)];
      return found.includes('seen') ? 'same' : found.includes('absent') ? 'different' : 'unknown';
    },
    isReadable(path) {
      try {
        const mount = mountOf(path);
        if (!hasCache(mount)) return true;
        // An overlay goes on showing a file that was removed below it, and rclone one that it has a copy of.
        if (mount.type === 'overlay' && stateOf(path)?.links === 0) return false;
        const backing = /^(overlay|fuse\.rclone)$/.test(mount.type) ? backingOf(path) : [];
        if (backing.length > 0 && !backing.some(stateOf)) return false;
        withOpen(path, (fd) => readSync(fd, Buffer.alloc(1)));
        return true;
      } catch {
        return false;
      }
    },
  };
}
