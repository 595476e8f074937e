/** Sets of files that the user called not duplicates. A file of its own, so that it outlives the library. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import { fromNative, toStored } from '../../base/paths.ts';
import { openOrReplace, type Store } from '../database.ts';
import type { Library } from '../library.ts';

const DECISIONS_FILE = 'decisions.db';

const MIGRATIONS = [
  `CREATE TABLE decisions (id INTEGER PRIMARY KEY AUTOINCREMENT, made INTEGER NOT NULL) STRICT;
   CREATE TABLE members (
     decision INTEGER NOT NULL,
     path ANY NOT NULL,
     size INTEGER NOT NULL,
     PRIMARY KEY (decision, path)
   ) STRICT, WITHOUT ROWID;`,
];

interface Sized {
  path: string;
  size: number;
}

/** For each decision that covers two or more of these files, their indexes. */
export type Recall = (files: Sized[]) => Map<number, number[]>;

function inDecisions<Result>({ dataDir, notify }: Library, work: (store: Store) => Result): Result {
  const store = openOrReplace(join(dataDir, DECISIONS_FILE), MIGRATIONS, (aside) =>
    notify(reason('decisions-damaged', { path: aside })),
  );
  try {
    return store.db.transaction(() => work(store)).immediate();
  } finally {
    store.close();
  }
}

function recallFrom(store: Store): Recall {
  const byPath = new Map<string, [decision: number, size: number][]>();
  const rows = store.sql<[number, string | Buffer, number]>('SELECT decision, path, size FROM members');
  for (const [decision, path, size] of rows.raw().all()) append(byPath, fromNative(path), [decision, size]);
  return (files) => {
    const covered = new Map<number, number[]>();
    files.forEach((file, index) => {
      for (const [decision, size] of byPath.get(file.path) ?? [])
        if (size === file.size) append(covered, decision, index);
    });
    for (const [decision, indexes] of covered) if (indexes.length < 2) covered.delete(decision);
    return covered;
  };
}

/** Undefined until a first decision is made. */
export function loadDecisions(library: Library): Recall | undefined {
  return existsSync(join(library.dataDir, DECISIONS_FILE)) ? inDecisions(library, recallFrom) : undefined;
}

export function addDecision(library: Library, files: Sized[]): number {
  return inDecisions(library, (store) => {
    const id = Number(store.sql('INSERT INTO decisions (made) VALUES (?)').run(Date.now()).lastInsertRowid);
    for (const { path, size } of files)
      store.sql('INSERT INTO members VALUES (?, ?, ?)').run(id, toStored(path), size);
    return id;
  });
}

/** Forgets one decision or, with null, each that sets any of these files apart from another of them. */
export function dropDecisions(library: Library, files: Sized[], only: number | null): void {
  inDecisions(library, (store) => {
    for (const id of only === null ? recallFrom(store)(files).keys() : [only]) {
      store.sql('DELETE FROM members WHERE decision = ?').run(id);
      store.sql('DELETE FROM decisions WHERE id = ?').run(id);
    }
  });
}
