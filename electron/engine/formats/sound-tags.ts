/** The tags of sound files: ID3, APE and Vorbis comments. Text is compared as text, whatever its encoding and the tag's version. */
import { bufferReader, damaged, textAt, type Part, type Reader } from './reader.ts';
import type { Sink } from './sink.ts';
import { COVER_ART, tagOf, type Tag } from './tags.ts';

// prettier-ignore
const NAMES: Record<string, string> = {
  TIT2: 'Title', TT2: 'Title', TPE1: 'Artist', TP1: 'Artist', TALB: 'Album', TAL: 'Album', TPE2: 'Album artist',
  TRCK: 'Track', TRK: 'Track', TPOS: 'Disc', TYER: 'Date', TDRC: 'Date', TCON: 'Genre', TCOM: 'Composer',
  TSSE: 'Software', TXXX: 'Custom text', COMM: 'Comment', USLT: 'Lyrics', APIC: COVER_ART, PIC: COVER_ART,
  CHAP: 'Chapter', CTOC: 'Chapter list', POPM: 'Rating', POP: 'Rating', PCNT: 'Play count', CNT: 'Play count',
  TP2: 'Album artist', TPA: 'Disc', TYE: 'Date', TCO: 'Genre', TCM: 'Composer', TSS: 'Software', TXX: 'Custom text', COM: 'Comment', ULT: 'Lyrics',
  TENC: 'Encoded by', TEN: 'Encoded by', TDEN: 'Encoding date', TDTG: 'Tagging date', TDAT: 'Day and month', TIME: 'Time', TDOR: 'Original date',
  TORY: 'Original date', TDRL: 'Release date', TIT1: 'Grouping', TIT3: 'Subtitle', TPE3: 'Conductor', TPE4: 'Remixer', TEXT: 'Lyricist',
  TOPE: 'Original artist', TOAL: 'Original album', TPUB: 'Publisher', TCOP: 'Copyright', TBPM: 'Tempo', TKEY: 'Key', TLAN: 'Language',
  TLEN: 'Stated length', TMED: 'Medium', TMOO: 'Mood', TSRC: 'Recording code', TCMP: 'Compilation', TSST: 'Disc title', TIPL: 'Credits',
  IPLS: 'Credits', TMCL: 'Musicians', TSOA: 'Album for sorting', TSOP: 'Artist for sorting', TSOT: 'Title for sorting',
  TSO2: 'Album artist for sorting', SYLT: 'Timed lyrics', PRIV: "A player's own data", GEOB: 'Attached file', UFID: 'Track identifier',
  MCDI: 'CD identifier', RVA2: 'Volume adjustment', RVAD: 'Volume adjustment', WXXX: 'Web address', WOAR: "Artist's web address",
};

/** Seven bits a byte. */
const syncSafe = (bytes: Buffer): number => bytes.reduce((sum, byte) => sum * 128 + (byte & 127), 0);

