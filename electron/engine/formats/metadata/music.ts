/** The tags, channels and depth of sound files. */
import { splitFlac } from '../flac.ts';
import { splitOgg } from '../ogg.ts';
import { bufferReader, readUpTo, textAt, type Reader } from '../reader.ts';
import { riffChunks } from '../riff.ts';
import type { Sink } from '../sink.ts';
import {
  apeItems,
  id3Frames,
  id3Text,
  id3v1Fields,
  popularityStars,
  takeOuterTags,
  vorbisComments,
} from '../sound-tags.ts';
import { COVER_ART } from '../tags.ts';
import { attempt } from './attempt.ts';
import { inside, takeBits, takeChannels, whole, type Findings } from './findings.ts';
import { songNote } from './notes.ts';
import { beforeNul, captionOf, cleanText, guessText, listOf, ratingOf, takenOf } from './values.ts';

const FIELDS = Object.entries({
  title: /^(title|tit2|tt2|©nam|inam)$/i,
  artist: /^(artist|tpe1|tp1|©art|iart)$/i,
  albumArtist: /^(album ?artist|album_artist|tpe2|tp2|aart)$/i,
  album: /^(album|talb|tal|©alb|iprd)$/i,
}) as ['title' | 'artist' | 'albumArtist' | 'album', RegExp][];

export function takeMusicTag(found: Findings, key: string, value: string): void {
  const field = FIELDS.find(([, pattern]) => pattern.test(key))?.[0];
  const text = (): string => cleanText(value.split('\0').filter(Boolean).join('; '));
  if (field && text()) (found.music ??= {})[field] ??= text();
  found.notes.push(...songNote(key, text()));
  if (field === 'album') found.native.push(listOf('albums', value.split('\0')));
  else if (/^(track(number)?|trck|trk|trkn|iprt|itrk)$/i.test(key) && parseInt(value) > 0)
    (found.music ??= {}).track ??= parseInt(value);
  else if (/^(date|year|tdrc|tyer|tye|©day|icrd)$/i.test(key)) found.native.push(takenOf(text()));
  else if (/^(comment|description|©cmt|icmt)$/i.test(key)) found.native.push(captionOf(text()));
  else if (/^fmps_rating$/i.test(key)) found.native.push(ratingOf(5 * Number(value)));
  // Players write either stars or hundredths.
  else if (/^(rating|rate)$/i.test(key))
    found.native.push(ratingOf(Number(value) > 5 ? Number(value) / 20 : Number(value)));
}

/** Writers put a zero after each 0xFF, so that no player takes a tag for sound. */
const resynchronised = (bytes: Buffer): Buffer =>
  Buffer.from(bytes.toString('latin1').replaceAll('\xff\0', '\xff'), 'latin1');

function takeId3(found: Findings, stored: Reader): void {
  const [version = 0, , flags = 0] = stored.read(3, 3);
  const block = version < 4 && flags & 0x80 ? bufferReader(resynchronised(whole(stored))) : stored;
  for (const part of id3Frames(block)) {
    const isEncoded = part.flags & (version === 4 ? 0x4c : 0xe0);
    if (isEncoded || !/^(T|COM|POP)/.test(part.type)) {
      found.notes.push(...songNote(part.type));
      continue;
    }
    const bytes = whole(inside(block, part, version === 4 && part.flags & 1 ? 4 : 0));
    const frame = version === 4 && (part.flags & 2 || flags & 0x80) ? resynchronised(bytes) : bytes;
    if (part.type.startsWith('POP')) found.native.push(ratingOf(popularityStars(frame)));
    else if (/^(COM|TXX)/.test(part.type)) {
      const isComment = part.type.startsWith('COM');
      const [label = '', ...lines] = id3Text(frame, isComment ? 4 : 1)?.split('\0') ?? [];
      // Players keep their own records in comments with a label.
      if (!isComment || !/^(itun|songs-db|musicmatch|cddb)/i.test(label))
        takeMusicTag(found, isComment ? 'comment' : label, lines.join('\0'));
    } else takeMusicTag(found, part.type, id3Text(frame) ?? '');
  }
}

