/** What a file says of itself and what it holds, from its headers alone. */
import type { Holdings, Metadata } from '../../../../shared/metadata.ts';
import { UserError } from '../../base/errors.ts';
import { FORMATS } from '../formats.ts';
import type { Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';
import type { Tag } from '../tags.ts';
import { attempt } from './attempt.ts';
import { readAvi, readMp4 } from './films.ts';
import { noFindings, saysIn, type Findings, type Music } from './findings.ts';
import { readMatroska } from './matroska.ts';
import { readAiff, readFlac, readOgg, readTagged, readWav } from './music.ts';
import { xmpNotes, type Note } from './notes.ts';
import {
  readCr3,
  readGif,
  readHeif,
  readJpeg,
  readJxl,
  readPng,
  readPsd,
  readRaf,
  readTiff,
  readWebp,
} from './pictures.ts';
import { covers, tooLarge } from './values.ts';
import { xmpFields } from './xmp-fields.ts';

export interface Embedded {
  says: Metadata;
  holds: Holdings;
  notes?: Note[];
  camera?: string;
  /** Apple's identifier, which both halves of a Live Photo carry. */
  contentId?: string;
  music?: Music;
}

type FormatReader = (reader: Reader, found: Findings, format: string) => void;

// prettier-ignore
const READERS: Record<string, FormatReader> = {
  jpeg: readJpeg, png: readPng, gif: readGif, webp: readWebp, heic: readHeif, avif: readHeif, jxl: readJxl, psd: readPsd,
  tiff: readTiff, cr3: readCr3, raf: readRaf, mp4: readMp4, mov: readMp4, '3gp': readMp4, m4a: readMp4, avi: readAvi,
  mkv: readMatroska, webm: readMatroska, flac: readFlac, ogg: readOgg, opus: readOgg, wav: readWav, aiff: readAiff,
};
const NOT_TIFF = new Set(['crw', 'mrw', 'x3f']);

function readerOf(format: string): FormatReader | undefined {
  const row = FORMATS[format];
  if (READERS[format]) return READERS[format];
  if (row?.decode === 'raw') return NOT_TIFF.has(format) ? undefined : readTiff;
  return row?.kind === 'audio' ? readTagged : undefined;
}

/** So that no crafted header keeps a parser walking. Only a GIF, whose frames must be stepped over, needs more. */
const MOST_READS = 500_000;
const MOST_BYTES = 96 * 1024 * 1024;
const MOST_NOTES = 500;

function bounded(reader: Reader, format: string): Reader {
  let reads = MOST_READS + (format === 'gif' ? reader.size / 16 : 0);
  let bytes = MOST_BYTES;
  return {
    size: reader.size,
    read(at, length) {
      // A length that runs past the end is damage, which the reader itself reports.
      if (at + length <= reader.size && (--reads < 0 || (bytes -= length) < 0)) throw tooLarge();
      return reader.read(at, length);
    },
  };
}

/** An unknown format or a damaged block gives what could be read. Hostile metadata throws, with a reason. */
export function readEmbedded(reader: Reader): Embedded {
  const found = noFindings();
  const format = attempt(() => readSignature(reader))?.format ?? '';
  attempt(() => readerOf(format)?.(bounded(reader, format), found, format));
  const { holds, camera, contentId, music } = found;
  const says = saysIn(found);
  // Programs repeat a caption as a comment.
  const notes = [...found.notes, ...xmpNotes(xmpFields(found.xmp))]
    .filter(([name, caption]) => name !== 'Comment' || !covers(says, { caption }))
    .slice(0, MOST_NOTES);
  return {
    says,
    holds,
    ...(notes.length > 0 && { notes }),
    ...(camera && { camera }),
    ...(contentId && { contentId }),
    ...(music && { music }),
  };
}

/**
 * Turns each tag's claim into its role. A tag is a fact only if the file as a whole says the same: of two
 * dates that disagree, one would not be carried to a sidecar.
 */
export function withRoles(tags: Tag[], read: () => Embedded): Tag[] {
  let says: Metadata = {};
  try {
    const embedded = tags.some(({ claim }) => claim) ? read() : undefined;
    // Of sound, only a film has tracks counted.
    if (embedded && (!embedded.holds.channels || embedded.holds.soundTracks) && !embedded.music)
      says = embedded.says;
  } catch (error) {
    // Refused metadata confirms nothing, so each tag counts on its own.
    if (!(error instanceof UserError)) throw error;
  }
  return tags.map(({ claim, ...tag }) => {
    if (claim && Object.keys(claim).length === 0) return { ...tag, role: 'noise' };
    return claim && covers(says, claim) ? { ...tag, role: 'fact' } : tag;
  });
}
