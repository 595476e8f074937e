/** MP4, MOV and M4A. The payload is the first picture track and the first sound track; any other is a tag. */
import type { Part } from '../containers/part.ts';
import { textAt, type Reader } from '../reader.ts';
import { childrenOf, contentOf, need, takeOther, takeUnlisted, topBoxes } from './boxes.ts';
import { frameBytesOf, putCodec } from './mp4-codec.ts';
import { joinedRuns, samplesOf } from './mp4-samples.ts';
import { movieTags } from './mp4-tags.ts';
import { DAMAGED, type Ranges } from './ranges.ts';
import type { Parser, Sink, Stream } from './sink.ts';
import { EDIT_LIST, ORIENTATION, PLAYBACK, TRACK_FLAGS } from './tag.ts';

const TRACK_NAMES: Record<string, string> = {
  vide: 'Video track',
  soun: 'Sound track',
  sbtl: 'Subtitles',
  subt: 'Subtitles',
  text: 'Chapters or subtitles',
  tmcd: 'Timecode',
};
/** Read below, or an index that follows from the samples. */
const STRUCTURE = new Set(
  'tkhd edts mdia mdhd hdlr minf vmhd smhd dinf stbl stsd stts ctts stsz stsc stco co64 stss sdtp cslg'.split(
    ' ',
  ),
);
const SECONDS_BEFORE_1970 = 2_082_844_800;
const MOST_TRACKS = 256;
/** In fixed point, as the headers have them. */
const [NORMAL_SPEED, FULL_VOLUME] = [0x10000, 0x100];
const IDENTITY_MATRIX = [0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000];

const degreesOf = (matrix: Buffer): number =>
  (Math.round((180 / Math.PI) * Math.atan2(matrix.readInt32BE(4), matrix.readInt32BE(0))) + 360) % 360;

/** Takes the creation time that opens a movie, track or media header, and returns the fields after the times. */
function afterTimes(reader: Reader, sink: Sink, box: Part): { fields: Buffer; word: number } {
  const bytes = contentOf(reader, box);
  const word = bytes[0] === 1 ? 8 : 4;
  for (const [index, name] of ['Date created', 'Date changed'].entries()) {
    const seconds = word === 8 ? bytes.readUIntBE(7 + 8 * index, 5) : bytes.readUInt32BE(4 + 4 * index);
    if (seconds) sink.tag(name, new Date(1000 * (seconds - SECONDS_BEFORE_1970)).toISOString());
  }
  return { fields: bytes.subarray(4 + 2 * word), word };
}

/** Takes what the movie's header does to all tracks, and returns its time scale. */
function takeMovieHeader(reader: Reader, sink: Sink, box: Part): number {
  const { fields, word } = afterTimes(reader, sink, box);
  const [speed, volume] = [fields.readInt32BE(4 + word), fields.readInt16BE(8 + word)];
  if (speed !== NORMAL_SPEED) sink.tag(PLAYBACK, `speed ${speed / NORMAL_SPEED}`);
  if (volume !== FULL_VOLUME) sink.tag(PLAYBACK, `volume ${volume / FULL_VOLUME}`);
  const matrix = fields.subarray(20 + word, 56 + word);
  if (IDENTITY_MATRIX.some((value, index) => matrix.readInt32BE(4 * index) !== value))
    sink.tag(`${ORIENTATION} of the movie`, matrix, `${degreesOf(matrix)}°`);
  return fields.readUInt32BE();
}

function takeTags(sink: Sink, box: Part, prefix = ''): void {
  if (box.type !== 'udta' && box.type !== 'meta') takeOther(sink, box, prefix);
  else sink.block(`${prefix}Tags`, box.start, box.end, (bytes) => movieTags(box.type, bytes));
}

/** Lengths are in the movie's time scale, which is the muxer's choice, so they are put in milliseconds. */
function editsOf(table: Buffer, movieScale: number): string[] {
  const word = table[0] === 1 ? 8 : 4;
  const numberAt = (at: number): number =>
    word === 8 ? Number(table.readBigInt64BE(at)) : table.readInt32BE(at);
  const edits: string[] = [];
  for (let left = table.readUInt32BE(4), at = 8; left > 0; left--, at += 2 * word + 4)
    edits.push(
      `${Math.round((1000 * numberAt(at)) / movieScale)} ${numberAt(at + word)} ${table.readInt32BE(at + 2 * word)}`,
    );
  return edits;
}

