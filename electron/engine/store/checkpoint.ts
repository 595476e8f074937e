import type { Library } from './library.ts';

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
