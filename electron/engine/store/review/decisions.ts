/** What the user decided, kept by the files' content. A file of its own, so that it outlives the library. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import type { Match } from '../../../../shared/scan.ts';
import { append } from '../../base/collections.ts';
import { fromNative, toStored } from '../../base/paths.ts';
import type { Recall } from '../../rules/first-choice.ts';
import { pairUp, type Known, type Remembered } from '../../rules/recall.ts';
import { sha256 } from '../../system/digest.ts';
import { openOrReplace, type Store } from '../database.ts';
import { readUndoneRemovals } from '../journal/history.ts';
import { JOURNAL_FILE, openJournal } from '../journal/journal.ts';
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

  `-- JSON: see Known in rules/recall.ts. NULL for a member that is known by its path and size alone.
   ALTER TABLE members ADD COLUMN known TEXT;
   -- A group's marks and keeper. The key is a hash of its match and files, and the contents are a JSON list.
   CREATE TABLE marks (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     key TEXT NOT NULL UNIQUE,
     match TEXT NOT NULL,
     contents TEXT NOT NULL,
     decision TEXT NOT NULL
   ) STRICT;`,
];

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

/** A file is in such a set by its path and size, and also by its content wherever it has moved. */
function apartFrom(store: Store): Recall['apart'] {
  const sets = new Map<number, Known[]>();
  const byClue = new Map<string, number[]>();
  const rows = store.sql<[number, string | Buffer, number, string | null]>(
    'SELECT decision, path, size, known FROM members',
  );
  for (const [decision, stored, size, text] of rows.raw().all()) {
    const known = { ...(JSON.parse(text ?? '{}') as Known), path: fromNative(stored), size };
    append(sets, decision, known);
    for (const clue of [known.path, known.content]) if (clue) append(byClue, clue, decision);
  }
  return (files, match) => {
    const covered = new Map<number, number[]>();
    for (const decision of new Set(
      files.flatMap(({ path, content }) => [...(byClue.get(path) ?? []), ...(byClue.get(content) ?? [])]),
    )) {
      const members = sets.get(decision)!;
      const sizes = new Map(members.map(({ path, size }) => [path, size]));
      const inPlace = [...files.keys()].filter(
        (index) => sizes.get(files[index]!.path) === files[index]!.size,
      );
      const indexes = new Set([...inPlace, ...pairUp(members, files, match).filter((index) => index >= 0)]);
      if (indexes.size > 1) covered.set(decision, [...indexes]);
    }
    return covered;
  };
}

/** Each is parsed only when a group asks for it. */
function decisionsFrom(store: Store): Recall['decisions'] {
  const byContent = new Map<string, [id: number, text: string][]>();
  const rows = store.sql<[number, Match, string, string]>('SELECT id, match, contents, decision FROM marks');
  for (const [id, match, contents, text] of rows.raw().iterate())
    for (const content of JSON.parse(contents) as string[]) append(byContent, match + content, [id, text]);
  return (files, match) => {
    const names = new Set(files.flatMap(({ content, stamp }) => [match + content, match + stamp]));
    const found = new Map([...names].flatMap((name) => byContent.get(name) ?? []));
    return [...found].sort(([a], [b]) => b - a).map(([, text]) => JSON.parse(text) as Remembered);
  };
}

/** Exact copies share their size and time, so one of them is known by its path too. */
function removalsUndone({ dataDir, notify }: Library): Recall['removedAt'] | undefined {
  if (!existsSync(join(dataDir, JOURNAL_FILE))) return undefined;
  const journal = openJournal(dataDir, notify);
  try {
    const byStamp = Map.groupBy(readUndoneRemovals(journal), ({ size, modified }) => `${size} ${modified}`);
    if (byStamp.size === 0) return undefined;
    return ({ path, size, mtime }, match) =>
      byStamp
        .get(`${size} ${BigInt(mtime) / 1_000_000n}`)
        ?.findLast((removal) => match !== 'identical' || removal.path === path)?.started;
  } finally {
    journal.close();
  }
}

/** Undefined while there is nothing to recall. What Undo brought back counts only for a scan that `resumes` the review. */
export function loadDecisions(library: Library, resumes = false): Recall | undefined {
  const removedAt = resumes ? removalsUndone(library) : undefined;
  if (!removedAt && !existsSync(join(library.dataDir, DECISIONS_FILE))) return undefined;
  return inDecisions(library, (store) => ({
    apart: apartFrom(store),
    decisions: decisionsFrom(store),
    removedAt: removedAt ?? (() => undefined),
  }));
}

/** A group that is no longer reviewed, as after Undo, is forgotten. */
export function rememberGroups(
  library: Library,
  groups: { decision: Remembered; isReviewed: boolean }[],
): void {
  inDecisions(library, (store) => {
    for (const { decision, isReviewed } of groups) {
      const { match, files } = decision;
      const key = sha256(JSON.stringify([match, files.map(({ content, path }) => content + path).sort()]));
      store.sql('DELETE FROM marks WHERE key = ?').run(key);
      if (!isReviewed) continue;
      const contents = JSON.stringify([...new Set(files.map(({ content }) => content))]);
      store
        .sql('INSERT INTO marks VALUES (NULL, ?, ?, ?, ?)')
        .run(key, match, contents, JSON.stringify(decision));
    }
  });
}

/** "These are not duplicates". */
export function addDecision(library: Library, files: Known[]): number {
  return inDecisions(library, (store) => {
    const id = Number(store.sql('INSERT INTO decisions (made) VALUES (?)').run(Date.now()).lastInsertRowid);
    for (const { path, size, ...known } of files)
      store
        .sql('INSERT INTO members VALUES (?, ?, ?, ?)')
        .run(id, toStored(path), size, JSON.stringify(known));
    return id;
  });
}

/** Forgets one such decision or, with null, each that sets any of these files apart from another of them. */
export function dropDecisions(library: Library, files: Known[], match: Match, only: number | null): void {
  inDecisions(library, (store) => {
    for (const id of only === null ? apartFrom(store)(files, match).keys() : [only]) {
      store.sql('DELETE FROM members WHERE decision = ?').run(id);
      store.sql('DELETE FROM decisions WHERE id = ?').run(id);
    }
  });
}
