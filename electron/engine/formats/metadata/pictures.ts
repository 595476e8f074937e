/** Where each picture format keeps its metadata, and what it holds. */
import { brotliDecompressSync, inflateSync } from 'node:zlib';
import { gifBlocks } from '../gif.ts';
import { heifItems, heifPageIds, heifSequence, TRANSPARENCY } from '../heif.ts';
import { isoBoxes } from '../iso-boxes.ts';
import { COMMENT, jpegLaterPictures, jpegSegments, isFrameHeader, PHOTOSHOP, XMP } from '../jpeg.ts';
import { JXL_CODESTREAM, jxlSamples } from '../jxl.ts';
import { XMP_UUID } from '../mp4.ts';
import { pngChunksAroundPixels } from '../png.ts';
import { bufferReader, findPart, readUpTo, slice, textAt, type Part, type Reader } from '../reader.ts';
import { riffChunks } from '../riff.ts';
import { firstDirectory, TAG, tiffDirectories } from '../tiff-directories.ts';
import { sensorDirectory, tiffPages } from '../tiff.ts';
import { attempt } from './attempt.ts';
import type { Source } from './exif-facts.ts';
import { takeCodingBox } from './films.ts';
import {
  inside,
  takeBits,
  takeCount,
  takeExif,
  takeExifSources,
  takeIptc,
  takePhotoshop,
  takeTransferCurve,
  takeXmp,
  whole,
  type Findings,
} from './findings.ts';
import { noteOf, textNote } from './notes.ts';
import { takeTrailers } from './trailers.ts';
import { beforeNul, guessText } from './values.ts';
import { MOST_SIDECAR_BYTES } from './xml.ts';

const UNPACKED = { maxOutputLength: MOST_SIDECAR_BYTES };
const EXTENDED_XMP = 'http://ns.adobe.com/xmp/extension/\0';
/** A larger extension is a picture or a sound in Base64. */
const LARGEST_EXTENSION = 512 * 1024;
const GAIN_MAP = /hdr-gain-map|hdrgainmap|iso:ts:21496/i;
const DEPTH = /depthmap|depthData|auxid:2\0|auxiliary:depth|aux:(depth|disparity)/i;

/** A picture behind the first one names its purpose in its own headers. The first one's word is not taken: editors keep it and drop the picture. */
function takeLaterPicture({ holds }: Findings, picture: Reader): void {
  for (const { type, start, end } of jpegSegments(picture)) {
    const text = type === 0xe1 || type === 0xe2 ? textAt(picture, start, Math.min(4096, end - start)) : '';
    if (GAIN_MAP.test(text)) holds.gainMap = true;
    else if (DEPTH.test(text)) holds.depth = true;
  }
}

export function readJpeg(reader: Reader, found: Findings): void {
  const [resources, extension]: [Buffer[], Buffer[]] = [[], []];
  let hasList = false;
  attempt(() => {
    for (const segment of jpegSegments(reader)) {
      const { type, start } = segment;
      if (isFrameHeader(type)) takeBits(found, reader.read(start, 1)[0]);
      if (type === COMMENT)
        found.notes.push(...noteOf('Comment', beforeNul(guessText(whole(inside(reader, segment))))));
      if (type !== 0xe1 && type !== 0xe2 && type !== 0xed) continue;
      const head = textAt(reader, start, 75);
      hasList ||= head.startsWith('MPF\0');
      if (head.startsWith('Exif\0')) takeExif(found, inside(reader, segment));
      else if (head.startsWith(XMP)) takeXmp(found, inside(reader, segment, XMP.length));
      else if (head.startsWith(PHOTOSHOP)) resources.push(whole(inside(reader, segment, PHOTOSHOP.length)));
      else if (head.startsWith(EXTENDED_XMP)) {
        // An identifier of 32 bytes, the whole length, and where this piece belongs.
        const sizes = reader.read(start + EXTENDED_XMP.length + 32, 8);
        const piece = inside(reader, segment, EXTENDED_XMP.length + 40);
        if (sizes.readUInt32BE(4) === 0 && DEPTH.test(textAt(piece, 0, 4096))) found.holds.depth = true;
        if (sizes.readUInt32BE() <= LARGEST_EXTENSION) extension.push(whole(piece));
      }
    }
  });
  if (extension.length > 0) takeXmp(found, bufferReader(Buffer.concat(extension)));
  if (resources.length > 0) takePhotoshop(found, bufferReader(Buffer.concat(resources)));
  const later = (hasList && attempt(() => jpegLaterPictures(reader))) || [];
  takeCount(found, 'pages', 1 + later.filter(({ isPage }) => isPage).length);
  for (const picture of later) attempt(() => takeLaterPicture(found, inside(reader, picture)));
  takeTrailers(reader, found);
}

