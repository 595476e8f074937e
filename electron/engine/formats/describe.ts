/** What a file's headers say about it, for sound and video through music-metadata and mediainfo.js. Nothing is decoded. */
import { Blob } from 'node:buffer';
import { lstatSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { MediaInfo as Analyser, Track, VideoTrack } from 'mediainfo.js';
import type { IAudioMetadata } from 'music-metadata';
import { kindByName, type MediaInfo } from '../../../shared/media.ts';
import type { Metadata } from '../../../shared/metadata.ts';
import { reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';
import type { FileBatch } from '../files/file-table.ts';
import { isUnchanged } from '../system/stat.ts';
import { displayedSize, type Frame } from './exif.ts';
import { FORMATS } from './formats.ts';
import { attempt } from './metadata/attempt.ts';
import { readEmbedded, type Embedded } from './metadata/embedded.ts';
import { isOpaquePng } from './metadata/png-alpha.ts';
import { damaged, openReader, readUpTo, type FileReader, type Reader } from './reader.ts';
import { estimateAac, readSignature, type Signature } from './signature.ts';

type Details = Partial<MediaInfo>;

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
function known(details: Details): Details {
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

async function readMusic(reader: Reader, format: string): Promise<Details> {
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
async function readTracks(reader: Reader): Promise<Details> {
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

/** A picture's size from its headers; undefined for a format that is only known by name. Throws on damage. */
export function readFrame(reader: Reader, format: string): Frame | undefined {
  const frame = FORMATS[format]?.frame?.(reader);
  if (frame && ![frame.width, frame.height].every((side) => Number.isSafeInteger(side) && side > 0)) {
    throw new UserError(reason('header-without-size'));
  }
  return frame;
}

/** Room for a long film's index, or a tag with large covers. */
const HEADER_BUDGET = 32 * 1024 * 1024;

async function readDetails(reader: Reader, { kind, format }: Signature): Promise<Details> {
  if (kind === 'image') {
    const frame = readFrame(reader, format);
    return frame ? displayedSize(frame) : {};
  }
  if (kind === 'video' || !FORMATS[format]?.musicType) return readTracks(reader);
  const music = await readMusic(reader, format).catch((): Details => ({}));
  if (format === 'aac' && music.sampleRate) return { ...music, ...estimateAac(reader, music.sampleRate) };
  if (music.duration && format !== 'm4a') return music;
  // The music parser would read all of an Ogg stream to learn its length, where the track analyser seeks;
  // and it believes the channel count in an M4A's sample entry, which is commonly 2 whatever the sound is.
  const tracks = await readTracks(reader).catch((error: unknown): Details => ({
    problem: reasonOf(error),
  }));
  return known({ ...tracks, ...music, channels: tracks.channels ?? music.channels });
}

/** What a file's headers say. Never rejects: trouble goes in `info.problem`, beside what was learnt before it. */
export async function describeFile(path: string): Promise<{ info: MediaInfo; bytesRead: number }> {
  const info: MediaInfo = { kind: kindByName(path), format: null };
  let reader: FileReader | undefined;
  try {
    try {
      reader = openReader(path, HEADER_BUDGET);
      const signature = readSignature(reader);
      Object.assign(info, signature);
      if (signature) Object.assign(info, await readDetails(reader, signature));
    } finally {
      reader?.close();
    }
  } catch (error) {
    info.problem = reasonOf(error);
  }
  return { info, bytesRead: reader?.bytesRead ?? 0 };
}

/** Without `weighsAlpha`, any alpha channel counts as transparency, and only headers are read. */
export function readEmbeddedAt(path: string, control?: Control, weighsAlpha = true): Embedded {
  const reader = openReader(path, Infinity);
  try {
    const embedded = readEmbedded(reader);
    const isPng = weighsAlpha && embedded.holds.transparency && readSignature(reader)?.format === 'png';
    if (isPng && attempt(() => isOpaquePng(reader))) delete embedded.holds.transparency;
    return embedded;
  } finally {
    control?.countRead(reader.bytesRead);
    reader.close();
  }
}

export interface Description {
  info: MediaInfo;
  /** What it says, if that was asked and can be read. */
  says?: Metadata;
  /** False when the file could not be read, or is no longer the one that was hashed. */
  lasting: boolean;
}

function saidBy(path: string, control: Control): Metadata | undefined {
  try {
    return readEmbeddedAt(path, control, false).says;
  } catch {
    // Only exact copies are asked, and they lose none of it.
    return undefined;
  }
}

/** The worker's half of reading headers. */
export async function describeBatch(
  { paths, stamps, withMetadata }: FileBatch & { withMetadata?: boolean },
  control: Control,
): Promise<Description[]> {
  const descriptions: Description[] = [];
  for (const [index, path] of paths.split('\0').entries()) {
    control.checkpoint();
    const { info, bytesRead } = await describeFile(path);
    control.countRead(bytesRead);
    const says = withMetadata && info.format !== null ? saidBy(path, control) : undefined;
    let lasting: boolean;
    try {
      lasting = bytesRead > 0 && isUnchanged(stamps, index, lstatSync(toNative(path), { bigint: true }));
    } catch {
      lasting = false;
    }
    descriptions.push({ info, says, lasting });
  }
  return descriptions;
}

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    describe: typeof describeBatch;
  }
}
