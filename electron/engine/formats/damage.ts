/** Whether a file ends before its container says it should. */
import type { MediaInfo } from '../../../shared/media.ts';
import { reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { reasonOf } from '../base/errors.ts';
import { isoBoxes } from './iso-boxes.ts';
import { readPayload } from './payload.ts';
import { pngChunks } from './png.ts';
import { psdEndsEarly } from './psd.ts';
import { findPart, openReader, readUpTo, textAt, type Reader } from './reader.ts';
import { readSignature } from './signature.ts';
import { tiffEndsEarly } from './tiff.ts';

const LONGEST_OGG_PAGE = 65_307;

/** Ogg states no length, but each page states its own. Recorded radio lacks the end mark, so that is not asked for. */
function endsWithinPage(reader: Reader): boolean {
  const tail = readUpTo(reader, Math.max(0, reader.size - LONGEST_OGG_PAGE), LONGEST_OGG_PAGE);
  const page = tail.lastIndexOf('OggS\0');
  if (page < 0) return false;
  const table = page + 27;
  const body = table + (tail[table - 1] ?? 0);
  return tail.subarray(table, body).reduce((end, length) => end + length, body) > tail.length;
}

function isShortOfRiffSize(reader: Reader): boolean {
  const stated = readUpTo(reader, 4, 4).readUInt32LE();
  // A program that wrote to a pipe left a placeholder near 2 or 4 GiB.
  return stated < 0x7fff0000 && stated > reader.size;
}

export function isCutOff(path: string, headers: MediaInfo, decoded: number, log: string): boolean {
  if (!['ogg', 'opus', 'wav'].includes(headers.format ?? '')) {
    const isGuess = log.includes('Estimating duration from bitrate');
    return !isGuess && (headers.duration ?? 0) - decoded > 1 + 0.002 * decoded;
  }
  const reader = openReader(path, 4 * LONGEST_OGG_PAGE);
  try {
    return headers.format === 'wav' ? isShortOfRiffSize(reader) : endsWithinPage(reader);
  } finally {
    reader.close();
  }
}

/** A film is compared by samples, and reading a larger one whole would take a scan far longer than that. */
export const LARGEST_SCANNED_WHOLE = 1024 ** 3;

/** Of a larger file, as of a video, only the index is read. */
const READ_WHOLE = 256 * 1024 * 1024;

/** An EBML size, and where it ends. A recording that was streamed has all its bits set, for "unknown". */
export function ebmlSize(head: Buffer, at: number): [size: number, end: number] {
  const length = Math.clz32(head[at] ?? 0) - 23;
  let size = (head[at] ?? 0) & (0xff >> length);
  let isUnknown = size === 0xff >> length;
  for (const byte of head.subarray(at + 1, at + length)) {
    size = size * 256 + byte;
    isUnknown &&= byte === 0xff;
  }
  return [isUnknown ? 0 : size, at + length];
}

/** The length that the file claims, for containers that have no payload parser. */
function statedSize(reader: Reader, head: Buffer): number {
  const text = (at: number, length: number): string => head.toString('latin1', at, at + length);
  if (head.length < 16) return 0;
  if (head.readUInt32BE() === 0x1a45dfa3) {
    const [length, start] = ebmlSize(head, 4);
    if (text(start + length, 4) !== '\x18\x53\x80\x67') return 0;
    const [size, end] = ebmlSize(head, start + length + 4);
    return end + size;
  }
  if (text(0, 4) === 'FORM') return head.readUInt32BE(4);
  if (text(0, 2) === 'BM') return head.readUInt32LE(2);
  if (text(0, 4) === 'GIF8')
    return readUpTo(reader, Math.max(0, reader.size - 512), 512).includes('\0;') ? 0 : Infinity;
  // A program that wrote to a pipe left a placeholder near 2 or 4 GiB.
  return text(8, 4) === 'AVI ' && head.readUInt32LE(4) < 0x7fff0000 ? head.readUInt32LE(4) : 0;
}

/** What holds a picture, as opposed to what some phones append. */
const PICTURE_BOXES = ['meta', 'moov', 'mdat', 'jxlc', 'jxlp', 'jp2c'];

/** Whether a picture's own structure states more than the file holds. */
export function pictureEndsEarly(reader: Reader, format: string): boolean {
  const start = textAt(reader, 0, 12);
  if (format === 'psd') return psdEndsEarly(reader);
  if (format === 'png') return !findPart(pngChunks(reader), 'IEND');
  if (format === 'webp') return isShortOfRiffSize(reader);
  if (/^(II\*\0|MM\0\*)/.test(start)) return tiffEndsEarly(reader);
  if (!/^.{4}(ftyp|JXL |jP {2})/s.test(start)) return false;
  for (const { type, end } of isoBoxes(reader)) if (end > reader.size) return PICTURE_BOXES.includes(type);
  return false;
}

/** Nothing is decoded, so the plan can ask. */
export function isBroken(path: string, control: Control): boolean {
  const reader = openReader(path, Infinity);
  try {
    const head = Buffer.from(readUpTo(reader, 0, 4096));
    const signature = readSignature(reader);
    if (!signature) return !head.some(Boolean);
    if (statedSize(reader, head) > reader.size) return true;
    if (signature.format === 'psd' && psdEndsEarly(reader)) return true;
    readPayload(path, signature.kind === 'video' || reader.size > READ_WHOLE ? 'quick' : 'whole', control);
    return false;
  } catch (error) {
    if ([reason('file-damaged'), reason('header-damaged')].includes(reasonOf(error))) return true;
    throw error;
  } finally {
    reader.close();
  }
}
