/** EXIF: orientation, each tag whatever the byte order and layout, and when and how a picture was taken. */
import { reason, type Reason } from '../../../shared/reason.ts';
import { exifFacts, sourcesOf } from './metadata/exif-facts.ts';
import { beforeNul, guessText } from './metadata/values.ts';
import {
  bufferReader,
  damaged,
  gapsIn,
  slice,
  textAt,
  type Part,
  type Ranges,
  type Reader,
} from './reader.ts';
import { asText, claiming, isPadding, ORIENTATION, sizeShown, tagOf, type Tag } from './tags.ts';
import { exifDirectories, firstDirectory, TAG } from './tiff-directories.ts';

/** A picture's size before `orientation`, an EXIF value from 1 to 8, is applied. */
export interface Frame {
  width: number;
  height: number;
  orientation?: number;
}

export function displayedSize({ width, height, orientation = 1 }: Frame): { width: number; height: number } {
  return orientation >= 5 && orientation <= 8 ? { width: height, height: width } : { width, height };
}

export function exifOrientation(reader: Reader, { start, end }: Part<unknown>): number | undefined {
  try {
    const from = textAt(reader, start, 4) === 'Exif' ? start + 6 : start;
    return firstDirectory(slice(reader, from, end - from)).number(TAG.orientation);
  } catch {
    // Viewers show a picture with damaged EXIF as it is stored.
    return undefined;
  }
}

// prettier-ignore
const NAMES: Record<number, string> = {
  0x10e: 'Description', 0x10f: 'Camera make', 0x110: 'Camera model', 0x112: ORIENTATION,
  0x11a: 'Horizontal resolution', 0x11b: 'Vertical resolution', 0x128: 'Resolution unit', 0x131: 'Software',
  0x132: 'Date changed', 0x13b: 'Artist', 0x213: 'Chroma position', 0x4746: 'Rating', 0x8298: 'Copyright',
  0x829a: 'Exposure time', 0x829d: 'Aperture', 0x8822: 'Exposure program', 0x8827: 'ISO', 0x9000: 'EXIF version',
  0x9003: 'Date taken', 0x9004: 'Date digitised', 0x9011: 'Time zone', 0x9204: 'Exposure bias', 0x9207: 'Metering',
  0x9209: 'Flash', 0x920a: 'Focal length', 0x927c: 'Maker note', 0x9286: 'User comment', 0xa001: 'Colour space',
  0xa002: 'Recorded width', 0xa003: 'Recorded height', 0xa403: 'White balance', 0xa434: 'Lens',
  0xb: 'Software', 0x100: 'Recorded width', 0x101: 'Recorded height', 0x102: 'Bits per sample', 0x103: 'Compression', 0x106: 'Colour model',
  0x10d: 'Document name', 0x111: 'Strip places', 0x116: 'Rows per strip', 0x117: 'Strip lengths', 0x115: 'Samples per pixel', 0x11c: 'Sample layout', 0x12d: 'Transfer curve', 0x13c: 'Computer', 0x13e: 'White point',
  0x13f: 'Primary colours', 0x142: 'Tile width', 0x143: 'Tile height', 0x211: 'Colour coefficients', 0x212: 'Chroma subsampling',
  0x214: 'Black and white levels', 0x1001: 'Recorded width', 0x1002: 'Recorded height', 0x4749: 'Rating in percent', 0x8824: 'Spectral sensitivity',
  0x882a: 'Time zone', 0x8830: 'Kind of ISO', 0x8831: 'Standard ISO', 0x8832: 'Recommended ISO', 0x8833: 'ISO speed',
  0x9010: 'Date changed (time zone)', 0x9012: 'Date digitised (time zone)', 0x9101: 'Component order', 0x9102: 'Compressed bits per pixel',
  0x9201: 'Shutter speed', 0x9202: 'Aperture value', 0x9203: 'Brightness', 0x9205: 'Widest aperture', 0x9206: 'Subject distance',
  0x9208: 'Light source', 0x9211: 'Picture number', 0x9214: 'Subject area', 0x9290: 'Date changed (fraction of a second)',
  0x9291: 'Date taken (fraction of a second)', 0x9292: 'Date digitised (fraction of a second)', 0x9400: 'Temperature',
  0x9c9b: 'Title', 0x9c9c: 'Comment', 0x9c9d: 'Author', 0x9c9e: 'Keywords', 0x9c9f: 'Subject', 0xa000: 'FlashPix version',
  0xa004: 'Related sound file', 0xa20b: 'Flash energy', 0xa20e: 'Sensor resolution across', 0xa20f: 'Sensor resolution down',
  0xa210: 'Sensor resolution unit', 0xa214: 'Subject location', 0xa215: 'Exposure index', 0xa217: 'Kind of sensor', 0xa300: 'File source',
  0xa301: 'Scene type', 0xa302: 'Colour filter pattern', 0xa401: 'Processing', 0xa402: 'Exposure mode', 0xa404: 'Digital zoom',
  0xa405: 'Focal length at 35 mm', 0xa406: 'Scene mode', 0xa407: 'Gain', 0xa408: 'Contrast', 0xa409: 'Saturation', 0xa40a: 'Sharpness',
  0xa40b: 'Device settings', 0xa40c: 'Subject distance range', 0xa420: 'Picture identifier', 0xa430: 'Camera owner',
  0xa431: 'Camera serial number', 0xa432: 'Lens range', 0xa433: 'Lens make', 0xa435: 'Lens serial number', 0xa460: 'Composite picture',
  0xa461: 'Pictures in the composite', 0xa462: 'Exposures in the composite', 0xa500: 'Gamma', 0xc4a5: 'Print settings',
};
const GPS_NAMES = [
  'version,north or south,latitude,east or west,longitude,sea level,altitude,time,satellites,status,mode,precision,speed unit,speed',
  'course reference,course,direction reference,direction,map datum,destination north or south,destination latitude',
  'destination east or west,destination longitude,bearing reference,bearing,distance unit,distance,method,area,date,correction,error',
]
  .join()
  .split(',');
