import { parse } from 'csv-parse/sync';
import { UserError } from '../../errors.ts';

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
] as const;
export type Column = (typeof COLUMNS)[number];

export interface Header {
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

export function columnName(cell: string): string {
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
  if (twice) throw new UserError(`line ${line}: there are two "${twice}" columns; delete or rename one`);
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
      if (others.length === 0) nearMiss ??= new UserError(`line ${line}: there is no "${missing}" column`);
    }
  }
  if (nearMiss) throw nearMiss;
  return undefined;
}
