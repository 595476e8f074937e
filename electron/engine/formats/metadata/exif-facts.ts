/** The facts in EXIF, tag by tag. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { slice, textAt, type Reader } from '../reader.ts';
import { directoryAt, firstDirectory, TAG, type Directory } from '../tiff-directories.ts';
import { attempt } from './attempt.ts';
import {
  beforeNul,
  cleanText,
  guessText,
  listOf,
  placeOf,
  ratingOf,
  ratingOfPercent,
  takenOf,
  tooLarge,
  typed,
} from './values.ts';

// prettier-ignore
const ID = {
  description: 0x10e, model: 0x110, rating: 0x4746, percent: 0x4749, gps: 0x8825, taken: 0x9003, digitised: 0x9004,
  takenZone: 0x9011, digitisedZone: 0x9012, makerNote: 0x927c, comment: 0x9286, windowsComment: 0x9c9c, windowsKeywords: 0x9c9e,
};
const LARGEST_VALUE = 2 * 1024 * 1024;
const APPLE_CONTENT_ID = 0x11;

/** A directory with the bytes that its offsets count in. CR3 keeps each kind in a TIFF structure of its own. */
export interface Source {
  reader: Reader;
  directory: Directory;
}
export type Sources = Partial<Record<'main' | 'exif' | 'gps', Source>>;

export function sourcesOf(block: Reader): Sources {
  const reader = textAt(block, 0, 4) === 'Exif' ? slice(block, 6, block.size - 6) : block;
  const main = attempt(() => firstDirectory(reader));
  if (!main) return {};
  const follow = (tag: number): Source | undefined =>
    attempt(() => {
      const at = main.number(tag);
      return at ? { reader, directory: directoryAt(reader, at) } : undefined;
    });
  return { main: { reader, directory: main }, exif: follow(TAG.exif), gps: follow(ID.gps) };
}

function bytesOf(source: Source | undefined, id: number): Buffer | undefined {
  const place = source?.directory.locate(id);
  if (!source || !place || place.end > source.reader.size) return undefined;
  if (place.end - place.start > LARGEST_VALUE) throw tooLarge();
  return attempt(() => source.reader.read(place.start, place.end - place.start));
}

export function textOf(source: Source | undefined, id: number): string {
  const bytes = bytesOf(source, id) ?? Buffer.alloc(0);
  return guessText(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes);
}

export const wideTextOf = (source: Source | undefined, id: number): string =>
  beforeNul(bytesOf(source, id)?.toString('utf16le') ?? '');

function commentOf(bytes: Buffer, isLittle: boolean): Metadata | undefined {
  const [coding, body] = [bytes.toString('latin1', 0, 8), bytes.subarray(8)];
  if (coding.startsWith('UNICODE')) {
    // Writers disagree on the byte order, so Latin text decides by where its zero bytes lie.
    const lean = body.reduce((sum, byte, at) => sum + (byte === 0 ? (at % 2 ? 1 : -1) : 0), 0);
    const mark = body.toString('hex', 0, 2);
    const little =
      mark === 'fffe' || (mark !== 'feff' && (Math.abs(lean) > body.length / 8 ? lean > 0 : isLittle));
    return typed(beforeNul(new TextDecoder(little ? 'utf-16le' : 'utf-16be').decode(body)));
  }
  if (coding.startsWith('JIS')) return body.every((byte) => byte === 0 || byte === 32) ? {} : undefined;
  return typed(beforeNul(guessText(/^(ASCII|[\0 ]{8})/.test(coding) ? body : bytes)));
}

function gpsPlace({ directory }: Source): Metadata | undefined {
  const degrees = (id: number): number => {
    const parts = directory.fractions(id, 3);
    // A receiver without a fix writes 0/0.
    const size = parts.reduce((sum, part, at) => sum + Math.abs(part || 0) / 60 ** at, 0);
    return parts.length === 0 ? NaN : parts[0]! < 0 || /^[SW]/i.test(directory.text(id - 1)) ? -size : size;
  };
  return placeOf(degrees(2), degrees(4));
}

/** When a scan or an export was made: the date taken only if nothing else gives one. */
export const DIGITISED = [ID.digitised, ID.digitisedZone];

/** By tag, the most trusted first. The numbers of GPS tags are below all others. */
export function exifFacts({ main, exif = main, gps }: Sources): Map<number, Metadata> {
  const facts = new Map<number, Metadata>();
  function add(
    source: Source | undefined,
    ids: number[],
    read: (bytes: Buffer, source: Source) => Metadata | undefined,
  ): void {
    const bytes = bytesOf(source, ids[0]!);
    const fact = source && bytes && attempt(() => read(bytes, source));
    if (fact) for (const id of ids) facts.set(id, fact);
  }
  for (const [date, zone] of [
    [ID.taken, ID.takenZone],
    [ID.digitised, ID.digitisedZone],
  ] as const)
    for (const holder of new Set([main, exif]))
      add(
        holder,
        [date, zone],
        (_, source) =>
          takenOf(textOf(source, date).trim() + textOf(source, zone)) ?? takenOf(textOf(source, date)),
      );
  add(gps, [2, 1, 3, 4], (_, source) => gpsPlace(source));
  add(main, [ID.rating], (_, { directory }) => ratingOf(directory.number(ID.rating) ?? 0));
  add(main, [ID.percent], (_, { directory }) => ratingOfPercent(directory.number(ID.percent) ?? 0));
  add(main, [ID.description], () => typed(textOf(main, ID.description)));
  add(exif, [ID.comment], (bytes, { reader }) => commentOf(bytes, textAt(reader, 0, 1) === 'I'));
  add(main, [ID.windowsComment], () => typed(wideTextOf(main, ID.windowsComment)));
  add(main, [ID.windowsKeywords], () => listOf('keywords', wideTextOf(main, ID.windowsKeywords).split(';')));
  return facts;
}

/** Most models already start with their maker's name. */
export function cameraName(make = '', model = ''): string | undefined {
  const [maker, name] = [cleanText(make), cleanText(model)];
  const brand = maker.split(' ', 1)[0]!.toLowerCase();
  return (name.toLowerCase().includes(brand) ? name : `${maker} ${name}`.trim()) || undefined;
}

export const exifCamera = ({ main }: Sources): string | undefined =>
  cameraName(textOf(main, TAG.make), textOf(main, ID.model));

export function appleContentId({ exif }: Sources): string | undefined {
  const place = exif?.directory.locate(ID.makerNote);
  if (!exif || !place || textAt(exif.reader, place.start, 10) !== 'Apple iOS\0') return undefined;
  // Its directory follows a header of 14 bytes, and is big-endian whatever the file is.
  const note = slice(exif.reader, place.start, place.end - place.start);
  return attempt(() => directoryAt(note, 14).text(APPLE_CONTENT_ID)) || undefined;
}
