/** MP4, MOV and M4A. The payload is the first picture track and the first sound track; any other is a tag. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { childrenOf, contentOf, need, takeOther, takeUnlisted, topBoxes } from './iso-boxes.ts';
import { movieFact, movieText, plainKey } from './metadata/movie-facts.ts';
import { takenAt } from './metadata/values.ts';
import { inWords } from './metadata/xmp-fields.ts';
import {
  addRange,
  bufferReader,
  damaged,
  readUpTo,
  textAt,
  type Part,
  type Ranges,
  type Reader,
} from './reader.ts';
import type { Parser, Sink, Stream } from './sink.ts';
import {
  ASPECT_RATIO,
  asText,
  claiming,
  COLOUR_DESCRIPTION,
  COLOUR_PROFILE,
  COVER_ART,
  EDIT_LIST,
  isPadding,
  ORIENTATION,
  PLAYBACK,
  sizeShown,
  tagOf,
  TRACK_FLAGS,
  type Tag,
} from './tags.ts';
import { xmpTags } from './xmp.ts';

/** Square pixels, and whole frames: what holds without the box too. */
const DEFAULTS = new Set(['pasp 0000000100000001', 'fiel 0100']);
/** The fixed fields of a sound description, by version. */
export const SOUND_FIELDS = [28, 44, 64];

/** The object type and the decoder's own bytes. A descriptor laid out in any other way is taken whole. */
export function decoderConfig(esds: Buffer): Buffer {
  const enter = (at: number): number => {
    do at++;
    while ((esds[at] ?? 0) & 0x80);
    return at + 1;
  };
  const stream = enter(4);
  if (esds[4] !== 3 || (esds[stream + 2] ?? 0) & 0xe0 || esds[stream + 3] !== 4) return esds;
  const config = enter(stream + 3);
  return Buffer.concat([esds.subarray(config, config + 1), esds.subarray(enter(config + 13))]);
}

/** The bytes of one uncompressed sample of all channels. */
function frameBytesOf(reader: Reader, entry: Part): number {
  const fields = contentOf(reader, entry);
  const version = fields.readUInt16BE(8);
  if (version === 1) return fields.readUInt32BE(28) === 1 ? fields.readUInt32BE(36) : 1;
  return version === 0 ? Math.max(1, fields.readUInt16BE(16) * (fields.readUInt16BE(18) >> 3)) : 1;
}

/** A track's codec configuration, less the bit rates and names that each muxer writes in its own way. */
function putCodec(reader: Reader, sink: Sink, stream: Stream, handler: string, entry: Part): void {
  const fields = contentOf(reader, entry);
  stream.put(entry.type);
  const isAac = handler === 'soun' && entry.type === 'mp4a';
  const skip =
    handler === 'vide' ? 78 : handler === 'soun' ? SOUND_FIELDS[fields.readUInt16BE(8)] : undefined;
  let boxes: Part[];
  try {
    if (!skip) return stream.put(fields);
    boxes = childrenOf(reader, entry, skip).flatMap((box) =>
      isAac && box.type === 'wave' ? childrenOf(reader, box) : [box],
    );
  } catch {
    // A palette, or a maker's own fields.
    return stream.put(fields);
  }
  if (handler === 'vide') stream.put(Buffer.concat([fields.subarray(24, 28), fields.subarray(74, 76)]));
  else if (!isAac || !boxes.some(({ type }) => type === 'esds')) stream.put(fields.subarray(8, skip));
  for (const box of boxes) {
    const { type } = box;
    const content = contentOf(reader, box);
    if (
      ['btrt', 'frma', 'mp4a', '\0\0\0\0'].includes(type) ||
      DEFAULTS.has(`${type} ${content.toString('hex', 0, 9)}`)
    )
      continue;
    if (type === 'colr')
      sink.tag(content.toString('latin1', 0, 3) === 'ncl' ? COLOUR_DESCRIPTION : COLOUR_PROFILE, content);
    else if (type === 'pasp' && stream === sink)
      sink.tag(ASPECT_RATIO, `pixels of ${content.readUInt32BE()} to ${content.readUInt32BE(4)}`);
    else if (type === 'chan') sink.tag('Channel layout', content);
    else {
      stream.put(type);
      stream.put(type === 'esds' ? decoderConfig(content) : content);
    }
  }
}

function rowsOf(table: Buffer, width: number): Buffer {
  const end = 8 + width * table.readUInt32BE(4);
  if (end > table.length) throw damaged();
  return table.subarray(8, end);
}

