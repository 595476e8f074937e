/** The worker's half of hashing. */
import { type Reason } from '../../../../shared/reason.ts';
import type { HashAlgorithm } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { roundedStamps, type FileBatch } from '../../files/file-table.ts';
import {
  createHashTable,
  setHexDigest,
  setKey,
  UNSIGNED,
  type Extent,
  type HashColumn,
} from '../../files/hash-table.ts';
import { bufferReader } from '../../formats/reader.ts';
import { readSignature } from '../../formats/signature.ts';
import { createDigester, type Digester } from '../../system/digest.ts';
import { closeFile, hasStamp } from '../../system/file-calls.ts';
import {
  endsKey,
  fullHash,
  justRead,
  openToRead,
  outwaitTick,
  partialHash,
  sampleKey,
  SMALL_FILE,
} from '../../system/read.ts';
import { CHANGED, CTIME, SIZE, STAMP } from '../../system/stat.ts';

export interface HashedBatch {
  /** How many files were tried. Fewer than all only after Cancel. */
  tried: number;
  column: HashColumn;
  /** Reasons, by index in the batch. */
  failures: Map<number, Reason>;
}

/** `UNSIGNED` if a file that starts with these bytes has no signature, so that its headers need no reading. */
export function stateByStart(start: Buffer | undefined): number {
  try {
    return start && !readSignature(bufferReader(start)) ? UNSIGNED : 1;
  } catch {
    return 1;
  }
}

export function hashBatch(
  { paths, stamps, extent, algorithm }: FileBatch & { extent: Extent; algorithm: HashAlgorithm },
  control: Control,
): HashedBatch {
  let digester: Digester | undefined;
  const list = paths.split('\0');
  const column = createHashTable(list.length, algorithm)[extent];
  const failures = new Map<number, Reason>();
  const sizes = roundedStamps({ stamps }, SIZE);
  const now = Date.now();

  function hashOpen(fd: number, index: number): void {
    const size = sizes[index]!;
    if (extent === 'ends') setKey(column, index, endsKey(fd, size, control));
    else if (extent === 'partial' && size <= SMALL_FILE) setKey(column, index, sampleKey(fd, size, control));
    else {
      digester ??= createDigester(extent === 'partial' ? 'md5' : algorithm);
      const hex = (extent === 'partial' ? partialHash : fullHash)(digester, fd, size, control);
      setHexDigest(column, index, hex, extent === 'full' ? stateByStart(justRead(size)) : 1);
    }
    // fstat after reading detects any change since the walk, and another file under this name.
    if (!hasStamp(fd, stamps, index)) throw new UserError(CHANGED);
  }

  let tried = 0;
  for (; tried < list.length; tried++) {
    try {
      outwaitTick(stamps[tried * STAMP + CTIME]!, now, control);
      const fd = openToRead(list[tried]!);
      try {
        hashOpen(fd, tried);
      } finally {
        closeFile(fd);
      }
    } catch (error) {
      column.known[tried] = 0;
      if (error instanceof Cancelled) break;
      failures.set(tried, reasonOf(error));
    }
  }
  return { tried, column, failures };
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    hash: typeof hashBatch;
  }
}
