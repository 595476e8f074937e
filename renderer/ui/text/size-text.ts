import { decimalMark } from '../../../shared/format.ts';

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** "1.5 MB" as bytes, or null. A bare number other than 0 is refused, since its unit would be a guess. */
export function parseSize(text: string): number | null {
  if (text.trim() === '0') return 0;
  const found = /^(\d+(?:[.,]\d+)?)\s*(?:([kmgt])(i?)b?|b)$/.exec(text.trim().toLowerCase());
  if (!found) return null;
  const [, amount = '', prefix, binary] = found;
  // Three digits after the mark that the locale does not use for decimals could be thousands as well.
  if (/[.,]\d{3}$/.test(amount) && !amount.includes(decimalMark())) return null;
  const power = prefix ? 'kmgt'.indexOf(prefix) + 1 : 0;
  const bytes = Math.round(Number(amount.replace(',', '.')) * (binary ? 1024 : 1000) ** power);
  return Number.isSafeInteger(bytes) ? bytes : null;
}

/** Never rounded, so that `parseSize` gives the same bytes back. */
export function sizeText(bytes: number): string {
  const power = Math.max(
    0,
    UNITS.findLastIndex((_, at) => bytes >= 1000 ** at && (100 * bytes) % 1000 ** at === 0),
  );
  return `${String(bytes / 1000 ** power).replace('.', decimalMark())} ${UNITS[power]}`;
}
