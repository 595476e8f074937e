/** The date under which a file is gathered. */
import type { DateOrigin } from '../../../../shared/gather.ts';
import { takenOf } from '../../formats/metadata/values.ts';

export interface Dated {
  taken?: string | undefined;
  dateFrom: DateOrigin;
}

const NAMED_DATE =
  /(?<![\da-f]{3}|\d)(19[5-9]\d|20\d\d)([-_. ]?)(0[1-9]|1[0-2])\2([0-3]\d)(?:(?:[-_ T]| at )?([0-2]\d)([-_.]?)([0-5]\d)\6([0-5]\d)\d{0,3})?(?!\d)/gi;

/** As phones, messengers and screenshots write it: `IMG-20150916-WA0002`, `2015-09-16 14.03.00`. */
export function dateInName(name: string, now: number): string | undefined {
  for (const [, year, , month, day, hour, , minute, second] of name.matchAll(NAMED_DATE)) {
    const date = `${year}-${month}-${day}`;
    const taken = (hour && takenOf(`${date}T${hour}:${minute}:${second}`)?.taken) || takenOf(date)?.taken;
    if (taken && day !== '00' && Date.parse(date) < now + 86_400_000) return taken;
  }
  return undefined;
}

/** Milliseconds. A time without a zone is taken as this computer's, and a day alone as its noon. */
export const instantOf = (taken: string): number =>
  Date.parse(taken.length > 10 ? taken : taken + '0000-01-01T12:00:00'.slice(taken.length));

/** Year, month and day, as far as they are known. UTC says nothing of the place, so this computer's zone decides. */
export function calendarOf(taken: string): string[] {
  if (!taken.endsWith('Z')) return taken.slice(0, 10).split('-');
  const date = new Date(taken);
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()].map((part) =>
    String(part).padStart(2, '0'),
  );
}