function openTrack(
  reader: Reader,
  sink: Sink,
  trak: Part,
  movieScale: number,
): { handler: string; ranges: Ranges; isEnabled: boolean; write(stream: Stream): void } | undefined {
  const track = childrenOf(reader, trak);
  const media = childrenOf(reader, need(track, 'mdia'));
  const info = childrenOf(reader, need(media, 'minf'));
  const tables = childrenOf(reader, need(info, 'stbl'));
  const sources = info
    .filter(({ type }) => type === 'dinf')
    .flatMap((box) => childrenOf(reader, need(childrenOf(reader, box), 'dref'), 8));
  const isElsewhere = sources.some(({ start }) => !(reader.read(start + 3, 1).readUInt8() & 1));
  if (isElsewhere || tables.some(({ type }) => type === 'stz2')) return undefined;
  const handler = textAt(reader, need(media, 'hdlr').start + 8, 4);
  const name = TRACK_NAMES[handler] ?? `${handler} track`;
  const entries = childrenOf(reader, need(tables, 'stsd'), 8);
  const samples = samplesOf(
    reader,
    tables,
    handler === 'soun' && entries[0] ? frameBytesOf(reader, entries[0]) : 1,
  );

  const header = afterTimes(reader, sink, need(track, 'tkhd'));
  const display = header.fields.subarray(header.word + 24);
  if (handler === 'vide') {
    sink.tag(
      ORIENTATION,
      display,
      `${degreesOf(display)}°, ${display.readUInt16BE(36)} × ${display.readUInt16BE(40)}`,
    );
  }
  const volume = header.fields.readInt16BE(header.word + 20);
  if (handler === 'soun' && volume !== FULL_VOLUME)
    sink.tag(PLAYBACK, `track volume ${volume / FULL_VOLUME}`);
  const isEnabled = (contentOf(reader, need(track, 'tkhd')).readUInt8(3) & 1) === 1;
  const { fields, word } = afterTimes(reader, sink, need(media, 'mdhd'));
  const code = fields.readUInt16BE(4 + word);
  const language = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)));
  if (language !== 'und' && code !== 0x7fff)
    sink.tag(`${name} language`, code < 0x400 ? `number ${code}` : language);
  const label = contentOf(reader, need(media, 'hdlr'))
    .subarray(24)
    .toString()
    .replace(/\p{Cc}/gu, '');
  if (!/^(\w+Handler|Core Media \w+|)$/.test(label)) sink.tag(`${name} name`, label);
  for (const box of [...track, ...media, ...info, ...tables])
    if (!STRUCTURE.has(box.type)) takeTags(sink, box, `${name}: `);

  function write(stream: Stream): void {
    stream.put(`${handler} ${fields.readUInt32BE()}`);
    for (const entry of entries) putCodec(reader, sink, stream, handler, entry);
    const edits = track
      .filter(({ type }) => type === 'edts')
      .flatMap((box) => childrenOf(reader, box))
      .flatMap((list) => editsOf(contentOf(reader, list), movieScale))
      .join(', ');
    // A main track's are a tag, so that a copy with another delay or cut is found and named.
    if (stream !== sink) stream.put(edits);
    else if (edits) sink.tag(EDIT_LIST, `${name}: ${edits}`);
    for (const box of tables)
      if (box.type === 'stts' || box.type === 'ctts') stream.put(joinedRuns(contentOf(reader, box)));
    samples.putShape(stream);
    stream.data(samples.ranges);
  }
  return { handler, ranges: samples.ranges, isEnabled, write };
}

export const splitMp4: Parser = (reader, sink) => {
  const top = topBoxes(reader, sink);
  const movie = childrenOf(reader, need(top, 'moov'));
  if (movie.some(({ type }) => type === 'cmov')) return false;
  const movieScale = takeMovieHeader(reader, sink, need(movie, 'mvhd'));
  const traks = movie.filter(({ type }) => type === 'trak');
  if (traks.length > MOST_TRACKS) throw new Error('it has too many parts');
  const tracks = traks.flatMap((trak) => openTrack(reader, sink, trak, movieScale) ?? []);
  const main = ['vide', 'soun'].flatMap((kind) => tracks.find(({ handler }) => handler === kind) ?? []);
  if (tracks.length < traks.length || main.length === 0) return false;
  for (const track of main) track.write(sink);
  for (const track of tracks) {
    const name = TRACK_NAMES[track.handler] ?? track.handler;
    const identity = main.includes(track) ? undefined : sink.extra(`Extra track: ${name}`, track.write);
    if (identity || !track.isEnabled)
      sink.tag(
        TRACK_FLAGS,
        `${identity} ${name} ${track.isEnabled}`,
        `${name} ${track.isEnabled ? 'on' : 'off'}`,
        identity,
      );
  }
  for (const box of [...top, ...movie])
    if (!['ftyp', 'moov', 'mdat', 'moof', 'mfra', 'sidx', 'mvhd', 'mvex', 'trak', 'iods'].includes(box.type))
      takeTags(sink, box);

  const stores = top.filter(({ type }) => type === 'mdat' || type === 'moof');
  if (stores.some(({ type }) => type === 'moof')) {
    // Fragments carry their own tables, and are taken as they stand.
    for (const box of childrenOf(reader, need(movie, 'mvex'))) sink.put(contentOf(reader, box));
    sink.data(stores.flatMap(({ start, end }) => [start, end]));
  } else if (main.every(({ ranges }) => ranges.length === 0)) throw new Error(DAMAGED);
  else
    takeUnlisted(
      sink,
      stores,
      tracks.flatMap(({ ranges }) => ranges),
    );
  return true;
};
