import type { Sharp } from 'sharp';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { displayedSize, type Frame } from '../exif.ts';
import { damaged, openReader, type Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';
import {
  admit,
  fromPixels,
  isSequence,
  loadSharp,
  openPicture,
  sequenceFrames,
  upright,
} from './open-picture.ts';
import { pageCount } from './pages.ts';

export interface Frames {
  /** Of one frame. */
  width: number;
  height: number;
  count: number;
  /** Frame after frame, three bytes a pixel. */
  rgb: Uint8Array;
}

/** The frames of a very long animation are made smaller, to fit in this. */
const MOST_BYTES = 64 * 1024 * 1024;
const MOST_FRAMES = 100_000;
/** Over all frames. They pass through one at a time, so this bounds time and not memory. */
const MOST_PIXELS = 4_000_000_000;

const flattened = (picture: Sharp): Sharp =>
  picture.flatten({ background: 'white' }).toColourspace('srgb').raw();

function toRgb(picture: Sharp, { width, height }: Frame): Promise<Buffer> {
  return flattened(picture.resize(width, height, { fit: 'fill' })).toBuffer();
}

function fitted({ width, height }: Frame, side: number, count: number): Frame {
  const scale = Math.min(
    1,
    side / Math.max(width, height),
    Math.sqrt(MOST_BYTES / (3 * count * width * height)),
  );
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** GIF and WebP, which sharp reads as one tall picture. */
async function readStrip(reader: Reader, frame: Frame, side: number, count: number): Promise<Frames> {
  const stored = fitted(frame, side, count);
  const strip = loadSharp()(reader.read(0, reader.size), {
    pages: -1,
    failOn: 'none',
    limitInputPixels: MOST_PIXELS,
  });
  const rgb = new Uint8Array(await toRgb(strip, stored));
  const length = 3 * stored.width * stored.height;
  const size = displayedSize({ ...stored, orientation: frame.orientation });
  // sharp turns no animation.
  for (let at = 0; (frame.orientation ?? 1) !== 1 && at < rgb.length; at += length) {
    const one = fromPixels({ ...stored, channels: 3, data: rgb.subarray(at, at + length) });
    rgb.set(await upright(one, frame.orientation).raw().toBuffer(), at);
  }
  return { ...size, count: rgb.length / length, rgb };
}

async function* eachPage(path: string, side: number, count: number): AsyncGenerator<Sharp> {
  for (let page = 0; page < count; page++) yield await openPicture(path, side, 'none', page);
}

/** Every frame or page, upright and flattened on white. Pages of another shape are stretched to the first one's. */
export async function openFrames(path: string, side: number): Promise<Frames> {
  const reader = openReader(path, Infinity);
  try {
    const format = readSignature(reader)?.format ?? '';
    const count = await pageCount(reader, format);
    if (count > MOST_FRAMES) throw new UserError(reason('too-many-parts'));
    const frame = count > 1 ? admit(reader).frame : undefined;
    if (!frame) {
      const picture = (await openPicture(path, side)).resize(side, side, {
        fit: 'inside',
        withoutEnlargement: true,
      });
      const { data, info } = await flattened(picture).toBuffer({ resolveWithObject: true });
      return { width: info.width, height: info.height, count: 1, rgb: new Uint8Array(data) };
    }
    if (format === 'gif' || format === 'webp') return await readStrip(reader, frame, side, count);
    const size = fitted(displayedSize(frame), side, count);
    const length = 3 * size.width * size.height;
    const rgb = new Uint8Array(count * length);
    let done = 0;
    for await (const picture of isSequence(reader, format)
      ? sequenceFrames(reader)
      : eachPage(path, side, count)) {
      rgb.set(await toRgb(picture, size), done * length);
      if (++done === count) return { ...size, count, rgb };
    }
    throw format === 'png' ? damaged() : new UserError(reason('page-unsupported'));
  } finally {
    reader.close();
  }
}
