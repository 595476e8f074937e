/**
 * On a fast drive, one worker reads a short list of files side by side. Each is opened once for both hashes, and one
 * whose bytes equal the first's takes its hash, since comparing is ten times as fast as hashing. Without this, the
 * benchmark's photos take a quarter more processor time, and its small files a tenth.
 */
import { Cancelled } from '../../base/errors.ts';
import { sizeOf, toBatch } from '../../files/file-table.ts';
import { copyDigests } from '../../files/hash-table.ts';
import { openFileLimit } from '../../system/processes.ts';
import { needsPartialHash } from '../../system/read.ts';
import { driveFinder, isFast, readByDrive, type Hashing } from './schedule.ts';

/** A list's files are all open at once, and nothing of it is kept if the scan is stopped halfway through. */
const MOST_FILES = 48;
const MOST_BYTES = 64 * 1024 * 1024;

/** A list's files lie in many folders, and the cache has a row for each folder and save. */
const SAVE_MS = 500;

function listFilter(hashing: Hashing): (list: number[]) => boolean {
  const { partial, full } = hashing.hashes;
  const driveOf = driveFinder(hashing);
  // Eight readers hold a list each, beside all else that is open.
  const hasRoom = openFileLimit() >= 16 * MOST_FILES;
  return (list) => {
    const size = sizeOf(hashing.table, list[0]!);
    if (!hasRoom || !needsPartialHash(size, list.length)) return false;
    if (list.length > MOST_FILES || list.length * size > MOST_BYTES) return false;
    const drive = driveOf(list[0]!);
    return (
      isFast(drive) &&
      list.every((file) => !partial.known[file] && !full.known[file] && driveOf(file) === drive)
    );
  };
}

/**
 * Gives the files of the lists that allow it the hashes that they need, and passes those lists to `onRead`. Returns
 * the others, and any in which a file failed: reading one by one will tell which, and why.
 */
export async function hashSideBySide(
  hashing: Hashing,
  all: number[][],
  onRead: (lists: number[][]) => Promise<void>,
): Promise<number[][]> {
  const { job, table, hashes, cache } = hashing;
  const fits = listFilter(hashing);
  // To the scheduler, a list is its first file.
  const lists = new Map<number, number[]>();
  const left: number[][] = [];
  for (const list of all) {
    if (fits(list)) lists.set(list[0]!, list);
    else left.push(list);
  }
  if (lists.size === 0) return left;
  const cost = (file: number): number => lists.get(file)!.length * sizeOf(table, file);
  const costOf = (firsts: number[]): number => firsts.reduce((sum, file) => sum + cost(file), 0);

  const unsaved: number[] = [];
  function save(): void {
    cache?.add([...unsaved]);
    unsaved.length = 0;
  }

  async function read(firsts: number[], readers: number[]): Promise<void> {
    const batch = firsts.map((file) => lists.get(file)!);
    const files = batch.flat();
    const lengths = batch.map((list) => list.length);
    const argument = { ...toBatch(table, files), lengths, algorithm: hashes.algorithm };
    const { found, failed, bytesRead } = await job.pool.run('side-by-side', argument, readers);
    for (const extent of ['ends', 'partial', 'full'] as const)
      copyDigests(found[extent], hashes[extent], files);
    files.forEach(
      (file, at) => void ((found.partial.known[at] || found.full.known[at]) && unsaved.push(file)),
    );
    if (job.control.isCancelled()) throw new Cancelled();
    job.meter.advance(files.length, costOf(firsts) - bytesRead);
    for (const index of failed) left.push(batch[index]!);
    await onRead(batch.filter((_, index) => !failed.includes(index)));
  }

  const firsts = [...lists.keys()];
  job.meter.begin('side-by-side', {
    files: firsts.reduce((count, file) => count + lists.get(file)!.length, 0),
    bytes: costOf(firsts),
  });
  // By the clock, so that a pause saves too.
  const timer = setInterval(() => {
    try {
      save();
    } catch {
      // The files stay on the list, and the last save throws where the scan can tell of it.
    }
  }, SAVE_MS);
  try {
    await readByDrive(hashing, [firsts], { cost, read });
  } finally {
    clearInterval(timer);
    save();
  }
  return left;
}
