/** CSV that spreadsheets open safely and save without harm. */
import { stringify } from 'csv-stringify/sync';
import { pathText } from '../../../shared/path-text.ts';
import { pathBytes } from '../base/paths.ts';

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
  return isAtRisk ? pathBytes(path).toString('base64') : undefined;
}

/** Without it, Excel reads UTF-8 as the system's old code page. */
export const BYTE_ORDER_MARK = '\ufeff';

export function line(cells: (string | number | undefined)[]): string {
  const guarded = cells.map((cell) => (typeof cell === 'string' ? guardCell(pathText(cell)) : cell));
  return stringify([guarded], { record_delimiter: 'windows', quoted_match: /[\r\n\t;]|\s$/ });
}