const [FIRST_WINDOWS_TEXT, LAST_WINDOWS_TEXT, USER_COMMENT] = [0x9c9b, 0x9c9f, 0x9286];
const POINTERS: Record<number, string> = { 0x8769: 'EXIF', 0x8825: 'GPS', 0xa005: 'Interoperability' };
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const [MAKER_NOTE, THUMBNAIL_AT, THUMBNAIL_LENGTH, PADDING, OFFSET_SCHEMA] = [
  0x927c, 513, 514, 0xea1c, 0xea1d,
];
/** Canon's maker note starts with its directory. Olympus, Sony and Panasonic put their name first. */
const MAKER_HEADERS = [0, 8, 12];
/** Shorter gaps are alignment, or what is left of a value that was overwritten in place. */
const LEAST_GAP = 32;

interface Entry {
  id: number;
  type: number;
  start: number;
  end: number;
}

function nameOf(directory: string, id: number): string {
  const number = `tag ${id.toString(16).padStart(4, '0')}`;
  if (directory === 'GPS') return `GPS ${GPS_NAMES[id] ?? number}`;
  if (directory === 'Interoperability')
    return `${directory} ${['', 'index', 'version'][id] ?? NAMES[id] ?? number}`;
  return directory === 'EXIF'
    ? (NAMES[id] ?? `Other camera data (${number})`)
    : `${directory} ${NAMES[id] ?? number}`;
}

function show(id: number, type: number, value: Buffer): string | undefined {
  if (type === 2) return guessText(value);
  if (id >= FIRST_WINDOWS_TEXT && id <= LAST_WINDOWS_TEXT) return beforeNul(value.toString('utf16le'));
  if (type === 7 && value.length <= 4 && value.every((byte) => byte < 32)) return value.join(' ');
  if (![1, 3, 4, 5, 10].includes(type) || value.length > 32) return undefined;
  const size = TYPE_SIZES[type]!;
  const numberAt = (at: number): number => {
    if (size < 8) return value.readUIntBE(at, size);
    const above = type === 5 ? value.readUInt32BE(at) : value.readInt32BE(at);
    return Number((above / (value.readUInt32BE(at + 4) || 1)).toPrecision(7));
  };
  return Array.from({ length: value.length / size }, (_, index) => numberAt(index * size)).join(' ');
}

