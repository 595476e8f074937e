/**
 * Linux takes at most 4,096 bytes of path in one call, yet folders nest deeper. Node has no `openat`,
 * so a longer path is reached from an open folder, through /proc.
 */
import { isUtf8 } from 'node:buffer';
import { closeSync, constants, existsSync, mkdirSync, openSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { hasStrayBytes } from '../../../shared/path-text.ts';
import { treatAsarAsFiles } from './asar.ts';
import { errorCode } from './errors.ts';

const LONGEST = 4000;
const SLASH = 0x2f;

/** A shortened path is good until this many more folders have been opened. */
const MOST_OPEN = 64;
const openFolders: number[] = [];

export function mayBeTooLong(path: string): boolean {
  return path.length > LONGEST / 3 && process.platform === 'linux';
}

function shorten(path: Buffer): Buffer {
  if (path.length <= LONGEST) return path;
  const cut = path.lastIndexOf(SLASH, LONGEST);
  let folder: number;
  try {
    folder = openSync(path.subarray(0, cut), constants.O_RDONLY | constants.O_DIRECTORY);
  } catch {
    // The caller's own call then fails, in the place where it expects failures.
    return path;
  }
  if (openFolders.push(folder) > MOST_OPEN) openFolders.splice(0, 1).forEach((oldest) => closeSync(oldest));
  return shorten(Buffer.concat([Buffer.from(`/proc/self/fd/${folder}`), path.subarray(cut)]));
}

/** For a thread that may be ended: nothing else would close them. */
export function closeLongFolders(): void {
  for (const folder of openFolders.splice(0)) closeSync(folder);
}

// Here, since every thread that touches a user's files loads this module first.
treatAsarAsFiles();

const ESCAPE = 0xdc00;

/** The exact bytes of a path. */
export function pathBytes(path: string): Buffer {
  if (!hasStrayBytes(path)) return Buffer.from(path);
  return Buffer.concat(
    Array.from(path, (character) =>
      hasStrayBytes(character) ? Buffer.of(character.charCodeAt(0) & 0xff) : Buffer.from(character),
    ),
  );
}

/** A path as SQLite holds it: text, or its bytes when they are not text. */
export function toStored(path: string): string | Buffer {
  return hasStrayBytes(path) ? pathBytes(path) : path;
}

/** What to hand to `fs` for a path, at once. Every path goes through here on its way out. */
export function toNative(path: string): string | Buffer {
  return mayBeTooLong(path) ? shorten(pathBytes(path)) : toStored(path);
}

/** A path as `fs` or SQLite gave it. */
export function fromNative(native: string | Buffer): string {
  if (typeof native === 'string') return native;
  if (isUtf8(native)) return native.toString();
  let path = '';
  for (let at = 0; at < native.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(native.subarray(at, at + count)));
    path += length
      ? native.toString('utf8', at, at + length)
      : String.fromCharCode(ESCAPE + native.readUInt8(at));
    at += length ?? 1;
  }
  return path;
}

/** The names in a folder, or none if it cannot be listed. */
export function namesOrNone(folder: string): string[] {
  try {
    return readdirSync(toNative(folder), 'buffer').map(fromNative);
  } catch {
    return [];
  }
}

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

export const byPath = (a: { path: string }, b: { path: string }): number => (a.path < b.path ? -1 : 1);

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

/** Without asking the drive's driver for the final name, which some RAM and virtual drives of Windows cannot give. */
export function realPathByListing(path: string): string {
  const spelled = (real: string): string => {
    if (dirname(real) === real) return real.replace(/^[a-z]:/, (letter) => letter.toUpperCase());
    const [folder, name] = [spelled(dirname(real)), basename(real)];
    const names = namesOrNone(folder).filter((other) => other.toLowerCase() === name.toLowerCase());
    return childPath(folder, names.length === 1 ? names[0]! : name);
  };
  return spelled(realpathSync(path));
}

/** Absolute, with links resolved and, on Windows and macOS, in the letter case that is on the disk. */
export function realPath(path: string): string {
  try {
    // Not through `resolve` first: that would take `link/..` for the folder that holds the link.
    return resolve(fromNative(realpathSync.native(toNative(path), 'buffer')));
  } catch (error) {
    if (process.platform !== 'win32') throw error;
    return realPathByListing(path);
  }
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
