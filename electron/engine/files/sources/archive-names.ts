/** Archives as their names and paths show them. Every scan loads this, so it imports nothing heavy. */
import { lstatSync } from 'node:fs';
import { dirname } from 'node:path';
import { isArchiveName } from '../../../../shared/media.ts';
import { lineage, toNative } from '../../base/paths.ts';

export { isArchiveName };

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
