/**
 * SQLite writes to a log, and now and then copies that into the database and waits for the disk. After a large
 * scan a worker does so, while the results are read.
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

export async function checkpointOnWorker(file: string, pool: Pool): Promise<void> {
  try {
    if (statSync(`${file}-wal`).size >= LONG_LOG_BYTES) await pool.run('checkpoint', file);
  } catch {
    // As with SQLite's own checkpoints: the log stays valid, and a later one tries again.
  }
}

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    checkpoint: typeof checkpoint;
  }
}

// * After a large commit SQLite copies its log into the database and waits for the disk, which is a quarter of
// the time of marking 100,000 groups. The commit does not depend on it, so it can follow the window's redraw.

const REDRAWN_MS = 400;

export function putOffCheckpoint({ db }: Library): void {
  const pages = db.pragma('wal_autocheckpoint', { simple: true }) as number;
  if (pages === 0) return;
  db.pragma('wal_autocheckpoint = 0');
  setTimeout(() => {
    // Closing makes a checkpoint too.
    if (!db.open) return;
    db.pragma(`wal_autocheckpoint = ${pages}`);
    try {
      db.pragma('wal_checkpoint(PASSIVE)');
    } catch {
      // As with SQLite's own checkpoints: the log stays valid, and a later commit tries again.
    }
  }, REDRAWN_MS).unref();
}