function takeBlock(found: Findings, name: string, block: Reader): void {
  attempt(() => {
    if (name === 'ID3v2') takeId3(found, block);
    // Its fields are cut at 30 letters, so beside a newer tag they would only be wrong.
    else if (name === 'ID3v1' && !found.music)
      for (const [key, text] of id3v1Fields(whole(block))) takeMusicTag(found, key, beforeNul(text));
    else if (name === 'APE tag' || name === 'Comments')
      for (const [key, value] of (name === 'Comments' ? vorbisComments : apeItems)(block.read(0, block.size)))
        takeMusicTag(found, key, /picture|cover/i.test(key) ? '' : guessText(value));
    else if (name === COVER_ART) found.notes.push(...songNote(name));
  });
}

/** Lets a payload parser find the blocks of tags. It is quick, so the sound is not read. */
function listener(reader: Reader, found: Findings, onHeader: (header: Buffer) => void = () => {}): Sink {
  let isFirst = true;
  const ignore = (): undefined => undefined;
  return {
    isQuick: true,
    put(value) {
      if (isFirst && typeof value !== 'string') onHeader(value);
      isFirst = false;
    },
    block: (name, start, end) => takeBlock(found, name, inside(reader, { start, end })),
    parsed: (name, bytes) => takeBlock(found, name, bufferReader(bytes)),
    data: ignore,
    tag: ignore,
    add: ignore,
    leftover: ignore,
    extra: ignore,
  };
}

/** From the sample rate on. */
function takeStreamInfo(found: Findings, info: Buffer): void {
  takeChannels(found, 1 + ((info.readUInt8(2) >> 1) & 7));
  takeBits(found, 1 + ((info.readUInt16BE(2) >> 4) & 31), 16);
}

export function readFlac(reader: Reader, found: Findings): void {
  splitFlac(
    reader,
    listener(reader, found, (info) => takeStreamInfo(found, info)),
  );
}

export function readOgg(reader: Reader, found: Findings): void {
  function onHeader(packet: Buffer): void {
    const codec = packet.toString('latin1', 0, 8);
    if (codec.startsWith('\x7fFLAC')) takeStreamInfo(found, packet.subarray(27));
    else
      takeChannels(
        found,
        codec === 'OpusHead' ? packet[9] : codec.startsWith('\x01vorbis') ? packet[11] : undefined,
      );
  }
  splitOgg(reader, listener(reader, found, onHeader));
}

/** MP3, and any other format with ID3 or APE tags at its ends. */
export function readTagged(reader: Reader, found: Findings, format: string): void {
  const [start] = takeOuterTags(reader, listener(reader, found));
  const head = readUpTo(reader, start, 4096);
  const at = head.findIndex(Boolean);
  if (head[at] !== 0xff) return;
  if (/^mp\d$/.test(format)) takeChannels(found, head.readUInt8(at + 3) >> 6 === 3 ? 1 : 2);
  if (format === 'aac') takeChannels(found, (head.readUInt16BE(at + 2) >> 6) & 7);
}

export function readWav(reader: Reader, found: Findings): void {
  for (const chunk of riffChunks(reader)) {
    if (chunk.type === 'fmt ') {
      const format = reader.read(chunk.start, 16);
      takeChannels(found, format.readUInt16LE(2));
      takeBits(found, format.readUInt16LE(14), 16);
    } else if (chunk.type.toLowerCase() === 'id3 ') takeBlock(found, 'ID3v2', inside(reader, chunk));
    else if (chunk.type === 'LIST' && textAt(reader, chunk.start, 4) === 'INFO')
      for (const item of riffChunks(reader, chunk.start + 4, chunk.end))
        takeMusicTag(found, item.type, beforeNul(guessText(whole(inside(reader, item)))));
  }
}

export function readAiff(reader: Reader, found: Findings): void {
  for (const chunk of riffChunks(reader, 12, reader.size, 'big-endian')) {
    if (chunk.type === 'COMM') {
      const format = reader.read(chunk.start, 8);
      takeChannels(found, format.readUInt16BE());
      takeBits(found, format.readUInt16BE(6), 16);
    } else if (chunk.type.toLowerCase() === 'id3 ') takeBlock(found, 'ID3v2', inside(reader, chunk));
  }
}
