/**
 * On a fast drive, one worker reads a short list of files of one size side by side. Each is opened once for both of
 * its hashes, and one whose bytes equal another's takes that one's hash, since comparing is ten times as fast as
 * hashing. Without this, the benchmark's photos take a quarter more processor time.
 */
import { fstatSync } from 'node:fs';
import type { HashAlgorithm } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, UserError } from '../../base/errors.ts';
import { sizeOf, toBatch, type FileBatch } from '../../files/file-table.ts';
import {
  copyDigests,
  createHashTable,
  setHexDigest,
  setKey,
  splitByDigest,
  type Extent,
  type HashTable,
} from '../../files/hash-table.ts';
import { createDigester, type Digester } from '../../system/digest.ts';
import { openFileLimit } from '../../system/processes.ts';
import {
  BLOCK_BYTES,
  closeFile,
  END_BYTES,
  fullHash,
  needsPartialHash,
  openToRead,
  outwaitTick,
  readExactly,
  sampleKey,
  SMALL_FILE,
} from '../../system/read.ts';
import { CHANGED, CTIME, isUnchanged, SIZE, STAMP } from '../../system/stat.ts';
import { stateByStart } from './hash-batch.ts';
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
 * Gives each file of these lists the hashes that it needs, and passes the lists to `onRead`. Returns those
 * in which a file failed. They go the usual way, which says why.
 */
export async function hashSideBySide(
  hashing: Hashing,
  lists: number[][],
  onRead: (lists: number[][]) => Promise<void>,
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
    const { hashes: learnt, failed, bytesRead } = await job.pool.run('side-by-side', argument, readers);
    copyDigests(learnt.partial, hashes.partial, files);
    copyDigests(learnt.full, hashes.full, files);
    for (let at = 0; at < files.length; at++)
      if (learnt.partial.known[at] || learnt.full.known[at]) held.add(files[at]!);
    if (job.control.isCancelled()) throw new Cancelled();
    job.meter.advance(files.length, leading.reduce((sum, file) => sum + cost(file), 0) - bytesRead);
    for (const index of failed) left.push(batch[index]!);
    await onRead(batch.filter((_, index) => !failed.includes(index)));
  }

  job.meter.begin('side-by-side', total);
  try {
    await readByDrive(hashing, [firsts], { cost, groupSize, read });
  } finally {
    held.close();
  }
  return left;
}

interface ComparedLists {
  hashes: HashTable;
  /** The lists, by index, that met a failure or Cancel. None of their files has a hash. */
  failed: number[];
  bytesRead: number;
}

/** Files are their indexes in the batch. */
interface BatchContext {
  control: Control;
  stamps: BigInt64Array;
  hashes: HashTable;
  fds: Int32Array;
  /** That of the list in hand. */
  size: number;
  digester: Digester;
  md5?: Digester;
}

/** What the first file of a set holds, and what the one that is compared with it does. */
const first = Buffer.allocUnsafeSlow(BLOCK_BYTES);
const other = Buffer.allocUnsafeSlow(BLOCK_BYTES);

/** Linux sizes its read-ahead by the first read. After a small one, photos that are not cached come a tenth sooner. */
const FIRST_READ = 16 * 1024;

const agree = (length: number): boolean => first.compare(other, 0, length, 0, length) === 0;

function hashOf(digester: Digester, bytes: Buffer): string {
  digester.reset();
  digester.update(bytes);
  return digester.hex();
}

/** fstat after reading detects any change since the walk, and another file under this name. */
function checkUnchanged(batch: BatchContext, file: number): void {
  if (!isUnchanged(batch.stamps, file, fstatSync(batch.fds[file]!, { bigint: true })))
    throw new UserError(CHANGED);
}

function setHash(batch: BatchContext, extent: Extent, file: number, hex: string, state = 1): void {
  checkUnchanged(batch, file);
  setHexDigest(batch.hashes[extent], file, hex, state);
}

function readEnds({ fds, size, control }: BatchContext, file: number, target: Buffer): void {
  readExactly(fds[file]!, target, 0, FIRST_READ, 0, control);
  readExactly(fds[file]!, target, FIRST_READ, END_BYTES - FIRST_READ, FIRST_READ, control);
  readExactly(fds[file]!, target, END_BYTES, END_BYTES, size - END_BYTES, control);
}

