/** A video's streams whatever its container: their list, the hashes of their packets, and their tags. Nothing is decoded. */
import { createHash } from 'node:crypto';
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import { readEmbedded, withRoles, type Embedded } from '../metadata/embedded.ts';
import { movieFact } from '../metadata/movie-facts.ts';
import { openReader } from '../reader.ts';
import {
  ASPECT_RATIO,
  claiming,
  COLOUR_DESCRIPTION,
  EDIT_LIST,
  ORIENTATION,
  PICTURE_DETAILS,
  PICTURE_TIMING,
  SOUND_TIMING,
  SUBTITLE_TIMING,
  tagOf,
  TRACK_FLAGS,
  type Tag,
} from '../tags.ts';
import { runFfmpeg, type Ffmpeg } from './ffmpeg.ts';

interface Stream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  width?: number;
  height?: number;
  sample_aspect_ratio?: string;
  side_data_list?: { side_data_type?: string; rotation?: number }[];
  duration?: string;
  nb_frames?: string;
  time_base?: string;
  bit_rate?: string;
  sample_rate?: string;
  channels?: number;
  disposition?: { attached_pic?: number };
  tags?: Record<string, string>;
}

export interface Probe {
  streams: Stream[];
  /** The first picture stream that is not cover art. */
  video?: Stream;
  /** Seconds, as the container claims. */
  duration?: number;
  /** The same for the picture alone, which may end before the sound. */
  videoDuration?: number;
}

function lengthOf(
  { duration, nb_frames: ticks, time_base: tick = '', tags }: Stream,
  container?: string,
): number {
  // ffmpeg shortens the duration of a cut-off AVI to fit its size, which would hide the cut.
  const [numerator, denominator] = tick.split('/');
  const counted = container === 'avi' ? (Number(ticks) * Number(numerator)) / Number(denominator) : 0;
  // Matroska has it only in a tag. An editor may leave a stale one under another name, such as DURATION-eng.
  const tagged = tags?.DURATION?.split(':').reduce((sum, part) => 60 * sum + Number(part), 0) ?? 0;
  return counted || Number(duration) || tagged;
}

