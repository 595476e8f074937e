/** JPEG: its segments, size and quality, and its payload and tags. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { exifOrientation, exifTags, type Frame } from './exif.ts';
import { damaged, readUpTo, slice, textAt, type Part, type Reader } from './reader.ts';
import { AFTER_THE_END, QUICK_BYTES, type Parser, type Sink } from './sink.ts';
import { COLOUR_PROFILE } from './tags.ts';
import { firstDirectory } from './tiff-directories.ts';
import { photoshopTags, xmpTags } from './xmp.ts';

const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;

export const isRestart = (type: number): boolean => type >= 0xd0 && type <= 0xd7;

/** Where the next marker's second byte is, or the size if there is none. */
export function nextMarker(reader: Reader, from: number): number {
  for (let at = from, length = 64; at + 1 < reader.size; at += length - 1, length = 4096) {
    const bytes = readUpTo(reader, at, length);
    for (let mark = -1; (mark = bytes.indexOf(0xff, mark + 1)) >= 0 && mark + 1 < bytes.length;)
      if (bytes[mark + 1] !== 0 && bytes[mark + 1] !== 0xff) return at + mark + 1;
  }
  return reader.size;
}

/** The same, past restart markers. */
export function markerAfterScan(reader: Reader, start: number): number {
  let marker = nextMarker(reader, start);
  while (isRestart(readUpTo(reader, marker, 1)[0] ?? 0)) marker = nextMarker(reader, marker);
  return marker;
}

/** The segments up to and including the first scan header, or to the end. `type` is the marker's second byte. */
export function* jpegSegments(reader: Reader, toTheEnd = false): Generator<Part<number>> {
  for (let at = 2; ;) {
    const marker = reader.read(at, 2);
    const type = marker.readUInt8(1);
    if (marker[0] !== 0xff || type === 0xff || type === 0) {
      // Fill bytes are legal, and decoders also step over the stray bytes that some writers leave.
      at += 1;
    } else if (type === END_OF_IMAGE) {
      return;
    } else if (type === 0x01 || (type >= 0xd0 && type <= 0xd8)) {
      at += 2;
    } else {
      const end = at + 2 + Math.max(2, reader.read(at + 2, 2).readUInt16BE());
      yield { type, start: at + 4, end };
      if (type === START_OF_SCAN && !toTheEnd) return;
      at = type === START_OF_SCAN ? markerAfterScan(reader, end) - 1 : end;
    }
  }
}

/** C4, C8 and CC lie among the frame markers but are tables. */
export function isFrameHeader(type: number): boolean {
  return type >= 0xc0 && type <= 0xcf && type !== 0xc4 && type !== 0xc8 && type !== 0xcc;
}

const APP1 = 0xe1;
/** The frame marker of JPEG-LS, whose scans are escaped in another way. */
export const JPEG_LS = 0xf7;

/** `marker` tells the coding: C0 baseline, C2 progressive, C3 lossless. */
export function jpegFrame(reader: Reader): Frame & { marker: number; bits: number } {
  let orientation: number | undefined;
  for (const segment of jpegSegments(reader)) {
    if (segment.type === APP1 && textAt(reader, segment.start, 5) === 'Exif\0') {
      orientation ??= exifOrientation(reader, segment);
    } else if (isFrameHeader(segment.type) || segment.type === JPEG_LS) {
      const header = reader.read(segment.start, 5);
      return {
        width: header.readUInt16BE(3),
        height: header.readUInt16BE(1),
        orientation,
        marker: segment.type,
        bits: header.readUInt8(),
      };
    }
  }
  throw new UserError(reason('jpeg-without-picture'));
}

const APP2 = 0xe2;
const PICTURE_LIST = 0xb002;
/** The classes of a multi-picture file's views and full pictures. Others are previews, gain maps and depth. */
const PAGE_CLASSES = [2, 3];

/** Where the pictures after the first one lie, in an MPO file. */
export const jpegLaterPages = (reader: Reader): Pick<Part, 'start' | 'end'>[] =>
  jpegLaterPictures(reader).filter(({ isPage }) => isPage);

export function jpegLaterPictures(reader: Reader): { start: number; end: number; isPage: boolean }[] {
  for (const { type, start, end } of jpegSegments(reader)) {
    if (type !== APP2 || textAt(reader, start, 4) !== 'MPF\0') continue;
    const index = slice(reader, start + 4, end - start - 4);
    const isLittle = textAt(index, 0, 1) === 'I';
    const word = (at: number): number => index.read(at, 4)[isLittle ? 'readUInt32LE' : 'readUInt32BE']();
    const list = firstDirectory(index).locate(PICTURE_LIST) ?? { start: 0, end: 0 };
    const pages = [];
    for (let at = list.start + 16; at + 16 <= list.end; at += 16) {
      const from = start + 4 + word(at + 8);
      // An editor may keep the list and drop the pictures.
      if (textAt(reader, from, 2) === '\xff\xd8')
        pages.push({
          start: from,
          end: Math.min(reader.size, from + word(at + 4)),
          isPage: PAGE_CLASSES.includes((word(at) >>> 16) & 0xff),
        });
    }
    return pages;
  }
  return [];
}

const QUANTISATION = 0xdb;
/** The sum of the luminance table in annex K of the JPEG standard, which libjpeg scales for its quality. */
const STANDARD_SUM = 3688;

