/** What clean-ups, Undo, emptying and recovery ask of the journal. */
import { join } from 'node:path';
import { fromNative, toStored } from '../../base/paths.ts';
import { connect, isLocked } from '../database.ts';
import { IN_PLACE, PENDING, QUARANTINED, readMoves, REMOVING, UNDOABLE, type Move } from './history.ts';
import { dataDirOf, readEntries, type Journal, type JournalEntry } from './journal.ts';
import { UNFINISHED_SIDECARS } from './sidecars.ts';

const UNFINISHED = "entries.state IN ('intended', 'held', 'undoing')";
const MOVING = "moves.state IN ('moving', 'returning', 'copying', 'naming', 'discarding')";
const RUNNING = "SELECT 1 FROM cleanups WHERE state = 'running'";

/** Whether recovery has anything to look at. */
export const hasUnfinished = (journal: Journal): boolean =>
  journal
    .sql(
      `${RUNNING} UNION ALL SELECT 1 FROM entries WHERE ${UNFINISHED}
       UNION ALL SELECT 1 FROM moves WHERE ${MOVING} UNION ALL SELECT 1 FROM copies
       UNION ALL SELECT 1 FROM sidecars WHERE ${UNFINISHED_SIDECARS}`,
    )
    .get() !== undefined;

export function interruptCleanups(journal: Journal): void {
  if (journal.sql(RUNNING).get())
    journal.sql("UPDATE cleanups SET state = 'interrupted' WHERE state = 'running'").run();
}

export const entryById = (journal: Journal, id: number): JournalEntry[] =>
  readEntries(journal, 'entries.id = ?', id);

/** Last first. */
export const unfinishedEntries = (journal: Journal): JournalEntry[] =>
  readEntries(journal, `${UNFINISHED} ORDER BY entries.id DESC`);

/** Last first. */
export const undoableEntries = (journal: Journal, cleanup: number): JournalEntry[] =>
  readEntries(journal, `cleanup = ? AND ${UNDOABLE} ORDER BY entries.id DESC`, cleanup);

export const pendingEntries = (journal: Journal, cleanup: number): JournalEntry[] =>
  readEntries(journal, `cleanup = ? AND ${PENDING}`, cleanup);

/** Of one clean-up, or of all. */
export const quarantinedEntries = (journal: Journal, cleanup: number | null): JournalEntry[] =>
  readEntries(journal, `${QUARANTINED} AND cleanup = coalesce(?, cleanup) ORDER BY entries.id`, cleanup);

/** The latest entries that may know where this one's bytes are. */
export const entriesOfContent = (journal: Journal, { hash, keeper }: JournalEntry): JournalEntry[] =>
  readEntries(
    journal,
    'hash = ? OR path IN (SELECT keeper FROM entries WHERE hash = ? UNION SELECT ?) ORDER BY entries.id DESC LIMIT 1000',
    ...[hash, hash, toStored(keeper)],
  );

/** The entry that later removed this one's keeper from `path`. */
export const removalOfKeeper = (
  journal: Journal,
  entry: JournalEntry,
  path: string,
): JournalEntry | undefined =>
  readEntries(
    journal,
    `${REMOVING} AND path = ? AND entries.state IN ('done', 'emptied') AND entries.id > ? AND size = ? AND
     coalesce(hash = ?, mtime = ?) ORDER BY entries.id DESC LIMIT 1`,
    ...[toStored(path), entry.id, entry.keeperSize, entry.hash, entry.keeperMtime],
  )[0];

/** The paths that a clean-up's files have left, by a removal or a move. */
export const vacatedPaths = (journal: Journal, cleanup: number): string[] => [
  ...readEntries(journal, "cleanup = ? AND entries.state = 'done'", cleanup).map(({ path }) => path),
  ...readMoves(journal, `cleanup = ? AND ${IN_PLACE}`, cleanup).map(({ source }) => source),
];

