import { closeSync, constants, openSync, readlinkSync } from 'node:fs';
import { sep } from 'node:path';
import { fromNative, toNative } from '../platform/native-path.ts';
import { realFolder } from './real-folder.ts';

const DEEP = 32;

/** The path under which Linux knows the open folder. */
function openedAs(folder: string): string | undefined {
  try {
    const fd = openSync(toNative(folder), constants.O_RDONLY | constants.O_DIRECTORY);
    try {
      return fromNative(readlinkSync(`/proc/self/fd/${fd}`, 'buffer'));
    } finally {
      closeSync(fd);
    }
  } catch {
    return undefined;
  }
}

/** `realFolder`, whose time grows with the square of the depth, with a short cut for deep folders that are real. */
export function realFolderAtAnyDepth(folder: string): string {
  const isDeep = process.platform === 'linux' && folder.split(sep, DEEP).length === DEEP;
  return isDeep && openedAs(folder) === folder ? folder : realFolder(folder);
}
