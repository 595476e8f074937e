import type { Store } from './database.ts';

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
