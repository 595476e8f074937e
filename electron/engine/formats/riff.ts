/** The RIFF formats, WebP and WAV. */
import { exifOrientation, exifTags, type Frame } from './exif.ts';
import { bufferReader, damaged, findPart, textAt, type Part, type Reader } from './reader.ts';
import { AFTER_THE_END, type Parser, type Sink } from './sink.ts';
import { id3Tags } from './sound-tags.ts';
import { COLOUR_PROFILE, tagOf, type Tag } from './tags.ts';
import { xmpTags } from './xmp.ts';

/** The top-level chunks of a WebP, WAV, AVI or AIFF file, or those of one list. */
export function* riffChunks(
  reader: Reader,
  start = 12,
  end = reader.size,
  order?: 'big-endian',
): Generator<Part> {
  for (let at = start; at + 8 <= end;) {
    const header = reader.read(at, 8);
    const length = order ? header.readUInt32BE(4) : header.readUInt32LE(4);
    yield { type: header.toString('latin1', 0, 4), start: at + 8, end: at + 8 + length };
    at += 8 + length + (length % 2);
  }
}

const HAS_EXIF = 0x08;

export function webpFrame(reader: Reader): Frame {
  const [chunk] = riffChunks(reader);
  if (chunk?.type === 'VP8 ') {
    const header = reader.read(chunk.start, 10);
    return { width: header.readUInt16LE(6) & 0x3fff, height: header.readUInt16LE(8) & 0x3fff };
  }
  if (chunk?.type === 'VP8L') {
    const bits = reader.read(chunk.start, 5).readUInt32LE(1);
    return { width: (bits & 0x3fff) + 1, height: ((bits >>> 14) & 0x3fff) + 1 };
  }
  if (chunk?.type !== 'VP8X') throw damaged();
  const header = reader.read(chunk.start, 10);
  const exif = header.readUInt8(0) & HAS_EXIF ? findPart(riffChunks(reader), 'EXIF') : undefined;
  return {
    width: header.readUIntLE(4, 3) + 1,
    height: header.readUIntLE(7, 3) + 1,
    orientation: exif && exifOrientation(reader, exif),
  };
}

export function webpPageCount(reader: Reader): number {
  let count = 0;
  for (const { type } of riffChunks(reader)) if (type === 'ANMF') count++;
  return count;
}

// prettier-ignore
const INFO_NAMES: Record<string, string> = {
  INAM: 'Title', IART: 'Artist', IPRD: 'Album', ICMT: 'Comment', ICRD: 'Date', IGNR: 'Genre', ISFT: 'Software',
  ICOP: 'Copyright', IPRT: 'Track', ITRK: 'Track', IKEY: 'Keywords', ISBJ: 'Subject', IENG: 'Engineer', ITCH: 'Encoded by', ILNG: 'Language',
};

function* chunksOf(reader: Reader, sink: Sink): Generator<Part> {
  const end = 8 + reader.read(4, 4).readUInt32LE();
  // Some writers count a last padding byte that they leave out.
  if (end > reader.size + 1) throw damaged();
  let last = 12;
  for (const chunk of riffChunks(reader, 12, Math.min(end, reader.size))) {
    if (chunk.end > reader.size) throw damaged();
    yield chunk;
    last = chunk.end + (chunk.end % 2);
  }
  if (last < reader.size) sink.leftover(AFTER_THE_END, [last, reader.size]);
}

export const splitWebp: Parser = (reader, sink) => {
  let canvas: Buffer | undefined;
  let hasPicture = false;
  for (const { type, start, end } of chunksOf(reader, sink)) {
    // The first tag brings this header with it. Only an animation takes its size from there.
    if (type === 'VP8X') canvas = reader.read(start + 4, 6);
    else if (['VP8 ', 'VP8L', 'ALPH', 'ANIM', 'ANMF'].includes(type)) {
      if (type === 'ANIM' && canvas) sink.put(canvas);
      hasPicture ||= type !== 'ALPH' && type !== 'ANIM';
      sink.put(type);
      sink.data([start, end]);
    } else if (type === 'EXIF') sink.block('EXIF', start, end, exifTags);
    else if (type === 'XMP ') sink.block('XMP', start, end, xmpTags);
    else sink.block(type === 'ICCP' ? COLOUR_PROFILE : `${type} chunk`, start, end);
  }
  if (!hasPicture) throw damaged();
  return true;
};

function* infoTags(bytes: Buffer): Generator<Tag> {
  const reader = bufferReader(bytes);
  let last = 0;
  for (const { type, start, end } of riffChunks(reader, 0)) {
    const value = reader.read(start, end - start);
    yield tagOf(INFO_NAMES[type] ?? `INFO ${type}`, value.subarray(0, value.findLastIndex(Boolean) + 1));
    last = end;
  }
  if (bytes.subarray(last).some(Boolean)) throw damaged();
}

export const splitWav: Parser = (reader, sink) => {
  // RF64 keeps its lengths elsewhere, and a recording written to a pipe has none.
  if (textAt(reader, 0, 4) !== 'RIFF' || textAt(reader, 4, 4) === '\xff\xff\xff\xff') return false;
  const found = new Set<string>();
  for (const { type, start, end } of chunksOf(reader, sink)) {
    if (type === 'fmt ' || type === 'data') {
      if (end > start) found.add(type);
      sink.put(type);
      sink.data([start, end]);
    } else if (type === 'LIST' && textAt(reader, start, 4) === 'INFO')
      sink.block('INFO', start + 4, end, infoTags);
    else if (type.toLowerCase() === 'id3 ') sink.block('ID3v2', start, end, id3Tags);
    else if (['JUNK', 'junk', 'PAD ', 'FLLR'].includes(type)) sink.leftover(`${type} chunk`, [start, end]);
    else sink.block(`${type} chunk`, start, end);
  }
  if (found.size < 2) throw damaged();
  return true;
};
