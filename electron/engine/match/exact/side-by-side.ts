/**
 * On a fast drive, one worker reads a short list of photo-sized files side by side. A file whose bytes equal the
 * first's takes its hash, since comparing is ten times as fast as hashing. Without this, the benchmark's photos take
 * a quarter more processor time. Small files gain nothing from it.
 */
import type { HashAlgorithm } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, UserError } from '../../base/errors.ts';
import { sizeOf, toBatch, type FileBatch } from '../../files/file-table.ts';
import {
  copyDigests,
  createHashTable,
  setHexDigest,
  splitByDigest,
  type Extent,
  type HashTable,
} from '../../files/hash-table.ts';
import { createDigester } from '../../system/digest.ts';
import { closeFile, hasStamp } from '../../system/file-calls.ts';
import { openFileLimit } from '../../system/processes.ts';
import {
  BLOCK_BYTES,
  END_BYTES,
  fullHash,
  openToRead,
  outwaitTick,
  readExactly,
  SMALL_FILE,
} from '../../system/read.ts';
import { CHANGED, CTIME, SIZE, STAMP } from '../../system/stat.ts';
import { stateByStart } from './hash-batch.ts';
import { driveFinder, isFast, readByDrive, type Hashing } from './schedule.ts';

/** A list's files are all open at once, and nothing of it is kept if the scan is stopped halfway through. */
const MOST_FILES = 48;
const MOST_BYTES = 64 * 1024 * 1024;

