/** What systems strew about, and what the user has already thrown away. No comparison of folders counts it. */
import { basename } from 'node:path';
import { BIN, folderReason, QUARANTINE_FOLDER } from '../walk/passed-over.ts';

const LITTER_FILE = /^(\.ds_store|thumbs\.db|desktop\.ini|\._.*|\.trashed-.*)$/is;

export const isLitterFile = (name: string): boolean => LITTER_FILE.test(name);

/** For a path that a scan did not examine. A snapshot is not litter: it may hold the last copy of a file. */
export function isLitter(path: string): boolean {
  const name = basename(path);
  return (
    isLitterFile(name) ||
    name === QUARANTINE_FOLDER ||
    name.toLowerCase() === '@eadir' ||
    folderReason(path) === BIN
  );
}
