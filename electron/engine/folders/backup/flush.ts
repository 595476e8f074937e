/** A copy that was made a moment ago may be in memory alone, where a power cut would end it. */
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, reasonOf } from '../../errors.ts';
import { pathStateOf } from '../../identity/aliases.ts';
import type { Identity } from '../../identity/same-file.ts';
import { isRecent } from '../../identity/times.ts';
import { hasStableInodes } from '../../platform/mounts.ts';
import { toNative } from '../../platform/native-path.ts';
import { lineage } from '../../platform/paths.ts';
import type { Control } from '../../threads/control.ts';
import { drain } from '../../threads/drain.ts';
import type { FileTable } from '../../walk/file-table.ts';

/** As many as Node has threads for. */
const AT_ONCE = 4;

/** Where nothing can be written, or nothing be flushed, nothing is waiting either. */
const NOTHING_TO_FLUSH = ['EINVAL', 'EROFS', 'ENOTSUP', 'ENOSYS', 'EBADF', 'EPERM', 'EACCES', 'EISDIR'];

async function flush(path: string): Promise<void> {
  try {
    // Windows flushes only through a handle that may write.
    const handle = await open(toNative(path), process.platform === 'win32' ? 'r+' : 'r');
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!NOTHING_TO_FLUSH.includes(errorCode(error))) throw error;
  }
}

/** Flushes those of the files that may be new, with the folders above them. Returns the reason for each that failed. */
export async function flushFiles(
  identity: Identity,
  table: FileTable,
  files: number[],
  control: Control,
): Promise<Map<number, string>> {
  const failures = new Map<number, string>();
  const folders = new Map<string, Promise<void>>();

  async function flushFile(file: number): Promise<void> {
    const state = pathStateOf(table, file);
    const mount = identity.mountOf(state.path);
    // Where there is no change time, a new copy looks as old as its original.
    if (!isRecent(state) && (hasStableInodes(mount) || state.ctime !== state.mtime)) return;
    await control.breathe();
    try {
      await flush(state.path);
      for (const folder of lineage(dirname(state.path))) {
        const earlier = folders.get(folder);
        if (!earlier) folders.set(folder, flush(folder));
        await folders.get(folder);
        if (earlier || folder === mount.point) break;
      }
    } catch (error) {
      failures.set(file, `it could not be flushed to its drive: ${reasonOf(error)}`);
    }
  }

  let next = 0;
  await drain(AT_ONCE, () => (next < files.length ? flushFile(files[next++]!) : undefined));
  return failures;
}
