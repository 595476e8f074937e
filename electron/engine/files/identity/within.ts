/** Whether a file or folder lies in one of some folders, by whatever route it is reached. */
import { basename, dirname, join } from 'node:path';
import { memoize } from '../../base/collections.ts';
import { childPath, isWithin, lineage } from '../../base/paths.ts';
import { isDirectory, stateOf, type FileState } from '../../system/stat.ts';
import { foldName } from './locations.ts';
import type { Identity, PathState } from './same-file.ts';

export interface Area {
  /** `unknown` if the file may be one that lies there. */
  holdsFile(file: PathState): boolean | 'unknown';
  /** Whether a new file in this folder, which exists, might come to lie there. */
  holdsFolder(folder: string): boolean;
}

function stateIfAny(path: string): FileState | undefined {
  try {
    return stateOf(path);
  } catch {
    return undefined;
  }
}

function* locationsAbove(location: string): Generator<string> {
  for (let end = location.length; end > 0; end = location.lastIndexOf('/', end - 1))
    yield location.slice(0, end);
}

/** `roots` are real paths, of folders or files. What is mounted below one lies in it too. */
export function areaOf(identity: Identity, roots: string[]): Area {
  const { locationOf, backingOf, spellingOf, mayBeShown, mountOf } = identity;
  const states = new Map(roots.map((root) => [root, stateIfAny(root)]));
  const folders = roots.filter((root) => isDirectory(states.get(root) ?? { mode: 0 }));
  const mounted = [...identity.mounts.keys()].filter((point) =>
    folders.some((root) => isWithin(point, root)),
  );
  const withBacking = (path: string, levels = 4): string[] => [
    path,
    ...(levels > 0 ? backingOf(path).flatMap((backing) => withBacking(backing, levels - 1)) : []),
  ];
  const tops = [...new Set([...folders, ...mounted])].flatMap((top) => withBacking(top));
  const located = new Map([...roots, ...tops].map((top) => [locationOf(top), top]));
  const folded = new Map(Array.from(located, ([location, top]) => [foldName(location), top]));
  const numberOf = ({ device, inode, mtime }: PathState | FileState): string => `${device} ${inode} ${mtime}`;
  const numbered = new Map([...states].flatMap(([root, state]) => (state ? [[numberOf(state), root]] : [])));

  function isLocated(path: string): boolean {
    const above = [...locationsAbove(locationOf(path))];
    if (above.some((location) => located.has(location))) return true;
    const top = above.map((location) => folded.get(foldName(location))).find(Boolean);
    if (top === undefined) return false;
    // They differ in letter case alone, which makes two folders on some drives and one on others.
    const [spelt, speltTop] = [spellingOf(path), spellingOf(top)];
    return !spelt || !speltTop || [...locationsAbove(locationOf(spelt))].includes(locationOf(speltTop));
  }

  /** Folders of the area that this one may be: those whose path from a top ends as its own does. */
  const namesakesOf = memoize((folder): string[] => {
    const above = [...lineage(folder)];
    const isNumbered = above.some((path) => {
      const state = stateIfAny(path);
      return state && numbered.has(numberOf(state));
    });
    const isShown = (path: string): boolean => mayBeShown(path) && backingOf(path).length === 0;
    return tops
      .filter(
        (top) =>
          isNumbered ||
          ((isShown(top) || isShown(folder)) &&
            (mountOf(top) !== mountOf(folder) || mountOf(top).type !== 'overlay')),
      )
      .flatMap((top) => above.map((path) => join(top, folder.slice(path.length))))
      .filter((path) => isDirectory(stateIfAny(path) ?? { mode: 0 }));
  });

  return {
    holdsFile(file) {
      if (roots.length === 0) return false;
      if ([file, ...identity.originsOf(file)].some(({ path }) => isLocated(path))) return true;
      const named = numbered.get(numberOf(file));
      const others = namesakesOf(dirname(file.path)).map((folder) => childPath(folder, basename(file.path)));
      const answers = [...(named ? [named] : []), ...others].flatMap((path) => {
        const state = stateIfAny(path);
        if (state?.size !== file.size) return [];
        const answer = identity.compare(file, { ...state, path });
        // A hard link of a file that was named itself shares its fate.
        return answer === 'linked' && path === named ? 'same' : answer;
      });
      return answers.includes('same') || (answers.includes('unknown') && 'unknown');
    },
    holdsFolder: (folder) =>
      withBacking(folder).some(isLocated) ||
      namesakesOf(folder).some((other) => identity.compareFolders(folder, other) === 'same'),
  };
}