function takePngText(reader: Reader, found: Findings, chunk: Part): void {
  const [keyword, profile, plain] =
    /^(?:XML:com\.adobe\.xmp|Raw profile type (exif|app1|xmp|iptc|8bim)|(title|author|description|caption|comment|copyright))\0/i.exec(
      textAt(reader, chunk.start, 30),
    ) ?? [];
  if (!keyword) return;
  let bytes = whole(inside(reader, chunk, keyword.length));
  if (chunk.type === 'zTXt') bytes = inflateSync(bytes.subarray(1), UNPACKED);
  if (chunk.type === 'iTXt') {
    // Two bytes on compression, a language and a translated keyword.
    const text = bytes.subarray(bytes.indexOf(0, bytes.indexOf(0, 2) + 1) + 1);
    bytes = bytes[0] ? inflateSync(text, UNPACKED) : text;
  }
  if (plain) return void found.notes.push(...textNote(plain, guessText(bytes)));
  if (!profile) return takeXmp(found, bufferReader(bytes));
  // ImageMagick writes a name, a length, and then lines of hexadecimal.
  const hex = bytes
    .toString('latin1')
    .replace(/^\n?[^\n]*\n *\d+\n/, '')
    .replace(/\s/g, '');
  const block = bufferReader(Buffer.from(hex, 'hex'));
  if (textAt(block, 0, XMP.length) === XMP) takeXmp(found, slice(block, XMP.length, block.size - XMP.length));
  else if (/xmp/i.test(profile)) takeXmp(found, block);
  else if (/exif|app1/i.test(profile)) takeExif(found, block);
  else (textAt(block, 0, 4) === '8BIM' ? takePhotoshop : takeIptc)(found, block);
}

const PNG_ALPHA = 4;

export function readPng(reader: Reader, found: Findings): void {
  for (const chunk of pngChunksAroundPixels(reader)) {
    const { type, start } = chunk;
    if (type === 'IHDR') takeBits(found, reader.read(start + 8, 1)[0]);
    else if (type === 'acTL') takeCount(found, 'frames', reader.read(start, 4).readUInt32BE());
    else if (type === 'cICP') takeTransferCurve(found, reader.read(start + 1, 1)[0]);
    else if (type === 'gdAT') found.holds.gainMap = true;
    else if (type === 'eXIf') takeExif(found, inside(reader, chunk));
    else if (/^(tEXt|zTXt|iTXt)$/.test(type)) attempt(() => takePngText(reader, found, chunk));
    if (type === 'tRNS' || (type === 'IHDR' && reader.read(start + 9, 1).readUInt8() & PNG_ALPHA))
      found.holds.transparency = true;
  }
}

