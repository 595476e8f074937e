/** A job's first read settles its schedule, so what one stage learns of a drive serves the next. */
import { openFileLimit } from '../platform/processes.ts';
import type { Job } from '../scan/job.ts';
import { stampOf } from '../walk/file-table.ts';
import { INODE } from '../walk/stamp.ts';
import type { Hashing } from './hash-files.ts';
import { openDrives, type Drives } from './schedule-drives.ts';
import { processGauge } from './schedule-pace.ts';
import { createScheduler, type Reading } from './schedule.ts';

/** A reader costs 17 MB. Beside the table of so many files, eight would take a scan past 400 MB. */
const CROWDED_TABLE = 500_000;
const FEW_READERS = 4;

interface Schedule {
  drives: Drives;
  run(rounds: number[][], reading: Omit<Reading, 'byInode'>): Promise<void>;
}

const schedules = new WeakMap<Job, Schedule>();

export function scheduleOf({ job, table, options }: Hashing): Schedule {
  const known = schedules.get(job);
  if (known) return known;
  const drives = openDrives(table, options?.drive ?? 'auto');
  const readers = table.count > CROWDED_TABLE ? FEW_READERS : undefined;
  const run = createScheduler(job.pool.threads, processGauge(), readers, openFileLimit());
  const byInode = (a: number, b: number): number =>
    Number(stampOf(table, a, INODE) - stampOf(table, b, INODE));
  const schedule: Schedule = {
    drives,
    run: (rounds, reading) => run(drives.queuesOf(rounds), { ...reading, byInode }),
  };
  schedules.set(job, schedule);
  return schedule;
}
