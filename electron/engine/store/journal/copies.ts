/** The journal's record of copies under way. They belong to no clean-up, so History and Undo do not see them. */
import { join } from 'node:path';
import { fromNative, toStored } from '../../base/paths.ts';
import { connect, isLocked } from '../database.ts';
import { dataDirOf, type Journal } from './journal.ts';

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
