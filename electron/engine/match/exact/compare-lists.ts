/** The worker's half of reading side by side. */
import type { HashAlgorithm } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, UserError } from '../../base/errors.ts';
import type { FileBatch } from '../../files/file-table.ts';
import { createHashTable, setHexDigest, splitByDigest, type HashTable } from '../../files/hash-table.ts';
import { createDigester, type Digester } from '../../system/digest.ts';
import { closeFile, hasStamp } from '../../system/file-calls.ts';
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

/** One batch in a worker. Files are their indexes in the batch. */
interface BatchContext {
  control: Control;
  found: HashTable;
  fds: Int32Array;
  digester: Digester;
  /** That of the list in hand. */
  size: number;
}

/** What the first file of a set holds, and what the one that is compared with it does. */
const first = Buffer.allocUnsafeSlow(BLOCK_BYTES);
const other = Buffer.allocUnsafeSlow(BLOCK_BYTES);

/** Linux sizes its read-ahead by the first read. After a small one, photos that are not cached come a tenth sooner. */
const FIRST_READ = 16 * 1024;

const agree = (length: number): boolean => first.compare(other, 0, length, 0, length) === 0;

function readEnds({ fds, size, control }: BatchContext, file: number, target: Buffer): void {
  const fd = fds[file]!;
  readExactly(fd, target, 0, FIRST_READ, 0, control);
  readExactly(fd, target, FIRST_READ, END_BYTES - FIRST_READ, FIRST_READ, control);
  readExactly(fd, target, END_BYTES, END_BYTES, size - END_BYTES, control);
}

function md5Of(ends: Buffer): string {
  const md5 = createDigester('md5');
  md5.update(ends.subarray(0, SMALL_FILE));
  return md5.hex();
}

/** Equal ends share one MD5. It is made even if it rules nothing out, since a renamed file is checked by it. */
function splitByEnds(batch: BatchContext, files: number[]): number[][] {
  readEnds(batch, files[0]!, first);
  const alike = files.filter((file, at) => {
    if (at === 0) return true;
    readEnds(batch, file, other);
    if (agree(SMALL_FILE)) return true;
    setHexDigest(batch.found.partial, file, md5Of(other));
    return false;
  });
  const hex = md5Of(first);
  for (const file of alike) setHexDigest(batch.found.partial, file, hex);
  return alike.length === files.length ? [files] : splitByDigest(batch.found.partial, files);
}

function hashInStep(batch: BatchContext, [lead = 0, ...rest]: number[]): void {
  const { fds, size, control, digester } = batch;
  digester.reset();
  let equal = rest;
  let state = 1;
  for (let at = 0; at < size; at += BLOCK_BYTES) {
    const length = Math.min(BLOCK_BYTES, size - at);
    readExactly(fds[lead]!, first, 0, length, at, control);
    if (at === 0) state = stateByStart(first.subarray(0, length));
    digester.update(first.subarray(0, length));
    equal = equal.filter((file) => {
      readExactly(fds[file]!, other, 0, length, at, control);
      return agree(length);
    });
  }
  const hex = digester.hex();
  for (const file of [lead, ...equal]) setHexDigest(batch.found.full, file, hex, state);
  // The cache needs a hash of each, or every later scan would read them again.
  for (const file of rest)
    if (!equal.includes(file))
      setHexDigest(batch.found.full, file, fullHash(digester, fds[file]!, size, control));
}

/** `lengths` cuts the batch into lists. No file of a `failed` list has a hash. */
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
  const fds = new Int32Array(pathList.length);
  const batch: BatchContext = { control, found, fds, digester: createDigester(algorithm), size: 0 };
  for (let index = 0, from = 0; index < lengths.length; from += lengths[index++]!) {
    const to = from + lengths[index]!;
    const open: number[] = [];
    batch.size = Number(stamps[from * STAMP + SIZE]);
    try {
      if (shared.isCancelled()) throw new Cancelled();
      for (let file = from; file < to; file++) {
        outwaitTick(stamps[file * STAMP + CTIME]!, now, control);
        fds[file] = openToRead(pathList[file]!);
        open.push(file);
      }
      for (const set of splitByEnds(batch, open)) hashInStep(batch, set);
      // fstat after reading detects any change since the walk, and another file under this name.
      if (!open.every((file) => hasStamp(fds[file]!, stamps, file))) throw new UserError(CHANGED);
    } catch {
      found.partial.known.fill(0, from, to);
      found.full.known.fill(0, from, to);
      failed.push(index);
    } finally {
      for (const file of open) closeFile(fds[file]!);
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
