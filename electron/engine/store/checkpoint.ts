/**
 * SQLite writes to a log, and now and then copies that into the database and waits for the disk. After a large
 * scan a worker does so, while the results are read.
 */
import { statSync } from 'node:fs';
import type { Pool } from '../threads/pool.ts';
import { connect } from './database.ts';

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

export async function checkpointOnWorker(file: string, pool: Pool): Promise<void> {
  try {
    if (statSync(`${file}-wal`).size >= LONG_LOG_BYTES) await pool.run('checkpoint', file);
  } catch {
    // As with SQLite's own checkpoints: the log stays valid, and a later one tries again.
  }
}
