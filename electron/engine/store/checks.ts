/** What each file held at the last check. It is no cache: once a file has rotted, this cannot be worked out again. */
import { join } from 'node:path';
import type { Damage, Finding } from '../../../shared/check.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Caller } from '../base/control.ts';
import { toStored } from '../base/paths.ts';
import { withDatabase, useSmallCache, writeTransaction, type Store } from './database.ts';

const MIGRATIONS = [
  `CREATE TABLE files (
     path ANY PRIMARY KEY, size INTEGER NOT NULL, mtime INTEGER NOT NULL, ctime INTEGER NOT NULL, hash BLOB NOT NULL,
     -- 0 if it was only hashed, 1 if its structure was checked, 2 if it was decoded too.
     depth INTEGER NOT NULL,
     checked INTEGER NOT NULL,
     -- Set only for a file that was never seen whole.
     damage TEXT, reason TEXT
   ) STRICT, WITHOUT ROWID;
   -- Checks that were stopped half way, by their paths.
   CREATE TABLE unfinished (paths TEXT PRIMARY KEY, started INTEGER NOT NULL) STRICT, WITHOUT ROWID;`,
];

export const [HASHED, PARSED, DECODED] = [0, 1, 2];

export interface Remembered {
  size: number;
  mtime: bigint;
  ctime: bigint;
  /** BLAKE3. */
  hash: string;
  depth: number;
  checked: number;
  finding?: Finding | undefined;
}

export function withChecks<Result>(
  { dataDir, notify }: Caller,
  work: (store: Store) => Result | Promise<Result>,
): Promise<Result> {
  const setAsideAt = (path: string): Reason => reason('check.memory-set-aside', { path });
  return withDatabase(join(dataDir, 'checks.db'), MIGRATIONS, { notify, setAsideAt }, (store) => {
    useSmallCache(store);
    return work(store);
  });
}

export function recall(store: Store, path: string): Remembered | undefined {
  const row = store
    .sql<[bigint, bigint, bigint, string, bigint, bigint, Damage | null, Reason]>(
      'SELECT size, mtime, ctime, lower(hex(hash)), depth, checked, damage, reason FROM files WHERE path = ?',
    )
    .raw()
    .safeIntegers()
    .get(toStored(path));
  if (!row) return undefined;
  const [size, mtime, ctime, hash, depth, checked, damage, why] = row;
  const finding = damage ? { damage, reason: why } : undefined;
  return { size: Number(size), mtime, ctime, hash, depth: Number(depth), checked: Number(checked), finding };
}

export function remember(store: Store, files: [path: string, Remembered][]): void {
  const write = store.sql('INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)');
  writeTransaction(store, () => {
    for (const [path, { size, mtime, ctime, hash, depth, checked, finding }] of files)
      write.run(
        toStored(path),
        size,
        mtime,
        ctime,
        Buffer.from(hash, 'hex'),
        depth,
        checked,
        finding?.damage,
        finding?.reason,
      );
  });
}

const keyOf = (paths: string[]): string => JSON.stringify(paths.toSorted());

/** Returns when the stopped check of these paths began, if there is one from after `since`. */
export function beginCheck(store: Store, paths: string[], since: number): number | undefined {
  return writeTransaction(store, () => {
    const select = store.sql<number>(
      'SELECT started FROM unfinished WHERE paths = ? AND started BETWEEN ? AND ?',
    );
    const started = select.pluck().get(keyOf(paths), since, Date.now());
    store.sql('INSERT OR REPLACE INTO unfinished VALUES (?, ?)').run(keyOf(paths), started ?? Date.now());
    return started;
  });
}

export function endCheck(store: Store, paths: string[]): void {
  store.sql('DELETE FROM unfinished WHERE paths = ?').run(keyOf(paths));
}
