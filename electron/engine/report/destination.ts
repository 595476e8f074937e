import { access, constants, lstat, readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { errorCode, reasonOf, UserError } from '../errors.ts';
import { fromNative, toNative } from '../platform/native-path.ts';
import { checkNewName, checkReplaceable } from './replaceable.ts';

export type Destination =
  | { type: 'standard'; stream: 'stdout' | 'stderr' }
  /** A device, a FIFO or an open descriptor: written to, never replaced. */
  | { type: 'device'; path: string }
  /** `mode` is that of the file to be replaced, if there is one. */
  | { type: 'file'; path: string; mode?: number };

const DESCRIPTOR = /^\/(?:dev|proc\/\d+)\/fd\/(\d+)$/;
const DATABASE_NAME = /\.(?:db|sqlite3?)(?:-wal|-shm|-journal)?$/i;
/** As many as Linux follows. */
const MAX_LINKS = 40;

export function cannotWrite(path: string, error: unknown): UserError {
  return new UserError(`cannot write ${path}: ${reasonOf(error)}`, { cause: error });
}

async function follow(given: string, linksLeft: number): Promise<Destination> {
  if (given.endsWith('/') || given.endsWith(sep)) throw new Error('it is a folder');
  const folder = fromNative(await realpath(toNative(dirname(given)), 'buffer'));
  const path = join(folder, basename(given));

  // Behind /dev/stdout may lie a file that the shell opened, perhaps to append to it.
  const descriptor = DESCRIPTOR.exec(path)?.[1];
  if (descriptor === '1') return { type: 'standard', stream: 'stdout' };
  if (descriptor === '2') return { type: 'standard', stream: 'stderr' };

  const found = await (descriptor ? stat : lstat)(toNative(path)).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOENT' || descriptor) throw error;
  });
  if (found?.isSymbolicLink()) {
    if (linksLeft === 0) throw new Error('its symbolic links form a loop');
    const target = fromNative(await readlink(toNative(path), 'buffer'));
    // Not `join`, which would drop a `..` that follows another link.
    return follow(isAbsolute(target) ? target : folder + sep + target, linksLeft - 1);
  }
  if (found?.isDirectory()) throw new Error('it is a folder');
  if (found) await access(toNative(path), constants.W_OK);
  if (found && (descriptor || !found.isFile())) return { type: 'device', path };

  if (DATABASE_NAME.test(path)) throw new Error('that is the name of a database; choose another');
  await (found ? checkReplaceable(path) : checkNewName(path));
  return { type: 'file', path, mode: found ? found.mode & 0o777 : undefined };
}

/** Where output named `path` really goes. Refuses what cannot be, or must not be, written. */
export async function findDestination(path: string): Promise<Destination> {
  if (process.platform === 'win32' && /^(?:\\\\\.\\)?nul$/i.test(path)) {
    return { type: 'device', path: '\\\\.\\nul' };
  }
  try {
    return await follow(path, MAX_LINKS);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
