/** Whether a folder is fit to take copies of the sources' files. */
import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { reason } from '../../../shared/reason.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import { absolutePath, lineage, toNative } from '../base/paths.ts';
import { openIdentity, type Identity } from '../files/identity/same-file.ts';
import { areaOf } from '../files/identity/within.ts';
import { surroundingsFinder } from '../files/passed-over.ts';
import { isDirectory, realFolder, stateOf } from '../system/stat.ts';

/** The folders that are still to be made for this one, deepest first. */
export const absentFolders = (folder: string): string[] =>
  [...lineage(folder)].filter((above) => !existsSync(toNative(above)));

/** Returns the test that gives a folder's real path, or throws if a copy there would be no backup. */
export function destinationTest(identity: Identity, sources: string[]): (folder: string) => string {
  const area = areaOf(identity, sources);
  const surroundingsOf = surroundingsFinder();
  return (folder) => {
    const highest = absentFolders(folder).at(-1);
    const existing = highest === undefined ? folder : dirname(highest);
    const real = realFolder(existing);
    if (!isDirectory(stateOf(real) ?? { mode: 0 })) throw new UserError(reason('destination-not-folder'));
    if (area.holdsFolder(real)) throw new UserError(reason('destination-in-source'));
    const path = join(real, relative(existing, folder));
    const unsafe = surroundingsOf(path).unsafe;
    if (unsafe) throw new UserError(reason('destination-unsafe', { reason: unsafe }));
    return path;
  };
}

export function resolveDestination(sources: string[], folder: string): string {
  try {
    return destinationTest(openIdentity(), sources)(absolutePath(folder));
  } catch (error) {
    throw new UserError(reason('bad-destination', { folder, reason: reasonOf(error) }));
  }
}
