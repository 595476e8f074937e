/** The lists in an export of iCloud Photos: `Photo Details.csv`, and one file of names for each album. */
import { parse } from 'csv-parse/sync';
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { decodeText } from '../../base/text-encoding.ts';
import { takenAt, takenOf } from './values.ts';

export interface PhotoDetails {
  name: string;
  says: Metadata;
  isDeleted: boolean;
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const SPELT_DATE = /(\p{L}{3})\p{L}* (\d\d?), ?(\d{4}) (\d\d?):(\d\d)\s*([AP]M)? (?:GMT|UTC)$/iu;

/** "Saturday June 4,2022 12:11 PM GMT". */
function dateOf(text: string): Metadata | undefined {
  const [, name = '', day, year, hour, minute, half] = SPELT_DATE.exec(text.replace(/\s+/g, ' ')) ?? [];
  const month = MONTHS.indexOf(name.toLowerCase());
  if (month < 0) return takenOf(text);
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return takenAt(Date.UTC(Number(year), month, Number(day), hours, Number(minute)) / 1000);
}

/** A spreadsheet may have saved it again, in any encoding and with the separator of its region. */
function rowsOf(bytes: Buffer): string[][] {
  const text = decodeText(bytes).replace(/^"?sep=.*\r?\n/, '');
  try {
    return parse(text, {
      delimiter: /^.*?([,;\t|])/.exec(text)?.[1] ?? '\0',
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
    });
  } catch {
    throw new UserError(reason('gather.list-broken'));
  }
}

const isYes = (cell: string): boolean => /^(yes|true|1)$/i.test(cell);

export function parseDetails(bytes: Buffer): PhotoDetails[] {
  const [header = [], ...rows] = rowsOf(bytes);
  const columns = header.map((cell) => cell.trim().toLowerCase());
  if (!columns.includes('imgname'))
    throw new UserError(reason('gather.list-lacks-column', { name: 'imgName' }));
  return rows.flatMap((row) => {
    const cell = (column: string): string => row[columns.indexOf(column)]?.trim() ?? '';
    if (row.every((one) => one.trim() === '')) return [];
    // A comma that lost its quotes would shift every cell after it.
    if (row.slice(columns.length).some(Boolean)) throw new UserError(reason('gather.list-broken'));
    const date = dateOf(cell('originalcreationdate'));
    if (!date)
      throw new UserError(
        reason('gather.list-date-unread', { text: cell('originalcreationdate').slice(0, 80) }),
      );
    const says = {
      ...date,
      ...(isYes(cell('favorite')) && { rating: 5 }),
      ...(isYes(cell('hidden')) && { albums: ['Hidden'] }),
    };
    return [{ name: cell('imgname'), says, isDeleted: isYes(cell('deleted')) }];
  });
}

/** Every cell, since a spreadsheet may have added columns. Those that name no file do no harm. */
export const parseAlbum = (bytes: Buffer): string[] =>
  rowsOf(bytes).flatMap((row) => row.map((cell) => cell.trim()).filter(Boolean));
