/** Catalogs have a database of their own: with the drive away, they cannot be worked out again. */
import { join } from 'node:path';
import type { Catalog } from '../../../../shared/backup.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Caller } from '../../base/control.ts';
import { errorCode, UserError } from '../../base/errors.ts';
import { fromNative, toStored } from '../../base/paths.ts';
import { withDatabase, writeTransaction, type Store } from '../database.ts';

const LONGEST_NAME = 200;
const ENTRY =
  'path ANY NOT NULL, size INTEGER NOT NULL, hash BLOB NOT NULL, inode INTEGER NOT NULL, mtime INTEGER NOT NULL, ctime INTEGER NOT NULL';

const MIGRATIONS = [
  `CREATE TABLE catalogs (
     id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, root ANY NOT NULL, machine TEXT NOT NULL,
     recorded INTEGER NOT NULL, files INTEGER NOT NULL, bytes REAL NOT NULL, skipped INTEGER NOT NULL,
     volume TEXT NOT NULL, place ANY NOT NULL
   ) STRICT;
   CREATE TABLE entries (catalog INTEGER NOT NULL, ${ENTRY}, PRIMARY KEY (catalog, path)) STRICT, WITHOUT ROWID;`,
];

export interface CatalogHead extends Catalog {
  /** The volume's mark, and the root's path within the volume. They find the folder at another mount point. */
  volume: string;
  place: string;
}

export type StoredCatalog = CatalogHead & { id: number };

export interface CatalogEntry {
  /** Below the root, with `/` on every system. */
  path: string;
  size: number;
  /** BLAKE3, in hexadecimal. */
  hash: string;
  inode: bigint;
  mtime: bigint;
  ctime: bigint;
}

/** Each piece of work has a connection of its own, so that a long export holds up nothing else. */
export function withCatalogs<Result>(
  { dataDir, notify }: Caller,
  work: (store: Store) => Result | Promise<Result>,
): Promise<Result> {
  const setAsideAt = (path: string): Reason => reason('catalogs-set-aside', { path });
  return withDatabase(join(dataDir, 'catalogs.db'), MIGRATIONS, { notify, setAsideAt }, work);
}

export function catalogName(given: string): string {
  const name = given.trim().toWellFormed().normalize();
  if (name === '' || name.length > LONGEST_NAME || /\p{Cc}/u.test(name))
    throw new UserError(reason('catalog-name-invalid', { longest: LONGEST_NAME }));
  return name;
}

export function shownCatalog({ name, root, machine, recorded, files, bytes, skipped }: Catalog): Catalog {
  return { name, root, machine, recorded, files, bytes, skipped };
}

export function listCatalogs(store: Store): StoredCatalog[] {
  return store
    .sql<StoredCatalog>('SELECT * FROM catalogs ORDER BY name COLLATE NOCASE, name')
    .all()
    .map((row) => ({ ...row, root: fromNative(row.root), place: fromNative(row.place) }));
}

export function findCatalog(store: Store, given: string): StoredCatalog | undefined {
  const wanted = catalogName(given);
  return listCatalogs(store).find(({ name }) => name === wanted);
}

export function getCatalog(store: Store, name: string): StoredCatalog {
  const found = findCatalog(store, name);
  if (found) return found;
  const names = listCatalogs(store).map((catalog) => `"${catalog.name}"`);
  throw new UserError(
    names.length > 0
      ? reason('catalog-not-among', { name, names: names.join(', ') })
      : reason('catalog-not-found', { name }),
  );
}

export function* entriesOf(store: Store, { id }: StoredCatalog): Generator<CatalogEntry> {
  const select = store.sql<[string | Buffer, bigint, string, bigint, bigint, bigint]>(
    'SELECT path, size, lower(hex(hash)), inode, mtime, ctime FROM entries WHERE catalog = ? ORDER BY path',
  );
  for (const [path, size, hash, inode, mtime, ctime] of select.raw().safeIntegers().iterate(id))
    yield { path: fromNative(path), size: Number(size), hash, inode, mtime, ctime };
}

/** Reads each of these catalogs, newest first. A refresh in another process is seen whole or not at all. */
export function readCatalogs<Result>(
  store: Store,
  names: string[],
  read: (catalog: StoredCatalog) => Result,
): Result[] {
  return store.db.transaction(() =>
    names
      .map((name) => getCatalog(store, name))
      .sort((a, b) => b.recorded - a.recorded)
      .map(read),
  )();
}

/** All that `rows` reads from the store is of one moment, however slowly it is consumed. */
export function* streamSnapshot<Row>(store: Store, rows: Iterable<Row>): Generator<Row> {
  store.db.exec('BEGIN');
  try {
    yield* rows;
  } finally {
    if (store.db.inTransaction) store.db.exec('ROLLBACK');
  }
}

export function removeCatalog(store: Store, name: string): void {
  writeTransaction(store, () => {
    const { id } = getCatalog(store, name);
    store.sql('DELETE FROM entries WHERE catalog = ?').run(id);
    store.sql('DELETE FROM catalogs WHERE id = ?').run(id);
  });
  store.db.pragma('incremental_vacuum');
}

export function refuseTakenName(store: Store, name: string): void {
  if (findCatalog(store, name)) throw new UserError(reason('catalog-name-taken', { name }));
}

export interface Draft {
  add(entries: CatalogEntry[]): void;
  commit(head: CatalogHead, replace: boolean): Catalog;
}

/** What `Draft.add` throws for a path that the draft already has. */
export const isRepeatedEntry = (error: unknown): boolean =>
  errorCode(error) === 'SQLITE_CONSTRAINT_PRIMARYKEY';

/** Entries wait in a temporary table, which locks nothing and ends with the connection, until one transaction takes them in. */
export function openDraft(store: Store): Draft {
  store.db.exec(`CREATE TEMP TABLE draft (${ENTRY}, PRIMARY KEY (path)) STRICT, WITHOUT ROWID`);
  const insert = store.sql('INSERT INTO draft VALUES (?, ?, ?, ?, ?, ?)');
  const commit = store.db.transaction((head: CatalogHead, replace: boolean) => {
    if (!replace) refuseTakenName(store, head.name);
    store.sql('DELETE FROM entries WHERE catalog IN (SELECT id FROM catalogs WHERE name = ?)').run(head.name);
    const { lastInsertRowid } = store
      .sql(
        'INSERT OR REPLACE INTO catalogs VALUES (NULL, @name, @root, @machine, @recorded, @files, @bytes, @skipped, @volume, @place)',
      )
      .run({ ...head, root: toStored(head.root), place: toStored(head.place) });
    store.sql('INSERT INTO entries SELECT ?, * FROM draft').run(lastInsertRowid);
    return shownCatalog(head);
  });
  return {
    add: store.db.transaction((entries: CatalogEntry[]) => {
      for (const { path, size, hash, inode, mtime, ctime } of entries)
        insert.run(toStored(path), size, Buffer.from(hash, 'hex'), inode, mtime, ctime);
    }),
    commit: (head, replace) => commit.immediate(head, replace),
  };
}