export function* exifTags(block: Buffer): Generator<Tag> {
  const bytes = block.toString('latin1', 0, 5) === 'Exif\0' ? block.subarray(6) : block;
  const { read } = bufferReader(bytes);
  const little = bytes[0] === 0x49;
  const integer = (at: number, size: number): number =>
    little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  if (integer(2, 2) !== 42) throw damaged();
  const used: Ranges = [0, 8];
  let budget = 4 * bytes.length;

  const entriesAt = (at: number): Entry[] =>
    Array.from({ length: integer(at, 2) }, (_, index) => {
      const entry = at + 2 + 12 * index;
      const type = integer(entry + 2, 2);
      const length = (TYPE_SIZES[type] || Infinity) * integer(entry + 4, 4);
      const start = length > 4 ? integer(entry + 8, 4) : entry + 8;
      if (!(start + length <= bytes.length)) throw damaged();
      return { id: integer(entry, 2), type, start, end: start + length };
    });

  function valueOf({ type, start, end }: Entry): Buffer {
    if ((budget -= end - start) < 0) throw damaged();
    used.push(start, end);
    const value = Buffer.from(read(start, end - start));
    if (type === 2) return value.subarray(0, value.findLastIndex((byte) => byte !== 0 && byte !== 32) + 1);
    const word = type === 5 || type === 10 ? 4 : TYPE_SIZES[type];
    if (!little || word === 1) return value;
    return word === 2 ? value.swap16() : word === 4 ? value.swap32() : value.swap64();
  }

  /** A maker note that counts offsets from the start of the EXIF block changes whenever it is moved. */
  function makerNote(note: Entry): Buffer {
    for (const header of MAKER_HEADERS) {
      const at = note.start + header;
      let entries: Entry[];
      try {
        entries = entriesAt(at);
      } catch {
        continue;
      }
      if (entries.length < 2 || entries.some(({ start, end }) => start < at || end > note.end)) continue;
      used.push(note.start, at + 6 + 12 * entries.length);
      const values = entries.flatMap((entry) => {
        const value = valueOf(entry);
        return [Buffer.from(`${entry.id} ${entry.type} ${value.length}:`), value];
      });
      return Buffer.concat([read(note.start, header), ...values]);
    }
    return valueOf(note);
  }

  const facts = exifFacts(sourcesOf(bufferReader(bytes)));
  const first = integer(4, 4);
  // A map visits what is added while it is walked, and nothing twice.
  const directories = new Map([[first, 'EXIF']]);
  for (const [at, directory] of directories) {
    if (directories.size > 8) throw damaged();
    const entries = entriesAt(at);
    const end = at + 2 + 12 * entries.length;
    used.push(at, end + 4);
    const thumbnailLength = entries.find(({ id }) => id === THUMBNAIL_LENGTH);
    for (const entry of entries) {
      const { id, type, start } = entry;
      const pointed = POINTERS[id];
      if (pointed) directories.set(integer(start, 4), pointed);
      else if (id === THUMBNAIL_AT && thumbnailLength) {
        const from = integer(start, 4);
        const to = from + integer(thumbnailLength.start, 4);
        yield tagOf('Thumbnail', valueOf({ id, type: 7, start: from, end: to }));
      } else if (id === PADDING || id === OFFSET_SCHEMA) used.push(start, entry.end);
      else if (id === MAKER_NOTE) yield tagOf(nameOf(directory, id), makerNote(entry));
      else if (id !== THUMBNAIL_LENGTH) {
        const value = valueOf(entry);
        const claim = directory === 'EXIF' || directory === 'GPS' ? facts.get(id) : undefined;
        const shown = id === USER_COMMENT && claim ? (claim.caption ?? '') : show(id, type, value);
        // Upright, as a picture without the tag is. Some phones write 0 for that.
        if (NAMES[id] === ORIENTATION && (shown === '1' || shown === '0')) continue;
        const isWholeNumber = (type === 3 || type === 4) && shown !== undefined;
        const compared = isWholeNumber ? shown : Buffer.concat([value, Buffer.alloc(type)]);
        yield claiming(
          tagOf(nameOf(directory, id), compared, shown ?? asText(value) ?? sizeShown(value.length)),
          claim,
        );
      }
    }
    const next = at === first && end + 4 <= bytes.length ? integer(end, 4) : 0;
    if (next) directories.set(next, 'Thumbnail');
  }
  const gaps = gapsIn(used, 0, bytes.length);
  for (let index = 0; index < gaps.length; index += 2) {
    const gap = bytes.subarray(gaps[index], gaps[index + 1]);
    if (gap.length >= LEAST_GAP && !isPadding(gap)) yield tagOf('Unlisted EXIF data', gap);
  }
}

