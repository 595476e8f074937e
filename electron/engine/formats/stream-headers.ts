/** The headers of sound and video, read by music-metadata and mediainfo.js. */
import { Blob } from 'node:buffer';
import { createRequire } from 'node:module';
import type { MediaInfo as Analyser, Track, VideoTrack } from 'mediainfo.js';
import type { IAudioMetadata } from 'music-metadata';
import type { MediaInfo } from '../../../shared/media.ts';
import { FORMATS } from './formats.ts';
import { damaged, readUpTo, type Reader } from './reader.ts';

export type Details = Partial<MediaInfo>;

/** Enough for any real title, and a bound on what one file can put into the database. */
const LONGEST_TAG = 500;

function positive(value: number | undefined): number | undefined {
  return value !== undefined && Number.isFinite(value) && value > 0 ? value : undefined;
}

function textTags(values: Record<string, unknown>): Record<string, string> | undefined {
  const entries = Object.entries(values)
    .filter(([, value]) => value && (typeof value === 'string' || typeof value === 'number'))
    .map(([name, value]) => [name, String(value).slice(0, LONGEST_TAG).toWellFormed()] as const);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Drops what is unknown, so that it neither hides a known value nor reaches a report. */
export function known(details: Details): Details {
  return Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined));
}

/** A blob is the library's one way in that seeks and still leaves the reading, and its count, to us. */
function asBlob(reader: Reader, type: string | undefined): Blob {
  return Object.defineProperties(new Blob([], { type }), {
    size: { value: reader.size },
    slice: {
      value: (start: number, end: number) => ({
        arrayBuffer: async () => new Uint8Array(readUpTo(reader, start, end - start)).buffer,
      }),
    },
  });
}

async function parseMusic(reader: Reader, format: string, skipCovers: boolean): Promise<IAudioMetadata> {
  const { parseBlob } = await import('music-metadata');
  return parseBlob(asBlob(reader, FORMATS[format]?.musicType), { skipCovers });
}

export async function readMusic(reader: Reader, format: string): Promise<Details> {
  const { format: sound, common } = await parseMusic(reader, format, true);
  const { title, artist, album, albumartist: albumArtist, year, track, genre } = common;
  return known({
    duration: positive(sound.duration),
    codec: sound.codec,
    bitrate: positive(Math.round(sound.bitrate ?? 0)),
    sampleRate: positive(sound.sampleRate),
    channels: positive(sound.numberOfChannels),
    lossless: sound.lossless,
    tags: textTags({ title, artist, album, albumArtist, year, track: track.no, genre: genre?.join(', ') }),
  });
}

export async function readCover(reader: Reader, format: string): Promise<Buffer | undefined> {
  const pictures = (await parseMusic(reader, format, false)).common.picture ?? [];
  const cover = pictures.find(({ type }) => type === 'Cover (front)') ?? pictures[0];
  return cover && Buffer.from(cover.data);
}

const CHUNK = 32 * 1024;
/** The analyser would sample frames for a long time; past this it reports what it has. */
const ENOUGH = 16 * 1024 * 1024;
const CODEC_NAMES: Record<string, string> = { AVC: 'H.264', 'MPEG-4 Visual': 'MPEG-4' };

let idle: Analyser | undefined;

function newAnalyser(): Promise<Analyser> {
  // Its CommonJS build is the one in the desktop package.
  const library = createRequire(import.meta.url)('mediainfo.js') as typeof import('mediainfo.js');
  return library.mediaInfoFactory({ chunkSize: CHUNK });
}

async function analyse(reader: Reader): Promise<readonly Track[]> {
  // An analyser takes one file at a time, and one that failed is not used again.
  let analyser = idle;
  idle = undefined;
  analyser ??= await newAnalyser();
  let given = 0;
  const result = await analyser.analyzeData(reader.size, (length, at) => {
    given += length;
    return readUpTo(reader, at, given > ENOUGH ? 0 : length);
  });
  idle = analyser;
  return result.media?.track ?? [];
}

function trackSize({ Width, Height, PixelAspectRatio, Rotation }: VideoTrack): Details {
  if (!Width || !Height) return {};
  const width = Math.round(Width * (positive(PixelAspectRatio) ?? 1));
  const turned = Math.abs(Math.round(Number(Rotation ?? 0))) % 180 === 90;
  return turned ? { width: Height, height: width } : { width, height: Height };
}

/** What a container's tracks say. A container with sound alone is `audio`, whatever its format. */
export async function readTracks(reader: Reader): Promise<Details> {
  const tracks = await analyse(reader);
  const general = tracks.find((track) => track['@type'] === 'General');
  const video = tracks.find((track) => track['@type'] === 'Video');
  const audio = tracks.find((track) => track['@type'] === 'Audio');
  const main = video ?? audio;
  if (!main) throw damaged();
  return known({
    kind: video ? 'video' : 'audio',
    ...(video && trackSize(video)),
    duration: positive(general?.Duration) ?? positive(main.Duration),
    codec: CODEC_NAMES[main.Format ?? ''] ?? main.Format,
    bitrate: positive(general?.OverallBitRate) ?? positive(main.BitRate),
    sampleRate: positive(audio?.SamplingRate),
    channels: positive(audio?.Channels),
    lossless: !video && audio?.Compression_Mode ? audio.Compression_Mode === 'Lossless' : undefined,
    tags: textTags({ title: general?.Title, artist: general?.Performer, album: general?.Album }),
  });
}