/** Where all the ends are equal, no partial hash could rule a file out, and none is made. */
function splitByEnds(batch: BatchContext, files: number[]): number[][] {
  const md5Of = (ends: Buffer): string =>
    hashOf((batch.md5 ??= createDigester('md5')), ends.subarray(0, SMALL_FILE));
  readEnds(batch, files[0]!, first);
  const alike = files.filter((file, at) => {
    if (at === 0) return true;
    readEnds(batch, file, other);
    if (agree(SMALL_FILE)) return true;
    setHash(batch, 'partial', file, md5Of(other));
    return false;
  });
  if (alike.length === files.length) return [files];
  const hex = md5Of(first);
  for (const file of alike) setHash(batch, 'partial', file, hex);
  return splitByDigest(batch.hashes.partial, files);
}

function splitByPartialHash(batch: BatchContext, files: number[]): number[][] {
  if (!needsPartialHash(batch.size, files.length)) return [files];
  if (batch.size > SMALL_FILE) return splitByEnds(batch, files);
  for (const file of files) {
    setKey(batch.hashes.partial, file, sampleKey(batch.fds[file]!, batch.size, batch.control));
    checkUnchanged(batch, file);
  }
  return splitByDigest(batch.hashes.partial, files);
}

function hashWholes(batch: BatchContext, files: number[]): void {
  const { fds, size, digester, control } = batch;
  let hex = '';
  let state = 1;
  for (let at = 0; at < files.length; at++) {
    readExactly(fds[files[at]!]!, at === 0 ? first : other, 0, size, 0, control);
    if (at === 0 || !agree(size)) {
      if (at > 0) other.copy(first, 0, 0, size);
      const bytes = first.subarray(0, size);
      hex = hashOf(digester, bytes);
      state = stateByStart(bytes);
    }
    setHash(batch, 'full', files[at]!, hex, state);
  }
}

function hashInStep(batch: BatchContext, [lead = 0, ...rest]: number[]): void {
  const { fds, size, digester, control } = batch;
  let equal = rest;
  let state = 1;
  digester.reset();
  for (let at = 0; at < size; at += BLOCK_BYTES) {
    const length = Math.min(BLOCK_BYTES, size - at);
    readExactly(fds[lead]!, first, 0, length, at, control);
    if (at === 0) state = stateByStart(first);
    digester.update(first.subarray(0, length));
    equal = equal.filter((file) => {
      readExactly(fds[file]!, other, 0, length, at, control);
      return agree(length);
    });
  }
  const hex = digester.hex();
  for (const file of [lead, ...equal]) setHash(batch, 'full', file, hex, state);
  // The cache needs a hash of each, or every later scan would read them again.
  for (const file of rest)
    if (!equal.includes(file)) setHash(batch, 'full', file, fullHash(digester, fds[file]!, size, control));
}

function compareList(batch: BatchContext, paths: string[], from: number, to: number, now: number): void {
  const files: number[] = [];
  batch.size = Number(batch.stamps[from * STAMP + SIZE]);
  try {
    for (let file = from; file < to; file++) {
      outwaitTick(batch.stamps[file * STAMP + CTIME]!, now, batch.control);
      batch.fds[file] = openToRead(paths[file]!);
      files.push(file);
    }
    const sets = splitByPartialHash(batch, files);
    for (let at = 0; at < sets.length; at++)
      (batch.size > BLOCK_BYTES ? hashInStep : hashWholes)(batch, sets[at]!);
  } finally {
    for (let at = 0; at < files.length; at++) closeFile(batch.fds[files[at]!]!);
  }
}

/** The worker's half. `lengths` cuts the batch into lists, each of one size. */
export function compareLists(
  { paths, stamps, lengths, algorithm }: FileBatch & { lengths: number[]; algorithm: HashAlgorithm },
  shared: Control,
): ComparedLists {
  const list = paths.split('\0');
  const hashes = createHashTable(list.length, algorithm);
  const result: ComparedLists = { hashes, failed: [], bytesRead: 0 };
  const control = { ...shared, countRead: (bytes: number) => void (result.bytesRead += bytes) };
  const fds = new Int32Array(list.length);
  const batch: BatchContext = {
    control,
    stamps,
    hashes,
    fds,
    size: 0,
    digester: createDigester(algorithm),
  };
  const now = Date.now();
  for (let index = 0, from = 0; index < lengths.length; from += lengths[index++]!) {
    const to = from + lengths[index]!;
    try {
      if (shared.isCancelled()) throw new Cancelled();
      compareList(batch, list, from, to, now);
    } catch {
      // Reading them one by one will tell which file failed, and why.
      hashes.partial.known.fill(0, from, to);
      hashes.full.known.fill(0, from, to);
      result.failed.push(index);
    }
  }
  shared.countRead(result.bytesRead);
  return result;
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    'side-by-side': typeof compareLists;
  }
}
