/** What every SQLite file shares: opening, migrations, damage, transactions and bulk inserts. */
import { existsSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type BetterSqlite from 'better-sqlite3';
import { reason, type Reason } from '../../../shared/reason.ts';
import { errorCode, reasonOf, UserError, type Notify } from '../base/errors.ts';
import { makeFolders } from '../base/paths.ts';

export type Database = BetterSqlite.Database;

/** SQL, or a function where that cannot express the change. */
export type Migration = string | ((db: Database) => void);

export interface Store {
  db: Database;
  /** A prepared statement, made once. */
  sql<Row = unknown>(source: string): BetterSqlite.Statement<unknown[], Row>;
  close(): void;
}

/** Every transaction of ours is short; a lock held this long is another program's. */
const LOCK_WAIT_MS = 120_000;

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB)/.test(errorCode(error));
}

export function isLocked(error: unknown): boolean {
  return errorCode(error).startsWith('SQLITE_BUSY');
}

/** better-sqlite3 prefers one that was compiled for this runtime, as in a package on the offline Electron. */
function hasCompiledBinding(load: NodeJS.Require): boolean {
  return existsSync(join(load.resolve('better-sqlite3'), '../../build/Release/better_sqlite3.node'));
}

export function connect(file: string, timeout: number, fileMustExist = false): Database {
  const load = createRequire(import.meta.url);
  // The installed app loads no code that its environment names, just as its fuses rule out NODE_OPTIONS.
  const nativeBinding = import.meta.url.includes('/app.asar/') ? '' : process.env.TWINSIFT_SQLITE_BINDING;
  // The prebuilt binary would crash the process, not throw.
  if (!nativeBinding && Number(process.versions.napi) < 10 && !hasCompiledBinding(load)) {
    throw new UserError(reason('node-too-old', { version: process.versions.node }));
  }
  const Sqlite = load('better-sqlite3') as typeof BetterSqlite;
  return new Sqlite(file, { timeout, fileMustExist, ...(nativeBinding && { nativeBinding }) });
}

