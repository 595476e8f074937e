/** The values of a report's fields, as people and spreadsheets write them. */
import type { MarkedFile } from '../../../../shared/clean.ts';
import { MATCHES, type Match } from '../../../../shared/scan.ts';
import { UserError } from '../../errors.ts';

// After the words that people type come TRUE and FALSE as spreadsheets translate them.
const YES = new Set(
  `true yes y 1 x keep ✓ ✔ ja oui si sí sì sim wahr vrai verdadero vero verdadeiro waar sant sann sand tosi
   prawda pravda igaz doğru истина істина αληθές αληθης`.split(/\s+/),
);
const NO = new Set(
  `false no n 0 remove nein nee nej non não falsch faux falso onwaar falskt usann falsk epätosi
   fałsz nepravda hamis yanlış yanliş ложь хибність ψευδές ψευδης`.split(/\s+/),
);

/** Undefined for a blank cell. */
export function booleanOf(cell: string, field: string): boolean | undefined {
  const word = cell
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/^=(true|false)(?:\(\))?$|^([01])[.,]0+$/, '$1$2');
  if (word === '') return undefined;
  if (YES.has(word) || NO.has(word)) return YES.has(word);
  throw new UserError(`${field} is "${cell}"; write true or false`);
}

export function matchOf(text: string): Match {
  const match = MATCHES.find((known) => known === text.normalize('NFKC').trim().toLowerCase());
  if (!match) throw new UserError(`match is "${text}"; it must be one of ${MATCHES.join(', ')}`);
  return match;
}

/** What spreadsheets and scripts write for "no value". Rows that share one have nothing to do with each other. */
const NO_VALUE = /^(?:#.*[!?]|#n\/?[avd]|err:\d+|n\/?a|nan|-?inf(?:inity)?|null|none|[-?]+)$/i;

/** Any label will do, as long as a group's rows share it. */
export function groupLabel(cell: string): string {
  const label = cell.normalize('NFKC').replace(/^(\d+)[.,]0{1,2}$/, '$1');
  if (label === '' || NO_VALUE.test(label)) {
    throw new UserError(`group is ${label ? `"${cell}"` : 'empty'}, so the file has no copy to keep`);
  }
  return label;
}

/** Only a time as we wrote it. Any other form may have lost its milliseconds or its zone. */
export function exactTime(text: string | undefined): number | undefined {
  const time = Date.parse(text ?? '');
  return !Number.isNaN(time) && new Date(time).toISOString() === text ? time : undefined;
}

/** Only plain digits: 1.23E+09 is rounded, and 1,234 has two meanings. The files themselves are compared anyway. */
export function exactSize(text: string): number | undefined {
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** Whether a file's reason calls it damaged. A CSV has no other field for it, nor has the JSON of the first release. */
export function saidOf(reason: string): Pick<MarkedFile, 'damaged'> {
  return /^(cut off|damaged)($|[,;])/.test(reason) ? { damaged: true } : {};
}

/** Puts the place in the report before the message of a refusal. */
export function at<Value>(place: () => string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${place()}: ${error.message}`) : error;
  }
}
