/** Most screenshots have an alpha channel that hides nothing, and is no loss. */
import { inflateSync } from 'node:zlib';
import { pngChunks } from '../png.ts';
import type { Reader } from '../reader.ts';

const MOST_PIXEL_BYTES = 128 * 1024 * 1024;
const CHANNELS: Record<number, number> = { 4: 2, 6: 4 };

/**
 * What each of PNG's five filters makes of a byte of 255 among others, by whether it has one to its left and one above.
 * A filter works on each channel apart, so no pixel need be decoded.
 */
function filtered(filter: number, hasLeft: boolean, hasAbove: boolean): number {
  const [left, above] = [hasLeft ? 255 : 0, hasAbove ? 255 : 0];
  return 255 - ([0, left, above, (left + above) >> 1, Math.max(left, above)][filter] ?? NaN);
}

/** False unless it is sure. This inflates all the pixels. */
export function isOpaquePng(reader: Reader): boolean {
  const header = reader.read(16, 13);
  const [width, height, channels] = [header.readUInt32BE(), header.readUInt32BE(4), CHANNELS[header[9]!]];
  if (!channels || header[12] !== 0) return false;
  const sample = header[8]! / 8;
  const [pixel, line] = [channels * sample, 1 + width * channels * sample];
  if (line * height > MOST_PIXEL_BYTES || reader.size > MOST_PIXEL_BYTES) return false;
  const packed = [...pngChunks(reader)].flatMap(({ type, start, end }) =>
    type === 'IDAT' ? reader.read(start, end - start) : [],
  );
  const rows = inflateSync(Buffer.concat(packed), { maxOutputLength: MOST_PIXEL_BYTES });
  for (let y = 0; y < height; y++) {
    const filter = rows[y * line]!;
    const [first, later] = [filtered(filter, false, y > 0), filtered(filter, true, y > 0)];
    for (let x = 0, end = y * line + pixel; x < width; x++, end += pixel)
      if (rows[end] !== (x ? later : first) || rows[end - sample + 1] !== (x ? later : first)) return false;
  }
  return true;
}
