/** Lists, reads and hashes files for the backup check and for catalogs. The caches are written, and no results. */
import { readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS, type Skip } from '../../../../shared/scan.ts';
import { drain, type Control } from '../../base/control.ts';
import { errorCode, reasonOf } from '../../base/errors.ts';
import { childPath, fromNative, lineage, toNative, within } from '../../base/paths.ts';
import { isRegular, stateOf } from '../../system/stat.ts';
import { flush as flushNow } from '../../change/disk.ts';
import { allFiles, joinTables, nameOf, sizeOf, type FileTable } from '../../files/file-table.ts';
import { createHashTable, digestOf, type Extent } from '../../files/hash-table.ts';
import { pathStateOf } from '../../files/identity/aliases.ts';
import type { Identity } from '../../files/identity/same-file.ts';
import { isRecent } from '../../files/identity/times.ts';
import { isLibrary, isLitterFile, passedOverReason, surroundingsFinder } from '../../files/passed-over.ts';
import { isFolder, resolveRoot } from '../../files/roots.ts';
import { walk } from '../../files/walk.ts';
import { hashFiles } from '../../match/exact/hash-files.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import { openWriteQueue, type WriteQueue } from '../../store/cache/facts.ts';
import { openHashCache } from '../../store/cache/hashes.ts';
import type { Library } from '../../store/library.ts';
import { createMeter, type Job, type Watch } from '../../system/job.ts';
import { hasStableInodes } from '../../system/mounts.ts';
import { openPool } from '../../system/worker-pool.ts';

/** What a system makes again by itself. The trash and snapshots are not among these: they hold people's files. */
const REMADE = [reason('system-folder'), reason('thumbnail-folder')];

/** What was thrown away by mistake is lost with the card too, so a phone's trash is listed like any other. */
const isLitter = (path: string): boolean =>
  isLitterFile(basename(path)) && !basename(path).startsWith('.trashed-');

export interface Contents {
  table: FileTable;
  /** All but litter. */
  files: number[];
  skips: Skip[];
}

export const realRoots = (paths: string[]): string[] => [
  ...new Set(paths.map((path) => resolveRoot(path, 'root-unreadable'))),
];

/** Nearly every card has a trash folder with nothing in it. */
function holdsNothing(folder: string): boolean {
  try {
    return readdirSync(toNative(folder), { withFileTypes: true, encoding: 'buffer' }).every((entry) => {
      const path = childPath(folder, fromNative(entry.name));
      return entry.isDirectory() ? holdsNothing(path) : isLitter(path);
    });
  } catch {
    return false;
  }
}

function isNoLoss(path: string, why: Reason, unsafe: Reason | undefined): boolean {
  if (unsafe && why === unsafe) return REMADE.includes(why) || holdsNothing(path);
  try {
    return isLitter(path) && !isFolder(path);
  } catch {
    return false;
  }
}

/** Unlike a scan, this enters other programs' libraries: a `.photoslibrary` is lost with its drive like any folder. */
export async function everyFile(job: Job, roots: string[], exclude: string[] = []): Promise<Contents> {
  const isBelowRoot = within(roots);
  const named = new Set(roots);
  const surroundingsOf = surroundingsFinder();
  // It will be reached when the library around it is entered.
  const comesLater = (root: string): boolean =>
    !surroundingsOf(root).unsafe &&
    [...lineage(dirname(root))].some(
      (above) => !named.has(above) && isBelowRoot(above) && isLibrary(passedOverReason(above)),
    );
  const tables: FileTable[] = [];
  const skips: Skip[] = [];
  for (let waiting = roots.filter((root) => !comesLater(root)); waiting.length > 0;) {
    const libraries: string[] = [];
    function skip(path: string, why: Reason): void {
      if (isLibrary(why)) libraries.push(path);
      else if (named.has(path) || !isNoLoss(path, why, surroundingsOf(path).unsafe))
        skips.push({ path, reason: why });
    }
    tables.push(
      await walk({ ...job, skip }, { ...DEFAULT_SCAN_OPTIONS, roots: waiting, exclude, allFiles: true }),
    );
    waiting = libraries;
  }
  const table = joinTables(tables);
  return { table, files: allFiles(table).filter((file) => !isLitter(nameOf(table, file))), skips };
}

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
  if (process.platform === 'win32') {
    const state = stateOf(path);
    return void (state && isRegular(state) && flushNow(path, state));
  }
  try {
    const handle = await open(toNative(path), 'r');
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