export async function probe(ffmpeg: Ffmpeg, path: string, control: Control): Promise<Probe> {
  const output = ['-of', 'json', '-show_streams', '-show_entries', 'format=duration,format_name'];
  const result = await runFfmpeg(ffmpeg, { program: 'ffprobe', path, output, seconds: 30 }, control);
  const { streams = [], format } = JSON.parse(result.output.toString()) as {
    streams?: Stream[];
    format?: { duration?: string; format_name?: string };
  };
  const video = streams.find((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  const duration = Number(format?.duration) || Number(video?.duration) || undefined;
  return {
    streams,
    video,
    duration,
    videoDuration: video && (lengthOf(video, format?.format_name) || duration),
  };
}

/** A picture's width over its height, as displayed. */
export function aspectOf({
  width,
  height,
  sample_aspect_ratio: pixel = '',
  side_data_list: sides,
}: Stream): number {
  const [across, down] = pixel.split(':');
  const stored = (Number(width) / Number(height) || 1) * (Number(across) / Number(down) || 1);
  return sides?.some(({ rotation = 0 }) => Math.abs(rotation) % 180 === 90) ? 1 / stored : stored;
}

export function tracksOf({ streams }: Probe): Pick<MediaInfo, 'soundTracks' | 'subtitles'> {
  const labels = (type: string): string[] =>
    streams
      .filter((stream) => stream.codec_type === type)
      .map(({ tags, codec_name: codec }) =>
        [tags?.language === 'und' ? '' : tags?.language, codec?.toUpperCase()].filter(Boolean).join(' '),
      );
  return { soundTracks: labels('audio'), subtitles: labels('subtitle') };
}

interface Timing {
  /** When some of its packets play, in milliseconds. */
  times: number[];
  /** Packets that an edit list hides. */
  hidden: number;
}

/** Of picture and sound, the first packets are noted, and then one in so many. */
const STRIDE = 64;
const DISCARD = 4;
const NO_TIME = -(2 ** 63);

const TIME_BASE = /^#tb (\d+): (\d+)\/(\d+)/;
const PACKET = /^(\d+), +(-?\d+), +(-?\d+), +(-?\d+),(?:.*F=0x(\w+))?/;
const HASH = /^(\d+),\w,SHA256=(\w+)/;

/** Reads the output of ffmpeg's `framecrc` and `streamhash` muxers as it comes: a film has millions of packets. */
function openPacketLog(streams: Stream[]): {
  onData: (chunk: Buffer) => void;
  hashes: string[];
  timings: Timing[];
} {
  const hashes: string[] = [];
  const timings = streams.map((stream) => ({ stream, times: [] as number[], hidden: 0, count: 0, tick: 1 }));
  let rest = '';

  function takePacket([, index, dts, pts, duration, flags = '0']: RegExpExecArray): void {
    const timing = timings[Number(index)];
    if (!timing) return;
    const { stream, times, tick } = timing;
    const time = tick * Number(Number(pts) === NO_TIME ? dts : pts);
    const count = timing.count++;
    if (parseInt(flags, 16) & DISCARD) timing.hidden++;
    if (stream.codec_type === 'subtitle') times.push(time, time + tick * Number(duration));
    // Each container cuts uncompressed sound into packets of its own.
    else if (stream.codec_name?.startsWith('pcm_') ? count === 0 : count < STRIDE || count % STRIDE === 0)
      times.push(time);
  }

  function takeLine(line: string): void {
    const packet = PACKET.exec(line);
    if (packet) return takePacket(packet);
    const [, index, above, below] = TIME_BASE.exec(line) ?? [];
    const timing = timings[Number(index)];
    if (timing) timing.tick = (1000 * Number(above)) / Number(below);
    const hash = HASH.exec(line)?.[2];
    if (hash) hashes.push(hash);
  }

  function onData(chunk: Buffer): void {
    const lines = (rest + chunk.toString('latin1')).split('\n');
    rest = lines.pop() ?? '';
    lines.forEach(takeLine);
  }
  return { onData, hashes, timings };
}

interface ListedStream extends Stream, Partial<Record<(typeof COLOUR_FIELDS)[number], string>> {
  extradata_hash?: string;
  disposition?: { attached_pic?: number; default?: number; forced?: number };
}

interface Listing {
  streams?: ListedStream[];
  chapters?: { start_time?: string; tags?: Record<string, string> }[];
  format?: { duration?: string; tags?: Record<string, string> };
}

/** What a muxer writes about itself. */
const BOOKKEEPING =
  /^(encoder|major_brand|minor_version|compatible_brands|handler_name|vendor_id|duration|bps|number_of_\w+|_statistics\w+)(-\w+)?$/i;
/** Long enough for 25 GB from a slow share. */
const SECONDS_TO_READ = 3600;

const COLOUR_FIELDS = ['color_range', 'color_space', 'color_transfer', 'color_primaries'] as const;
/** What a player assumes anyway. */
const USUAL_COLOUR = /^(tv|unknown|unspecified|reserved)$/;

const LISTING = [
  '-of',
  'json',
  '-show_streams',
  '-show_chapters',
  '-show_format',
  '-show_data_hash',
  'sha256',
];
const FIRST_FRAMES = ['-map', '0:V:0', '-frames:v', '24'];
const PACKET_LOG = ['-c', 'copy', '-f', 'framecrc', 'pipe:1'];
const STREAM_HASH = ['-c', 'copy', '-f', 'streamhash', '-hash', 'sha256', 'pipe:1'];

/** Of the first second or so. It only rules files out. Undefined for a file without a picture. */
export async function quickStreamKey(
  ffmpeg: Ffmpeg,
  path: string,
  control: Control,
): Promise<string | undefined> {
  const { output } = await runFfmpeg(ffmpeg, { path, output: [...FIRST_FRAMES, ...STREAM_HASH] }, control);
  return /=(\w+)/.exec(output.toString())?.[1];
}

const TAG_NAMES = new Map(
  Object.entries({
    creation_time: 'date created',
    'com.apple.quicktime.creationdate': 'date taken',
    'com.apple.quicktime.location.iso6709': 'GPS position',
    location: 'GPS position',
    'location-eng': 'GPS position',
    'com.android.version': 'software version',
  }),
);

function tagsIn(owner: string, tags: Record<string, string> = {}): Tag[] {
  return Object.entries(tags)
    .filter(([name, value]) => !BOOKKEEPING.test(name) && value !== 'und')
    .map(([name, value]) => {
      const key = name.toLowerCase();
      const plain = `${owner}${TAG_NAMES.get(key) ?? key.replace(/^com\.apple\.quicktime\./, '').replace(/[._]/g, ' ')}`;
      const tag = tagOf(
        plain.replace(/^./, (first) => first.toUpperCase()),
        `${key}=${value}`,
        value,
      );
      // A place with a height says more than a sidecar would.
      const isFact = (!owner || key === 'creation_time') && !/^([+-][\d.]+){2}[+-][0.]*[1-9]/.test(value);
      return claiming(tag, isFact ? movieFact(key, value) : undefined);
    });
}

function embeddedAt(path: string): Embedded {
  const reader = openReader(path, Infinity);
  try {
    return readEmbedded(reader);
  } finally {
    reader.close();
  }
}

/** How the container tells a player to show the picture. What holds without being said makes no tag. */
function pictureTags(picture: ListedStream, hiddenFrames: number): Tag[] {
  const [across = 0, down = 0] = picture.sample_aspect_ratio?.split(':').map(Number) ?? [];
  // Rounded, since Matroska stores it as a width in whole pixels.
  const stretch = (across / down || 1).toFixed(2);
  const colour = COLOUR_FIELDS.map((field) => picture[field] ?? 'unknown');
  return [
    ...(stretch === '1.00' ? [] : [tagOf(ASPECT_RATIO, `pixels of ${stretch} to 1`)]),
    ...colour.flatMap((value, index) =>
      USUAL_COLOUR.test(value) ? [] : tagOf(COLOUR_DESCRIPTION, `${index} ${value}`, value),
    ),
    ...(hiddenFrames > 0 ? [tagOf(EDIT_LIST, `hides ${hiddenFrames} frames`)] : []),
    ...(picture.side_data_list ?? [])
      .filter(({ side_data_type: type }) => type !== 'CPB properties')
      .map((data) =>
        'rotation' in data
          ? tagOf(ORIENTATION, JSON.stringify(data), `${String(data.rotation)}°`)
          : tagOf(PICTURE_DETAILS, JSON.stringify(data)),
      ),
  ];
}

/** When a track's packets play, counted from the first picture, and whether a player chooses it. */
function trackTags(
  stream: ListedStream,
  all: ListedStream[],
  { times }: Timing,
  start: number,
  identity: string,
): Tag[] {
  const { codec_type: type = '', disposition } = stream;
  const track = createHash('sha256').update(identity).digest('hex').slice(0, 32);
  const own = times.map((time) => Math.round(time - start));
  const rivals = all.filter((other) => other.codec_type === type && !other.disposition?.attached_pic);
  // Without a flag the first picture and sound play, and muxers differ in whether they set it then.
  const chosen =
    rivals.find((other) => other.disposition?.default) ?? (type === 'subtitle' ? undefined : rivals[0]);
  const flags = `${type} ${rivals.indexOf(stream) + 1}: ${stream === chosen ? 'default' : 'not default'}`;
  const forced = disposition?.forced ? ', forced' : '';
  const name = { audio: SOUND_TIMING, subtitle: SUBTITLE_TIMING }[type] ?? PICTURE_TIMING;
  return [
    { ...tagOf(name, track, `from ${own[0] ?? 0} to ${own.at(-1) ?? 0} ms`), track, times: own },
    { ...tagOf(TRACK_FLAGS, `${track} ${stream === chosen}${forced}`, flags + forced), track },
  ];
}

/** `digest` covers the first picture and sound streams. Every other stream is a tag, so that none is lost unnoticed. */
export async function readStreams(
  ffmpeg: Ffmpeg,
  path: string,
  control: Control,
): Promise<{ digest: string; tags: Tag[] }> {
  const listed = await runFfmpeg(ffmpeg, { program: 'ffprobe', path, output: LISTING }, control);
  const { streams = [], chapters = [], format } = JSON.parse(listed.output.toString()) as Listing;
  const hashed = streams.filter(({ codec_type: type = '' }) => ['video', 'audio', 'subtitle'].includes(type));
  const maps = hashed.flatMap(({ index }) => ['-map', `0:${index}`]);
  const { onData, hashes, timings } = openPacketLog(hashed);
  // Two outputs, so that the file is read once.
  const output = ['-xerror', ...maps, ...PACKET_LOG, ...maps, ...STREAM_HASH];
  await runFfmpeg(ffmpeg, { path, output, seconds: SECONDS_TO_READ, onData }, control);
  const picture = hashed.find((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  if (!picture || hashes.length !== hashed.length) throw new Undecodable(reason('streams-unreadable'));

  const main = [picture, ...hashed.filter((stream) => stream.codec_type === 'audio').slice(0, 1)];
  // A stream that cannot be hashed, such as a GPS track, equals nothing in another file.
  const identityOf = (stream: ListedStream): string =>
    [
      stream.codec_name,
      stream.extradata_hash,
      hashes[hashed.indexOf(stream)] ?? (stream.codec_type === 'attachment' ? '' : path),
    ].join();
  const timingOf = (stream: ListedStream): Timing => timings[hashed.indexOf(stream)]!;
  const { times, hidden } = timingOf(picture);
  const start = times[0] ?? 0;
  const tags = [
    ...tagsIn('', format?.tags),
    tagOf('Length', `${Math.round(Number(format?.duration))} s`),
    ...chapters.map(({ start_time: start, tags: own }) =>
      tagOf('Chapter', `${Math.round(Number(start))} s ${own?.title ?? ''}`),
    ),
    ...pictureTags(picture, hidden),
    ...hashed
      .filter((stream) => !stream.disposition?.attached_pic)
      .flatMap((stream) => trackTags(stream, hashed, timingOf(stream), start, identityOf(stream))),
    ...streams.flatMap((stream) => {
      const name =
        { audio: 'sound track', subtitle: 'subtitles' }[stream.codec_type ?? ''] ??
        `${stream.codec_type} stream`;
      const extra = main.includes(stream)
        ? []
        : [tagOf(`Extra ${name}`, identityOf(stream), stream.codec_name)];
      return [...extra, ...tagsIn(`${name} `, stream.tags)];
    }),
  ];
  return {
    digest: createHash('sha256').update(main.map(identityOf).join(' ')).digest('hex'),
    tags: withRoles(tags, () => embeddedAt(path)),
  };
}
