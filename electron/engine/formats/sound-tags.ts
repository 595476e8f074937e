/** The tags of sound files: ID3, APE and Vorbis comments. Text is compared as text, whatever its encoding and the tag's version. */
import { bufferReader, damaged, textAt, type Reader } from './reader.ts';
import type { Sink } from './sink.ts';
import { COVER_ART, tagOf, type Tag } from './tags.ts';

// prettier-ignore
const NAMES: Record<string, string> = {
  TIT2: 'Title', TT2: 'Title', TPE1: 'Artist', TP1: 'Artist', TALB: 'Album', TAL: 'Album', TPE2: 'Album artist',
  TRCK: 'Track', TRK: 'Track', TPOS: 'Disc', TYER: 'Date', TDRC: 'Date', TCON: 'Genre', TCOM: 'Composer',
  TSSE: 'Software', TXXX: 'Custom text', COMM: 'Comment', USLT: 'Lyrics', APIC: COVER_ART, PIC: COVER_ART,
  CHAP: 'Chapter', CTOC: 'Chapter list', POPM: 'Rating',
};

/** Seven bits a byte. */
const syncSafe = (bytes: Buffer): number => bytes.reduce((sum, byte) => sum * 128 + (byte & 127), 0);

function textOf(frame: Buffer): string | undefined {
  const bytes = frame.subarray(1);
  const isBigEndian = frame[0] === 2 || bytes[0] === 0xfe;
  const encoding = frame[0] === 3 ? 'utf-8' : isBigEndian ? 'utf-16be' : 'utf-16le';
  try {
    const text =
      frame[0] === 0 ? bytes.toString('latin1') : new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return (text.endsWith('\0') ? text.slice(0, -1) : text).replaceAll('\ufeff', '');
  } catch {
    return undefined;
  }
}

export function* id3Tags(bytes: Buffer): Generator<Tag> {
  const { read } = bufferReader(bytes);
  const version = bytes.readUInt8(3);
  // An unsynchronised tag, or one with an extended header, is compared whole.
  if (version < 2 || version > 4 || bytes.readUInt8(5) & 0xc0) throw damaged();
  const end = bytes.readUInt8(5) & 0x10 ? bytes.length - 10 : bytes.length;
  const [word, header] = version === 2 ? [3, 6] : [4, 10];
  let at = 10;
  while (at < end && bytes[at] !== 0) {
    const id = bytes.toString('latin1', at, at + word);
    if (!/^[A-Z0-9]+$/.test(id)) throw damaged();
    const length = version === 4 ? syncSafe(read(at + 4, 4)) : bytes.readUIntBE(at + word, word);
    const frame = read(at + header, length);
    const isPlain = version === 2 || bytes[at + 9] === 0;
    const text = isPlain && id.startsWith('T') ? textOf(frame) : undefined;
    const shown =
      isPlain && (id === 'COMM' || id === 'USLT')
        ? textOf(Buffer.concat([frame.subarray(0, 1), frame.subarray(4, 404)]))
        : undefined;
    yield tagOf(NAMES[id] ?? `ID3 ${id}`, text ?? (isPlain ? frame : read(at, header + length)), shown);
    at += header + length;
  }
  if (bytes.subarray(at, end).some(Boolean)) throw damaged();
}

const ID3V1_FIELDS = { Title: [3, 33], Artist: [33, 63], Album: [63, 93], Date: [93, 97] };
const MOST_BLOCKS = 16;

const capitalised = (key: string): string => key.slice(0, 1).toUpperCase() + key.slice(1).toLowerCase();

function* id3v1Tags(bytes: Buffer): Generator<Tag> {
  const hasTrack = bytes[125] === 0 && bytes[126] !== 0;
  for (const [name, [start, end]] of Object.entries({
    ...ID3V1_FIELDS,
    Comment: [97, hasTrack ? 125 : 127],
  })) {
    const text = bytes.toString('latin1', start, end).replace(/[\0 ]+$/, '');
    if (text) yield tagOf(name, text);
  }
  if (hasTrack) yield tagOf('Track', String(bytes[126]));
  if (bytes[127] !== 255) yield tagOf('Genre number', String(bytes[127]));
}

function* apeTags(bytes: Buffer): Generator<Tag> {
  for (let at = 0; at < bytes.length;) {
    const cut = bytes.indexOf(0, at + 8);
    if (cut < 0) throw damaged();
    const value = bufferReader(bytes).read(cut + 1, bytes.readUInt32LE(at));
    yield tagOf(capitalised(bytes.toString('latin1', at + 8, cut)), value);
    at = cut + 1 + value.length;
  }
}

export function* vorbisTags(bytes: Buffer): Generator<Tag> {
  let at = 0;
  function next(): Buffer {
    const value = bufferReader(bytes).read(at + 4, bytes.readUInt32LE(at));
    at += 4 + value.length;
    return value;
  }
  const vendor = next();
  if (vendor.length > 0) yield tagOf('Written by', vendor);
  for (let left = bytes.readUInt32LE((at += 4) - 4); left > 0; left--) {
    const comment = next();
    const cut = comment.indexOf('=');
    const key = capitalised(comment.toString('latin1', 0, Math.max(0, cut)));
    yield tagOf(key === 'Metadata_block_picture' ? COVER_ART : key || 'Comment', comment.subarray(cut + 1));
  }
  // Vorbis closes with a byte of 1, and padding may follow.
  if (bytes.subarray(bytes[at] === 1 ? at + 1 : at).some(Boolean))
    yield tagOf('Data after the tags', bytes.subarray(at));
}

/** Takes ID3, APE and Lyrics3 tags from both ends, and returns what lies between. */
export function takeOuterTags(reader: Reader, sink: Sink): [start: number, end: number] {
  let [start, end] = [0, reader.size];
  for (let count = 0; count < MOST_BLOCKS && textAt(reader, start, 3) === 'ID3'; count++) {
    const header = reader.read(start, 10);
    const length = syncSafe(header.subarray(6)) + (header.readUInt8(5) & 0x10 ? 20 : 10);
    sink.block('ID3v2', start, (start += length), id3Tags);
  }
  const endsWith = (text: string, back: number): boolean =>
    end - back >= start && textAt(reader, end - back, text.length) === text;
  for (let count = 0; count < MOST_BLOCKS; count++) {
    const last = end;
    if (endsWith('APETAGEX', 32)) {
      const footer = reader.read(end - 32, 32);
      end -= footer.readUInt32LE(12);
      if (end < start) break;
      sink.block('APE tag', end, last - 32, apeTags);
      if (footer.readUInt8(23) & 0x80 && endsWith('APETAGEX', 32)) end -= 32;
    } else if (endsWith('LYRICS200', 9)) {
      end -= 15 + (Number(/^\d{6}$/.exec(textAt(reader, end - 15, 6))?.[0]) || 0);
      sink.block('Lyrics', end, last);
    } else if (endsWith('3DI\x04', 10)) {
      end -= 20 + syncSafe(reader.read(end - 4, 4));
      sink.block('ID3v2', end, last, id3Tags);
    } else if (endsWith('TAG', 128)) sink.block('ID3v1', (end -= 128), last, id3v1Tags);
    else break;
  }
  if (end <= start) throw damaged();
  return [start, end];
}
