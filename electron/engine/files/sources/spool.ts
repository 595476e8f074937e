/** A private temporary folder for members that a decoder needs as files. No name from an archive reaches the disk. */
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { errorCode, reasonOf, UserError } from '../../base/errors.ts';
import { makeFolders, namesOrNone, toNative } from '../../base/paths.ts';
import { isAlive } from '../../system/processes.ts';

const FOLDER = 'unpacked';

export interface Spool {
  /** Returns the path of a new file, which has the extension of `name`. After a failure, none is left. */
  write(name: string, chunks: AsyncIterable<Buffer>): Promise<string>;
  remove(path: string): void;
  close(): void;
}

/** No other member would fare better, so this ends the job. */
export class SpoolFailure extends UserError {}

function remove(path: string): void {
  try {
    rmSync(toNative(path), { recursive: true, force: true });
  } catch {
    // On Windows a decoder may still hold it. The next start tries again.
  }
}

/** Those of processes that have ended. */
export function removeStaleSpools(dataDir: string): void {
  for (const name of namesOrNone(join(dataDir, FOLDER))) {
    const owner = /^(\d+)-\w{6}$/.exec(name)?.[1];
    if (owner && !isAlive(Number(owner))) remove(join(dataDir, FOLDER, name));
  }
}

export function openSpool(dataDir: string): Spool {
  const parent = join(dataDir, FOLDER);
  let folder: string | undefined;
  let count = 0;

  function onDisk<Result>(call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      const isFull = ['ENOSPC', 'EDQUOT'].includes(errorCode(error));
      const why = isFull
        ? reason('spool-full', { folder: parent })
        : reason('spool-failed', { folder: parent, reason: reasonOf(error) });
      throw new SpoolFailure(why, { cause: error });
    }
  }

  function create(): string {
    makeFolders(parent, 0o700);
    return mkdtempSync(join(parent, `${process.pid}-`));
  }

  return {
    async write(name, chunks) {
      folder ??= onDisk(create);
      const path = join(folder, ++count + (/\.[a-z0-9]{1,12}$/i.exec(name)?.[0] ?? ''));
      const fd = onDisk(() => openSync(toNative(path), 'wx', 0o600));
      try {
        try {
          for await (const chunk of chunks)
            for (let at = 0; at < chunk.length;) at += onDisk(() => writeSync(fd, chunk, at));
        } finally {
          onDisk(() => closeSync(fd));
        }
      } catch (error) {
        remove(path);
        throw error;
      }
      return path;
    },
    remove,
    close() {
      if (folder) remove(folder);
      folder = undefined;
    },
  };
}
