/** What a file's headers say about it. Nothing is decoded. */
import { lstatSync } from 'node:fs';
import { kindByName, type MediaInfo } from '../../../shared/media.ts';
import { reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';
import type { FileBatch } from '../files/file-table.ts';
import { isUnchanged } from '../system/stat.ts';
import { displayedSize, type Frame } from './exif.ts';
import { FORMATS } from './formats.ts';
import { openReader, type FileReader, type Reader } from './reader.ts';
import { estimateAac, readSignature, type Signature } from './signature.ts';
import { known, readMusic, readTracks, type Details } from './stream-headers.ts';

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

export interface Description {
  info: MediaInfo;
  /** False when the file could not be read, or is no longer the one that was hashed. */
  lasting: boolean;
}

/** The worker's half of reading headers. */
export async function describeBatch({ paths, stamps }: FileBatch, control: Control): Promise<Description[]> {
  const descriptions: Description[] = [];
  for (const [index, path] of paths.split('\0').entries()) {
    control.checkpoint();
    const { info, bytesRead } = await describeFile(path);
    control.countRead(bytesRead);
    let lasting: boolean;
    try {
      lasting = bytesRead > 0 && isUnchanged(stamps, index, lstatSync(toNative(path), { bigint: true }));
    } catch {
      lasting = false;
    }
    descriptions.push({ info, lasting });
  }
  return descriptions;
}

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    describe: typeof describeBatch;
  }
}