/** A frame's text from `start` on, in the encoding that its first byte names. */
export function id3Text(frame: Buffer, start = 1): string | undefined {
  const bytes = frame.subarray(start);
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

/** `flags` says how a frame is encoded. */
export function* id3Frames(reader: Reader): Generator<Part & { flags: number }> {
  const [version = 0, , flags = 0] = reader.read(3, 3);
  if (version < 2 || version > 4) throw damaged();
  const end = flags & 0x10 ? reader.size - 10 : reader.size;
  const [word, header] = version === 2 ? [3, 6] : [4, 10];
  let at = 10;
  if (flags & 0x40)
    at += version === 4 ? syncSafe(reader.read(at, 4)) : 4 + reader.read(at, 4).readUInt32BE();
  while (at < end && reader.read(at, 1)[0] !== 0) {
    const head = reader.read(at, header);
    const type = head.toString('latin1', 0, word);
    if (!/^[A-Z0-9]+$/.test(type)) throw damaged();
    const start = at + header;
    at = start + (version === 4 ? syncSafe(head.subarray(4, 8)) : head.readUIntBE(word, word));
    yield { type, start, end: at, flags: head[9] ?? 0 };
  }
  if (at < end && reader.read(at, end - at).some(Boolean)) throw damaged();
}

/** A rating from 1 to 255 follows the player's address. These are Windows' steps, which most players follow. */
export function popularityStars(frame: Buffer): number {
  const rating = frame[frame.indexOf(0) + 1] ?? 0;
  return [1, 32, 96, 160, 224].filter((least) => rating >= least).length;
}

export function* id3Tags(bytes: Buffer): Generator<Tag> {
  const reader = bufferReader(bytes);
  // An unsynchronised tag, or one with an extended header, is compared whole.
  if (bytes.readUInt8(5) & 0xc0) throw damaged();
  for (const { type: id, start, end, flags } of id3Frames(reader)) {
    const frame = reader.read(start, end - start);
    const name = NAMES[id] ?? `Other tag (${id})`;
    if (flags) yield tagOf(name, reader.read(start - 10, end - start + 10));
    else if (name === 'Rating') {
      // The count of plays that follows the rating is no loss.
      const stars = popularityStars(frame);
      const tag = tagOf(name, frame.subarray(0, frame.indexOf(0) + 2 || undefined), `${stars} of 5`);
      yield stars > 0 ? tag : { ...tag, role: 'noise' };
    } else if (name === 'Comment' || name === 'Lyrics') yield tagOf(name, frame, id3Text(frame, 4));
    else yield tagOf(name, (id.startsWith('T') ? id3Text(frame) : undefined) ?? frame);
  }
}

const ID3V1_FIELDS = { Title: [3, 33], Artist: [33, 63], Album: [63, 93], Date: [93, 97] };
const MOST_BLOCKS = 16;

const capitalised = (key: string): string => key.slice(0, 1).toUpperCase() + key.slice(1).toLowerCase();

export function* id3v1Fields(bytes: Buffer): Generator<[name: string, text: string]> {
  const hasTrack = bytes[125] === 0 && bytes[126] !== 0;
  for (const [name, [start, end]] of Object.entries({
    ...ID3V1_FIELDS,
    Comment: [97, hasTrack ? 125 : 127],
  })) {
    const text = bytes.toString('latin1', start, end).replace(/[\0 ]+$/, '');
    if (text) yield [name, text];
  }
  if (hasTrack) yield ['Track', String(bytes[126])];
  if (bytes[127] !== 255) yield ['Genre number', String(bytes[127])];
}

const id3v1Tags = (bytes: Buffer): Tag[] => [...id3v1Fields(bytes)].map(([name, text]) => tagOf(name, text));

export function* apeItems(bytes: Buffer): Generator<[name: string, value: Buffer]> {
  for (let at = 0; at < bytes.length;) {
    const cut = bytes.indexOf(0, at + 8);
    if (cut < 0) throw damaged();
    const value = bufferReader(bytes).read(cut + 1, bytes.readUInt32LE(at));
    yield [capitalised(bytes.toString('latin1', at + 8, cut)), value];
    at = cut + 1 + value.length;
  }
}

const apeTags = (bytes: Buffer): Tag[] => [...apeItems(bytes)].map(([name, value]) => tagOf(name, value));

export function* vorbisTags(bytes: Buffer): Generator<Tag> {
  for (const [name, value] of vorbisComments(bytes)) yield tagOf(name, value);
}

export function* vorbisComments(bytes: Buffer): Generator<[name: string, value: Buffer]> {
  let at = 0;
  function next(): Buffer {
    const value = bufferReader(bytes).read(at + 4, bytes.readUInt32LE(at));
    at += 4 + value.length;
    return value;
  }
  const vendor = next();
  if (vendor.length > 0) yield ['Written by', vendor];
  for (let left = bytes.readUInt32LE((at += 4) - 4); left > 0; left--) {
    const comment = next();
    const cut = comment.indexOf('=');
    const key = capitalised(comment.toString('latin1', 0, Math.max(0, cut)));
    yield [key === 'Metadata_block_picture' ? COVER_ART : key || 'Comment', comment.subarray(cut + 1)];
  }
  // Vorbis closes with a byte of 1, and padding may follow.
  if (bytes.subarray(bytes[at] === 1 ? at + 1 : at).some(Boolean))
    yield ['Data after the tags', bytes.subarray(at)];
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
