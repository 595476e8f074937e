/** Lists, reads and hashes files for the backup check and for catalogs. The caches are written, and no results. */
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { drain, type Control } from '../../base/control.ts';
import { errorCode, reasonOf } from '../../base/errors.ts';
import { lineage, toNative } from '../../base/paths.ts';
import { sizeOf, type FileTable } from '../../files/file-table.ts';
import { createHashTable, digestOf, type Extent } from '../../files/hash-table.ts';
import { pathStateOf } from '../../files/identity/aliases.ts';
import type { Identity } from '../../files/identity/same-file.ts';
import { isRecent } from '../../files/identity/times.ts';
import { hashFiles } from '../../match/exact/hash-files.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import { openWriteQueue, type WriteQueue } from '../../store/cache/facts.ts';
import { openHashCache } from '../../store/cache/hashes.ts';
import type { Library } from '../../store/library.ts';
import { createMeter, type Job, type Watch } from '../../system/job.ts';
import { hasStableInodes } from '../../system/mounts.ts';
import { openPool } from '../../system/worker-pool.ts';

const TICK_MS = 150;
/** Scans are numbered from 1. */
const NO_SCAN = 0;
/** The BLAKE3 of no bytes. */
const EMPTY_HASH = 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262';

export interface Reading {
  library: Library;
  job: Job;
  writes: WriteQueue;
}

/** What was hashed stays in the cache, also after Cancel. */
export async function whileReading<Result>(
  library: Library,
  { control, onProgress }: Watch,
  work: (reading: Reading) => Promise<Result>,
): Promise<Result> {
  const summary = { files: 0, bytes: 0, emptyFiles: 0, notMedia: 0, excluded: 0 };
  const writes = openWriteQueue(library);
  const meter = createMeter(control);
  const job: Job = { control, pool: openPool(control), meter, summary, dataDir: library.dataDir, skip() {} };
  let failure: { error: unknown } | undefined;
  const timer = setInterval(() => {
    try {
      writes.flush();
      const { stage, files, totalFiles, bytes, totalBytes } = meter.read();
      onProgress?.({ stage: reason(`stage.${stage}`), files, totalFiles, bytes, totalBytes });
    } catch (error) {
      failure ??= { error };
      control.cancel();
    }
  }, TICK_MS);
  try {
    return await work({ library, job, writes });
  } catch (error) {
    throw failure ? failure.error : error;
  } finally {
    clearInterval(timer);
    job.pool.close();
    if (!failure) writes.flush();
  }
}

/** `skip` hears of each file that cannot be read. */
export function openHashing(
  { library, job, writes }: Reading,
  table: FileTable,
  useCache: boolean,
  skip: Job['skip'],
): Hashing {
  const hashes = createHashTable(table.count, 'blake3');
  const cache = useCache
    ? openHashCache(library, { scanId: NO_SCAN, later: writes.later }, table, hashes)
    : undefined;
  return { job: { ...job, skip }, table, hashes, cache };
}

/** Reads those of the files that lack this hash. */
export function learnHashes(hashing: Hashing, files: number[], extent: Extent): Promise<void> {
  const { known } = hashing.hashes[extent];
  const unread = files.filter((file) => !known[file] && sizeOf(hashing.table, file) > 0);
  return hashFiles(hashing, [unread], extent);
}

/** Undefined for a file that was not read, or could not be. */
export function fullHashOf({ table, hashes: { full } }: Hashing, file: number): string | undefined {
  if (sizeOf(table, file) === 0) return EMPTY_HASH;
  return full.known[file] ? digestOf(full, file) : undefined;
}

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

/**
 * A copy that was made a moment ago may be in memory alone, where a power cut would end it. So this flushes those of
 * the files that may be new, with the folders above them. Returns the reason for each that failed.
 */
export async function flushFiles(
  identity: Identity,
  table: FileTable,
  files: number[],
  control: Control,
): Promise<Map<number, Reason>> {
  const failures = new Map<number, Reason>();
  const folders = new Map<string, Promise<void>>();

  async function flushFile(file: number): Promise<void> {
    const state = pathStateOf(table, file);
    const mount = identity.mountOf(state.path);
    // Where there is no change time, a new copy looks as old as its original.
    if (!isRecent(state) && (hasStableInodes(mount) || state.ctime !== state.mtime)) return;
    await control.yieldOrCancel();
    try {
      await flush(state.path);
      for (const folder of lineage(dirname(state.path))) {
        const earlier = folders.get(folder);
        if (!earlier) folders.set(folder, flush(folder));
        await folders.get(folder);
        if (earlier || folder === mount.point) break;
      }
    } catch (error) {
      failures.set(file, reason('copy-not-flushed', { reason: reasonOf(error) }));
    }
  }

  let next = 0;
  await drain(AT_ONCE, () => (next < files.length ? flushFile(files[next++]!) : undefined));
  return failures;
}
