/** The files that a symbolic link or a playlist leads to, by their real paths. */
import { closeSync, constants, fstatSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Use } from '../../../shared/scan.ts';
import { UserError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { fromNative, toNative } from '../platform/native-path.ts';
import { childPath, lineage, realPath } from '../platform/paths.ts';
import { entriesOf } from './playlist.ts';

/** Over 100,000 entries. */
const MOST_BYTES = 32_000_000;

/** Folders and name. */
const LONGEST_TAIL = 6;

function readPlaylist(path: string): Buffer {
  // It may have been replaced by a pipe.
  const fd = openSync(toNative(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const stats = fstatSync(fd);
    if (stats.size > MOST_BYTES) throw new UserError(`it is larger than ${MOST_BYTES / 1e6} MB`);
    const bytes = Buffer.alloc(stats.isFile() ? stats.size : 0);
    let at = 0;
    for (let got = 1; got > 0 && at < bytes.length; at += got)
      got = readSync(fd, bytes, at, bytes.length - at, at);
    return bytes.subarray(0, at);
  } finally {
    closeSync(fd);
  }
}

function real(path: string): string[] {
  try {
    return [realPath(path)];
  } catch {
    // It leads nowhere already.
    return [];
  }
}

const loosely = (name: string): string => name.normalize('NFC').toLowerCase();

/** Returns a function that throws for a playlist which cannot be read. It yields for each entry, so that a caller can pause. */
export function targetFinder(): (use: Use) => Generator<string[]> {
  const namesIn = memoize((folder) => {
    const names = new Map<string, string[]>();
    try {
      for (const name of readdirSync(toNative(folder), 'buffer').map(fromNative))
        if (!names.get(loosely(name))?.push(name)) names.set(loosely(name), [name]);
    } catch {
      // Then only exact names are found in it.
    }
    return names;
  });
  /** A playlist from Windows or macOS may spell a name in another letter case, or with its accents apart. */
  function nearly(path: string): string[] {
    if (dirname(path) === path) return [];
    return foldersAt(dirname(path)).flatMap((folder) =>
      (namesIn(folder).get(loosely(basename(path))) ?? []).flatMap((name) => real(childPath(folder, name))),
    );
  }
  function find(path: string): string[] {
    const exact = real(path);
    return exact.length > 0 ? exact : [...new Set(nearly(resolve(path)))];
  }
  const foldersAt: (path: string) => string[] = memoize(find);

  /** A playlist from another machine has that one's paths. They end as the paths here do. */
  function byTail(entry: string, folder: string): string[] {
    const names = entry.split('/').slice(1).slice(-LONGEST_TAIL);
    const bases = [...lineage(folder)].slice(0, 3);
    for (let at = 0; at < names.length; at++) {
      // A bare name counts only beside the playlist.
      const near = at === names.length - 1 ? [folder] : bases;
      const found = near.flatMap((base) => real(join(base, ...names.slice(at))));
      if (found.length > 0) return found;
    }
    return [];
  }

  return function* ({ app, path }) {
    if (app === 'link') return yield real(path);
    for (const entry of entriesOf(path, readPlaylist(path))) {
      // Windows would ask the server that a path such as this names.
      if (/^[\\/]{2}/.test(entry) && process.platform === 'win32' && !/^[\\/]{2}/.test(path)) continue;
      const found = find(isAbsolute(entry) ? entry : childPath(dirname(path), entry));
      yield found.length === 0 && /^([a-z]:)?\//i.test(entry) ? byTail(entry, dirname(path)) : found;
    }
  };
}
