/** The metadata and tracks of MP4, QuickTime and AVI files. */
import { isoBoxes } from '../iso-boxes.ts';
import { decoderConfig, listedItems, SECONDS_BEFORE_1970, SOUND_FIELDS, XMP_UUID } from '../mp4.ts';
import { findPart, readUpTo, textAt, type Part, type Reader } from '../reader.ts';
import { riffChunks } from '../riff.ts';
import { attempt } from './attempt.ts';
import { cameraName } from './exif-facts.ts';
import {
  inside,
  takeBits,
  takeChannels,
  takeExif,
  takeTransferCurve,
  takeXmp,
  whole,
  type Findings,
} from './findings.ts';
import { movieFact, movieText, plainKey } from './movie-facts.ts';
import { takeMusicTag } from './music.ts';
import { textNote } from './notes.ts';
import { jpegSegments } from '../jpeg.ts';
import { beforeNul, guessText, takenAt } from './values.ts';

/** High 10. The profiles above it state their depth only after the parameter sets. */
const AVC_TEN_BITS = 110;

/** From a codec's configuration, by the name of the box that MP4 keeps it in. */
export function codedBits(type: string | undefined, config: Buffer): number | undefined {
  const byte = (at: number): number => config[at] ?? 0;
  if (type === 'hvcC') return 8 + (byte(17) & 7);
  if (type === 'av1C') return byte(2) & 0x40 ? (byte(2) & 0x20 ? 12 : 10) : 8;
  if (type === 'avcC') return byte(1) === AVC_TEN_BITS ? 10 : 8;
  if (type === 'vpcC') return byte(6) >> 4;
  return type === 'pixi' ? byte(5) : undefined;
}

/** A box that describes coded pictures, in a film or in HEIF. */
export function takeCodingBox(reader: Reader, found: Findings, box: Part): void {
  const head = readUpTo(inside(reader, box), 0, 32);
  if (box.type === 'colr' && head.toString('latin1', 0, 3) === 'ncl') takeTransferCurve(found, head[7]);
  if (/^dv[cvw]C$/.test(box.type)) found.holds.hdr = true;
  takeBits(found, codedBits(box.type, head));
}

const childrenIn = (reader: Reader, box: Part | undefined, skip = 0): Iterable<Part> =>
  box ? isoBoxes(reader, box.start + skip, Math.min(box.end, reader.size)) : [];
const descend = (reader: Reader, box: Part | undefined, ...types: string[]): Part | undefined =>
  types.reduce((parent, type) => findPart(childrenIn(reader, parent), type), box);

const AAC = 0x40;
const AC3_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5];

/** The description's own count is often 2 whatever the codec's is. */
function takeSoundEntry(reader: Reader, found: Findings, entry: Part, isMusic: boolean): void {
  const fields = readUpTo(reader, entry.start, 64);
  const version = fields.readUInt16BE(8);
  let channels = version === 2 ? fields.readUInt32BE(40) : fields.readUInt16BE(16);
  attempt(() => {
    for (const outer of childrenIn(reader, entry, SOUND_FIELDS[version])) {
      const box = (outer.type === 'wave' && descend(reader, outer, 'esds')) || outer;
      const bytes = readUpTo(inside(reader, box), 0, 256);
      if (box.type === 'esds') {
        const config = decoderConfig(bytes);
        const layout = config[0] === AAC ? (config.readUInt8(2) >> 3) & 15 : 0;
        if (layout > 0 && layout <= 7) channels = layout === 7 ? 8 : layout;
      } else if (box.type === 'dac3' || box.type === 'dec3') {
        const mode = box.type === 'dac3' ? bytes.readUInt8(1) >> 2 : bytes.readUInt8(3);
        channels = AC3_CHANNELS[(mode >> 1) & 7]! + (mode & 1);
      } else if (box.type === 'alac' && isMusic) takeBits(found, bytes[9], 16);
    }
  });
  takeChannels(found, channels);
}

export function countTrack({ holds }: Findings, kind: 'soundTracks' | 'subtitles'): void {
  holds[kind] = (holds[kind] ?? 0) + 1;
}

/** Takes a film's tags. The camera's own date has its zone, so it goes before the others. */
export function takeFilmTags(found: Findings, tags: [key: string, text: string][]): void {
  const texts = new Map(tags.map(([key, text]) => [plainKey(key), text]));
  for (const [key, text] of tags) {
    const fact = movieFact(key, text);
    found.notes.push(...textNote(plainKey(key), text));
    if (/^(creationdate|location\.iso6709)$/.test(plainKey(key))) found.native.unshift(fact);
    else (plainKey(key) === 'creation_time' ? found.made : found.native).push(fact);
  }
  const first = (...keys: string[]): string | undefined => keys.map((key) => texts.get(key)).find(Boolean);
  found.camera ??= cameraName(
    first('make', '©mak', 'com.android.manufacturer'),
    first('model', '©mod', 'com.android.model'),
  );
  found.contentId ??= first('content.identifier');
}

