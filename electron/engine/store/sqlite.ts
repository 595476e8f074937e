/** What concerns SQLite itself, whatever a database holds. */
import { connect, type Store } from './database.ts';

/** Not `process.versions.sqlite`, which is Node's own copy. */
export function sqliteVersion(): string {
  const db = connect(':memory:', 0);
  const version = db.prepare('SELECT sqlite_version()').pluck().get();
  db.close();
  return String(version);
}

/** For work that touches each page about once, where filling the usual 16 MB of cache only costs time. */
export function useSmallCache({ db }: Store): void {
  db.pragma('cache_size = -2000');
}
