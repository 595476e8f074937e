import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type { default as sharpModule, Sharp, SharpOptions } from 'sharp';
import { kindByName } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { errorCode, UserError } from '../../base/errors.ts';
import { bmpPixels, type Pixels } from '../bmp.ts';
import { pictureEndsEarly } from '../damage.ts';
import { readCover, readFrame } from '../describe.ts';
import type { Frame } from '../exif.ts';
import { FORMATS } from '../formats.ts';
import { heifSequence } from '../heif.ts';
import { isoBoxes } from '../iso-boxes.ts';
import { JPEG_LS, jpegFrame, jpegLaterPages } from '../jpeg.ts';
import { psdEndsEarly } from '../psd.ts';
import { bufferReader, damaged, findPart, openReader, slice, type Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';
import { TAG } from '../tiff-directories.ts';
import { tiffPages } from '../tiff.ts';
import { apngFrames } from './apng.ts';
import { heicPixels } from './heic.ts';
import { magickFrames, magickPicture } from './magick.ts';
import { pageCount } from './pages.ts';
import { rawPreview } from './raw-preview.ts';
import { undecodableReason, unsupported } from './undecodable.ts';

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

/** A whole canvas is held several times over while frames are laid on it. */
const ANIMATION_PIXEL_LIMIT = 50_000_000;
/** None, CCITT, LZW, JPEG, Deflate and PackBits. With any other, sharp may give a wrong page and no error. */
const TIFF_COMPRESSIONS = [1, 2, 3, 4, 5, 7, 8, 32771, 32773, 32946];
const OLD_JPEG_IN_TIFF = 6;
const TIFF_DEPTHS = [1, 2, 4, 8, 16, 32];
const TIFF_LAB = [8, 9, 10];
const PROGRESSIVE = 0xc2;
/** The frame markers of hierarchical JPEG, lossless arithmetic coding and JPEG-LS. */
const UNREAD_JPEG_CODINGS = [0xc5, 0xc6, 0xc7, 0xcb, 0xcd, 0xce, 0xcf, JPEG_LS];

export function fromPixels({ data, ...raw }: Pixels): Sharp {
  return loadSharp()(data, { raw, limitInputPixels: PIXEL_LIMIT });
}

export function upright(picture: Sharp, orientation = 1): Sharp {
  if (orientation === 1) return picture;
  return picture.flop([2, 4, 5, 7].includes(orientation)).rotate(TURNS[orientation - 1] ?? 0);
}

/** What is left of a cut-off picture is worth showing, so by default nothing fails. */
type FailOn = 'none' | 'truncated';

function fromBytes(bytes: Buffer, options?: SharpOptions): Sharp {
  return loadSharp()(bytes, { failOn: 'none', autoOrient: true, limitInputPixels: PIXEL_LIMIT, ...options });
}

const whole = (reader: Reader): Buffer => reader.read(0, reader.size);

function checkSize(reader: Reader, frame: Frame | undefined, limit = PIXEL_LIMIT): void {
  const { width = 0, height = 0 } = frame ?? {};
  if (width * height > limit) throw new UserError(reason('too-many-pixels', { width, height }));
  if (reader.size > BYTE_LIMIT) throw new UserError(reason('file-too-large-to-decode'));
}

/** The format and first frame of a picture that may be decoded. */
export function admit(reader: Reader): { format: string; frame: Frame | undefined } {
  const format = readSignature(reader)?.format;
  if (!format) throw new UserError(reason('unknown-picture-format'));
  if (FORMATS[format]?.decode !== 'picture')
    throw new UserError(reason('format-unsupported', { format: format.toUpperCase() }));
  const frame = readFrame(reader, format);
  checkSize(reader, frame);
  return { format, frame };
}

/** Whether a file with several pages is an animation that sharp cannot read, whose frames come only in order. */
export function isSequence(reader: Reader, format: string): boolean {
  if (format === 'heic' || format === 'avif') return heifSequence(reader) !== undefined;
  return format === 'png' || format === 'jxl';
}

/** The frames of such an animation, upright. */
export async function* sequenceFrames(reader: Reader): AsyncGenerator<Sharp> {
  const { format, frame } = admit(reader);
  checkSize(reader, frame, ANIMATION_PIXEL_LIMIT);
  if (format === 'png') {
    const toRgba = (png: Buffer): Promise<Buffer> =>
      fromBytes(png).toColourspace('srgb').ensureAlpha().raw().toBuffer();
    for await (const pixels of apngFrames(reader, toRgba))
      yield upright(fromPixels(pixels), frame?.orientation);
  } else for await (const tiff of magickFrames(whole(reader), format)) yield fromBytes(tiff);
}

async function sequenceFrame(reader: Reader, page: number): Promise<Sharp> {
  let index = 0;
  for await (const frame of sequenceFrames(reader)) if (index++ === page) return frame;
  throw new UserError(reason('page-unsupported'));
}

async function decodeJpeg(reader: Reader, failOn: FailOn): Promise<Sharp> {
  const { marker, bits } = jpegFrame(reader);
  // libvips gives up after 100 warnings, and a cut-off picture has one for each restart marker that it lacks.
  // That limit guards against endless scans, which only a progressive picture can have.
  if (marker <= PROGRESSIVE && bits === 8)
    return fromBytes(whole(reader), { failOn, unlimited: marker < PROGRESSIVE });
  if (UNREAD_JPEG_CODINGS.includes(marker)) throw unsupported('jpeg');
  return fromBytes(await magickPicture(whole(reader), 'jpeg'));
}

async function decodeTiff(reader: Reader, failOn: FailOn, page: number): Promise<Sharp> {
  const { index, directory } = tiffPages(reader)[page]!;
  const [compression = 1, bits = 1, colours = 0] = [TAG.compression, TAG.bitsPerSample, TAG.photometric].map(
    (tag) => directory.number(tag),
  );
  const isCommon = TIFF_COMPRESSIONS.includes(compression);
  if (!isCommon && compression !== OLD_JPEG_IN_TIFF) throw unsupported('tiff');
  if (isCommon && TIFF_DEPTHS.includes(bits) && !TIFF_LAB.includes(colours))
    return fromBytes(whole(reader), { failOn, page: index });
  return fromBytes(await magickPicture(whole(reader), 'tiff', index));
}

async function decodeHeif(
  reader: Reader,
  format: string,
  longestSide: number,
  failOn: FailOn,
  page: number,
): Promise<Sharp> {
  // libheif leaves missing tiles blank, without a word.
  if (failOn === 'truncated' && pictureEndsEarly(reader, format)) throw damaged();
  // sharp opens no AVIF sequence, and a HEIC sequence need not have a cover.
  if (isSequence(reader, format) && (format === 'avif' || !findPart(isoBoxes(reader), 'meta')))
    return fromBytes(await magickPicture(whole(reader), format));
  return format === 'avif'
    ? fromBytes(whole(reader), { failOn, page })
    : fromPixels(heicPixels(reader, longestSide, page));
}

async function decode(
  reader: Reader,
  longestSide: number,
  failOn: FailOn = 'none',
  page = 0,
): Promise<Sharp> {
  const { format, frame } = admit(reader);
  if (page > 0) {
    // Only decoding counts a JPEG XL's frames.
    if (format !== 'jxl' && page >= (await pageCount(reader, format)))
      throw new UserError(reason('page-unsupported'));
    if (isSequence(reader, format)) return sequenceFrame(reader, page);
  }
  switch (format) {
    case 'jpeg': {
      const place = page > 0 && jpegLaterPages(reader)[page - 1];
      return decodeJpeg(place ? slice(reader, place.start, place.end - place.start) : reader, failOn);
    }
    case 'png':
      // sharp does not see an orientation that follows the pixels.
      return upright(fromBytes(whole(reader), { failOn, autoOrient: false }), frame?.orientation);
    case 'tiff':
      return decodeTiff(reader, failOn, page);
    case 'heic':
    case 'avif':
      return decodeHeif(reader, format, longestSide, failOn, page);
    case 'bmp':
      return fromPixels(bmpPixels(whole(reader)));
    case 'gif':
    case 'webp':
      return fromBytes(whole(reader), { failOn, page });
    default:
      // ImageMagick would make do with the layers that are left.
      if (format === 'psd' && psdEndsEarly(reader)) throw damaged();
      return fromBytes(await magickPicture(whole(reader), format));
  }
}

/** A preview of the whole frame lacks the sensor's margins. */
const FULL_SIZE = 0.95;
/** Developing takes seconds, which a preview of this length spares whoever only looks. */
const ENOUGH_TO_SHOW = 1024;

async function decodeRaw(
  reader: Reader,
  format: string,
  longestSide: number,
  isForShow: boolean,
): Promise<Sharp> {
  const frame = readFrame(reader, format);
  const preview = rawPreview(reader, longestSide);
  const sensorSide = frame ? FULL_SIZE * Math.max(frame.width, frame.height) : Infinity;
  if (!preview || preview.side < Math.min(longestSide, sensorSide, isForShow ? ENOUGH_TO_SHOW : Infinity)) {
    try {
      checkSize(reader, frame);
      if (pictureEndsEarly(reader, format)) throw damaged();
      return fromBytes(await magickPicture(whole(reader), format));
    } catch (error) {
      if (!preview || !isForShow) throw error;
    }
  }
  const jpeg = bufferReader(preview.bytes);
  const picture = await decode(jpeg, longestSide);
  // Most previews have no orientation of their own, and lie as the sensor did.
  return (jpegFrame(jpeg).orientation ?? 1) === 1 ? upright(picture, frame?.orientation) : picture;
}

async function open(
  path: string,
  longestSide: number,
  { failOn, page = 0, isForShow = false }: { failOn?: FailOn; page?: number; isForShow?: boolean },
): Promise<Sharp> {
  const reader = openReader(path, 4 * BYTE_LIMIT);
  try {
    const { kind, format = '' } = readSignature(reader) ?? {};
    const isRaw = FORMATS[format]?.decode === 'raw';
    if (page > 0 && (isRaw || kind !== 'image')) throw new UserError(reason('page-unsupported'));
    if (isRaw) return await decodeRaw(reader, format, longestSide, isForShow);
    if (kind === 'video') {
      // Music is often in a plain MP4 container, which only its name gives away at no cost.
      if (format !== 'mp4' || kindByName(path) !== 'audio')
        throw new UserError(reason('video-without-preview'));
    } else if (kind !== 'audio') return await decode(reader, longestSide, failOn, page);
    const musicFormat = format === 'mp4' ? 'm4a' : format;
    const cover = FORMATS[musicFormat]?.musicType && (await readCover(reader, musicFormat));
    if (!cover) throw new UserError(reason('no-cover-art'));
    return await decode(bufferReader(cover), longestSide);
  } catch (cause) {
    throw errorCode(cause) ? cause : new UserError(undecodableReason(path, cause), { cause });
  } finally {
    reader.close();
  }
}

/**
 * The picture that stands for a file, or a later frame or page of it, upright, as a pipeline that has yet to run.
 * A resize on it shrinks JPEG and WebP while they load. An embedded thumbnail or preview serves only if it is at
 * least `longestSide` long, or as large as the picture. Rejects with the system's error, or with a `UserError`.
 */
export function openPicture(path: string, longestSide: number, failOn?: FailOn, page = 0): Promise<Sharp> {
  return open(path, longestSide, { failOn, page });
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
  const picture = await open(path, side, { isForShow: true });
  picture.resize(side, side, { fit: 'inside', withoutEnlargement: true });
  try {
    return await encode(picture);
  } catch (cause) {
    throw new UserError(undecodableReason(path, cause), { cause });
  }
}
