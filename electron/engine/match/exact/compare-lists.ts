/** The worker's half of reading side by side. */
import { crc32 } from 'node:zlib';
import type { HashAlgorithm } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, UserError } from '../../base/errors.ts';
import type { FileBatch } from '../../files/file-table.ts';
import {
  createHashTable,
  setHexDigest,
  setKey,
  splitByDigest,
  type HashTable,
} from '../../files/hash-table.ts';
import { createDigester, type Digester } from '../../system/digest.ts';
import { closeFile, hasStamp } from '../../system/file-calls.ts';
import {
  BLOCK_BYTES,
  fullHash,
  openToRead,
  outwaitTick,
  readExactly,
  readEnds,
  sampleKey,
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

const agree = (length: number): boolean => first.compare(other, 0, length, 0, length) === 0;

function md5Of(ends: Buffer): string {
  const md5 = createDigester('md5');
  md5.update(ends);
  return md5.hex();
}

/** Equal ends share one MD5. Where all are equal it would rule nothing out, and a checksum takes a twentieth of the time. */
function splitByEnds({ fds, size, control, found }: BatchContext, files: number[]): number[][] {
  const ends = readEnds(fds[files[0]!]!, size, first, control);
  const alike = files.filter((file, at) => {
    if (at === 0) return true;
    const own = readEnds(fds[file]!, size, other, control);
    if (own.equals(ends)) return true;
    setHexDigest(found.partial, file, md5Of(own));
    return false;
  });
  if (alike.length === files.length) {
    const key = crc32(ends);
    for (const file of files) setKey(found.ends, file, key);
    return [files];
  }
  const hex = md5Of(ends);
  for (const file of alike) setHexDigest(found.partial, file, hex);
  return splitByDigest(found.partial, files);
}

function splitBySample({ fds, size, control, found }: BatchContext, files: number[]): number[][] {
  for (const file of files) setKey(found.partial, file, sampleKey(fds[file]!, size, control));
  return splitByDigest(found.partial, files);
}

function hashInStep({ fds, size, control, digester, found }: BatchContext, files: number[]): void {
  digester.reset();
  let differing: Set<number> | undefined;
  let state = 1;
  for (let at = 0; at < size; at += BLOCK_BYTES) {
    const block = first.subarray(0, Math.min(BLOCK_BYTES, size - at));
    readExactly(fds[files[0]!]!, first, 0, block.length, at, control);
    if (at === 0) state = stateByStart(block);
    digester.update(block);
    for (let next = 1; next < files.length; next++) {
      if (differing?.has(files[next]!)) continue;
      readExactly(fds[files[next]!]!, other, 0, block.length, at, control);
      if (!agree(block.length)) (differing ??= new Set()).add(files[next]!);
    }
  }
  const hex = digester.hex();
  for (const file of files) {
    // The cache needs a hash of each, or every later scan would read them again.
    if (differing?.has(file)) setHexDigest(found.full, file, fullHash(digester, fds[file]!, size, control));
    else setHexDigest(found.full, file, hex, state);
  }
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
      for (const set of (batch.size > SMALL_FILE ? splitByEnds : splitBySample)(batch, open))
        hashInStep(batch, set);
      // fstat after reading detects any change since the walk, and another file under this name.
      if (!open.every((file) => hasStamp(fds[file]!, stamps, file))) throw new UserError(CHANGED);
    } catch {
      for (const { known } of [found.ends, found.partial, found.full]) known.fill(0, from, to);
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