/** The keeper's is first. */
export const movesOf = (journal: Journal, entry: number): Move[] => readMoves(journal, 'entry = ?', entry);

/** All, or only that of one entry. */
export const unfinishedMoves = (journal: Journal, entry?: number): Move[] =>
  entry === undefined ? readMoves(journal, MOVING) : readMoves(journal, `entry = ? AND ${MOVING}`, entry);

/** Whether a keeper lies in the place of this entry's file. */
export const isPlaceTaken = (journal: Journal, entry: number): boolean =>
  readMoves(journal, `entry = ? AND ${IN_PLACE}`, entry).length > 0;

/** A later clean-up that has taken the file away from this path, and can bring it back. */
export const laterCleanupOf = (journal: Journal, cleanup: number, path: string): number | undefined =>
  (
    readMoves(journal, `source = ? AND cleanup > ? AND ${IN_PLACE}`, toStored(path), cleanup)[0] ??
    readEntries(journal, `path = ? AND cleanup > ? AND ${UNDOABLE}`, toStored(path), cleanup)[0]
  )?.cleanup;

interface RemovedFolder {
  mode: number;
  uid: number;
  gid: number;
}

export function recordRemovedFolders(
  journal: Journal,
  cleanup: number,
  folders: (RemovedFolder & { path: string })[],
): void {
  const insert = journal.sql('INSERT OR REPLACE INTO removed_folders VALUES (?, ?, ?, ?, ?)');
  journal.db.transaction(() => {
    for (const { path, mode, uid, gid } of folders) insert.run(cleanup, toStored(path), mode, uid, gid);
  })();
}

export function forgetRemovedFolder(journal: Journal, cleanup: number, path: string): void {
  journal.sql('DELETE FROM removed_folders WHERE cleanup = ? AND path = ?').run(cleanup, toStored(path));
}

export const removedFolder = (journal: Journal, path: string): RemovedFolder | undefined =>
  journal
    .sql<RemovedFolder>('SELECT mode, uid, gid FROM removed_folders WHERE path = ? ORDER BY cleanup DESC')
    .get(toStored(path));

// The journal's record of copies under way. They belong to no clean-up, so History and Undo do not see them.

export interface CopyRow {
  /** The name under which the copy is written. */
  temporary: string;
  /** The top folder of its volume, which tells a missing file from an unplugged drive. */
  volume: string;
}

export function recordCopies(journal: Journal, rows: CopyRow[]): void {
  const insert = journal.sql('INSERT INTO copies VALUES (?, ?)');
  journal.db
    .transaction(() => rows.forEach((row) => insert.run(toStored(row.temporary), toStored(row.volume))))
    .immediate();
}

export function forgetCopies(journal: Journal, rows: CopyRow[]): void {
  if (rows.length === 0) return;
  const remove = journal.sql('DELETE FROM copies WHERE temporary = ?');
  journal.db.transaction(() => rows.forEach((row) => remove.run(toStored(row.temporary)))).immediate();
}

export const readCopies = (journal: Journal): CopyRow[] =>
  journal
    .sql<CopyRow>('SELECT temporary, volume FROM copies')
    .all()
    .map((row) => ({ temporary: fromNative(row.temporary), volume: fromNative(row.volume) }));

/**
 * Those who copy share this lock, and recovery needs it alone. So it never takes a live copy's file, and a
 * clean-up need not wait for a long copy. Returns what releases it, or undefined if it is not to be had now.
 */
export function tryCopyLock(journal: Journal, how: 'shared' | 'exclusive'): (() => void) | undefined {
  const db = connect(join(dataDirOf(journal), 'copy.lock'), 0);
  try {
    db.pragma('journal_mode = MEMORY');
    db.exec(how === 'shared' ? 'BEGIN; SELECT 1 FROM sqlite_schema' : 'BEGIN EXCLUSIVE');
    return () => void db.close();
  } catch (error) {
    db.close();
    if (isLocked(error)) return undefined;
    throw error;
  }
}
