/** The journal's record of where added files came from. Undo removes one only while all of that is still there. */
import { fromNative, toStored } from '../../base/paths.ts';
import { record, type Journal, type JournalEntry } from './journal.ts';

export interface Origin {
  path: string;
  size: number;
  mtime: bigint;
  /** The added file is its copy. False for an archive, and for a file that only gave some facts. */
  hasSameBytes: boolean;
}

export interface Intent {
  entry: JournalEntry;
  origins: Origin[];
  /** How many of the folders above it are not there yet. */
  madeFolders: number;
}

/** In one durable transaction. */
export function recordIntents(journal: Journal, intents: Intent[]): void {
  const addOrigin = journal.sql('INSERT OR IGNORE INTO origins VALUES (?, ?, ?, ?, ?)');
  const addFolders = journal.sql('INSERT INTO made_folders VALUES (?, ?)');
  journal.db
    .transaction(() => {
      record(
        journal,
        intents.map(({ entry }) => entry),
      );
      for (const { entry, origins, madeFolders } of intents) {
        for (const { path, size, mtime, hasSameBytes } of origins)
          addOrigin.run(entry.id, toStored(path), size, mtime, Number(hasSameBytes));
        if (madeFolders > 0) addFolders.run(entry.id, madeFolders);
      }
    })
    .immediate();
}

export const originsOf = (journal: Journal, entry: number): Origin[] =>
  journal
    .sql<[string | Buffer, bigint, bigint, bigint]>(
      'SELECT path, size, mtime, same_bytes FROM origins WHERE entry = ?',
    )
    .raw()
    .safeIntegers()
    .all(entry)
    .map(([path, size, mtime, same]) => ({
      path: fromNative(path),
      size: Number(size),
      mtime,
      hasSameBytes: same === 1n,
    }));

export const madeFoldersOf = (journal: Journal, entry: number): number =>
  journal.sql<number>('SELECT count FROM made_folders WHERE entry = ?').pluck().get(entry) ?? 0;