export interface Capture {
  camera: string;
  /** Seconds, on the camera's own clock. */
  time: number;
  /** By name, what else tells one shot from the next within a second. A copy may have lost any of them. */
  marks: Record<string, string>;
}

const MODEL = 272;
const TAKEN = 36867;
const TEXT_MARKS = { moment: 37521, id: 42016 };
const NUMBER_MARKS = { exposure: 33434, bias: 37380, process: 41985 };

/** The TIFF structure that holds a file's EXIF, in whatever container. */
function findTiff(bytes: Buffer): Buffer | undefined {
  if (/^(II|MM)/.test(bytes.toString('latin1', 0, 2))) return bytes;
  for (let at = -1; (at = bytes.indexOf('Exif\0\0', at + 1, 'latin1')) >= 0;)
    if (['II*\0', 'MM\0*'].includes(bytes.toString('latin1', at + 6, at + 10))) return bytes.subarray(at + 6);
  return undefined;
}

export function readCapture(bytes: Buffer): Capture | undefined {
  try {
    const tiff = findTiff(bytes);
    const [main, exif] = tiff ? exifDirectories(bufferReader(tiff)) : [];
    const time = Date.parse(`${exif?.text(TAKEN).replace(/^(\d{4}):(\d\d):(\d\d) /, '$1-$2-$3T')}Z`) / 1000;
    if (!main || !exif || !Number.isFinite(time)) return undefined;
    const marks = [
      ...Object.entries(TEXT_MARKS).map(
        ([name, tag]) => [name, exif.text(tag).trim().replace(/0+$/, '')] as const,
      ),
      ...Object.entries(NUMBER_MARKS).map(
        ([name, tag]) => [name, exif.fractions(tag, 1)[0]?.toPrecision(2) ?? ''] as const,
      ),
    ];
    return {
      camera: main.text(MODEL).trim(),
      time,
      marks: Object.fromEntries(marks.filter(([, value]) => value)),
    };
  } catch {
    // Damaged EXIF says nothing.
    return undefined;
  }
}

/** Two files that disagree on when or how they were taken are two presses of the shutter. Undefined when nothing says so. */
export function separateShots(a: Capture | undefined, b: Capture | undefined): Reason | undefined {
  if (!a || !b) return undefined;
  const differs = (name: string): boolean =>
    name in a.marks && name in b.marks && a.marks[name] !== b.marks[name];
  // A copy whose clock was set to another time zone is off by whole quarter hours.
  const isSameMoment =
    (a.time - b.time) % 900 === 0 &&
    Math.abs(a.time - b.time) <= 86_400 &&
    (a.time === b.time || 'moment' in a.marks);
  if (['exposure', 'bias', 'process'].some(differs)) return reason('another-exposure');
  return !isSameMoment || differs('moment') || differs('id') ? reason('another-shot') : undefined;
}
