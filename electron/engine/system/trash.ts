/**
 * Each system's trash is a folder on the file's own volume, so trashing is a rename to a place that the
 * journal knows beforehand. The systems' own calls do not say where a file went, and on Windows they
 * delete it for good when the bin will not take it.
 */
import { accessSync, constants, existsSync, lstatSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, extname, isAbsolute, join, relative } from 'node:path';
import { lineage, pathBytes, realPath, toNative } from '../base/paths.ts';
import { binFolder, binRoom, binSlots } from './recycle-bin.ts';

export interface TrashSlot {
  stored: string;
  /** The file from which the system learns where it came from. */
  label?: { path: string; content: Buffer };
}

/** `token` is unique to this file of this clean-up. */
export type Trash = (file: { path: string; size: number }, token: string) => TrashSlot;

/** The folder itself or the nearest above it that exists. */
function nearest(folder: string): string {
  return realPath([...lineage(folder)].find((path) => existsSync(toNative(path))) ?? folder);
}

function isWritable(folder: string): boolean {
  try {
    accessSync(toNative(folder), constants.W_OK | constants.X_OK);
    return lstatSync(toNative(folder)).isDirectory();
  } catch {
    return false;
  }
}

/** Ours, or yet to be made by us. A link or another user's folder could hand the files to anyone. */
function isUsable(folder: string): boolean {
  const stats = lstatSync(toNative(folder), { throwIfNoEntry: false });
  return stats ? stats.uid === process.getuid?.() && isWritable(folder) : isWritable(nearest(folder));
}

/** Short enough to leave room for the token and `.trashinfo` within 255 bytes. */
function uniqueName(path: string, token: string): string {
  const extension = [...extname(path)].slice(0, 10).join('');
  return `${[...basename(path, extension)].slice(0, 40).join('')}.${token}${extension}`;
}

/** The FreeDesktop.org Trash specification, 1.0. */
function trashInfo(path: string, now: Date): Buffer {
  const escaped = pathBytes(path)
    .toString('latin1')
    .replace(/[^\w./~-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
  const localTime = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
  return Buffer.from(`[Trash Info]\nPath=${escaped}\nDeletionDate=${localTime}\n`);
}

/** The FreeDesktop.org trash of the volume that holds the user's data. */
export function homeTrash(): string {
  const { XDG_DATA_HOME = '' } = process.env;
  return join(isAbsolute(XDG_DATA_HOME) ? XDG_DATA_HOME : join(homedir(), '.local', 'share'), 'Trash');
}

function freedesktopTrash(volume: string, volumeOf: (folder: string) => string): Trash | undefined {
  const home = homeTrash();
  const shared = lstatSync(toNative(join(volume, '.Trash')), { throwIfNoEntry: false });
  const isSticky = shared?.isDirectory() && shared.mode & 0o1000;
  const uid = process.getuid?.();
  const onVolume = [...(isSticky ? [join(volume, '.Trash', `${uid}`)] : []), join(volume, `.Trash-${uid}`)];
  const folder = (volumeOf(nearest(home)) === volume ? [home] : onVolume).find(isUsable);
  if (!folder) return undefined;
  return ({ path }, token) => {
    const name = uniqueName(path, token);
    const content = trashInfo(folder === home ? path : relative(volume, path), new Date());
    return {
      stored: join(folder, 'files', name),
      label: { path: join(folder, 'info', `${name}.trashinfo`), content },
    };
  };
}

/** Finder keeps what Put Back needs in a private file, so these come back through Undo. */
function macTrash(volume: string, volumeOf: (folder: string) => string): Trash | undefined {
  const isHome = volumeOf(realPath(homedir())) === volume;
  const parent = isHome ? homedir() : join(volume, '.Trashes');
  if (!isWritable(parent)) return undefined;
  const folder = join(parent, isHome ? '.Trash' : `${process.getuid?.()}`);
  return ({ path }, token) => ({ stored: join(folder, uniqueName(path, token)) });
}

/** Undefined when the volume has no trash that we may use. It changes nothing on the disk. */
export function trashOf(volume: string, volumeOf: (folder: string) => string): Trash | undefined {
  if (process.platform === 'win32') {
    const folder = binFolder(volume);
    return folder && isWritable(folder) ? binSlots(folder) : undefined;
  }
  return (process.platform === 'darwin' ? macTrash : freedesktopTrash)(volume, volumeOf);
}

/** How many more bytes the trash takes before the system deletes from it. Negative if it is switched off. */
export const roomInTrash = (volume: string): number =>
  process.platform === 'win32' ? binRoom(volume) : Infinity;
