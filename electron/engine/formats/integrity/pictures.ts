/** PNG by its checksums; GIF, TIFF and camera RAW by their structure. */
import { crc32, inflateSync } from 'node:zlib';
import { errorCode } from '../../base/errors.ts';
import { gifBlocks } from '../gif.ts';
import { pngChunks } from '../png.ts';
import { readUpTo, type Reader } from '../reader.ts';
import { LARGEST_BLOCK } from '../sink.ts';
import { TAG, tiffDirectories } from '../tiff-directories.ts';
import { CHUNK, corrupt, CUT_OFF, type Check } from './findings.ts';
import { checkSample } from './samples.ts';
import { firstRunIn, lostBlock } from './zero-runs.ts';

export const checkPng: Check = (reader, zeros) => {
  for (const { type, start, end } of pngChunks(reader)) {
    if (!/^[a-z]{4}$/i.test(type))
      return corrupt(firstRunIn(zeros, start - 8, start) ? 'zeros' : 'structure', start - 8);
    if (type === 'IEND') return undefined;
    if (end + 4 > reader.size) break;
    let sum = 0;
    for (let at = start - 4; at < end; at += CHUNK)
      sum = crc32(reader.read(at, Math.min(CHUNK, end - at)), sum);
    // Decoders only warn of a wrong checksum on metadata, and some programs write one.
    const matters = type < 'a' || type === 'fdAT' || firstRunIn(zeros, start, end);
    if (matters && sum !== reader.read(end, 4).readUInt32BE()) return corrupt('checksum', start - 8);
  }
  return CUT_OFF;
};

export const checkGif: Check = (reader, zeros) => {
  let [at, hasImage] = [0, false];
  for (const { type, end } of gifBlocks(reader)) [at, hasImage] = [end, hasImage || type === 'image'];
  if (at > reader.size || (!hasImage && zeros.length === 0)) return CUT_OFF;
  // Zeros read as the end of a block. The trailer itself is often missing, and loses nothing.
  return !hasImage || firstRunIn(zeros, at - 2, at) ? corrupt('zeros', at) : undefined;
};

const CODECS: Record<number, string | undefined> = { 5: 'lzw', 6: 'jpeg', 7: 'jpeg', 34892: 'jpeg' };
const DEFLATE = [8, 32946];

function inflates(reader: Reader, start: number, length: number): boolean {
  try {
    if (length <= LARGEST_BLOCK)
      inflateSync(reader.read(start, length), { maxOutputLength: 4 * LARGEST_BLOCK });
    return true;
  } catch (error) {
    return !errorCode(error).startsWith('Z_');
  }
}

/** Where each strip, tile and preview lies. */
export function* tiffPieces(
  reader: Reader,
): Generator<{ start: number; end: number; compression: number; isPreview: boolean }> {
  for (const directory of tiffDirectories(reader))
    for (const [offsets, counts] of [
      [TAG.stripOffsets, TAG.stripByteCounts],
      [TAG.tileOffsets, TAG.tileByteCounts],
      [TAG.jpegOffset, TAG.jpegLength],
    ] as const) {
      const [lengths, isPreview] = [directory.numbers(counts), offsets === TAG.jpegOffset];
      const compression = directory.number(TAG.compression) ?? 1;
      for (const [index, start] of directory.numbers(offsets).entries())
        yield { start, end: start + (lengths[index] ?? 0), compression, isPreview };
    }
}

export const checkTiff: Check = (reader, zeros) => {
  const [first] = tiffDirectories(reader);
  // Many writers put the directory last.
  if (!first) return CUT_OFF;
  let pieces = 0;
  for (const { start, end, compression, isPreview } of tiffPieces(reader)) {
    pieces++;
    if (isPreview) continue;
    if (end > reader.size) return CUT_OFF;
    if (DEFLATE.includes(compression) && end > start && !inflates(reader, start, end - start))
      return corrupt('checksum', start);
    const found = checkSample(reader, zeros, CODECS[compression] ?? '', start, end);
    if (found) return found;
    const lost = lostBlock(reader, zeros, start, end);
    if (lost !== undefined) return corrupt('zeros', lost);
  }
  return pieces === 0 && zeros.length > 0 && !first.locate(TAG.make)
    ? corrupt('zeros', zeros[0]!)
    : undefined;
};

/** The header gives the place and length of the preview, the records and the sensor's data. */
export const checkFuji: Check = (reader) => {
  const places = reader.read(84, 24);
  return [0, 8, 16].some((at) => places.readUInt32BE(at) + places.readUInt32BE(at + 4) > reader.size)
    ? CUT_OFF
    : undefined;
};

/** Some writers count a few bytes of padding that they leave out. */
export const checkBmp: Check = (reader) =>
  readUpTo(reader, 2, 4).readUInt32LE() > reader.size + 64 ? CUT_OFF : undefined;
