/** FLAC and Ogg by their checksums; MP3 and AAC by their chain of frames. */
import type { Finding } from '../../../../shared/check.ts';
import { FLAC_CRC } from '../flac.ts';
import { readUpTo, textAt, type Reader } from '../reader.ts';
import { frameAt, id3Length } from '../signature.ts';
import { CHUNK, corrupt, CUT_OFF, type Check } from './findings.ts';
import { firstRunIn, SECTOR } from './zero-runs.ts';

const TRAILING_TAG = /^(TAG|APETAGEX|ID3|LYRICS)/;

/** Where the sound starts: past any ID3 tags. */
export function pastId3(reader: Reader): number {
  let at = 0;
  for (let length; (length = id3Length(readUpTo(reader, at, 10))) > 0;) at += length;
  return at;
}

export function flacFramesStart(reader: Reader): number {
  let at = pastId3(reader) + 4;
  for (let header = 0; header < 2 ** 31; at += 4 + (header & 0xffffff)) {
    header = reader.read(at, 4).readUInt32BE();
    if (header === 0) return at;
  }
  return at;
}

function flacBlockSize(header: Buffer): number {
  const code = (header[2] ?? 0) >> 4;
  if (code >= 8) return 1 << code;
  if (code < 6) return code === 1 ? 192 : 144 << code;
  // It follows the frame's number, which is coded as UTF-8 is.
  const at = 4 + Math.max(1, Math.clz32(~((header[4] ?? 0) << 24)));
  return 1 + header.subarray(at, at + code - 5).reduce((size, byte) => size * 256 + byte, 0);
}

/** A frame states no length. It ends where its checksum comes to zero and the next one's mark, or a tag, follows. */
export const checkFlac: Check = (reader, zeros) => {
  const info = reader.read(pastId3(reader) + 8, 18);
  const promised = (info.readUInt8(13) & 15) * 2 ** 32 + info.readUInt32BE(14);
  // Eight channels of 32 bits, uncompressed.
  const longest = 1024 + (info.readUIntBE(7, 3) || 32 * (info.readUInt16BE(2) || 65_535));
  let frame = flacFramesStart(reader);
  if (frame >= reader.size) return CUT_OFF;
  let [sum, samples] = [0, flacBlockSize(readUpTo(reader, frame, 16))];
  for (let base = frame; base < reader.size; base += CHUNK) {
    const bytes = readUpTo(reader, base, CHUNK + 16);
    for (let at = 0, end = Math.min(CHUNK, bytes.length); at < end;) {
      sum = ((sum << 8) & 0xffff) ^ FLAC_CRC[(sum >> 8) ^ bytes[at++]!]!;
      if (sum !== 0 || !bytes[at]) continue;
      if (bytes[at] === 0xff && (bytes[at + 1]! & 0xfe) === 0xf8) {
        frame = base + at;
        samples += flacBlockSize(bytes.subarray(at));
      } else if (TRAILING_TAG.test(bytes.toString('latin1', at, at + 8)))
        return samples < promised ? CUT_OFF : undefined;
    }
    if (sum !== 0 && base - frame > longest) return corrupt('checksum', frame);
  }
  if (sum === 0 && samples >= promised) return undefined;
  const isInLastFrame = reader.size - frame <= longest && !firstRunIn(zeros, frame, reader.size);
  return isInLastFrame ? CUT_OFF : corrupt('checksum', frame);
};

const OGG_CRC = Int32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte << 24;
  for (let bit = 0; bit < 8; bit++) sum = (sum << 1) ^ (sum < 0 ? 0x04c11db7 : 0);
  return sum;
});
const LAST_PAGE = 4;

/** Recorded radio lacks the end mark, so that is not asked for. */
export const checkOgg: Check = (reader) => {
  for (let at = pastId3(reader), hasEnded = false; at < reader.size;) {
    const head = readUpTo(reader, at, 27 + 255);
    if (!'OggS'.startsWith(head.toString('latin1', 0, 4)))
      return hasEnded || TRAILING_TAG.test(textAt(reader, at, 8)) ? undefined : corrupt('structure', at);
    const body = 27 + (head[26] ?? 0);
    const page = reader.read(
      at,
      head.subarray(27, body).reduce((end, length) => end + length, body),
    );
    let sum = 0;
    for (let index = 0; index < page.length; index++)
      sum = (sum << 8) ^ OGG_CRC[(sum >>> 24) ^ (index >= 22 && index < 26 ? 0 : page[index]!)]!;
    if (sum !== page.readInt32LE(22)) return corrupt('checksum', at);
    hasEnded = Boolean(page.readUInt8(5) & LAST_PAGE);
    at += page.length;
  }
  return undefined;
};

const LONGEST_GAP = 4 * 1024 * 1024;

/** Where three frames in a row next start. */
function nextFrames(reader: Reader, from: number): number | undefined {
  for (let base = from; base < Math.min(reader.size, from + LONGEST_GAP); base += 4096) {
    const bytes = readUpTo(reader, base, 4096);
    for (let mark = -1; (mark = bytes.indexOf(0xff, mark + 1)) >= 0;) {
      const first = frameAt(reader, base + mark);
      const second = first && frameAt(reader, base + mark + first.length);
      const third = second && frameAt(reader, base + mark + first.length + second.length);
      if (third && third.fixed === first.fixed && second.fixed === first.fixed) return base + mark;
    }
  }
  return undefined;
}

function promisedFrames(reader: Reader, start: number): number {
  const frame = readUpTo(reader, start, 64);
  const at = frame.toString('latin1').search(/Xing|Info/);
  return at > 0 && at + 12 <= frame.length && frame.readUInt32BE(at + 4) & 1 ? frame.readUInt32BE(at + 8) : 0;
}

/** Players step over junk between frames, as in files that were joined. Only zeros there stand for lost sound. */
export const checkFrames: Check = (reader, zeros) => {
  const start = pastId3(reader);
  if (start >= reader.size) return CUT_OFF;
  let at = nextFrames(reader, start);
  // Frames of a free bit rate state no length.
  if (at === undefined) return undefined;
  const promised = promisedFrames(reader, at);
  let [count, gap] = [0, undefined as Finding | undefined];
  while (at !== undefined && at < reader.size) {
    const frame = frameAt(reader, at);
    if (frame) {
      [at, count] = [at + frame.length, count + 1];
      continue;
    }
    const run = firstRunIn(zeros, at, at + SECTOR);
    const isTag = TRAILING_TAG.test(textAt(reader, at, 8));
    gap = run && !isTag ? corrupt('zeros', run[0]) : gap;
    at = nextFrames(reader, Math.max(at + 1, run?.[1] ?? 0));
    if (gap && at !== undefined) return gap;
  }
  if (count + 2 < promised) return gap ?? CUT_OFF;
  // A tagger may have written over the end of the last frame.
  return at !== undefined &&
    at > reader.size &&
    !promised &&
    textAt(reader, Math.max(0, reader.size - 128), 3) !== 'TAG'
    ? CUT_OFF
    : undefined;
};
