/** One spelling for each kind of fact, whichever format it came from, and how several sources add up. */
import { isUtf8 } from 'node:buffer';
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';

const LONGEST_TEXT = 1024 * 1024;
const LONGEST_LIST = 20_000;
export const LISTS = ['keywords', 'people', 'albums'] as const;

export const tooLarge = (): UserError => new UserError(reason('metadata-too-large'));

export function cleanText(text: string): string {
  if (text.length > LONGEST_TEXT) throw tooLarge();
  return text.normalize('NFC').trim();
}

/** For fields without a stated encoding. Text in a Western code page is hardly ever valid UTF-8. */
export const guessText = (bytes: Buffer): string =>
  isUtf8(bytes) ? bytes.toString() : new TextDecoder('windows-1252').decode(bytes);

export const beforeNul = (text: string): string => text.split('\0', 1)[0]!;
const squeezed = (text: string): string => text.replace(/\s+/g, ' ');

/** What cameras and programs write where nobody typed a caption. */
const FILLER = new RegExp(
  `^(${[
    '(olympus|minolta|konica minolta|sanyo|samsung|kodak|pentax|ricoh|general|ge)? ?digital (still )?camera',
    'sony dsc|samsung( csc| camera pictures)?|digital image|exif_jpeg\\w*|lead technologies inc\\. v[\\d.]+',
    'default|untitled|screenshot|user comments?|created with (the )?gimp|cof|dav|sdr|rhdr|mde|oplus_\\d+',
    'dcim[\\\\/]\\d{3}\\w+([\\\\/][\\w.]+)?|<(samsung|digimax|kenox|vluu) [^<>]*>|creator: gd-jpeg .*',
    'epson dsc picture|dcf [\\d.]+|[\\da-f]{32,}|lav[cf][\\d.]+|applemark|acd systems digital imaging|cs=itu601',
    '(file written by adobe|intel\\(r\\) (ipp )?jpeg|handmade software|optimized by jpegmini|compressed by jpeg-|u-lead systems).*',
    'created with (the )?gimp on a mac|jpeg encoder copyright .*|jpg edited with .*|processed by .* imagemagick.*',
  ].join('|')})$`,
  'is',
);

export function captionOf(text: string): Metadata {
  const caption = cleanText(text);
  return caption === '' || FILLER.test(caption) ? {} : { caption };
}

/** Cameras keep binary records in text fields. */
export const typed = (text: string): Metadata | undefined =>
  /[^\P{Cc}\t\r\n]/u.test(text) ? undefined : captionOf(text);

export function listOf(list: (typeof LISTS)[number], texts: string[]): Metadata {
  if (texts.length > LONGEST_LIST) throw tooLarge();
  const entries = [...new Set(texts.map(cleanText).filter(Boolean))];
  return entries.length > 0 ? { [list]: entries } : {};
}

// From here on, `{}` means that a value says nothing, and `undefined` that it was not understood.

export function ratingOf(stars: number): Metadata | undefined {
  if (stars <= 0) return {};
  return stars <= 5 ? { rating: Math.max(1, Math.round(stars)) } : undefined;
}

/** Windows writes 1, 25, 50, 75 and 99 for the five ratings. */
export const ratingOfPercent = (percent: number): Metadata | undefined =>
  ratingOf(percent > 0 ? 1 + percent / 25 - (percent === 100 ? 0.1 : 0) : percent);

/** Seven decimals are a centimetre, and survive the trip through degrees and minutes. */
const rounded = (degrees: number): number => Number(degrees.toFixed(7)) + 0;

export function placeOf(latitude: number, longitude: number): Metadata | undefined {
  if (latitude === 0 && longitude === 0) return {};
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180
    ? { latitude: rounded(latitude), longitude: rounded(longitude) }
    : undefined;
}

const DATE =
  /^(\d{4})(?:[-:/.]?(\d\d)(?:[-:/.]?(\d\d)(?:[T ]+(\d\d):?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?)?)?$/;

/** From the spellings of ISO 8601, EXIF and IPTC. */
export function takenOf(text: string): Metadata | undefined {
  if (/^[\s0:TZ+-]*$/.test(text)) return {};
  const [, year, month = '00', day = '00', hour, minute, second = '00', zone] = DATE.exec(text.trim()) ?? [];
  if (!year || year === '0000') return undefined;
  if (month === '00') return { taken: year };
  const date = `${year}-${month}-${day === '00' ? '01' : day}`;
  const local = `${date}T${hour ?? '00'}:${minute ?? '00'}:${second}`;
  const time = Date.parse(`${local}Z`);
  if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(local)) return undefined;
  // Where the clocks of QuickTime and Unix start: a clock that was never set.
  if (/^(1904|1970)-01-01T00:00:00/.test(local) && hour) return {};
  if (day === '00') return { taken: `${year}-${month}` };
  if (!hour) return { taken: date };
  if (!zone) return { taken: local };
  if (/^[ZU]/.test(zone)) return { taken: `${local}Z` };
  const offset = `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  return { taken: /^.(0\d|1[0-4]):[0-5]/.test(offset) ? local + offset : local };
}

export function takenAt(secondsSince1970: number): Metadata | undefined {
  const date = new Date(1000 * secondsSince1970);
  return Number.isNaN(date.getTime()) ? undefined : takenOf(date.toISOString());
}

/** The first source to give a fact decides, though a later one may add a time or zone to its date. Lists are united. */
export function combine(
  sources: (Metadata | undefined)[],
  captions: 'first' | 'joined' = 'joined',
): Metadata {
  const all: Metadata = {};
  const known = sources.filter((source) => source !== undefined);
  for (const { taken, latitude, longitude, rating, caption } of known) {
    if (taken?.startsWith(all.taken ?? '')) all.taken = taken;
    if (latitude !== undefined && all.latitude === undefined) Object.assign(all, { latitude, longitude });
    if (rating) all.rating ??= rating;
    if (!caption) continue;
    if (all.caption === undefined) all.caption = caption;
    else if (captions === 'joined' && !covers(all, { caption }))
      all.caption = covers({ caption }, { caption: all.caption })
        ? caption
        : cleanText(`${all.caption}\n${caption}`);
  }
  for (const list of LISTS)
    Object.assign(
      all,
      listOf(
        list,
        known.flatMap((source) => source[list] ?? []),
      ),
    );
  return all;
}

const hasZone = (taken: string): boolean => /T.*[Z+-]/.test(taken);
/** About a metre: formats round degrees in their own ways. */
const SAME_PLACE = 1e-5;

/** Whether `all` says everything that `part` does. */
export function covers(all: Metadata, part: Metadata): boolean {
  const { taken = '', caption = '' } = all;
  const isNear = (side: 'latitude' | 'longitude'): boolean =>
    part[side] === undefined || Math.abs(part[side] - (all[side] ?? NaN)) <= SAME_PLACE;
  return (
    (!part.taken ||
      taken.startsWith(part.taken) ||
      (hasZone(taken) && hasZone(part.taken) && Date.parse(taken) === Date.parse(part.taken))) &&
    isNear('latitude') &&
    isNear('longitude') &&
    (!part.rating || part.rating === all.rating) &&
    (!part.caption || squeezed(caption).includes(squeezed(part.caption))) &&
    LISTS.every((list) => {
      const entries = new Set(part[list] && all[list]);
      return (part[list] ?? []).every((entry) => entries.has(entry));
    })
  );
}