export function readWebp(reader: Reader, found: Findings): void {
  let frames = 0;
  for (const chunk of riffChunks(reader)) {
    const { type, start } = chunk;
    if (type === 'EXIF') takeExif(found, inside(reader, chunk));
    else if (type === 'XMP ') takeXmp(found, inside(reader, chunk));
    else if (type === 'ANMF') takeCount(found, 'frames', ++frames);
    // Both headers have the same bit for it, and encoders leave it clear for an opaque picture.
    else if (
      (type === 'VP8X' || type === 'VP8L') &&
      reader.read(start + (type === 'VP8L' ? 4 : 0), 1).readUInt8() & 0x10
    )
      found.holds.transparency = true;
  }
}

export function readGif(reader: Reader, found: Findings): void {
  let frames = 0;
  for (const block of gifBlocks(reader)) {
    if (block.type === 'image') takeCount(found, 'frames', ++frames);
    // In later frames a clear pixel only means "as before".
    else if (
      frames === 0 &&
      textAt(reader, block.start, 2) === '\xf9\x04' &&
      reader.read(block.start + 2, 1).readUInt8() & 1
    )
      found.holds.transparency = true;
    else if (textAt(reader, block.start, 1) === '\xfe')
      found.notes.push(
        ...noteOf(
          'Comment',
          guessText(reader.read(block.start + 2, reader.read(block.start + 1, 1).readUInt8())),
        ),
      );
    // The packet is not cut into blocks: 258 bytes after it lead a decoder to its end.
    else if (textAt(reader, block.start, 13) === '\xff\x0bXMP DataXMP')
      takeXmp(found, inside(reader, { ...block, end: block.end - 258 }, 13));
  }
}

const TIFF_BLOCKS = [
  [700, takeXmp],
  [33723, takeIptc],
  [34377, takePhotoshop],
] as const;
const EXTRA_SAMPLES = 338;
const [MASK, DEPTH_MAP, DNG_GAIN_MAP] = [4, 8, 32];
const PANASONIC = { bits: 10, preview: 46 };

export function readTiff(reader: Reader, found: Findings, format: string): void {
  takeExif(found, reader);
  const first = firstDirectory(reader);
  for (const [tag, take] of TIFF_BLOCKS) {
    const place = first.locate(tag);
    if (place) take(found, inside(reader, place));
  }
  if (format === 'rw2') {
    // Only the preview has all of the EXIF.
    const preview = first.locate(PANASONIC.preview);
    if (preview) readJpeg(inside(reader, preview), found);
    return takeBits(found, first.number(PANASONIC.bits));
  }
  if (format === 'tiff') {
    const pages = tiffPages(reader);
    takeCount(found, 'pages', pages.length);
    for (const { directory } of pages) {
      takeBits(found, directory.number(TAG.bitsPerSample));
      if (directory.numbers(EXTRA_SAMPLES, 8).some(Boolean)) found.holds.transparency = true;
    }
  } else takeBits(found, (sensorDirectory(reader) ?? first).number(TAG.bitsPerSample));
  for (const directory of tiffDirectories(reader)) {
    const kind = directory.number(TAG.subfileType);
    if (kind === MASK) found.holds.transparency = true;
    if (kind === DEPTH_MAP) found.holds.depth = true;
    if (kind === DNG_GAIN_MAP) found.holds.gainMap = true;
  }
}

export function readCr3(reader: Reader, found: Findings): void {
  for (const box of isoBoxes(reader)) {
    if (box.type === 'uuid' && readUpTo(reader, box.start, 16).equals(XMP_UUID))
      takeXmp(found, inside(reader, box, 16));
    const canon = box.type === 'moov' && findPart(isoBoxes(reader, box.start, box.end), 'uuid');
    if (!canon) continue;
    const source = (type: string): Source | undefined =>
      attempt(() => {
        const part = findPart(isoBoxes(reader, canon.start + 16, canon.end), type);
        return part && { reader: inside(reader, part), directory: firstDirectory(inside(reader, part)) };
      });
    takeExifSources(found, { main: source('CMT1'), exif: source('CMT2'), gps: source('CMT4') });
  }
}

