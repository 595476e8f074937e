/** PNG: its chunks, size, payload and tags. */
import { crc32, inflateSync } from 'node:zlib';
import { exifOrientation, exifTags, type Frame } from './exif.ts';
import { addRange, damaged, partOf, readUpTo, type Part, type Ranges, type Reader } from './reader.ts';
import { AFTER_THE_END, QUICK_BYTES, type Parser } from './sink.ts';
import { COLOUR_PROFILE, tagOf, type Tag } from './tags.ts';
import { xmpTags } from './xmp.ts';

export function* pngChunks(reader: Reader, from = 8): Generator<Part> {
  for (let at = from; at + 8 <= reader.size;) {
    const header = reader.read(at, 8);
    const chunk = { type: header.toString('latin1', 4), start: at + 8, end: at + 8 + header.readUInt32BE() };
    yield chunk;
    if (chunk.type === 'IEND') return;
    at = chunk.end + 4; // past the checksum
  }
}

const MOST_STEPS = 16;
const LONGEST_SEARCH = 8 * 1024 * 1024;

/** Where the last chunk of pixels ends. Its checksum tells it from the same four letters in other data. */
function endOfPixels(reader: Reader, from: number): number {
  for (let length = 32 * 1024; length <= LONGEST_SEARCH; length *= 4) {
    const start = Math.max(from, reader.size - length);
    const tail = readUpTo(reader, start, length);
    for (
      let [at, tries] = [tail.length, 0];
      tries < MOST_STEPS && (at = tail.lastIndexOf('IDAT', at - 1)) >= 4;
      tries++
    ) {
      const end = at + 4 + tail.readUInt32BE(at - 4);
      if (end + 4 <= tail.length && crc32(tail.subarray(at, end)) === tail.readUInt32BE(end))
        return start + end + 4;
    }
    if (start === from) break;
  }
  return from;
}

/** Leaves out most chunks of pixels, since stepping over thousands of them would read most of the file. */
export function* pngChunksAroundPixels(reader: Reader): Generator<Part> {
  let steps = 0;
  for (const chunk of pngChunks(reader)) {
    if (chunk.type === 'IDAT' && ++steps > MOST_STEPS)
      return yield* pngChunks(reader, endOfPixels(reader, chunk.end + 4));
    yield chunk;
  }
}

/** Room for the largest EXIF that a JPEG can hand on, and for some text after it. */
const TAIL = 80 * 1024;

/** The end of the file is searched, since stepping over the pixels' many chunks would read most of it. */
function trailingOrientation(reader: Reader, pixelsEnd: number): number | undefined {
  const from = Math.max(pixelsEnd, reader.size - TAIL);
  const tail = readUpTo(reader, from, TAIL);
  for (let at = 3; (at = tail.indexOf('eXIf', at + 1, 'latin1')) >= 0;) {
    const start = from + at + 4;
    const orientation = exifOrientation(reader, {
      type: 'eXIf',
      start,
      end: start + tail.readUInt32BE(at - 4),
    });
    if (orientation) return orientation;
  }
  return undefined;
}

export function pngFrame(reader: Reader): Frame {
  let frame: Frame | undefined;
  for (const chunk of pngChunks(reader)) {
    if (chunk.type === 'IHDR') {
      const header = reader.read(chunk.start, 8);
      frame = { width: header.readUInt32BE(0), height: header.readUInt32BE(4) };
    } else if (chunk.type === 'eXIf' && frame) {
      frame.orientation = exifOrientation(reader, chunk);
    } else if (chunk.type === 'IDAT') {
      if (frame) frame.orientation ??= trailingOrientation(reader, chunk.end);
      break;
    }
  }
  if (!frame) throw damaged();
  return frame;
}

/** An animation states its length before the first pixels. */
export function pngPageCount(reader: Reader): number {
  for (const { type, start } of pngChunks(reader)) {
    if (type === 'acTL') return reader.read(start, 4).readUInt32BE();
    if (type === 'IDAT') break;
  }
  return 1;
}

/** Besides these, a decoder needs every chunk whose name starts with a capital. */
const DISPLAYED = new Set(['tRNS', 'acTL', 'fcTL', 'fdAT']);
const COLOUR = new Set(['gAMA', 'cHRM', 'sRGB', 'cICP']);
const NAMES: Record<string, string> = { pHYs: 'Print resolution', tIME: 'Date changed', bKGD: 'Background' };
const XMP = 'XML:com.adobe.xmp\0\0\0\0\0';

function textTags(type: string, bytes: Buffer): Tag[] {
  if (type === 'iTXt' && bytes.toString('latin1', 0, XMP.length) === XMP)
    return xmpTags(bytes.subarray(XMP.length));
  const cut = bytes.indexOf(0);
  if (cut < 1) throw damaged();
  const value =
    type === 'zTXt'
      ? inflateSync(bytes.subarray(cut + 2), { maxOutputLength: 1 << 20 })
      : bytes.subarray(cut + 1);
  const keyword = bytes.toString('latin1', 0, cut);
  if (/^(date:(create|modify|timestamp))$/.test(keyword)) return [tagOf('Date changed', value)];
  return [tagOf(keyword === 'Software' ? keyword : `Text: ${keyword}`, value)];
}

export const splitPng: Parser = (reader, sink) => {
  let pixels: Ranges = [];
  let pixelBytes = 0;
  for (const { type, start, end } of pngChunks(reader)) {
    if (end + 4 > reader.size || !/^[a-z]{4}$/i.test(type)) break;
    if (type === 'IDAT') {
      addRange(pixels, start, end);
      pixelBytes += end - start;
      if (!sink.isQuick || pixelBytes < 4 * QUICK_BYTES) continue;
      sink.data(partOf(pixels, 0, 4 * QUICK_BYTES));
      return true;
    }
    if (pixels.length > 0) sink.data(pixels);
    pixels = [];
    if (type === 'IEND') {
      if (pixelBytes === 0 || end > start) break;
      sink.leftover(AFTER_THE_END, [end + 4, reader.size]);
      return true;
    }
    if (type < 'a' || DISPLAYED.has(type)) {
      sink.put(type);
      sink.data([start, end]);
    } else if (type === 'eXIf') sink.block('EXIF', start, end, exifTags);
    else if (/^(tEXt|zTXt|iTXt)$/.test(type))
      sink.block('Text', start, end, (bytes) => textTags(type, bytes));
    else if (type === 'iCCP') sink.block(COLOUR_PROFILE, start, end);
    else if (COLOUR.has(type)) sink.block(`${COLOUR_PROFILE} (${type})`, start, end);
    else sink.block(NAMES[type] ?? `${type} chunk`, start, end);
  }
  throw damaged();
};
