/** The window's lists of entries: a clean-up's marked files with their companions, and a search of all clean-ups. */
import { sep } from 'node:path';
import type { ListedEntry } from '../../../../shared/clean.ts';
import type { Page } from '../../../../shared/review.ts';
import { fromNative } from '../../base/paths.ts';
import { fold } from '../fold.ts';
import { IN_PLACE, placeTakenBy, readMoves, toEntry } from './history.ts';
import { readEntries, type Journal, type JournalEntry } from './journal.ts';

function listed(journal: Journal, entry: JournalEntry, companions: JournalEntry[] = []): ListedEntry {
  const [move] = readMoves(journal, `entry = ? AND ${IN_PLACE}`, entry.id);
  const started = journal.sql<number>('SELECT started FROM cleanups WHERE id = ?').pluck().get(entry.cleanup);
  return {
    ...toEntry(entry),
    ...placeTakenBy(move),
    cleanup: { id: entry.cleanup, action: entry.action, started: started ?? 0 },
    companions: companions.map(toEntry),
  };
}

/** A family is recorded at once and begins with a marked file, so companions are the entries up to the next one. */
const companionsAfter = (journal: Journal, id: number): JournalEntry[] =>
  readEntries(
    journal,
    `entries.id > @id AND entries.id < coalesce(
       (SELECT id FROM entries WHERE id > @id AND NOT companion ORDER BY id LIMIT 1), 1 << 62) ORDER BY entries.id`,
    { id },
  );

/** What was refused comes first. */
export function listMarkedEntries(
  journal: Journal,
  cleanupId: number,
  offset: number,
  limit: number,
): Page<ListedEntry> {
  const marked = 'cleanup = ? AND NOT companion';
  const page = `${marked} ORDER BY entries.state != 'refused', entries.id LIMIT ? OFFSET ?`;
  return {
    total: journal.sql<number>(`SELECT count(*) FROM entries WHERE ${marked}`).pluck().get(cleanupId) ?? 0,
    rows: readEntries(journal, page, cleanupId, limit, offset).map((entry) =>
      listed(journal, entry, companionsAfter(journal, entry.id)),
    ),
  };
}

/** The entries whose path holds all the words, in any letter case and with or without accents. Newest first. */
export function searchEntries(
  journal: Journal,
  search: string,
  offset: number,
  limit: number,
): Page<ListedEntry> {
  const words = [
    ...new Set(
      fold(search)
        .replaceAll('/', sep)
        .split(/[\s\0]+/),
    ),
  ].filter(Boolean);
  if (words.length === 0) return { total: 0, rows: [] };
  journal.db.function('holds_words', (path: string | Buffer) => {
    const folded = fold(fromNative(path));
    return Number(words.every((word) => folded.includes(word)));
  });
  // SQLite ignores the case of ASCII only. That covers most paths, and is far quicker than a call for each.
  const found = journal.db
    .prepare<string[], string>(
      `SELECT json_group_array(id) FROM entries WHERE iif(
         typeof(path) = 'text' AND length(path) = octet_length(path),
         ${words.map(() => "path LIKE ? ESCAPE '\\'").join(' AND ')}, holds_words(path))`,
    )
    .pluck()
    .get(...words.map((word) => `%${word.replace(/[\\%_]/g, '\\$&')}%`));
  const ids = Float64Array.from(JSON.parse(found ?? '[]') as number[])
    .sort()
    .reverse();
  const entries = readEntries(
    journal,
    'entries.id IN (SELECT value FROM json_each(?)) ORDER BY entries.id DESC',
    JSON.stringify([...ids.subarray(offset, offset + limit)]),
  );
  return { total: ids.length, rows: entries.map((entry) => listed(journal, entry)) };
}
