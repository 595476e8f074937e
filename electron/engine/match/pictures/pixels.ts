/** Decodes a picture to pixels of a chosen size. */
import type { Sharp } from 'sharp';
import type { MediaInfo } from '../../../../shared/media.ts';
import { jpegPixels } from '../../formats/decode/jpeg-pixels.ts';
import { openReader } from '../../formats/reader.ts';
import type { Background } from './small-copy.ts';

export interface Pixels {
  width: number;
  height: number;
  /** RGB, or RGBA. */
  channels: number;
  data: Uint8Array;
}

/** `side` is the root of the area to have, at the most unless it `mayEnlarge`. */
function sizeFor(width: number, height: number, side: number, mayEnlarge: boolean): [number, number] {
  const scale = Math.min(mayEnlarge ? Infinity : 1, side / Math.sqrt(width * height));
  const scaled = (length: number): number => Math.min(8 * side, Math.max(16, Math.round(scale * length)));
  return [scaled(width), scaled(height)];
}

/** The kernels' memory never shrinks. */
export const MOST_JPEG_BYTES = 128 * 1024 * 1024;

/** Undefined for any other picture than the usual JPEG. It then takes `decodePixels`. */
export function plainJpegPixels(
  path: string,
  shown: MediaInfo,
  side: number,
  mayEnlarge = false,
): Pixels | undefined {
  if (shown.format !== 'jpeg' || !shown.width || !shown.height) return undefined;
  const [width, height] = sizeFor(shown.width, shown.height, side, mayEnlarge);
  const reader = openReader(path, Infinity);
  try {
    const data = reader.size <= MOST_JPEG_BYTES && jpegPixels(reader.read(0, reader.size), width, height);
    return data ? { width, height, channels: 3, data } : undefined;
  } finally {
    reader.close();
  }
}

export async function decodePixels(
  picture: Sharp,
  shown: MediaInfo,
  side: number,
  mayEnlarge = false,
): Promise<Pixels> {
  const { autoOrient: own } = await picture.metadata();
  // A RAW's preview may be turned after it is decoded, so the headers say which way it lies.
  const isTurned = own.width > own.height !== (shown.width ?? own.width) > (shown.height ?? own.height);
  const [across, down] = isTurned ? [own.height, own.width] : [own.width, own.height];
  const [width, height] = sizeFor(across, down, side, mayEnlarge);
  const { data, info } = await picture
    .resize(width, height, { fit: 'fill' })
    .toColourspace('srgb')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  // Copied, since the WebAssembly build returns a view of shared memory that it will use again.
  return { width: info.width, height: info.height, channels: info.channels, data: new Uint8Array(data) };
}

export function isTransparent({ channels, data }: Pixels): boolean {
  let clear = 0;
  for (let at = 3; channels === 4 && at < data.length; at += 4) if (data[at]! < 128) clear++;
  return clear > data.length / 1000;
}

/** As RGB. */
export function flattened({ channels, data }: Pixels, background: Background): Uint8Array {
  if (channels === 3) return data;
  const behind = background === 'white' ? 255 : 0;
  const rgb = new Uint8Array((3 * data.length) / 4);
  for (let from = 0, to = 0; from < data.length; from += 4)
    for (let band = 0; band < 3; band++)
      rgb[to++] = 0.5 + behind + ((data[from + band]! - behind) * data[from + 3]!) / 255;
  return rgb;
}
