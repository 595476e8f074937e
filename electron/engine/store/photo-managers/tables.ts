/**
 * Reads the tables of a database that is not trusted. Each is read once from end to end, with no join, so the work
 * follows the file's size whatever its indexes and keys are. Nothing is written, so no trigger runs.
 */
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import type { Database } from '../database.ts';

/** An `id` column must exist, and so must a `name`. A `number` that is absent reads as null, and a `text` as ''. */
interface Values {
  id: number;
  name: string;
  number: number | null;
  text: string;
}
type Columns = Record<string, keyof Values>;
type Row<Asked extends Columns> = { [Name in keyof Asked]: Values[Asked[Name]] };

export interface Tables {
  /** Whether anything has this name, be it a table or not. */
  has(name: string): boolean;
  /** Throws if the table is missing. The one row object is filled anew for each call. */
  each<Asked extends Columns>(table: string, columns: Asked, visit: (row: Row<Asked>) => void): void;
  /** For a table that not every version of its program has. */
  eachIfPresent: Tables['each'];
}

/** A column of rows crosses from SQLite as one JSON text, which costs far less than a call for each row. */
const ROWS_AT_ONCE = 4000;
const LONGEST_TEXT = 8000;

/** A column's default value or a looping tree of pages can yield far more than the file holds. */
const MOST_TEXT_PER_BYTE = 8;

const EXPRESSIONS: Record<keyof Values, (column: string) => string> = {
  id: (column) => `ifnull(CAST(${column} AS INTEGER), 0)`,
  number: (column) => `CAST(${column} AS NUMERIC)`,
  name: (column) => `ifnull(substr(CAST(${column} AS TEXT), 1, ${LONGEST_TEXT}), '')`,
  text: (column) => EXPRESSIONS.name(column),
};

export function openTables(db: Database, bytes: number, control: Control): Tables {
  const schema = db
    .prepare<[], { name: string; type: string; rootpage: number; sql: string | null }>(
      'SELECT CAST(name AS TEXT) AS name, type, rootpage, sql FROM sqlite_master',
    )
    .all();
  const named = (name: string): typeof schema =>
    schema.filter((entry) => entry.name?.toLowerCase() === name.toLowerCase());
  const has = (name: string): boolean => named(name).length > 0;
  const odd = (table: string): UserError => new UserError(reason('manager-catalog-odd-table', { table }));
  let allowance = bytes * MOST_TEXT_PER_BYTE;

  /** Views, virtual tables and computed columns run the file's own code when they are read. */
  function columnsOf(table: string): Set<string> {
    const own = named(table).filter(({ type }) => type !== 'trigger');
    const isPlain = own.every(
      ({ type, rootpage, sql }) => type === 'table' && rootpage > 0 && /^CREATE TABLE\b/i.test(String(sql)),
    );
    if (own.length === 0 || !isPlain) throw odd(table);
    const columns = db.pragma(`table_xinfo(${table})`) as { name: string; hidden: number }[];
    if (columns.some(({ name, hidden }) => hidden !== 0 || /^_rowid_$/i.test(name))) throw odd(table);
    return new Set(columns.map(({ name }) => name.toLowerCase()));
  }

  const each: Tables['each'] = (table, columns, visit) => {
    const present = columnsOf(table);
    const names = Object.keys(columns);
    const picks = Object.entries(columns).map(([name, type], index) => {
      const exists = present.has(name.toLowerCase());
      if (!exists && (type === 'id' || type === 'name')) throw odd(table);
      return `${EXPRESSIONS[type](exists ? `[${name}]` : 'NULL')} AS c${index}`;
    });
    let batch;
    try {
      batch = db.prepare<[bigint | number], [bigint | null, ...string[]]>(
        `SELECT max(at), ${names.map((_, index) => `json_group_array(c${index})`).join()} FROM
          (SELECT _rowid_ AS at, ${picks.join()} FROM ${table} WHERE _rowid_ > ? ORDER BY _rowid_ LIMIT ${ROWS_AT_ONCE})`,
      );
    } catch {
      // It has no row numbers.
      throw odd(table);
    }
    batch.raw().safeIntegers();
    const row: Record<string, unknown> = {};
    for (let after: bigint | number = -Infinity; ;) {
      control.checkpoint();
      const [last, ...texts]: [bigint | null, ...string[]] = batch.get(after)!;
      if (last === null) return;
      for (const text of texts) allowance -= text.length;
      if (allowance < 0) throw new UserError(reason('manager-catalog-repetitive'));
      const values = texts.map((text) => JSON.parse(text) as unknown[]);
      for (let at = 0; at < values[0]!.length; at++) {
        for (let index = 0; index < names.length; index++) row[names[index]!] = values[index]![at];
        visit(row as Row<typeof columns>);
      }
      after = last;
    }
  };

  return {
    has,
    each,
    eachIfPresent: (table, columns, visit) => (has(table) ? each(table, columns, visit) : undefined),
  };
}

/** Throws if an entry is its own ancestor. */
export function refuseCycles(table: string, parents: Map<number, number | null>): void {
  const reachedFrom = new Map<number, number>();
  for (const start of parents.keys()) {
    let at: number | null | undefined = start;
    for (; at != null && !reachedFrom.has(at); at = parents.get(at)) reachedFrom.set(at, start);
    if (at != null && reachedFrom.get(at) === start)
      throw new UserError(reason('manager-catalog-cycle', { table }));
  }
}