function listFilter(hashing: Hashing): (list: number[]) => boolean {
  const { partial, full } = hashing.hashes;
  const driveOf = driveFinder(hashing);
  // Eight readers hold a list each, beside all else that is open.
  const hasRoom = openFileLimit() >= 16 * MOST_FILES;
  return (list) => {
    const size = sizeOf(hashing.table, list[0]!);
    if (!hasRoom || size <= SMALL_FILE || list.length > MOST_FILES || list.length * size > MOST_BYTES)
      return false;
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

  async function read(firsts: number[], readers: number[]): Promise<void> {
    const batch = firsts.map((file) => lists.get(file)!);
    const files = batch.flat();
    const lengths = batch.map((list) => list.length);
    const argument = { ...toBatch(table, files), lengths, algorithm: hashes.algorithm };
    const { found, failed, bytesRead } = await job.pool.run('side-by-side', argument, readers);
    copyDigests(found.partial, hashes.partial, files);
    copyDigests(found.full, hashes.full, files);
    cache?.add(files.filter((_, at) => found.partial.known[at] || found.full.known[at]));
    if (job.control.isCancelled()) throw new Cancelled();
    job.meter.advance(files.length, costOf(firsts) - bytesRead);
    for (const index of failed) left.push(batch[index]!);
    await onRead(batch.filter((_, index) => !failed.includes(index)));
  }

  const firsts = [...lists.keys()];
  job.meter.begin('side-by-side', { files: [...lists.values()].flat().length, bytes: costOf(firsts) });
  await readByDrive(hashing, [firsts], { cost, read });
  return left;
}

/** One list in a worker. Files are their indexes in the batch. */
interface OpenList {
  control: Control;
  stamps: BigInt64Array;
  found: HashTable;
  fds: Map<number, number>;
  size: number;
}

/** What the first file of a set holds, and what the one that is compared with it does. */
const first = Buffer.allocUnsafeSlow(BLOCK_BYTES);
const other = Buffer.allocUnsafeSlow(BLOCK_BYTES);

/** Linux sizes its read-ahead by the first read. After a small one, photos that are not cached come a tenth sooner. */
const FIRST_READ = 16 * 1024;

const agree = (length: number): boolean => first.compare(other, 0, length, 0, length) === 0;

function setHash(
  { stamps, fds, found }: OpenList,
  extent: Extent,
  file: number,
  hex: string,
  state = 1,
): void {
  // fstat after reading detects any change since the walk, and another file under this name.
  if (!hasStamp(fds.get(file)!, stamps, file)) throw new UserError(CHANGED);
  setHexDigest(found[extent], file, hex, state);
}

function readEnds({ fds, size, control }: OpenList, file: number, target: Buffer): void {
  const fd = fds.get(file)!;
  readExactly(fd, target, 0, FIRST_READ, 0, control);
  readExactly(fd, target, FIRST_READ, END_BYTES - FIRST_READ, FIRST_READ, control);
  readExactly(fd, target, END_BYTES, END_BYTES, size - END_BYTES, control);
}

function md5Of(ends: Buffer): string {
  const md5 = createDigester('md5');
  md5.update(ends.subarray(0, SMALL_FILE));
  return md5.hex();
}

/** Where all the ends are equal, no partial hash could rule a file out, and none is made. */
function splitByEnds(list: OpenList): number[][] {
  const files = [...list.fds.keys()];
  readEnds(list, files[0]!, first);
  const alike = files.filter((file, at) => {
    if (at === 0) return true;
    readEnds(list, file, other);
    if (agree(SMALL_FILE)) return true;
    setHash(list, 'partial', file, md5Of(other));
    return false;
  });
  if (alike.length === files.length) return [files];
  const hex = md5Of(first);
  for (const file of alike) setHash(list, 'partial', file, hex);
  return splitByDigest(list.found.partial, files);
}

function hashInStep(list: OpenList, [lead = 0, ...rest]: number[]): void {
  const { fds, size, control } = list;
  const digester = createDigester(list.found.algorithm);
  let equal = rest;
  let state = 1;
  for (let at = 0; at < size; at += BLOCK_BYTES) {
    const length = Math.min(BLOCK_BYTES, size - at);
    readExactly(fds.get(lead)!, first, 0, length, at, control);
    if (at === 0) state = stateByStart(first.subarray(0, length));
    digester.update(first.subarray(0, length));
    equal = equal.filter((file) => {
      readExactly(fds.get(file)!, other, 0, length, at, control);
      return agree(length);
    });
  }
  const hex = digester.hex();
  for (const file of [lead, ...equal]) setHash(list, 'full', file, hex, state);
  // The cache needs a hash of each, or every later scan would read them again.
  for (const file of rest)
    if (!equal.includes(file)) setHash(list, 'full', file, fullHash(digester, fds.get(file)!, size, control));
}

/** The worker's half. `lengths` cuts the batch into lists. No file of a `failed` list has a hash. */
export function compareLists(
  { paths, stamps, lengths, algorithm }: FileBatch & { lengths: number[]; algorithm: HashAlgorithm },
  shared: Control,
): { found: HashTable; failed: number[]; bytesRead: number } {
  const pathList = paths.split('\0');
  const found = createHashTable(pathList.length, algorithm);
  const failed: number[] = [];
  let bytesRead = 0;
  const control = { ...shared, countRead: (bytes: number) => void (bytesRead += bytes) };
  const now = Date.now();
  for (let index = 0, from = 0; index < lengths.length; from += lengths[index++]!) {
    const to = from + lengths[index]!;
    const list: OpenList = {
      control,
      stamps,
      found,
      fds: new Map(),
      size: Number(stamps[from * STAMP + SIZE]),
    };
    try {
      if (shared.isCancelled()) throw new Cancelled();
      for (let file = from; file < to; file++) {
        outwaitTick(stamps[file * STAMP + CTIME]!, now, control);
        list.fds.set(file, openToRead(pathList[file]!));
      }
      for (const set of splitByEnds(list)) hashInStep(list, set);
    } catch {
      found.partial.known.fill(0, from, to);
      found.full.known.fill(0, from, to);
      failed.push(index);
    } finally {
      for (const fd of list.fds.values()) closeFile(fd);
    }
  }
  shared.countRead(bytesRead);
  return { found, failed, bytesRead };
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    'side-by-side': typeof compareLists;
  }
}
