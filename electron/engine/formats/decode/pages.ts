import { FORMATS } from '../formats.ts';
import { openReader, type Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';

/** At least 1. A list of pages that cannot be read counts as one, and decoding says what is wrong. */
export function pageCount(reader: Reader, format: string): number {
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
    return pageCount(reader, readSignature(reader)?.format ?? '');
  } finally {
    reader.close();
  }
}
