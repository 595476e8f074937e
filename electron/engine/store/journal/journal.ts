/** The record of every clean-up. It is a file of its own, so that it outlives a damaged library. */
import { dirname, join } from 'node:path';
import type { CleanupState, JournalAction } from '../../../../shared/clean.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Match } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import type { Notify } from '../../base/errors.ts';
import { fromNative, makeFolders, toStored } from '../../base/paths.ts';
import type { ExtendedAttributes } from '../../system/attributes.ts';
import { connect, isDamage, isLocked, openOrReplace, setAside, type Store } from '../database.ts';
import { JOURNAL_MIGRATIONS } from './migrations.ts';

export const JOURNAL_FILE = 'journal.db';

export type Stage = 'intended' | 'held' | 'done' | 'refused' | 'undoing' | 'undone' | 'emptied';

export interface JournalEntry {
  id: number;
  cleanup: number;
  action: JournalAction;
  family: number;
  state: Stage;
  reason: Reason | null;
  path: string;
  keeper: string;
  match: Match;
  aside: string;
  temporary: string;
  label: string | null;
  hash: string | null;
  size: number;
  atime: bigint;
  mtime: bigint;
  mode: number;
  uid: number;
  gid: number;
  links: number;
  volume: string;
  keeperSize: number;
  keeperMtime: bigint;
  drive: number | null;
  keeperDrive: number | null;
  attributes: ExtendedAttributes | null;
  sidecar: string | null;
  companion: boolean;
}

/** The fields of an entry that has no file yet. */
export const NO_FILE = {
  ...{ id: 0, reason: null, keeper: '', aside: '', temporary: '', volume: '', label: null, hash: null },
  ...{ size: 0, atime: 0n, mtime: 0n, mode: 0, uid: 0, gid: 0, links: 1, keeperSize: 0, keeperMtime: 0n },
  ...{ drive: null, keeperDrive: null, attributes: null, sidecar: null, companion: false },
  match: 'identical',
} as const;

export type Journal = Store;

export const dataDirOf = ({ db }: Journal): string => dirname(db.name);

function isSound({ db }: Journal): boolean {
  try {
    return db.pragma('quick_check(1)', { simple: true }) === 'ok';
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

/** Opening meets only damage to the first page. `thorough` reads them all, and is for the holder of the lock. */
export function openJournal(dataDir: string, notify: Notify, thorough = false): Journal {
  const file = join(dataDir, JOURNAL_FILE);
  const onSetAside = (aside: string): void => notify(reason('journal-damaged', { path: aside }));
  let journal = openOrReplace(file, JOURNAL_MIGRATIONS, onSetAside);
  if (thorough && !isSound(journal)) {
    journal.close();
    onSetAside(setAside(file));
    journal = openOrReplace(file, JOURNAL_MIGRATIONS, onSetAside);
  }
  // Each commit is on the disk before the next file is touched. On macOS only `fullfsync` means that.
  journal.db.pragma('synchronous = FULL');
  journal.db.pragma('fullfsync = ON');
  return journal;
}

export function beginCleanup(journal: Journal, action: JournalAction): number {
  return Number(
    journal
      .sql("INSERT INTO cleanups (action, started, state) VALUES (?, ?, 'running')")
      .run(action, Date.now()).lastInsertRowid,
  );
}

export function endCleanup(
  journal: Journal,
  id: number,
  state: CleanupState,
  error: Reason | null = null,
): void {
  journal.sql('UPDATE cleanups SET state = ?, error = ? WHERE id = ?').run(state, error, id);
}

/** Writes the entries in one durable transaction. New ones, with id 0, get their ids. */
export function record(journal: Journal, entries: JournalEntry[]): void {
  if (entries.length === 0) return;
  // What verifying found comes with `held`. Writing it again would rewrite the index of hashes.
  const advance = journal.sql('UPDATE entries SET state = ?, reason = ? WHERE id = ?');
  const update = journal.sql(
    'UPDATE entries SET state = ?, reason = ?, hash = ?, attributes = ?, size = ? WHERE id = ?',
  );
  const insert = journal.sql(
    `INSERT INTO entries (state, reason, hash, attributes, cleanup, family, path, keeper, match, aside, temporary, label, size, atime, mtime, mode, uid, gid, links, volume, keeperSize, keeperMtime, drive, keeperDrive, sidecar, companion)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
  );
  journal.db
    .transaction(() => {
      for (const entry of entries) {
        const attributes = entry.attributes && JSON.stringify(entry.attributes);
        const result = [entry.state, entry.reason, entry.hash, attributes];
        if (entry.id > 0 && entry.state !== 'held') advance.run(result.slice(0, 2), entry.id);
        else if (entry.id > 0) update.run(result, entry.size, entry.id);
        else {
          const { lastInsertRowid } = insert.run(
            result,
            [entry.cleanup, entry.family, toStored(entry.path), toStored(entry.keeper), entry.match],
            [toStored(entry.aside), toStored(entry.temporary), entry.label && toStored(entry.label)],
            [entry.size, entry.atime, entry.mtime, entry.mode, entry.uid, entry.gid, entry.links],
            [toStored(entry.volume), entry.keeperSize, entry.keeperMtime, entry.drive, entry.keeperDrive],
            [entry.sidecar && toStored(entry.sidecar), Number(entry.companion)],
          );
          entry.id = Number(lastInsertRowid);
        }
      }
    })
    .immediate();
}

const PATHS = ['path', 'keeper', 'aside', 'temporary', 'label', 'volume', 'sidecar'];
const TIMES = ['atime', 'mtime', 'keeperMtime'];

/** `where` is SQL of our own; values go in `parameters`. */
export function readEntries(journal: Journal, where: string, ...parameters: unknown[]): JournalEntry[] {
  const rows = journal
    .sql<Record<string, unknown>>(
      `SELECT entries.*, action FROM entries JOIN cleanups ON cleanups.id = cleanup WHERE ${where}`,
    )
    .safeIntegers()
    .all(...parameters);
  for (const row of rows) {
    for (const [column, value] of Object.entries(row)) {
      if (typeof value === 'bigint' && !TIMES.includes(column)) row[column] = Number(value);
      else if (Buffer.isBuffer(value) && PATHS.includes(column)) row[column] = fromNative(value);
    }
    row.companion = row.companion === 1;
    if (typeof row.attributes === 'string') row.attributes = JSON.parse(row.attributes);
  }
  return rows as unknown as JournalEntry[];
}

/**
 * Lets one process at a time change files for a data folder. It is SQLite's lock on an empty file,
 * because the system drops that when its holder dies. Returns the function that releases it.
 */
export function tryLock(dataDir: string, patienceMs = 0): (() => void) | undefined {
  makeFolders(dataDir, 0o700);
  const db = connect(join(dataDir, 'clean.lock'), patienceMs);
  try {
    db.pragma('journal_mode = MEMORY');
    db.exec('BEGIN IMMEDIATE');
    return () => void db.close();
  } catch (error) {
    db.close();
    if (isLocked(error)) return undefined;
    throw error;
  }
}

export function awaitLock(dataDir: string, control: Control, onWait: () => void): () => void {
  for (let tries = 1; ; tries++) {
    control.checkpoint();
    const release = tryLock(dataDir, 100);
    if (release) return release;
    if (tries === 10) onWait();
  }
}
