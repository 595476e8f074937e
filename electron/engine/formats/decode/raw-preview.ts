/** Finds the JPEG previews in a camera RAW file. */
import type { Frame } from '../exif.ts';
import { jpegFrame } from '../jpeg.ts';
import { readUpTo, slice, textAt, type Reader } from '../reader.ts';
import { TAG, tiffDirectories } from '../tiff-directories.ts';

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
export function rawPreview(reader: Reader, longestSide: number): { bytes: Buffer; side: number } | undefined {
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
  return best && { bytes: readUpTo(reader, best.start, best.length), side: side(best) };
}
