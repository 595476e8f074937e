import { Cancelled } from '../../base/errors.ts';
import { pathOf, sizeOf, toBatch } from '../../files/file-table.ts';
import { copyDigests, type Extent } from '../../files/hash-table.ts';
import { SAMPLE_BYTES, SMALL_FILE } from '../../system/read.ts';
import { readByDrive, type Hashing } from './schedule.ts';

/** Reads each drive's files round by round. Each ends up hashed or skipped, and is then passed to `onRead`. */
export async function hashFiles(
  hashing: Hashing,
  rounds: number[][],
  extent: Extent,
  onRead: (files: number[]) => Promise<void> | void = () => {},
): Promise<void> {
  const { job, table, hashes, cache } = hashing;
  const cost = (file: number): number => {
    const size = sizeOf(table, file);
    return extent === 'full' ? size : size > SMALL_FILE ? SMALL_FILE : SAMPLE_BYTES;
  };
  const total = { files: 0, bytes: 0 };
  for (const files of rounds) {
    total.files += files.length;
    total.bytes += files.reduce((bytes, file) => bytes + cost(file), 0);
  }
  job.meter.begin(extent === 'full' ? 'full-hash' : 'partial-hash', total);

  async function read(batch: number[], readers: number[]): Promise<void> {
    const argument = { ...toBatch(table, batch), extent, algorithm: hashes.algorithm };
    const { tried, column, failures } = await job.pool.run('hash', argument, readers);
    copyDigests(column, hashes[extent], batch);
    for (const [index, reason] of failures) job.skip(pathOf(table, batch[index]!), reason);
    cache?.add(batch.filter((_, index) => column.known[index]));
    job.meter.advance(tried);
    if (tried < batch.length) throw new Cancelled();
    await onRead(batch);
  }

  await readByDrive(hashing, rounds, { cost, read });
}
