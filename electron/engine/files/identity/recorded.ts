/**
 * Tells which entries of a catalog are the source's own files. Where the catalog's folder can be reached,
 * `Identity` answers. Where it cannot, the recorded numbers and times are all there is, and doubt is enough.
 */
import { hostname } from 'node:os';
import { basename, join } from 'node:path';
import { within } from '../../base/paths.ts';
import { hasStableInodes } from '../../system/mounts.ts';
import { stateOf } from '../../system/stat.ts';
import { isSizeMark, volumeOf } from '../../system/volumes.ts';
import { volumesOf, type FileTable } from '../file-table.ts';
import { pathStateOf } from './aliases.ts';
import type { Identity, PathState, Sameness } from './same-file.ts';
import { areaOf } from './within.ts';

export type Recorded = Pick<PathState, 'path' | 'size' | 'inode' | 'mtime' | 'ctime'>;

export interface Recording {
  machine: string;
  root: string;
  /** The volume's mark, and the root's path within the volume. */
  volume: string;
  place: string;
}

/** What a catalog keeps of a file: the numbers of the disk behind a mount, since they outlast the mount. */
export function recordOf(identity: Identity, table: FileTable, file: number): Omit<Recorded, 'path'> {
  const shown = pathStateOf(table, file);
  const { inode, mtime, ctime } = identity.originsOf(shown)[0] ?? shown;
  return { size: shown.size, inode, mtime, ctime };
}

const [ON_DISK, SHOWN] = [' disk', ' shown'];

/** A disk and a mount that shows it have one size, so such a mark also says which of the two gave the numbers. */
export function recordedMark(identity: Identity, mark: string, table: FileTable, files: number[]): string {
  if (!isSizeMark(mark)) return mark;
  const isShown = (file: number): boolean =>
    identity.originsOf(pathStateOf(table, file)).some(({ path }) => identity.mayBeShown(path));
  return mark + (files.some(isShown) ? SHOWN : ON_DISK);
}

/** SMB does not pass nanoseconds on. */
const timesKey = ({ size, mtime, ctime }: Recorded): string => [size, mtime / 1000n, ctime / 1000n].join();
/** No copy has its original's number and change time. */
const stateKey = (file: Recorded): string => `${file.inode || basename(file.path)},${timesKey(file)}`;
/** For mounts that number files anew. */
const nameKey = (file: Recorded): string => `${basename(file.path)},${timesKey(file)}`;
/** These outlast a move, a new link and a change of mode. */
const inodeKey = ({ size, inode, mtime }: Recorded): string => [inode, size, mtime].join();
const mtimeKey = ({ size, mtime }: Recorded): string => [size, mtime / 1000n].join();
const namedMtimeKey = (file: Recorded): string => `${basename(file.path)},${mtimeKey(file)}`;

/** Two cards of one size have the same mark of this kind. */
const isWeak = (mark: string): boolean => mark === '' || isSizeMark(mark);

/** As FAT and exFAT give them, to the original and to every copy. */
const hasFatTimes = ({ mtime, ctime }: Recorded): boolean => mtime === ctime && mtime % 10_000_000n === 0n;

/** Drives take turns at one mount point, so its path alone does not make a catalog the source's own. */
function mayBeWhereItWas({ machine, root, volume }: Recording): boolean {
  if (machine !== hostname()) return false;
  const now = volumeOf(root);
  return !now || now.marks.includes(volume) || isWeak(now.mark) || isWeak(volume);
}

/** Returns the function that answers for each of a catalog's entries, whose paths are relative. */
export function ownEntryFinder(
  identity: Identity,
  source: { roots: string[]; table: FileTable; files: number[] },
): (catalog: Recording, entries: Recorded[]) => Exclude<Sameness, 'linked'>[] {
  const shown = source.files.map((file) => pathStateOf(source.table, file));
  const files = [...new Set(shown.flatMap((file) => [file, ...identity.originsOf(file)]))];
  const byState = new Map(files.map((file) => [stateKey(file), file]));
  const [names, inodes, mtimes, namedMtimes] = [nameKey, inodeKey, mtimeKey, namedMtimeKey].map(
    (keyOf) => new Set(files.map(keyOf)),
  );
  const volumes = volumesOf(source.table);
  const [isInSource, area] = [within(source.roots), areaOf(identity, source.roots)];

  function answerAt(path: string, size: number): Exclude<Sameness, 'linked'> | undefined {
    if (isInSource(path)) return 'same';
    try {
      const state = stateOf(path);
      if (state?.size !== size) return undefined;
      const isHeld = area.holdsFile({ ...state, path });
      return isHeld === 'unknown' ? isHeld : isHeld ? 'same' : 'different';
    } catch {
      return undefined;
    }
  }

  return (catalog, entries) => {
    // Catalogs that were recorded without either ending may be of a disk or of a mount.
    const ending = [ON_DISK, SHOWN].find((one) => catalog.volume.endsWith(one)) ?? '';
    const mark = catalog.volume.slice(0, catalog.volume.length - ending.length);
    const mounts = volumes.filter(({ marks }) => marks.includes(mark));
    const isVague = isWeak(catalog.volume);
    const renumbers = mounts.some(({ point }) => !hasStableInodes(identity.mountOf(point)));
    // Wherever the catalog's folder may be now.
    const roots = new Set(mounts.map(({ point }) => join(point, catalog.place)));
    if (mayBeWhereItWas(catalog)) roots.add(catalog.root);
    for (const entry of entries) {
      // One untouched file shows where a renamed or shared folder is now, and so gives the rest away.
      const [file, tail] = [byState.get(stateKey(entry)), join('/', entry.path)];
      if (file?.links === 1 && file.path.endsWith(tail)) roots.add(file.path.slice(0, 1 - tail.length));
    }
    const places = [...roots];
    return entries.map((entry) => {
      if (byState.has(stateKey(entry))) return 'same';
      if ((mounts.length > 0 || isVague) && entry.inode !== 0n && inodes?.has(inodeKey(entry))) return 'same';
      const answers = places.map((root) => answerAt(join(root, entry.path), entry.size));
      const answer = (['same', 'unknown', 'different'] as const).find((one) => answers.includes(one));
      if (answer) return answer;
      if (renumbers && mtimes?.has(mtimeKey(entry))) return 'unknown';
      if (!isVague || ending === ON_DISK) return 'different';
      const hidesCtime = entry.ctime === entry.mtime && (ending === SHOWN || mounts.length > 0);
      const mayBeOwn = hidesCtime
        ? namedMtimes?.has(namedMtimeKey(entry))
        : !hasFatTimes(entry) && names?.has(nameKey(entry));
      return mayBeOwn ? 'unknown' : 'different';
    });
  };
}
