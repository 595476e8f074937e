import { CsvError, parse } from 'csv-parse/sync';
import type { MarkedFile } from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { unguardCell } from '../fields.ts';
import {
  at,
  booleanOf,
  exactSize,
  exactTime,
  groupLabel,
  matchOf,
  openPathReader,
  saidOf,
  type MarkedGroup,
  type ReadReport,
} from './values.ts';

const REQUIRED = ['group', 'keep', 'path'] as const;
const COLUMNS = [
  ...REQUIRED,
  'match',
  'size',
  'modified',
  'changed',
  'protected',
  'path_base64',
  'gives_place',
  'reason',
  'quality',
  'edited',
  'in_catalog',
] as const;
type Column = (typeof COLUMNS)[number];

interface Header {
  delimiter: string;
  columns: Map<Column, number>;
  width: number;
  line: number;
  /** Where the rows begin in the text. */
  end: number;
}

/** A header is looked for only this far, so that other text is refused at once. */
const HEAD_LENGTH = 64 * 1024;
const HEAD_LINES = 100;

function columnName(cell: string): string {
  return cell
    .trim()
    .toLowerCase()
    .replace(/[ -]/g, '_')
    .replace('pathbase64', 'path_base64')
    .replace('givesplace', 'gives_place');
}

function namesOf(line: string, delimiter: string): string[] {
  try {
    return (parse(line, { delimiter, relax_quotes: true, trim: true })[0] ?? []).map(columnName);
  } catch {
    return [];
  }
}

function columnsOf(names: string[], line: number): Header['columns'] {
  const twice = COLUMNS.find(
    (column) => column !== 'reason' && names.indexOf(column) !== names.lastIndexOf(column),
  );
  if (twice) throw new UserError(reason('report-column-twice', { line, column: twice }));
  return new Map(COLUMNS.filter((name) => names.includes(name)).map((name) => [name, names.indexOf(name)]));
}

/** The first line that names the columns, below any title or `sep=` line. It also shows the delimiter. */
export function findHeader(text: string): Header | undefined {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  const delimiters = [...(declared ? [declared] : []), ',', ';', '\t', '|'];
  const lines = [...text.slice(0, HEAD_LENGTH).matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)].slice(0, HEAD_LINES);
  let nearMiss: UserError | undefined;
  for (const [index, { 0: whole, 1: content = '', index: start }] of lines.entries()) {
    const line = index + 1;
    for (const delimiter of delimiters) {
      const names = namesOf(content, delimiter);
      const [missing, ...others] = REQUIRED.filter((name) => !names.includes(name));
      if (!missing) {
        const columns = columnsOf(names, line);
        return { delimiter, columns, width: names.length, line, end: start + whole.length };
      }
      if (others.length === 0)
        nearMiss ??= new UserError(reason('report-column-missing', { line, column: missing }));
    }
  }
  if (nearMiss) throw nearMiss;
  return undefined;
}

/** Far more than the longest path and its base64 twin. */
const MAX_ROW_LENGTH = 1_000_000;

/** Each row with the line on which it begins. */
function eachRow(text: string, header: Header, onRow: (cells: string[], line: number) => void): void {
  let line = header.line + 1;
  try {
    parse(text.slice(header.end), {
      delimiter: header.delimiter,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      max_record_size: MAX_ROW_LENGTH,
      on_record(cells: string[]) {
        at('line', line, () => onRow(cells, line));
        line += cells.join().split(/\r\n|\r|\n/).length;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === 'CSV_MAX_RECORD_SIZE' ? reason('report-row-endless') : reason('report-quotes-unpaired');
    throw new UserError(reason('report-at-line', { number: line, reason: cause }));
  }
}

/** A row that is cut off or shifted may name another file. */
function checkWidth(cells: string[], { columns, width, delimiter }: Header): void {
  if (cells.slice(width).some(Boolean)) {
    throw new UserError(reason('report-row-too-wide', { delimiter }));
  }
  // Some programs leave out a row's last cells when they are empty, which `size` never is.
  const lost = (['group', 'path', 'size'] as const).find((name) => (columns.get(name) ?? 0) >= cells.length);
  if (lost) throw new UserError(reason('report-row-too-short', { column: lost }));
}

export function readCsv(text: string, header: Header): ReadReport {
  const readPath = openPathReader('path_base64');
  const groups = new Map<string, MarkedGroup & { line: number }>();
  let undecided = 0;

  eachRow(text, header, (cells, line) => {
    const raw = (column: Column): string => cells[header.columns.get(column) ?? -1] ?? '';
    const cell = (column: Column): string => raw(column).trim();
    // A blank row, a note or a total, or the header again where two pages were joined.
    if (!cell('path') && !cell('keep') && !cell('path_base64')) return;
    if (columnName(cell('path')) === 'path' && columnName(cell('keep')) === 'keep') return;
    checkWidth(cells, header);
    if (!cell('path')) throw new UserError(reason('report-path-empty'));
    const label = groupLabel(cell('group'));

    const keep = booleanOf(cell('keep'), 'keep');
    if (keep === undefined) undecided++;
    const file: MarkedFile = {
      path: readPath(unguardCell(raw('path')), unguardCell(cell('path_base64'))),
      keep: keep ?? true,
      protected: booleanOf(cell('protected'), 'protected') ?? false,
      ...(booleanOf(cell('gives_place'), 'gives_place') && { givesPlace: true }),
      size: exactSize(cell('size')),
      modified: exactTime(cell('modified')),
      changed: exactTime(cell('changed')),
      ...saidOf(cell('reason')),
      ...(cell('quality') && { quality: exactSize(cell('quality')) }),
      ...(booleanOf(cell('edited'), 'edited') && { edited: true }),
      ...(booleanOf(cell('in_catalog'), 'in_catalog') && { inCatalog: true }),
    };
    // Without a match, the strictest applies: the bytes must be equal.
    const match = matchOf(cell('match') || 'identical');
    const group = groups.get(label) ?? { match, files: [], line };
    if (group.match !== match) {
      throw new UserError(
        reason('report-matches-disagree', { label, match, earlier: group.match, line: group.line }),
      );
    }
    group.files.push(file);
    groups.set(label, group);
  });

  const listed = Array.from(groups.values(), ({ match, files }) => ({ match, files }));
  return { format: 'csv', roots: [], protect: [], groups: listed, undecided };
}
