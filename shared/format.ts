import { currentLocale, currentTranslation } from './locale.ts';

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];

// Made on first use: loading the locale's data takes longer than a small scan's whole report.
let formats: { tag: string | undefined; byDigits: Intl.NumberFormat[] } | undefined;

export function formatNumber(amount: number, maximumFractionDigits: number): string {
  const tag = currentLocale().numbers;
  if (!formats || formats.tag !== tag) formats = { tag, byDigits: [] };
  formats.byDigits[maximumFractionDigits] ??= new Intl.NumberFormat(tag, { maximumFractionDigits });
  return formats.byDigits[maximumFractionDigits].format(amount);
}

export function decimalMark(): '.' | ',' {
  return formatNumber(1.5, 1).includes(',') ? ',' : '.';
}

export function formatCount(count: number): string {
  return formatNumber(count, 0);
}

/** "1 file", "1,204 files". */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** "a", "a and b", "a, b and c". */
export function listOf(items: string[]): string {
  const translation = currentTranslation();
  if (translation) return new Intl.ListFormat(translation.code).format(items);
  return [items.slice(0, -1).join(', '), items.at(-1)].filter(Boolean).join(' and ');
}

const unitNames = new Map<string, string>();

/** In French, a megabyte is "Mo". */
function unitName(power: number): string {
  const language = currentTranslation()?.code;
  if (!language) return UNITS[power]!;
  const key = `${language} ${power}`;
  if (!unitNames.has(key)) {
    const unit = `${['', 'kilo', 'mega', 'giga', 'tera', 'peta'][power]}byte`;
    const parts = new Intl.NumberFormat(language, { style: 'unit', unit }).formatToParts(2);
    const name = parts.find(({ type }) => type === 'unit')?.value;
    // A language that has no short name for it gives the English word.
    unitNames.set(key, name && name !== unit ? name : UNITS[power]!);
  }
  return unitNames.get(key)!;
}

/** In powers of 1,000, as drives are sold: "18.3 GB". */
export function formatBytes(bytes: number): string {
  let unit = 0;
  let amount = bytes;
  for (; amount >= 999.5 && unit < UNITS.length - 1; unit++) amount /= 1000;
  return `${formatNumber(amount, amount >= 100 ? 0 : 1)} ${unitName(unit)}`;
}

/** "3:07", "1:02:03". */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const two = (part: number): string => String(part).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return minutes < 60
    ? `${minutes}:${two(whole % 60)}`
    : `${Math.floor(minutes / 60)}:${two(minutes % 60)}:${two(whole % 60)}`;
}