const LARGEST_TAG = 2 * 1024 * 1024;
const MOST_TAGS = 2000;

export function readMp4(reader: Reader, found: Findings): void {
  const tags: [string, string][] = [];
  function takeTag(key: string, box: Part): void {
    if (key === 'XMP_') return takeXmp(found, inside(reader, box));
    if (key === 'CNTH') {
      // Canon keeps a film's EXIF in its thumbnail.
      const picture = inside(reader, box, 8);
      for (const segment of jpegSegments(picture))
        if (textAt(picture, segment.start, 5) === 'Exif\0') takeExif(found, inside(picture, segment));
    }
    if (key === 'covr') return void tags.push([key, '']);
    if (box.end - box.start > LARGEST_TAG || tags.length > MOST_TAGS) return;
    const content = whole(inside(reader, box));
    const text = key === 'trkn' ? String(content.readUInt16BE(18)) : movieText(box.type, content);
    if (text !== undefined) tags.push([key, text]);
  }
  function takeBox(box: Part, isUserData = false): void {
    attempt(() => {
      if (box.type === 'meta')
        for (const item of listedItems(reader, box))
          if (item.key) attempt(() => takeTag(item.key!, item.box));
      if (box.type === 'uuid' && readUpTo(reader, box.start, 16).equals(XMP_UUID))
        takeXmp(found, inside(reader, box, 16));
      else if (isUserData && box.type !== 'meta') takeTag(box.type, box);
      else if (box.type === 'udta') for (const child of childrenIn(reader, box)) takeBox(child, true);
    });
  }
  const tracks: { handler: string; entry?: Part }[] = [];
  let hasChapters = false;
  attempt(() => {
    for (const top of isoBoxes(reader)) {
      // Fragments follow by the thousand, and no metadata.
      if (top.type === 'moof') break;
      takeBox(top);
      for (const box of top.type === 'moov' ? childrenIn(reader, top) : []) {
        takeBox(box);
        if (box.type === 'mvhd') {
          const head = reader.read(box.start, 12);
          const seconds = head[0] === 1 ? head.readUIntBE(7, 5) : head.readUInt32BE(4);
          // Some writers count from 1970. No film is older than that.
          found.made.push(takenAt(seconds >= SECONDS_BEFORE_1970 ? seconds - SECONDS_BEFORE_1970 : seconds));
        }
        const handler = box.type === 'trak' && descend(reader, box, 'mdia', 'hdlr');
        if (!handler) continue;
        hasChapters ||= descend(reader, box, 'tref', 'chap') !== undefined;
        const [entry] = childrenIn(reader, descend(reader, box, 'mdia', 'minf', 'stbl', 'stsd'), 8);
        tracks.push({ handler: textAt(reader, handler.start + 8, 4), entry });
      }
    }
  });
  const isMusic = tracks.length > 0 && !tracks.some(({ handler }) => handler === 'vide');
  for (const { handler, entry } of tracks) {
    if (handler === 'soun' && !isMusic) countTrack(found, 'soundTracks');
    if (!isMusic && (/sbtl|subt|clcp/.test(handler) || (handler === 'text' && !hasChapters)))
      countTrack(found, 'subtitles');
    attempt(() => {
      if (handler === 'soun' && entry) takeSoundEntry(reader, found, entry, isMusic);
      if (handler === 'vide')
        for (const box of childrenIn(reader, entry, 78)) takeCodingBox(reader, found, box);
    });
  }
  if (!isMusic) return takeFilmTags(found, tags);
  // When a song was encoded says nothing of it.
  found.made = [];
  for (const [key, text] of tags) takeMusicTag(found, key, text);
}

export function readAvi(reader: Reader, found: Findings): void {
  const tags: [string, string][] = [];
  function walk(start: number, end: number, depth: number): void {
    let stream = '';
    for (const chunk of riffChunks(reader, start, Math.min(end, reader.size))) {
      const { type } = chunk;
      const head = textAt(reader, chunk.start, 4);
      if (type === 'LIST' && head !== 'movi' && depth < 3) walk(chunk.start + 4, chunk.end, depth + 1);
      else if (type === 'strh') {
        stream = head;
        if (stream === 'auds' || stream === 'txts')
          countTrack(found, stream === 'auds' ? 'soundTracks' : 'subtitles');
      } else if (type === 'strf' && stream === 'auds')
        takeChannels(found, reader.read(chunk.start + 2, 2).readUInt16LE());
      else if (type === '_PMX') takeXmp(found, inside(reader, chunk));
      else if (/^(IDIT|ICRD|ICMT)$/.test(type))
        tags.push([type, beforeNul(guessText(whole(inside(reader, chunk))))]);
    }
  }
  attempt(() => walk(12, reader.size, 0));
  takeFilmTags(found, tags);
}
