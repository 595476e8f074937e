/** The facts in a film's tags, by the names that QuickTime, MP4, Matroska, AVI and ffmpeg give them. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { beforeNul, captionOf, guessText, listOf, placeOf, ratingOf, takenOf } from './values.ts';

/** ISO 6709: degrees, or degrees with minutes and seconds, told apart by the number of digits. */
function placeIn(text: string): Metadata | undefined {
  const [, north, east] = /^([+-][\d.]+)([+-][\d.]+)/.exec(text) ?? [];
  function degrees(number = '', digits: number): number {
    const pairs = Math.max(0, Math.floor((number.split('.', 1)[0]!.length - 1 - digits) / 2));
    const size = Math.abs(Number(number || NaN));
    const [whole, minutes, seconds] =
      pairs === 0
        ? [size, 0, 0]
        : pairs === 1
          ? [Math.floor(size / 100), size % 100, 0]
          : [Math.floor(size / 1e4), Math.floor(size / 100) % 100, size % 100];
    return (number.startsWith('-') ? -1 : 1) * (whole + minutes / 60 + seconds / 3600);
  }
  return placeOf(degrees(north, 2), degrees(east, 3));
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** AVI has dates such as `Mon Mar  3 09:44:56 2008`. */
function dateIn(text: string): Metadata | undefined {
  const [, name, day = '', time, year] = /^\w{3} (\w{3}) +(\d\d?) (\d\d:\d\d:\d\d) (\d{4})/.exec(text) ?? [];
  const month = String(1 + MONTHS.indexOf(name?.toLowerCase() ?? '')).padStart(2, '0');
  return takenOf(name ? `${year}-${month}-${day.padStart(2, '0')}T${time}` : text.replace(/\/ /, ' '));
}

export const plainKey = (key: string): string =>
  key
    .toLowerCase()
    .replace(/^(mdta)?com\.apple\.quicktime\./, '')
    .replace(/^mdta/, '');

export function movieFact(key: string, text: string): Metadata | undefined {
  const name = plainKey(key);
  if (/^(creationdate|©day|date|date_recorded|creation_time|idit|icrd)$/.test(name))
    return dateIn(text.trim());
  if (/^(location\.iso6709|©xyz|loci|location(-\w+)?)$/.test(name)) return placeIn(text);
  if (/^(description|desc|©des|dscp|comment|©cmt|icmt)$/.test(name)) return captionOf(text);
  if (/^(keywords|keyw)$/.test(name)) return listOf('keywords', text.split(/[,;]/));
  return name === 'rating.user' ? ratingOf(Number(text)) : undefined;
}

/** The text of a tag in an `ilst` list or straight in `udta`. */
export function movieText(type: string, content: Buffer): string | undefined {
  if (content.toString('latin1', 4, 8) === 'data' && content.length >= 16) {
    const [coding, value] = [content.readUInt32BE(8), content.subarray(16, content.readUInt32BE())];
    if (coding === 1) return beforeNul(guessText(value));
    if (coding === 2) return new TextDecoder('utf-16be').decode(value);
    if (coding === 23 && value.length === 4) return String(value.readFloatBE());
    return (coding === 21 || coding === 22) && value.length > 0 && value.length <= 4
      ? String(value.readUIntBE(0, value.length))
      : undefined;
  }
  if (type.startsWith('©') && content.length >= 4)
    return beforeNul(guessText(content.subarray(4, 4 + content.readUInt16BE())));
  if (type === 'dscp')
    return beforeNul(
      content[6] === 0xfe
        ? new TextDecoder('utf-16be').decode(content.subarray(6))
        : guessText(content.subarray(6)),
    );
  if (type !== 'loci') return undefined;
  // The place's name and a byte for its role come first.
  let at = content.indexOf(0, 6) + 2;
  if (content[6] === 0xfe) {
    for (at = 6; at + 2 <= content.length && content.readUInt16BE(at) !== 0;) at += 2;
    at += 3;
  }
  if (at < 8 || at + 8 > content.length) return undefined;
  const signed = (from: number): string =>
    (content.readInt32BE(from) / 0x10000).toFixed(5).replace(/^(?!-)/, '+');
  return signed(at + 4) + signed(at);
}
