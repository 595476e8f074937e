/** Tells a file's format from its first bytes. */
import type { Kind } from '../../../shared/media.ts';
import { FORMATS } from './formats.ts';
import { jxlFrame } from './jxl.ts';
import { readUpTo, type Reader } from './reader.ts';
import { tiffFormat } from './tiff.ts';

export interface Signature {
  kind: Kind;
  format: string;
}

const ANY_BYTE = '?'.charCodeAt(0);

function startsWith(head: Buffer, pattern: string): boolean {
  // From the end, since many patterns start with bytes that may be anything.
  for (let i = pattern.length - 1; i >= 0; i--) {
    const byte = pattern.charCodeAt(i);
    if (byte !== ANY_BYTE && byte !== head[i]) return false;
  }
  return true;
}

const PATTERNS = Object.entries(FORMATS).flatMap(
  ([format, row]) =>
    row?.signatures?.map((pattern): [string, Signature] => [pattern, { kind: row.kind, format }]) ?? [],
);
const byFirstByte = new Array<typeof PATTERNS | undefined>(256);

function lookUp(head: Buffer): Signature | undefined {
  const first = head[0] ?? 0;
  const patterns = (byFirstByte[first] ??= PATTERNS.filter(
    (one) => one[0][0] === '?' || one[0].charCodeAt(0) === first,
  ));
  for (let at = 0; at < patterns.length; at++)
    if (startsWith(head, patterns[at]![0])) return { ...patterns[at]![1] };
  return undefined;
}

/** Stills share the MP4 container, and differ in the brands that its first box lists. */
function stillFormat(head: Buffer): string | undefined {
  const brands: string[] = head.toString('latin1', 8, head.readUInt32BE()).match(/.{4}/gs) ?? [];
  if (brands.some((brand) => /^avi[fs]$/.test(brand))) return 'avif';
  return brands.some((brand) => /^(hei[cxms]|hev[cx]|mif1|msf1)$/.test(brand)) ? 'heic' : undefined;
}

function refine(reader: Reader, head: Buffer, found: Signature): Signature {
  switch (found.format) {
    case 'tiff':
      return { kind: 'image', format: tiffFormat(reader) };
    case 'mp4': {
      const format = stillFormat(head);
      return format ? { kind: 'image', format } : found;
    }
    case 'mkv':
      return head.subarray(0, 64).includes('webm') ? { kind: 'video', format: 'webm' } : found;
    case 'ogg':
      if (head.includes('\x80theora', 0, 'latin1')) return { kind: 'video', format: 'ogg' };
      return head.includes('OpusHead') ? { kind: 'audio', format: 'opus' } : found;
    default:
      return found;
  }
}

/** Packets of 188 bytes that start with 0x47; camcorders and Blu-ray put four more bytes before each. */
function isTransportStream(head: Buffer): boolean {
  const packets = (first: number, step: number): boolean =>
    head[first] === 0x47 &&
    [1, 2, 3, 4].every((i) => head[first + i * step] === 0x47) &&
    head[first + 1] !== 0x47;
  return packets(0, 188) || packets(4, 192);
}

function isPlausibleJxl(reader: Reader): boolean {
  try {
    const { width, height } = jxlFrame(reader);
    return Math.max(width, height) <= 2 ** 18;
  } catch {
    return false;
  }
}

export function readSignature(reader: Reader): Signature | undefined {
  const head = readUpTo(reader, 0, 1024);
  const found = lookUp(head);
  // A bare JPEG XL has a signature of two bytes, which one in 65,536 files of any kind starts with.
  if (found?.format === 'jxl' && head[0] === 0xff && !isPlausibleJxl(reader)) return undefined;
  if (found) return refine(reader, head, found);
  if (isTransportStream(head)) return { kind: 'video', format: 'mpegts' };
  const tagLength = id3Length(head);
  const format = frameFormat(reader, tagLength);
  if (format) return { kind: 'audio', format };
  if (tagLength === 0) return undefined;
  // Taggers put ID3 before FLAC and others too, and leave padding before an MP3's first frame.
  const tagged = lookUp(readUpTo(reader, tagLength, 32));
  return tagged?.kind === 'audio' ? tagged : { kind: 'audio', format: 'mp3' };
}

interface AudioFrame {
  format: string;
  length: number;
  /** The header bits that stay the same through a stream. */
  fixed: number;
}

/** Kilobits a second for the codes 1 to 14; the first three rows are layers I to III of MPEG-1. */
const BIT_RATES = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

function mpegFrame(bits: number): AudioFrame | undefined {
  const version = (bits >>> 19) & 3;
  const layer = 4 - ((bits >>> 17) & 3);
  const mpeg1 = version === 3;
  const kilobits = BIT_RATES[mpeg1 ? layer - 1 : Math.min(layer + 2, 4)]?.[((bits >>> 12) & 15) - 1];
  const baseRate = [44100, 48000, 32000][(bits >>> 10) & 3];
  if (version === 1 || layer === 4 || !kilobits || !baseRate) return undefined;
  const sampleRate = baseRate / (mpeg1 ? 1 : version === 2 ? 2 : 4);
  const samples = layer === 1 ? 384 : layer === 3 && !mpeg1 ? 576 : 1152;
  const slotSize = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * kilobits * 125) / sampleRate / slotSize) + ((bits >>> 9) & 1);
  return { format: `mp${layer}`, length: slots * slotSize, fixed: bits & 0x1e0c00 };
}

export function frameAt(reader: Reader, at: number): AudioFrame | undefined {
  const header = readUpTo(reader, at, 7);
  if (header.length < 7 || header.readUInt16BE() < 0xffe0) return undefined;
  const bits = header.readUInt32BE();
  if ((header.readUInt8(1) & 0xf6) !== 0xf0) return mpegFrame(bits);
  const length = (header.readUIntBE(3, 3) >>> 5) & 0x1fff;
  return length > 7 ? { format: 'aac', length, fixed: bits & 0xffdc0 } : undefined;
}

/**
 * MP3 and AAC have no signature, only 11 or 12 set bits before each frame, which one random file in
 * 2,048 starts with. Three frames that agree, each where the last one ends, are proof enough.
 */
function frameFormat(reader: Reader, start: number): string | undefined {
  const first = frameAt(reader, start);
  if (!first) return undefined;
  let at = start + first.length;
  for (let count = 1; count < 3; count++) {
    const next = frameAt(reader, at);
    if (next?.format !== first.format || next.fixed !== first.fixed) return undefined;
    at += next.length;
  }
  return first.format;
}

/** Bare AAC states no length and has no index, so its first frames stand for the rest. */
export function estimateAac(
  reader: Reader,
  sampleRate: number,
): { duration: number; bitrate: number } | undefined {
  const start = id3Length(readUpTo(reader, 0, 10));
  let [at, frames] = [start, 0];
  for (let frame; frames < 500 && (frame = frameAt(reader, at)); frames++) at += frame.length;
  if (frames === 0) return undefined;
  const bytesASecond = (at - start) / ((frames * 1024) / sampleRate);
  return { duration: (reader.size - start) / bytesASecond, bitrate: Math.round(bytesASecond * 8) };
}

const ID3 = Buffer.from('ID3').readUIntBE(0, 3);

/** Where the sound starts: past an ID3v2 tag, if there is one. */
export function id3Length(head: Buffer): number {
  if (head.length < 10 || head.readUIntBE(0, 3) !== ID3 || head.readUInt8(3) > 4) return 0;
  const footer = head.readUInt8(5) & 0x10 ? 10 : 0;
  return 10 + footer + head.subarray(6, 10).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
}
