/**
 * SQLite copies its log into the database on closing, and waits for the disk twice. That is a tenth of a rescan of
 * 100,000 files, so a worker does it while the results are read.
 */
import { statSync } from 'node:fs';
import type { Pool } from '../system/worker-pool.ts';
import { connect } from './database.ts';
import type { Library } from './library.ts';

/** A shorter log is copied sooner than a worker loads SQLite. */
const LONG_LOG_BYTES = 2_000_000;

/** The worker's half. */
export function checkpoint(file: string): void {
  const db = connect(file, 0, true);
  try {
    db.pragma('wal_checkpoint(PASSIVE)');
  } finally {
    db.close();
  }
}

export async function checkpointOnWorker({ db }: Library, pool: Pool): Promise<void> {
  const file = db.name;
  try {
    if (statSync(`${file}-wal`).size >= LONG_LOG_BYTES) await pool.run('checkpoint', file);
  } catch {
    // The log stays valid, and SQLite tries again later.
  }
}

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    checkpoint: typeof checkpoint;
  }
}
