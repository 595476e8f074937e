/** The values of a report's fields, as people and spreadsheets write them. */
import { basename, dirname, isAbsolute } from 'node:path';
import type { MarkedFile, Marks } from '../../../../shared/clean.ts';
import { pathText } from '../../../../shared/path-text.ts';
import { reason } from '../../../../shared/reason.ts';
import { MATCHES, type Match } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { fromNative, lineage, namesOrNone, pathBytes } from '../../base/paths.ts';
import { fromWindows1252 } from '../../base/text-encoding.ts';

export interface MarkedGroup {
  match: Match;
  files: MarkedFile[];
}

export interface ReadReport extends Marks {
  format: 'json' | 'csv';
  groups: MarkedGroup[];
  /** Files whose `keep` is missing or blank. They are kept. */
  undecided: number;
}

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
  throw new UserError(reason('report-not-boolean', { field, cell }));
}

export function matchOf(text: string): Match {
  const match = MATCHES.find((known) => known === text.normalize('NFKC').trim().toLowerCase());
  if (!match) throw new UserError(reason('report-unknown-match', { text, known: MATCHES.join(', ') }));
  return match;
}

/** What spreadsheets and scripts write for "no value". Rows that share one have nothing to do with each other. */
const NO_VALUE = /^(?:#.*[!?]|#n\/?[avd]|err:\d+|n\/?a|nan|-?inf(?:inity)?|null|none|[-?]+)$/i;

/** Any label will do, as long as a group's rows share it. */
export function groupLabel(cell: string): string {
  const label = cell.normalize('NFKC').replace(/^(\d+)[.,]0{1,2}$/, '$1');
  if (label === '' || NO_VALUE.test(label)) {
    throw new UserError(label ? reason('report-group-invalid', { cell }) : reason('report-group-empty'));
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

/** Puts the place in the report before the reason of a refusal. */
export function at<Value>(place: 'line' | 'group' | 'file', number: number, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof UserError
      ? new UserError(reason(`report-at-${place}`, { number, reason: error.reason }))
      : error;
  }
}

const LOST = /[?\ufffd]/;

export function fromBase64(text: string): string | undefined {
  const bytes = Buffer.from(text, 'base64');
  const isWhole = bytes.toString('base64').replace(/=+$/, '') === text.replace(/=+$/, '');
  return isWhole ? fromNative(bytes) : undefined;
}

/** Spreadsheets rewrite line breaks, drop control characters and trim cells. */
function plain(path: string): string {
  return pathText(path)
    .replace(/\p{Cc}/gu, '')
    .trim();
}

/** Whether saving `exact` in a code page could give `shown`, with `?` for each character that it lacks. */
function couldBecome(exact: string, shown: string): boolean {
  const fits = (units: string[], cells: string[]): boolean =>
    units.length === cells.length &&
    units.every((unit, at) => unit === cells[at] || (unit > '\x7f' && LOST.test(cells[at] ?? '')));
  // An emoji becomes one question mark or, on Windows, two.
  return fits([...exact], [...shown]) || fits(exact.split(''), shown.split(''));
}

function agrees(exact: string, shown: string): boolean {
  const misread = fromWindows1252(pathBytes(pathText(exact)));
  return [exact, exact.normalize('NFC'), exact.normalize('NFD'), misread].some((form) =>
    couldBecome(plain(form), plain(shown)),
  );
}

export type PathReader = (shown: string, base64: string | undefined) => string;

/** `field` is what the format calls the exact bytes. The reader throws where it would have to guess. */
export function openPathReader(field: string): PathReader {
  const listings = new Map<string, string[]>();
  const rivalOf = (path: string): string | undefined => {
    const [folder, name] = [dirname(path), basename(path)];
    if (!LOST.test(name)) return undefined;
    const names = listings.get(folder) ?? namesOrNone(folder).filter((other) => /[^ -~]/.test(other));
    listings.set(folder, names);
    return names.find((other) => other !== name && couldBecome(other, name));
  };

  return (shown, base64) => {
    const path = base64 ? fromBase64(base64) : shown;
    if (path === undefined || path.includes('\0'))
      throw new UserError(reason('report-path-damaged', { field: base64 ? field : 'path' }));
    if (base64 && !agrees(path, shown)) {
      throw new UserError(reason('report-paths-disagree', { shown, field, path }));
    }
    if (!isAbsolute(path)) throw new UserError(reason('report-path-relative', { path }));
    const rival = !base64 && LOST.test(path) && [...lineage(path)].map(rivalOf).find(Boolean);
    if (rival) {
      throw new UserError(reason('report-path-lossy', { path, rival }));
    }
    return path;
  };
}
