import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type { default as sharpModule, Sharp } from 'sharp';
import { kindByName } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { bmpPixels, type Pixels } from '../bmp.ts';
import { readCover, readFrame } from '../describe.ts';
import type { Frame } from '../exif.ts';
import { FORMATS } from '../formats.ts';
import { jpegFrame, jpegLaterPages } from '../jpeg.ts';
import { bufferReader, openReader, readUpTo, slice, textAt, type Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';
import { TAG, tiffDirectories } from '../tiff-directories.ts';
import { tiffPages } from '../tiff.ts';
import { heicPixels } from './heic.ts';
import { pageCount } from './pages.ts';

const JPEG_START = '\xff\xd8\xff';
const LAST_LOSSY_FRAME = 0xc2;
/** Makers that list no preview in a TIFF directory put it near the start of the file. */
const SEARCHED = 4 * 1024 * 1024;
const LONGEST_PREVIEW = 24 * 1024 * 1024;
const MOST_CANDIDATES = 64;

interface Place {
  start: number;
  length: number;
}

function listedPlaces(reader: Reader): Place[] {
  const places: Place[] = [];
  if (!/^(II|MM)/.test(textAt(reader, 0, 2))) return places;
  try {
    for (const directory of tiffDirectories(reader)) {
      for (const tags of [
        [TAG.jpegOffset, TAG.jpegLength],
        [TAG.stripOffsets, TAG.stripByteCounts],
      ]) {
        const [start, length] = tags.map((tag) => directory.number(tag));
        if (start && length) places.push({ start, length });
      }
    }
  } catch {
    // The directories before a damaged one still count, and so does the search.
  }
  return places;
}

function searchedPlaces(reader: Reader): Place[] {
  const head = readUpTo(reader, 0, SEARCHED);
  const places: Place[] = [];
  for (
    let at = -1;
    places.length < MOST_CANDIDATES && (at = head.indexOf(JPEG_START, at + 1, 'latin1')) >= 0;
  ) {
    // Tables or an application segment come first; anything else is chance in the sensor data.
    if ([0xdb, 0xc4, 0xe0, 0xe1].includes(head[at + 3] ?? 0))
      places.push({ start: at, length: LONGEST_PREVIEW });
  }
  return places;
}

function withFrame(reader: Reader, place: Place): (Place & Frame)[] {
  try {
    if (textAt(reader, place.start, 3) !== JPEG_START) return [];
    const frame = jpegFrame(slice(reader, place.start, Math.min(place.length, 256 * 1024)));
    // Lossless JPEG is the sensor data itself.
    return frame.marker <= LAST_LOSSY_FRAME ? [{ ...place, ...frame }] : [];
  } catch {
    return [];
  }
}

/** The JPEG that the camera put into a RAW file: the smallest that is long enough, or else the largest. */
function rawPreview(reader: Reader, longestSide: number): Buffer {
  const side = ({ width, height }: Frame): number => Math.max(width, height);
  const usable = (places: Place[]): (Place & Frame)[] => places.flatMap((place) => withFrame(reader, place));
  // The smallest thumbnails have black bars, so they are a last resort.
  const longEnough = (frame: Frame): boolean => side(frame) >= Math.max(longestSide, 320);
  const found = usable(listedPlaces(reader));
  if (!found.some(longEnough)) {
    found.push(
      ...usable(searchedPlaces(reader).filter(({ start }) => !found.some((it) => it.start === start))),
    );
  }
  found.sort((a, b) => side(a) - side(b));
  const best = found.find(longEnough) ?? found.at(-1);
  if (!best) throw new UserError(reason('raw-without-preview'));
  return readUpTo(reader, best.start, best.length);
}

const LOADERS = ['Jpeg', 'Png', 'Webp', 'Nsgif', 'Tiff', 'Heif'].map(
  (name) => `VipsForeignLoad${name}Buffer`,
);

let loaded: typeof sharpModule | undefined;

/**
 * sharp has no switch for its WebAssembly build: it takes that only when the native one is missing.
 * So its module that chooses is answered from the cache, and the native library is never opened.
 */
function chooseWebAssembly(load: NodeJS.Require): void {
  const wasm = load.resolve('@img/sharp-wasm32/sharp.node');
  load(wasm);
  load.cache[load.resolve(join(dirname(load.resolve('sharp')), 'sharp.cjs'))] = load.cache[wasm];
}

/** Native in a process of its own; WebAssembly in a thread, where a native crash would end the whole engine. */
export function loadSharp(): typeof sharpModule {
  if (loaded) return loaded;
  const load = createRequire(import.meta.url);
  if (!isMainThread) chooseWebAssembly(load);
  const sharp = load('sharp') as typeof sharpModule;
  // The pool supplies the parallelism, and no picture is decoded twice.
  sharp.concurrency(1);
  sharp.cache(false);
  sharp.block({ operation: ['VipsForeignLoad'] });
  sharp.unblock({ operation: LOADERS });
  return (loaded = sharp);
}

/** Two and a half times the largest camera sensors, which leaves room for stitched panoramas. */
const PIXEL_LIMIT = 500_000_000;
/** A picture is decoded from memory: the bytes that were checked, whatever its path is made of. */
const BYTE_LIMIT = 512 * 1024 * 1024;
/** For EXIF orientations 1 to 8: degrees clockwise, after a left-right mirror for 2, 4, 5 and 7. */
const TURNS = [0, 0, 180, 180, 270, 90, 90, 270];

function fromPixels({ data, ...raw }: Pixels): Sharp {
  return loadSharp()(data, { raw, limitInputPixels: PIXEL_LIMIT });
}

/** What is left of a cut-off picture is worth showing, so by default nothing fails. */
type FailOn = 'none' | 'truncated';

function decode(reader: Reader, longestSide: number, failOn: FailOn = 'none', page = 0): Sharp {
  const format = readSignature(reader)?.format;
  if (!format) throw new UserError(reason('unknown-picture-format'));
  if (FORMATS[format]?.decode !== 'picture')
    throw new UserError(reason('format-without-preview', { format: format.toUpperCase() }));
  const { width = 0, height = 0 } = readFrame(reader, format) ?? {};
  if (width * height > PIXEL_LIMIT) {
    throw new UserError(reason('too-many-pixels', { width, height }));
  }
  if (reader.size > BYTE_LIMIT) throw new UserError(reason('file-too-large-to-decode'));
  if (page > 0 && format === 'jpeg') {
    const place = jpegLaterPages(reader)[page - 1];
    if (!place) throw new UserError(reason('page-unsupported'));
    return decode(slice(reader, place.start, place.end - place.start), longestSide, failOn);
  }
  if (page > 0 && !(['gif', 'webp', 'tiff'].includes(format) && page < pageCount(reader, format)))
    throw new UserError(reason('page-unsupported'));
  if (format === 'tiff') page = tiffPages(reader)[page]!.index;
  const bytes = reader.read(0, reader.size);
  if (format === 'heic') return fromPixels(heicPixels(bytes, longestSide));
  if (format === 'bmp') return fromPixels(bmpPixels(bytes));
  return loadSharp()(bytes, { failOn, page, autoOrient: true, limitInputPixels: PIXEL_LIMIT });
}

function decodeRaw(reader: Reader, format: string, longestSide: number): Sharp {
  const jpeg = bufferReader(rawPreview(reader, longestSide));
  const picture = decode(jpeg, longestSide);
  // Most previews have no orientation of their own, and lie as the sensor did.
  if ((readFrame(jpeg, 'jpeg')?.orientation ?? 1) !== 1) return picture;
  const orientation = readFrame(reader, format)?.orientation ?? 1;
  return picture.flop([2, 4, 5, 7].includes(orientation)).rotate(TURNS[orientation - 1] ?? 0);
}

/**
 * The picture that stands for a file, upright, as a pipeline that has yet to run. A resize on it shrinks
 * JPEG and WebP while they load. `longestSide` is the least that is needed, so that a thumbnail can serve.
 */
export async function openPicture(
  path: string,
  longestSide: number,
  failOn?: FailOn,
  page = 0,
): Promise<Sharp> {
  const reader = openReader(path, 2 * BYTE_LIMIT);
  try {
    const { kind, format = '' } = readSignature(reader) ?? {};
    if (page > 0) return decode(reader, longestSide, failOn, page);
    if (FORMATS[format]?.decode === 'raw') return decodeRaw(reader, format, longestSide);
    if (kind === 'video') {
      // Music is often in a plain MP4 container, which only its name gives away at no cost.
      if (format !== 'mp4' || kindByName(path) !== 'audio')
        throw new UserError(reason('video-without-preview'));
    } else if (kind !== 'audio') return decode(reader, longestSide, failOn);
    const musicFormat = format === 'mp4' ? 'm4a' : format;
    const cover = FORMATS[musicFormat]?.musicType && (await readCover(reader, musicFormat));
    if (!cover) throw new UserError(reason('no-cover-art'));
    return decode(bufferReader(cover), longestSide);
  } finally {
    reader.close();
  }
}

export interface Preview {
  /** A media type: `image/jpeg` or `image/webp`. */
  type: string;
  bytes: Uint8Array;
}

const QUALITY = 84;
/** The most that WebP can hold. */
const LONGEST_SIDE = 16_383;

function isTransparent(rgba: Uint8Array): boolean {
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] !== 255) return true;
  return false;
}

async function encode(picture: Sharp): Promise<Preview> {
  const { data, info } = await picture.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  const small = loadSharp()(data, {
    raw: { width: info.width, height: info.height, channels: info.channels },
  });
  const [type, encoder] =
    info.channels === 4 && isTransparent(data)
      ? (['image/webp', small.webp({ quality: QUALITY, effort: 1 })] as const)
      : (['image/jpeg', small.jpeg({ quality: QUALITY })] as const);
  // Copied, since the WebAssembly build returns a view of shared memory that it will use again.
  return { type, bytes: new Uint8Array(await encoder.toBuffer()) };
}

export async function makePreview({
  path,
  longestSide,
}: {
  path: string;
  longestSide: number;
}): Promise<Preview> {
  const side = Math.min(Math.ceil(longestSide), LONGEST_SIDE);
  const picture = await openPicture(path, side);
  picture.resize(side, side, { fit: 'inside', withoutEnlargement: true });
  try {
    return await encode(picture);
  } catch (cause) {
    throw new UserError(reason('picture-undecodable'), { cause });
  }
}