/** Rows of a count and a value, with equal neighbours joined. */
function joinedRuns(table: Buffer): Buffer {
  const rows = rowsOf(table, 8);
  const runs: number[] = [];
  for (let at = 0; at < rows.length; at += 8) {
    const [count, value] = [rows.readUInt32BE(at), rows.readInt32BE(at + 4)];
    if (runs.at(-1) === value) runs[runs.length - 2]! += count;
    else runs.push(count, value);
  }
  return Buffer.from(Float64Array.from(runs).buffer);
}

interface Samples {
  ranges: Ranges;
  /** Puts the samples' sizes, and which description each has. */
  putShape(stream: Stream): void;
}

/** `frameBytes` stands in for the size of 1 that old QuickTime states for every uncompressed sound sample. */
function samplesOf(reader: Reader, tables: Part[], frameBytes: number): Samples {
  const sizes = contentOf(reader, need(tables, 'stsz'));
  const [stated, count] = [sizes.readUInt32BE(4), sizes.readUInt32BE(8)];
  const fixed = stated === 1 ? frameBytes : stated;
  const offsetBox = need(tables, 'stco', 'co64');
  const width = offsetBox.type === 'stco' ? 4 : 8;
  const offsets = rowsOf(contentOf(reader, offsetBox), width);
  const runs = rowsOf(contentOf(reader, need(tables, 'stsc')), 12);
  const ranges: Ranges = [];
  const descriptions: number[] = [];
  let sample = 0;
  for (let chunk = 0, run = 0; chunk * width < offsets.length; chunk++) {
    while (run + 12 < runs.length && runs.readUInt32BE(run + 12) <= chunk + 1) run += 12;
    const [inChunk, description] = [runs.readUInt32BE(run + 4), runs.readUInt32BE(run + 8)];
    if (descriptions.at(-1) !== description) descriptions.push(sample, description);
    let length = fixed * inChunk;
    if (!fixed)
      for (let index = 0; index < inChunk; index++) length += sizes.readUInt32BE(12 + 4 * (sample + index));
    sample += inChunk;
    const start = width === 4 ? offsets.readUInt32BE(4 * chunk) : Number(offsets.readBigUInt64BE(8 * chunk));
    if (start + length > reader.size) throw damaged();
    addRange(ranges, start, start + length);
  }
  if (sample !== count) throw damaged();
  return {
    ranges,
    putShape(stream) {
      stream.put(`${count} ${fixed} ${descriptions.join()}`);
      if (!fixed) stream.put(sizes.subarray(12, 12 + 4 * count));
    },
  };
}

// prettier-ignore
const NAMES: Record<string, string> = {
  '©nam': 'Title', '©ART': 'Artist', '©alb': 'Album', aART: 'Album artist', '©day': 'Date', '©cmt': 'Comment',
  '©gen': 'Genre', '©too': 'Software', '©swr': 'Software', '©xyz': 'GPS position', loci: 'GPS position', '©lyr': 'Lyrics',
  trkn: 'Track', disk: 'Disc', covr: COVER_ART, chpl: 'Chapters', desc: 'Description', '----': 'Custom text',
  '©mak': 'Camera make', '©mod': 'Camera model', '©wrt': 'Composer', '©grp': 'Grouping', '©des': 'Description', dscp: 'Description',
  '©enc': 'Encoded by', '©cpy': 'Copyright', cprt: 'Copyright', '©aut': 'Author', auth: 'Author', titl: 'Title', gnre: 'Genre',
  ldes: 'Long description', keyw: 'Keywords', rate: 'Rating', rtng: 'Advisory rating', cpil: 'Compilation', pgap: 'Gapless album',
  tmpo: 'Tempo', stik: 'Media kind', tvsh: 'Show', tvsn: 'Season', tves: 'Episode', purd: 'Date bought', sonm: 'Title for sorting',
  soar: 'Artist for sorting', soal: 'Album for sorting', soaa: 'Album artist for sorting', name: 'Name', Xtra: 'Windows tags',
  creationdate: 'Date taken', 'location.iso6709': 'GPS position', location: 'GPS position', make: 'Camera make', model: 'Camera model',
  'content.identifier': 'Live Photo identifier', 'rating.user': 'Rating', 'com.android.version': 'Software version',
};

