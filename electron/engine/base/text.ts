/** Names, times and tables as plain text, for the terminal and for reports. */
import { message, type PlainCode } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { reasonOf } from './errors.ts';

/** Control characters, stray bytes, and the marks that break a line or reverse what follows. */
const UNSEEN = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Users' text on one line, with nothing in it that a terminal would obey. */
export function visible(text: string): string {
  return text.replace(UNSEEN, (character) => {
    const code = character.charCodeAt(0);
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    const digits = (isByte ? code & 0xff : code).toString(16);
    return ESCAPES[character] ?? (isByte ? `\\x${digits.padStart(2, '0')}` : `\\u${digits.padStart(4, '0')}`);
  });
}

/** A damaged file can claim a time beyond those that a Date holds. */
function dateOf(time: number): Date {
  return new Date(Math.max(-8.63e15, Math.min(8.63e15, time)));
}

export function isoTime(time: number): string {
  return dateOf(time).toISOString();
}

/** "2020-01-31 10:00", in this machine's time zone. */
export function localTime(time: number): string {
  const date = dateOf(time);
  return isoTime(date.getTime() - date.getTimezoneOffset() * 60_000)
    .slice(0, -8)
    .replace('T', ' ');
}

export interface Column<Row> {
  title: PlainCode;
  isNumber?: boolean;
  cell(row: Row): string;
}

/** Chinese, Japanese and Korean letters take two cells of a terminal. */
const widthOf = (text: string): number =>
  text.length + (text.match(/[\u3000-\u9fff\uac00-\ud7a3\uff01-\uff60]/g)?.length ?? 0);

export function tableOf<Row>(columns: Column<Row>[], rows: Row[]): string {
  const padded = columns.map(({ title, isNumber, cell }) => {
    const cells = [message(title), ...rows.map((row) => visible(cell(row)))];
    const width = cells.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
    return cells.map((text) => {
      const gap = ' '.repeat(width - widthOf(text));
      return isNumber ? gap + text : text + gap;
    });
  });
  const line = (row: number): string => padded.map((cells) => cells[row]).join('  ');
  return Array.from({ length: rows.length + 1 }, (_, row) => `${line(row).trimEnd()}\n`).join('');
}

export const sentenceOf = (error: unknown): string => word(reasonOf(error));