function jpegQuality(reader: Reader): number | undefined {
  for (const { type, start } of jpegSegments(reader)) {
    if (type !== QUANTISATION) continue;
    const isWide = reader.read(start, 1).readUInt8() >= 16;
    const sum = reader
      .read(start + 1, isWide ? 128 : 64)
      .reduce((total, byte, at) => total + (isWide && at % 2 === 0 ? 256 * byte : byte), 0);
    const scale = (100 * sum) / STANDARD_SUM;
    return Math.round(scale <= 100 ? (200 - scale) / 2 : 5000 / scale);
  }
  return undefined;
}

/** On JPEG's scale of 1 to 100. Undefined where the coding loses nothing, or little, and does not say. */
export function estimateQuality(reader: Reader, format: string): number | undefined {
  if (format === 'jpeg') return jpegQuality(reader);
  if (format === 'gif') return 50;
  // These are nearly always made from another picture, at about this setting.
  const isLossyWebp = format === 'webp' && !reader.read(0, Math.min(reader.size, 4096)).includes('VP8L');
  return isLossyWebp || format === 'avif' ? 80 : undefined;
}

export const COMMENT = 0xfe;
export const XMP = 'http://ns.adobe.com/xap/1.0/\0';
export const PHOTOSHOP = 'Photoshop 3.0\0';
/** Square pixels, no resolution and no thumbnail: it says nothing. */
const EMPTY_JFIF = '\0\0\x01\0\x01\0\0';
const MOST_SEGMENTS = 100_000;

/** Puts a scan's coded data, and returns where the next marker stands. The pieces are counted from the scan's start. */
function putScan(reader: Reader, sink: Sink, start: number): number {
  const size = sink.isQuick ? QUICK_BYTES : 256 * 1024;
  for (let at = start; ; at += size) {
    const bytes = readUpTo(reader, at, size + 1);
    for (
      let mark = bytes.indexOf(0xff);
      mark >= 0 && mark < bytes.length - 1;
      mark = bytes.indexOf(0xff, mark + 1)
    ) {
      const next = bytes[mark + 1]!;
      if (next === 0 || next === 0xff || isRestart(next)) continue;
      sink.put(bytes.subarray(0, mark));
      return at + mark;
    }
    if (bytes.length <= size) throw damaged();
    sink.put(bytes.subarray(0, size));
    if (sink.isQuick) return at + size;
  }
}

// prettier-ignore
const SEGMENT_NAMES = new Map(Object.entries({
  MPF: 'List of further pictures', JFXX: 'Thumbnail', FPXR: 'FlashPix data', Ducky: 'Save for Web data', http: 'Extended XMP', urn: 'Gain map details',
}));

function segmentName(type: number, head: string): string {
  const label = /^[\w -]*/.exec(head)![0];
  return SEGMENT_NAMES.get(label) ?? `Application data (${label.trim() || `APP${type - 0xe0}`})`;
}

function takeApplicationSegment(reader: Reader, sink: Sink, type: number, start: number, end: number): void {
  const head = textAt(reader, start, Math.min(40, end - start));
  if (type === COMMENT) sink.block('Comment', start, end);
  else if (type === 0xe0 && head.startsWith('JFIF\0')) {
    if (head.slice(7) !== EMPTY_JFIF) sink.block('Print resolution', Math.min(end, start + 7), end);
  } else if (type === 0xe1 && head.startsWith('Exif\0')) sink.block('EXIF', start, end, exifTags);
  else if (type === 0xe1 && head.startsWith(XMP)) sink.block('XMP', start + XMP.length, end, xmpTags);
  else if (type === 0xe2 && head.startsWith('ICC_PROFILE\0')) sink.block(COLOUR_PROFILE, start + 12, end);
  else if (type === 0xed && head.startsWith(PHOTOSHOP))
    sink.block('Photoshop data', start + PHOTOSHOP.length, end, photoshopTags);
  // Adobe's segment says whether the components are RGB or YCbCr.
  else if (type === 0xee && head.startsWith('Adobe')) sink.put(reader.read(start, end - start));
  else sink.block(segmentName(type, head), start, end);
}

export const splitJpeg: Parser = (reader, sink) => {
  let [hasFrame, hasScan] = [false, false];
  for (let at = 2, count = 0; count < MOST_SEGMENTS; count++) {
    const [lead, type = 0] = reader.read(at, 2);
    if (lead !== 0xff || type === 0xff || type === 0) {
      // Decoders step over stray bytes too.
      if (lead !== 0xff && lead !== 0) sink.block('Stray byte', at, at + 1);
      at++;
      continue;
    }
    if (type === JPEG_LS) return false;
    if (type === END_OF_IMAGE) {
      if (!hasScan) break;
      sink.leftover(AFTER_THE_END, [at + 2, reader.size]);
      return true;
    }
    const end = at + 2 + reader.read(at + 2, 2).readUInt16BE();
    if (end < at + 4 || (type === START_OF_SCAN && !hasFrame)) break;
    if (type === COMMENT || type >> 4 === 0xe) takeApplicationSegment(reader, sink, type, at + 4, end);
    else sink.put(reader.read(at, end - at));
    hasFrame ||= isFrameHeader(type);
    hasScan ||= type === START_OF_SCAN;
    at = type === START_OF_SCAN ? putScan(reader, sink, end) : end;
    if (hasScan && sink.isQuick) return true;
  }
  throw damaged();
};