/** Migration N takes `user_version` from N - 1 to N. Released ones never change. */
function migrate(db: Database, migrations: readonly Migration[]): void {
  const version = (): number => {
    const found = db.pragma('user_version', { simple: true }) as number;
    if (found <= migrations.length) return found;
    throw new UserError(reason('database-too-new', { path: db.name }));
  };
  const found = version();
  // Only a new file can be given the means to shrink.
  if (found === 0) db.pragma('auto_vacuum = INCREMENTAL');
  db.pragma('journal_mode = WAL');
  if (found === migrations.length) return;
  db.transaction(() => {
    // Asked again under the lock, since another process may have got here first.
    for (const migration of migrations.slice(version())) {
      if (typeof migration === 'string') db.exec(migration);
      else migration(db);
    }
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}

/** Throws `SQLITE_BUSY` after `patienceMs`, so that a caller can wait without blocking its thread. */
export function openDatabase(
  file: string,
  migrations: readonly Migration[],
  patienceMs = LOCK_WAIT_MS,
): Database {
  let db: Database | undefined;
  try {
    makeFolders(dirname(file), 0o700);
    db = connect(file, patienceMs);
    migrate(db, migrations);
    // Meets another program's lock now, while the caller can still say that it is waiting.
    db.exec('BEGIN IMMEDIATE; COMMIT');
    db.pragma(`busy_timeout = ${LOCK_WAIT_MS}`);
    return db;
  } catch (error) {
    db?.close();
    if (error instanceof UserError || isDamage(error) || isLocked(error)) throw error;
    throw new UserError(reason('database-not-opened', { path: file, reason: reasonOf(error) }));
  }
}

/** Renames a damaged database, which is never deleted, and returns its new name. */
export function setAside(file: string): string {
  const aside = `${file}.damaged-${new Date().toISOString().replaceAll(':', '')}`;
  for (const suffix of ['-wal', '-shm', '']) {
    if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
  }
  return aside;
}

/** Opens the file. A damaged one is set aside, and a new one takes its place. */
export function openOrReplace(
  file: string,
  migrations: readonly Migration[],
  onSetAside: (aside: string) => void,
  patienceMs?: number,
): Store {
  let db: Database;
  try {
    db = openDatabase(file, migrations, patienceMs);
  } catch (error) {
    if (!isDamage(error)) throw error;
    onSetAside(setAside(file));
    db = openDatabase(file, migrations, patienceMs);
  }
  const statements = new Map<string, BetterSqlite.Statement>();
  return {
    db,
    sql<Row>(source: string) {
      if (!statements.has(source)) statements.set(source, db.prepare(source));
      return statements.get(source) as BetterSqlite.Statement<unknown[], Row>;
    },
    close: () => void db.close(),
  };
}

/** Takes the write lock first, so that nothing that `work` reads can change before it writes. */
export const writeTransaction = <Result>({ db }: Store, work: () => Result): Result =>
  db.transaction(work).immediate();

/** All that `work` reads is of one moment. */
export const readTransaction = <Result>({ db }: Store, work: () => Result): Result =>
  db.transaction(work).deferred();

/** 50 rows a statement take half the time of one row each. */
export const ROWS = 50;

function isShared(rows: unknown[][], column: number): boolean {
  const first = rows[0]![column];
  for (let row = 1; row < rows.length; row++) if (rows[row]![column] !== first) return false;
  return true;
}

function areEqual(rows: unknown[][], one: number, other: number): boolean {
  for (let row = 0; row < rows.length; row++) if (rows[row]![one] !== rows[row]![other]) return false;
  return true;
}

/**
 * Handing a value to SQLite is half the cost of storing it. So one that all rows share is handed over once a
 * statement, and a column that repeats another not at all.
 */
function insertMany(store: Store, into: string, rows: unknown[][], count: number): void {
  const own: number[] = [];
  const bound: unknown[] = [];
  const picks = rows[0]!.map((value, column) => {
    if (column > 0 && isShared(rows, column)) {
      bound.push(value);
      return '?';
    }
    const twin = own.findIndex((earlier) => areEqual(rows, earlier, column));
    return `column${twin < 0 ? own.push(column) : twin + 1}`;
  });
  const values = Array<string>(ROWS).fill(`(${own.map(() => '?').join()})`);
  const insert = store.sql(`${into} SELECT ${picks.join()} FROM (VALUES ${values.join()})`);
  const shared = bound.length;
  for (let at = 0; at < count;) {
    for (let to = shared, end = at + ROWS; at < end; at++)
      for (let index = 0; index < own.length; index++) bound[to++] = rows[at]![own[index]!];
    insert.run(...bound);
  }
}

/** Each row has a value for each of the comma-separated `columns`. */
export function insertRows(store: Store, table: string, columns: string, rows: unknown[][]): void {
  const into = `INSERT INTO ${table} (${columns})`;
  const many = rows.length - (rows.length % ROWS);
  if (many > 0) insertMany(store, into, rows, many);
  const insert = store.sql(`${into} VALUES (${columns.replace(/\w+/g, '?')})`);
  for (let at = many; at < rows.length; at++) insert.run(...rows[at]!);
}

/** Not `process.versions.sqlite`, which is Node's own copy. */
export function sqliteVersion(): string {
  const db = connect(':memory:', 0);
  const version = db.prepare('SELECT sqlite_version()').pluck().get();
  db.close();
  return String(version);
}

/** For work that touches each page about once, where filling the usual 16 MB of cache only costs time. */
export function useSmallCache({ db }: Store): void {
  db.pragma('cache_size = -2000');
}

/** For a database that is opened for each piece of work. `setAsideAt` words what became of a damaged one. */
export async function withDatabase<Result>(
  file: string,
  migrations: readonly Migration[],
  { notify, setAsideAt }: { notify: Notify; setAsideAt: (path: string) => Reason },
  work: (store: Store) => Result | Promise<Result>,
): Promise<Result> {
  const store = openOrReplace(file, migrations, (aside) => notify(setAsideAt(aside)));
  try {
    return await work(store);
  } catch (error) {
    // Not as it is, or a caller would take it for damage to the library.
    if (!isDamage(error)) throw error;
    store.close();
    throw new UserError(setAsideAt(setAside(file)));
  } finally {
    store.close();
  }
}
