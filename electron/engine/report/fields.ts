/** What the JSON and CSV reports share: their fields, their frames, and cells that spreadsheets open safely. */
import { stringify } from 'csv-stringify/sync';
import type { Catalog } from '../../../shared/backup.ts';
import { inEnglish } from '../../../shared/locale.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { codeOf, word } from '../../../shared/messages/word.ts';
import { hasStrayBytes, pathText } from '../../../shared/path-text.ts';
import type { ArchiveTally, Scan, Skip } from '../../../shared/scan.ts';
import { pathBytes } from '../base/paths.ts';
import { isoTime } from '../base/text.ts';

export const JSON_VERSION = 1;

export function base64(path: string): string {
  return pathBytes(path).toString('base64');
}

/** Strict parsers refuse a lone surrogate, so the exact bytes travel beside a readable path. */
export function pathFields(path: string): { path: string; pathBase64?: string } {
  return hasStrayBytes(path) ? { path: pathText(path), pathBase64: base64(path) } : { path };
}

/** A reason in English, as valid text. */
export const sentence = (reason: string): string => pathText(inEnglish(() => word(reason)));

/** The sentence is for people, and the code for scripts. */
export function reasonFields(reason: string): { reason: string; reasonCode: string | null } {
  return { reason: sentence(reason), reasonCode: reason ? codeOf(reason) : null };
}

export const skipFields = ({ path, reason }: Skip): object => ({
  ...pathFields(path),
  ...reasonFields(reason),
});

export const mediaFields = (media: MediaInfo): Omit<MediaInfo, 'problem'> & { problem?: string } =>
  media.problem ? { ...media, problem: sentence(media.problem) } : media;

export function rootFields(roots: string[]): { roots: string[]; rootsBase64?: string[] } {
  return {
    roots: roots.map(pathText),
    rootsBase64: roots.some(hasStrayBytes) ? roots.map(base64) : undefined,
  };
}

export const summaryFields = ({ archives, ...counts }: { archives?: ArchiveTally[] }): object => ({
  ...counts,
  archives: archives?.map((tally) => ({ ...tally, ...pathFields(tally.path) })),
});

export function scanFields({ id, state, error, started, finished }: Scan): object {
  return {
    id,
    state,
    complete: state === 'done',
    error: error === null ? undefined : sentence(error),
    started: isoTime(started),
    finished: finished === null ? null : isoTime(finished),
  };
}

export function catalogFields(catalog: Catalog): object {
  return { ...catalog, root: pathText(catalog.root), recorded: isoTime(catalog.recorded) };
}

/** A further member of a report, with one line an item. */
export function* jsonList<Item>(
  name: string,
  items: Iterable<Item>,
  fieldsOf: (item: Item) => object,
): Generator<string> {
  yield `,\n  "${name}": [`;
  let comma = '';
  for (const item of items) {
    yield `${comma}\n    ${JSON.stringify(fieldsOf(item))}`;
    comma = ',';
  }
  yield `${comma && '\n  '}]`;
}

/** `lists` are further members, which follow those of `head` piece by piece. */
export function* jsonReport(head: object, ...lists: Iterable<string>[]): Generator<string> {
  yield JSON.stringify({ version: JSON_VERSION, ...head }, null, 2).slice(0, -2);
  for (const list of lists) yield* list;
  yield '\n}\n';
}

/**
 * Where a spreadsheet might begin a formula. That is at the start of a cell, but where the list
 * separator is not a comma, Excel ignores our quotes and also begins cells at semicolons, tabs and
 * line breaks. An apostrophe in such a place is guarded too, which makes the guard reversible.
 */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠]|')|^(?=[\t\r\n])/g;
const GUARD = /(?<=^|[;\t\r\n])'/g;

export function guardCell(text: string): string {
  return text.replace(FORMULA_START, "'");
}

/** The inverse of `guardCell`. */
export function unguardCell(cell: string): string {
  return cell.replace(GUARD, '');
}

/** The path's bytes, where its own cell is not exact, or might not be once a spreadsheet has saved it in a code page. */
export function base64Cell(path: string): string | undefined {
  const isAtRisk = /[^ -~]|\?| $/.test(path) || guardCell(path) !== path;
  return isAtRisk ? base64(path) : undefined;
}

/** Without it, Excel reads UTF-8 as the system's old code page. */
const BYTE_ORDER_MARK = '\ufeff';

type Cell = string | number | undefined;
export type Columns<Row> = Record<string, (row: Row) => Cell>;

function line(cells: Cell[]): string {
  const guarded = cells.map((cell) => (typeof cell === 'string' ? guardCell(pathText(cell)) : cell));
  return stringify([guarded], { record_delimiter: 'windows', quoted_match: /[\r\n\t;]|\s$/ });
}

export function* csvReport<Row>(columns: Columns<Row>, rows: Iterable<Row>): Generator<string> {
  yield BYTE_ORDER_MARK + line(Object.keys(columns));
  const cells = Object.values(columns);
  for (const row of rows) yield line(cells.map((cell) => cell(row)));
}
