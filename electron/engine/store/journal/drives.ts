/** The journal's record of the drives that clean-ups touched, and of where each was last seen. */
import type { Action } from '../../../../shared/clean.ts';
import { join, relative } from 'node:path';
import { fromNative, lineage, toStored } from '../../base/paths.ts';
import { readMoves, recordMove } from './history.ts';
import { readEntries, type Journal } from './journal.ts';

export interface Drive {
  id: number;
  /** Its top folder. */
  point: string;
  /** That folder's path within the filesystem. A bind mount or a subvolume lies below the top. */
  root: string;
  type: string;
  marks: string[];
  /** The path, below `point`, of what Twinsift left on a drive that no mark tells from others. */
  tag: string | null;
}

function readDrives(journal: Journal, where: string, ...parameters: unknown[]): Drive[] {
  return journal
    .sql<Omit<Drive, 'marks'> & { marks: string }>(`SELECT * FROM drives WHERE ${where}`)
    .all(...parameters)
    .map((row) => ({
      ...row,
      point: fromNative(row.point),
      root: fromNative(row.root),
      marks: JSON.parse(row.marks) as string[],
      tag: row.tag && fromNative(row.tag),
    }));
}

export const driveById = (journal: Journal, id: number): Drive | undefined =>
  readDrives(journal, 'id = ?', id)[0];

export const drivesAt = (journal: Journal, point: string): Drive[] =>
  readDrives(journal, 'point = ?', toStored(point));

/** This clean-up's tagged drives that the journal will not have to find again. */
export const drivesWithSpentTags = (journal: Journal, cleanup: number): Drive[] =>
  readDrives(
    journal,
    `tag IS NOT NULL AND id IN (SELECT drive FROM entries WHERE cleanup = ?) AND NOT EXISTS
     (SELECT 1 FROM entries WHERE drives.id IN (drive, keeperDrive) AND state NOT IN ('refused', 'undone'))`,
    cleanup,
  );

export function addDrive(journal: Journal, { point, root, type, marks, tag }: Omit<Drive, 'id'>): number {
  const insert = journal.sql('INSERT INTO drives (point, root, type, marks, tag) VALUES (?, ?, ?, ?, ?)');
  const values = [toStored(point), toStored(root), type, JSON.stringify(marks), tag && toStored(tag)];
  return Number(journal.db.transaction(() => insert.run(values)).immediate().lastInsertRowid);
}

/** Spells every path on the drive as it is reached now. */
export function moveDrive(journal: Journal, { id, point: from }: Drive, to: string): void {
  const moved = (path: string): string => join(to, relative(from, path));
  const stored = (path: string | null): string | Buffer | null => path && toStored(moved(path));
  const folders = new Map<number, Set<string>>();
  const noteFolders = (cleanup: number, path: string): void => {
    const known = folders.get(cleanup) ?? new Set();
    for (const above of lineage(path)) if (above === from || known.size === known.add(above).size) break;
    folders.set(cleanup, known);
  };
  journal.db
    .transaction(() => {
      for (const entry of readEntries(journal, 'drive = ?', id)) {
        journal
          .sql('UPDATE entries SET path = ?, aside = ?, temporary = ?, label = ?, volume = ? WHERE id = ?')
          .run([entry.path, entry.aside, entry.temporary, entry.label, from].map(stored), entry.id);
        noteFolders(entry.cleanup, entry.path);
      }
      for (const entry of readEntries(journal, 'keeperDrive = ?', id))
        journal.sql('UPDATE entries SET keeper = ? WHERE id = ?').run(stored(entry.keeper), entry.id);
      for (const move of readMoves(journal, 'drive = ?', id)) {
        recordMove(journal, { ...move, source: moved(move.source), target: moved(move.target) });
        noteFolders(move.cleanup, move.source);
      }
      const rename = journal.sql(
        'UPDATE OR REPLACE removed_folders SET path = ? WHERE cleanup = ? AND path = ?',
      );
      for (const [cleanup, paths] of folders)
        for (const path of paths) rename.run(stored(path), cleanup, toStored(path));
      journal.sql('UPDATE drives SET point = ? WHERE id = ?').run(toStored(to), id);
    })
    .immediate();
}

/** Whether a clean-up with this action has removed a file from one of these drives. */
export const hasCleaned = (journal: Journal, action: Action, drives: number[]): boolean =>
  drives.some((drive) =>
    journal
      .sql(
        `SELECT 1 FROM cleanups JOIN entries ON cleanup = cleanups.id
         WHERE action = ? AND drive = ? AND entries.state IN ('done', 'undone', 'emptied')`,
      )
      .get(action, drive),
  );