/** The items of a `meta` box with their keys, and its other boxes without one. */
export function* listedItems(reader: Reader, meta: Part): Generator<{ key?: string; box: Part }> {
  // MP4 puts a version before the boxes, and QuickTime does not.
  const boxes = childrenOf(reader, meta, textAt(reader, meta.start + 4, 4) === 'hdlr' ? 0 : 4);
  const keyBox = boxes.find(({ type }) => type === 'keys');
  const keys = keyBox ? childrenOf(reader, keyBox, 8).map((key) => contentOf(reader, key).toString()) : [];
  for (const box of boxes) {
    if (box.type === 'ilst')
      for (const item of childrenOf(reader, box)) {
        const key = keys[Buffer.from(item.type, 'latin1').readUInt32BE() - 1];
        yield { key: key ?? item.type, box: item };
      }
    else if (box.type !== 'hdlr' && box !== keyBox) yield { box };
  }
}

function textTag(key: string, box: Part, content: Buffer, shown: string | undefined): Tag {
  const plain = plainKey(key);
  const known = [key, plain].find((name) => Object.hasOwn(NAMES, name));
  const name = known
    ? NAMES[known]!
    : key === box.type
      ? `Other tag (${key})`
      : inWords(plain.replaceAll('.', ' '));
  const text = movieText(box.type, content);
  const tag = tagOf(
    name,
    Buffer.concat([Buffer.from(`${key}\0`), content]),
    text ?? shown ?? asText(content) ?? sizeShown(content.length),
  );
  // Not a fact: a place with a name or a height, and a tag in several languages.
  const isPlace = name === 'GPS position';
  const length =
    content.toString('latin1', 4, 8) === 'data'
      ? content.readUInt32BE()
      : key.startsWith('©') && content.length >= 4
        ? 5 + content.readUInt16BE()
        : Infinity;
  const saysMore =
    length < content.length ||
    (key === 'loci' ? content[6] !== 0 : isPlace && /^([+-][\d.]+){2}[+-][0.]*[1-9]/.test(text ?? ''));
  return claiming(tag, text === undefined || saysMore ? undefined : movieFact(key, text));
}

function* listTags(reader: Reader, meta: Part): Generator<Tag> {
  for (const { key, box } of listedItems(reader, meta)) {
    if (key === undefined) yield* boxTags(reader, box);
    else yield textTag(key, box, contentOf(reader, box), asText(contentOf(reader, box).subarray(16)));
  }
}

function boxTags(reader: Reader, box: Part): Tag[] {
  const content = contentOf(reader, box);
  if (box.type === 'XMP_') return xmpTags(content);
  if ((box.type === 'free' || box.type === 'skip') && isPadding(content)) return [];
  return [textTag(box.type, box, content, undefined)];
}

/** The content of a `udta` or a `meta` box. */
function* movieTags(type: string, bytes: Buffer): Generator<Tag> {
  const reader = bufferReader(bytes);
  const whole = { type, start: 0, end: bytes.length };
  for (const box of type === 'meta' ? [whole] : childrenOf(reader, whole))
    yield* box.type === 'meta' ? listTags(reader, box) : boxTags(reader, box);
}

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
export const SECONDS_BEFORE_1970 = 2_082_844_800;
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
    if (!seconds) continue;
    const tag = tagOf(name, new Date(1000 * (seconds - SECONDS_BEFORE_1970)).toISOString());
    sink.add(index === 0 ? claiming(tag, takenAt(seconds - SECONDS_BEFORE_1970)) : tag);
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

export const XMP_UUID = Buffer.from('be7acfcb97a942e89c71999491e3afac', 'hex');

function takeTags(reader: Reader, sink: Sink, box: Part, prefix = ''): void {
  if (box.type === 'uuid' && readUpTo(reader, box.start, 16).equals(XMP_UUID))
    sink.block('XMP', box.start + 16, box.end, xmpTags);
  else if (box.type !== 'udta' && box.type !== 'meta') takeOther(sink, box, prefix);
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
    if (!STRUCTURE.has(box.type)) takeTags(reader, sink, box, `${name}: `);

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
  if (traks.length > MOST_TRACKS) throw new UserError(reason('too-many-parts'));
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
      takeTags(reader, sink, box);

  const stores = top.filter(({ type }) => type === 'mdat' || type === 'moof');
  if (stores.some(({ type }) => type === 'moof')) {
    // Fragments carry their own tables, and are taken as they stand.
    for (const box of childrenOf(reader, need(movie, 'mvex'))) sink.put(contentOf(reader, box));
    sink.data(stores.flatMap(({ start, end }) => [start, end]));
  } else if (main.every(({ ranges }) => ranges.length === 0)) throw damaged();
  else
    takeUnlisted(
      sink,
      stores,
      tracks.flatMap(({ ranges }) => ranges),
    );
  return true;
};
