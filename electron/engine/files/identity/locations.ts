/** Where a path leads, by the mount table and the folders' own listings. It reads, and asks no inode number. */
import { readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, posix, sep } from 'node:path';
import { memoize } from '../../base/collections.ts';
import { childPath, fromNative, realPath, toNative } from '../../base/paths.ts';
import { readAttribute } from '../../system/attributes.ts';
import { mountOf, readMounts, type Mount, type Mounts } from '../../system/mounts.ts';

/** Names that any drive would take for one fold alike. */
export const foldName = (name: string): string =>
  (/^[ -~]*$/.test(name) ? name : name.normalize().toUpperCase()).toLowerCase();

export interface Locations {
  mounts: Mounts;
  mountOf(path: string): Mount;
  /** The filesystem and the path within it, joined by '/'. Every bind mount of a file gives the same. */
  locationOf(path: string): string;
  /** The paths that a pool, an overlay or a mounted folder would show at this one. They need not exist. */
  backingOf(path: string): string[];
  /** The path as its folders list it. Undefined if one of them does not. */
  spellingOf(path: string): string | undefined;
}

const optionOf = ({ options }: Mount, name: string): string[] =>
  options.filter((option) => option.startsWith(`${name}=`)).map((option) => option.slice(name.length + 1));

/** The top folders of what a mount shows, in the order in which it looks through them. */
function layersOf(mount: Mount): string[] {
  const { type, source, point } = mount;
  if (type === 'overlay') {
    const lower = optionOf(mount, 'lowerdir').flatMap((list) => list.split(/(?<!\\):+/));
    return [...optionOf(mount, 'upperdir'), ...lower, ...optionOf(mount, 'lowerdir+')];
  }
  if (type === 'fuse.mergerfs') {
    const branches = readAttribute(join(point, '.mergerfs'), 'user.mergerfs.branches');
    return branches
      ? fromNative(branches)
          .replace(/=(RW|RO|NC)[^:]*/g, '')
          .split(':')
      : [];
  }
  // bindfs and rclone name the folder as their source.
  return /^(fuse|fuse\..*|macfuse|ecryptfs|nullfs)$/.test(type)
    ? [source.replace(/^:?local([{,][^:]*)?:/, '')]
    : [];
}

function realLayers(mount: Mount): string[] {
  try {
    const layers = layersOf(mount);
    return layers.every((layer) => isAbsolute(layer)) ? layers.map(realPath) : [];
  } catch {
    // They lie outside this container, or have been moved.
    return [];
  }
}

/** A share has its server's name, which two mounts of it have in common. A pool's source only looks like one. */
function filesystemOf({ type, source, filesystem }: Mount): string {
  const isRemote = /^(\/\/|[^/]+:)/.test(source) && type !== 'fuse.mergerfs';
  return isRemote ? posix.normalize(source.replace(':', ':/')) : filesystem;
}

export function openLocations(mounts = readMounts()): Locations {
  const holder = (path: string): Mount =>
    mounts.get(path) ?? (dirname(path) === path ? mountOf(mounts, path) : mountOfFolder(dirname(path)));
  const mountOfFolder: (folder: string) => Mount = memoize(holder);
  const layers = memoize((point) => realLayers(holder(point)));
  const below = (path: string, { root, point }: Mount): string =>
    posix.join(root, path.slice(point.length).replaceAll(sep, '/'));

  const locate = (path: string): string =>
    posix.join(filesystemOf(holder(path)), below(path, holder(path))).replace(/\/$/, '');
  const locationOfFolder = memoize(locate);

  const listing = memoize((folder) => {
    try {
      const names = readdirSync(toNative(folder), 'buffer').map(fromNative);
      return { names: new Set(names), folded: new Map(names.map((name) => [foldName(name), name])) };
    } catch {
      return undefined;
    }
  });
  const spellingOf: Locations['spellingOf'] = memoize((path) => {
    if (dirname(path) === path) return path;
    const folder = spellingOf(dirname(path));
    if (folder === undefined) return undefined;
    const [given, listed] = [basename(path), listing(folder)];
    // A folder that may be passed through but not listed is taken at its word.
    const name = !listed || listed.names.has(given) ? given : listed.folded.get(foldName(given));
    return name === undefined ? undefined : childPath(folder, name);
  });

  return {
    mounts,
    mountOf: holder,
    spellingOf,
    locationOf: (path) =>
      mounts.has(path) || dirname(path) === path
        ? locate(path)
        : `${locationOfFolder(dirname(path))}/${basename(path)}`,
    backingOf(path) {
      const mount = holder(path);
      return layers(mount.point)
        .map((layer) => join(layer, below(path, mount), '.').replace(/(.)\/$/, '$1'))
        .filter((backing) => holder(backing) !== mount);
    },
  };
}
