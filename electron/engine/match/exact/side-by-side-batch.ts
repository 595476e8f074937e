/**
 * The worker's half of reading the files of one size side by side. Each is opened once for both of its hashes,
 * and one whose bytes equal another's takes that one's hash, since comparing is ten times as fast as hashing.
 */
import { fstatSync } from 'node:fs';
import type { HashAlgorithm } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, UserError } from '../../base/errors.ts';
import type { FileBatch } from '../../files/file-table.ts';
import {
  createHashTable,
  setHexDigest,
  setKey,
  splitByDigest,
  type Extent,
  type HashTable,
} from '../../files/hash-table.ts';
import { createDigester, type Digester } from '../../system/digest.ts';
import {
  BLOCK_BYTES,
  END_BYTES,
  closeFile,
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

export interface ComparedLists {
  hashes: HashTable;
  /** The lists, by index, that met a failure or Cancel. None of their files has a hash. */
  unsettled: number[];
  bytesRead: number;
}

/** Files are their indexes in the batch. */
interface Desk {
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
function checkUnchanged(desk: Desk, file: number): void {
  if (!isUnchanged(desk.stamps, file, fstatSync(desk.fds[file]!, { bigint: true })))
    throw new UserError(CHANGED);
}

function settle(desk: Desk, extent: Extent, file: number, hex: string, state = 1): void {
  checkUnchanged(desk, file);
  setHexDigest(desk.hashes[extent], file, hex, state);
}

function readEnds({ fds, size, control }: Desk, file: number, target: Buffer): void {
  readExactly(fds[file]!, target, 0, FIRST_READ, 0, control);
  readExactly(fds[file]!, target, FIRST_READ, END_BYTES - FIRST_READ, FIRST_READ, control);
  readExactly(fds[file]!, target, END_BYTES, END_BYTES, size - END_BYTES, control);
}

/** Where all the ends are equal, no partial hash could rule a file out, and none is made. */
function splitByEnds(desk: Desk, files: number[]): number[][] {
  const md5Of = (ends: Buffer): string =>
    hashOf((desk.md5 ??= createDigester('md5')), ends.subarray(0, SMALL_FILE));
  readEnds(desk, files[0]!, first);
  const alike = files.filter((file, at) => {
    if (at === 0) return true;
    readEnds(desk, file, other);
    if (agree(SMALL_FILE)) return true;
    settle(desk, 'partial', file, md5Of(other));
    return false;
  });
  if (alike.length === files.length) return [files];
  const hex = md5Of(first);
  for (const file of alike) settle(desk, 'partial', file, hex);
  return splitByDigest(desk.hashes.partial, files);
}

function splitByLook(desk: Desk, files: number[]): number[][] {
  if (!needsPartialHash(desk.size, files.length)) return [files];
  if (desk.size > SMALL_FILE) return splitByEnds(desk, files);
  for (const file of files) {
    setKey(desk.hashes.partial, file, sampleKey(desk.fds[file]!, desk.size, desk.control));
    checkUnchanged(desk, file);
  }
  return splitByDigest(desk.hashes.partial, files);
}

function hashWholes(desk: Desk, files: number[]): void {
  const { fds, size, digester, control } = desk;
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
    settle(desk, 'full', files[at]!, hex, state);
  }
}

function hashInStep(desk: Desk, [lead = 0, ...rest]: number[]): void {
  const { fds, size, digester, control } = desk;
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
  for (const file of [lead, ...equal]) settle(desk, 'full', file, hex, state);
  // The cache needs a hash of each, or every later scan would read them again.
  for (const file of rest)
    if (!equal.includes(file)) settle(desk, 'full', file, fullHash(digester, fds[file]!, size, control));
}

function compareList(desk: Desk, paths: string[], from: number, to: number, now: number): void {
  const files: number[] = [];
  desk.size = Number(desk.stamps[from * STAMP + SIZE]);
  try {
    for (let file = from; file < to; file++) {
      outwaitTick(desk.stamps[file * STAMP + CTIME]!, now, desk.control);
      desk.fds[file] = openToRead(paths[file]!);
      files.push(file);
    }
    const sets = splitByLook(desk, files);
    for (let at = 0; at < sets.length; at++)
      (desk.size > BLOCK_BYTES ? hashInStep : hashWholes)(desk, sets[at]!);
  } finally {
    for (let at = 0; at < files.length; at++) closeFile(desk.fds[files[at]!]!);
  }
}

/** `lengths` cuts the batch into lists, each of one size. */
export function compareLists(
  { paths, stamps, lengths, algorithm }: FileBatch & { lengths: number[]; algorithm: HashAlgorithm },
  shared: Control,
): ComparedLists {
  const list = paths.split('\0');
  const hashes = createHashTable(list.length, algorithm);
  const result: ComparedLists = { hashes, unsettled: [], bytesRead: 0 };
  const control = { ...shared, countRead: (bytes: number) => void (result.bytesRead += bytes) };
  const fds = new Int32Array(list.length);
  const desk: Desk = {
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
      compareList(desk, list, from, to, now);
    } catch {
      // Reading them one by one will tell which file failed, and why.
      hashes.partial.known.fill(0, from, to);
      hashes.full.known.fill(0, from, to);
      result.unsettled.push(index);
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
