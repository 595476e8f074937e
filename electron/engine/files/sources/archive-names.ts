/** Archives as their names and paths show them. Every scan loads this, so it imports nothing heavy. */
import { lstatSync } from 'node:fs';
import { dirname } from 'node:path';
import { lineage, toNative } from '../../base/paths.ts';

const ARCHIVE =
  /\.(zipx?|z\d\d|tar|tgz|tbz2?|txz|tzst|tar\.(gz|bz2|xz|zst|lz|lzma|z)|7z|rar|cab|lzh|sitx?|(7z|zip)\.\d{3})$/i;

/** Also true for the kinds that are only named as unsupported. */
export const isArchiveName = (name: string): boolean =>
  ARCHIVE.test(name) && !/(^|[\\/])\._[^\\/]*$/.test(name);

function isFile(path: string): boolean {
  try {
    return lstatSync(toNative(path)).isFile();
  } catch {
    return false;
  }
}

/** The archive on disk that a path leads into, if it is a member's. */
export const archiveAbove = (path: string): string | undefined =>
  [...lineage(dirname(path))].find((above) => isArchiveName(above) && isFile(above));
