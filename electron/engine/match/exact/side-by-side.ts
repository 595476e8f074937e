/** On a fast drive, a short list of smaller files is settled by one worker in one go. See `side-by-side-batch.ts`. */
import { Cancelled } from '../../base/errors.ts';
import { sizeOf, toBatch } from '../../files/file-table.ts';
import { copyDigests } from '../../files/hash-table.ts';
import { openFileLimit } from '../../system/processes.ts';
import { isFast, readByDrive, type Drive, type Hashing } from './schedule.ts';

/** A list's files are all open at once, and nothing of it is kept if the scan is stopped halfway through. */
const MOST_FILES = 48;
const MOST_BYTES = 64 * 1024 * 1024;

/**
 * Files of one size lie all over the library, and the cache has a row for each folder that it is given. So
 * hashes are held back until a folder has this many on average, or until it would hurt to lose them.
 */
const FILES_A_ROW = 40;
const FEWEST_FILES = 500;
const HOLD_MS = 800;

/** Eight readers hold a list each, beside all else that is open. */
export const hasRoomForLists = (): boolean => openFileLimit() >= 16 * MOST_FILES;

export function fitsSideBySide(hashing: Hashing, driveOf: (file: number) => Drive, list: number[]): boolean {
  const { partial, full } = hashing.hashes;
  if (list.length > MOST_FILES || list.length * sizeOf(hashing.table, list[0]!) > MOST_BYTES) return false;
  for (let at = 0; at < list.length; at++)
    if (partial.known[list[at]!] || full.known[list[at]!]) return false;
  const drive = driveOf(list[0]!);
  return isFast(drive) && list.every((file) => driveOf(file) === drive);
}

function holdForCache({ table, cache }: Hashing): { add(file: number): void; close(): void } {
  const enough = Math.max(FILES_A_ROW * table.folders.length, FEWEST_FILES);
  let held: number[] = [];
  function release(): void {
    if (held.length > 0) cache?.add(held);
    held = [];
    timer.refresh();
  }
  const timer = setInterval(release, HOLD_MS);
  return {
    add: (file) => void (held.push(file) >= enough && release()),
    close() {
      release();
      clearInterval(timer);
    },
  };
}

/**
 * Gives each file of these lists the hashes that it needs, and passes the lists to `onSettled`. Returns those
 * that it did not settle: a file failed. They go the usual way, which says why.
 */
export async function hashSideBySide(
  hashing: Hashing,
  lists: number[][],
  onSettled: (lists: number[][]) => Promise<void>,
): Promise<number[][]> {
  if (lists.length === 0) return [];
  const { job, table, hashes } = hashing;
  // To the scheduler, a list is its first file.
  const firsts = lists.map((list) => list[0]!);
  const indexOf = new Uint32Array(table.count);
  const total = { files: 0, bytes: 0 };
  for (let index = 0; index < lists.length; index++) {
    indexOf[firsts[index]!] = index;
    total.files += lists[index]!.length;
    total.bytes += lists[index]!.length * sizeOf(table, firsts[index]!);
  }
  const listOf = (file: number): number[] => lists[indexOf[file]!]!;
  const groupSize = (file: number): number => listOf(file).length;
  const cost = (file: number): number => groupSize(file) * sizeOf(table, file);
  const left: number[][] = [];
  const held = holdForCache(hashing);

  async function read(leading: number[], readers: number[]): Promise<void> {
    const batch = leading.map(listOf);
    const files = ([] as number[]).concat(...batch);
    const lengths = batch.map((list) => list.length);
    const argument = { ...toBatch(table, files), lengths, algorithm: hashes.algorithm };
    const { hashes: learnt, unsettled, bytesRead } = await job.pool.run('side-by-side', argument, readers);
    copyDigests(learnt.partial, hashes.partial, files);
    copyDigests(learnt.full, hashes.full, files);
    for (let at = 0; at < files.length; at++)
      if (learnt.partial.known[at] || learnt.full.known[at]) held.add(files[at]!);
    if (job.control.isCancelled()) throw new Cancelled();
    job.meter.advance(files.length, leading.reduce((sum, file) => sum + cost(file), 0) - bytesRead);
    for (const index of unsettled) left.push(batch[index]!);
    await onSettled(batch.filter((_, index) => !unsettled.includes(index)));
  }

  job.meter.begin('side-by-side', total);
  try {
    await readByDrive(hashing, [firsts], { cost, groupSize, read });
  } finally {
    held.close();
  }
  return left;
}
