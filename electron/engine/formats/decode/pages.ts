import { FORMATS } from '../formats.ts';
import { jxlFrame } from '../jxl.ts';
import { openReader, type Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';
import { magickFrameCount } from './magick.ts';

/** At least 1. A list of pages that cannot be read counts as one, and decoding says what is wrong. */
export async function pageCount(reader: Reader, format: string): Promise<number> {
  // An animated JPEG XL does not state its length. If it does not decode, it still has more than one frame.
  if (format === 'jxl' && jxlFrame(reader).isAnimated)
    return magickFrameCount(reader.read(0, reader.size), format).catch(() => 2);
  try {
    return Math.max(1, FORMATS[format]?.pages?.(reader) ?? 1);
  } catch {
    return 1;
  }
}

/** A file's frames or pages, from its headers. Thumbnails, gain maps and depth images are none. */
export async function countPages(path: string): Promise<number> {
  const reader = openReader(path, Infinity);
  try {
    return await pageCount(reader, readSignature(reader)?.format ?? '');
  } finally {
    reader.close();
  }
}