export function readRaf(reader: Reader, found: Findings): void {
  const place = reader.read(84, 8);
  const start = place.readUInt32BE();
  readJpeg(inside(reader, { start, end: start + place.readUInt32BE(4) }), found);
}

/** HEIF and JPEG XL put the distance to the TIFF header first. */
function takeBoxedExif(found: Findings, block: Reader): void {
  takeExif(found, inside(block, { start: 4 + block.read(0, 4).readUInt32BE(), end: block.size }));
}

export function readHeif(reader: Reader, found: Findings): void {
  takeCount(found, 'frames', attempt(() => heifSequence(reader))?.count);
  const { primary, items = [] } = attempt(() => heifItems(reader)) ?? {};
  const linked = (item: typeof primary, kind: string): typeof items =>
    item?.references.flatMap(({ type, to }) => (type === kind ? to : [])) ?? [];
  for (const item of items) {
    const { type, label, ranges, properties } = item;
    const described = linked(item, 'cdsc');
    // Depth and gain maps have XMP of their own.
    if (
      (type === 'Exif' || label.includes('application/rdf+xml')) &&
      (described.length === 0 || described.some((one) => one === primary))
    )
      attempt(() => {
        const pieces = ranges.flatMap((start, at) =>
          at % 2 ? [] : whole(inside(reader, { start, end: ranges[at + 1]! })),
        );
        (type === 'Exif' ? takeBoxedExif : takeXmp)(found, bufferReader(Buffer.concat(pieces)));
      });
    const purpose = findPart(properties, 'auxC');
    const urn = purpose ? textAt(inside(reader, purpose), 4, 200) : '';
    if (type === 'tmap' || GAIN_MAP.test(urn)) found.holds.gainMap = true;
    if (DEPTH.test(urn)) found.holds.depth = true;
    if (TRANSPARENCY.test(urn)) found.holds.transparency = true;
  }
  for (const item of [primary, linked(primary, 'dimg')[0]])
    for (const property of item?.properties ?? []) attempt(() => takeCodingBox(reader, found, property));
  if (!found.holds.frames)
    takeCount(found, 'pages', attempt(() => heifPageIds(reader, primary && { primary, items }))?.length);
  if (attempt(() => findPart(isoBoxes(reader), 'mpvd'))) found.holds.motion = true;
  takeTrailers(reader, found);
}

export function readJxl(reader: Reader, found: Findings): void {
  const samples = attempt(() => jxlSamples(reader));
  takeBits(found, samples?.bits);
  takeTransferCurve(found, samples?.curve);
  if (samples?.extra) found.holds[samples.extra] = true;
  // Only decoding would count them.
  if (samples?.isAnimated) found.holds.frames = 2;
  if (textAt(reader, 0, 2) === JXL_CODESTREAM) return;
  for (const box of isoBoxes(reader)) {
    const isPacked = box.type === 'brob';
    const type = isPacked ? textAt(reader, box.start, 4) : box.type;
    if (type === 'jhgm') found.holds.gainMap = true;
    if (type !== 'Exif' && type !== 'xml ') continue;
    attempt(() => {
      const block = isPacked
        ? bufferReader(brotliDecompressSync(whole(inside(reader, box, 4)), UNPACKED))
        : inside(reader, box);
      (type === 'Exif' ? takeBoxedExif : takeXmp)(found, block);
    });
  }
}

/** Of the colour modes with more than one: RGB, CMYK and Lab. */
const PSD_CHANNELS: Record<number, number> = { 3: 3, 4: 4, 9: 3 };

export function readPsd(reader: Reader, found: Findings): void {
  const head = reader.read(0, 30);
  takeBits(found, head.readUInt16BE(22));
  if (head.readUInt16BE(12) > (PSD_CHANNELS[head.readUInt16BE(24)] ?? 1)) found.holds.transparency = true;
  const start = 34 + head.readUInt32BE(26);
  takePhotoshop(found, inside(reader, { start, end: start + reader.read(start - 4, 4).readUInt32BE() }));
}
