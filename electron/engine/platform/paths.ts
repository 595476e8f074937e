import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { errorCode } from '../errors.ts';
import { fromNative, toNative } from './native-path.ts';

/** `path.join` without its normalising, which costs more than the `lstat` that follows. */
export function childPath(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** A path, and its two parts where they are at hand. Cutting them from it again costs more than ranking the file does. */
export interface Placed {
  path: string;
  folder?: string;
  name?: string;
}

export const folderPart = ({ path, folder }: Placed): string =>
  folder ?? path.slice(0, path.lastIndexOf(sep));
export const namePart = ({ path, name }: Placed): string => name ?? path.slice(path.lastIndexOf(sep) + 1);

/** The path itself, then each folder above it. */
export function* lineage(path: string): Generator<string> {
  for (let at = path; ; at = dirname(at)) {
    yield at;
    if (dirname(at) === at) return;
  }
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(childPath(folder, ''));
}

/** Returns the test of whether a path is one of the roots or lies below one, by its spelling alone. */
export function within(roots: string[]): (path: string) => boolean {
  if (roots.length < 8) return (path) => roots.some((root) => isWithin(path, root));
  const set = new Set(roots);
  return (path) => [...lineage(path)].some((above) => set.has(above));
}

/** Absolute, with links resolved and, on Windows and macOS, in the letter case that is on the disk. */
export function realPath(path: string): string {
  // Not through `resolve` first: that would take `link/..` for the folder that holds the link.
  return resolve(fromNative(realpathSync.native(toNative(path), 'buffer')));
}

/** Like `resolve`, which would lose the stray bytes of a working folder that is not UTF-8. */
export function absolutePath(path: string): string {
  return process.cwd().includes('\uFFFD') ? resolve(realPath('.'), path) : resolve(path);
}

/** Makes a folder and those above it. Node's own `recursive` never returns where a folder exists yet takes no new ones, as /proc does. */
export function makeFolders(folder: string, mode?: number): void {
  if (existsSync(toNative(folder))) return;
  if (dirname(folder) !== folder) makeFolders(dirname(folder), mode);
  try {
    mkdirSync(toNative(folder), { mode });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}
