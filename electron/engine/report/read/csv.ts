import { CsvError, parse } from 'csv-parse/sync';
import type { MarkedFile } from '../../../../shared/clean.ts';
import { UserError } from '../../errors.ts';
import { unguardCell } from '../csv-cell.ts';
import { columnName, type Column, type Header } from './csv-header.ts';
import { openPathReader } from './exact-path.ts';
import type { MarkedGroup, ReadReport } from './marks.ts';
import { at, booleanOf, exactSize, exactTime, groupLabel, matchOf, saidOf } from './values.ts';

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
        at(
          () => `line ${line}`,
          () => onRow(cells, line),
        );
        line += cells.join().split(/\r\n|\r|\n/).length;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_MAX_RECORD_SIZE' ? 'the row never ends' : 'its quotes do not pair up';
    throw new UserError(`line ${line}: ${cause}`);
  }
}

/** A row that is cut off or shifted may name another file. */
function checkWidth(cells: string[], { columns, width, delimiter }: Header): void {
  if (cells.slice(width).some(Boolean)) {
    throw new UserError(`it has more cells than the header; a path that holds "${delimiter}" needs quotes`);
  }
  // Some programs leave out a row's last cells when they are empty, which `size` never is.
  const lost = (['group', 'path', 'size'] as const).find((name) => (columns.get(name) ?? 0) >= cells.length);
  if (lost) throw new UserError(`the row ends before its "${lost}" cell`);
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
    if (!cell('path')) throw new UserError('path is empty');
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
    };
    // Without a match, the strictest applies: the bytes must be equal.
    const match = matchOf(cell('match') || 'identical');
    const group = groups.get(label) ?? { match, files: [], line };
    if (group.match !== match) {
      throw new UserError(`group ${label} is "${match}" here, and "${group.match}" on line ${group.line}`);
    }
    group.files.push(file);
    groups.set(label, group);
  });

  const listed = Array.from(groups.values(), ({ match, files }) => ({ match, files }));
  return { format: 'csv', roots: [], protect: [], groups: listed, undecided };
}
