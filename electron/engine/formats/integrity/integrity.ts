/** Whether a file is whole, as far as its format can tell, and where its picture or sound lies. */
import type { Finding } from '../../../../shared/check.ts';
import { extensionOf } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { reasonOf } from '../../base/errors.ts';
import { isoBoxes } from '../iso-boxes.ts';
import { jpegSegments } from '../jpeg.ts';
import { pngChunks } from '../png.ts';
import { psdEndsEarly } from '../psd.ts';
import { findPart, type Ranges, type Reader } from '../reader.ts';
import { readSignature } from '../signature.ts';
import { MAKER_FORMATS } from '../tiff.ts';
import { checkBoxes, checkHeif, checkMovie } from './boxes.ts';
import {
  checkAsf,
  checkAvi,
  checkChunks,
  checkFlv,
  checkMatroska,
  checkTransportStream,
  firstCluster,
} from './containers.ts';
import { corrupt, CUT_OFF, type Check } from './findings.ts';
import { checkJpeg } from './jpeg.ts';
import { checkBmp, checkFuji, checkGif, checkPng, checkTiff, tiffPieces } from './pictures.ts';
import { checkFlac, checkFrames, checkOgg, flacFramesStart, pastId3 } from './sound.ts';
import { SECTOR } from './zero-runs.ts';

function byFormat<Value>(rows: [formats: string, Value][]): Map<string | undefined, Value> {
  return new Map(
    rows.flatMap(([formats, value]) => formats.split(' ').map((format) => [format, value] as const)),
  );
}

const TIFFS = ['tiff dng cr2 orf', ...MAKER_FORMATS].join(' ');
const MOVIES = 'mp4 mov m4a 3gp cr3';

const CHECKS = byFormat<Check>([
  ['jpeg', checkJpeg],
  ['png', checkPng],
  ['gif', checkGif],
  ['bmp', checkBmp],
  ['psd', (reader) => (psdEndsEarly(reader) ? CUT_OFF : undefined)],
  [TIFFS, checkTiff],
  ['raf', checkFuji],
  ['heic avif', checkHeif],
  ['jxl jp2', checkBoxes],
  [MOVIES, checkMovie],
  ['wav aiff webp', checkChunks],
  ['avi', checkAvi],
  ['mkv webm', checkMatroska],
  ['mpegts', checkTransportStream],
  ['asf', checkAsf],
  ['flv', checkFlv],
  ['flac', checkFlac],
  ['ogg opus', checkOgg],
  ['mp1 mp2 mp3 aac', checkFrames],
]);

/** These also name source code and bare data, which may well be empty. */
const AMBIGUOUS = ['ts', 'mts', 'mod', 'raw', 'mp', '360', 'au', 'rm', 'qt', 'dv'];
/** These may start with padding. */
const MAY_BE_PADDED = ['mp2', 'mp3', 'aac', 'ac3', 'mpg', 'mpeg', 'm2v', 'vob'];

export interface Verdict {
  finding?: Finding | undefined;
  /** False if nothing is known of its format's structure. */
  isUnderstood: boolean;
}

function withoutSignature(name: string, size: number, [start, end = 0]: Ranges): Finding | undefined {
  const extension = extensionOf(name);
  if (AMBIGUOUS.includes(extension)) return undefined;
  if (size === 0) return { damage: 'empty', reason: reason('damage.empty') };
  if (start !== 0 || end < SECTOR) return undefined;
  if (end === size) return { damage: 'corrupt', reason: reason('damage.all-zeros') };
  return MAY_BE_PADDED.includes(extension) ? undefined : corrupt('zeros', 0);
}

/** `zeros` are the file's runs of zeros. Throws only if the file cannot be read. */
export function judge(reader: Reader, name: string, zeros: Ranges): Verdict {
  const format = readSignature(reader)?.format;
  const check = CHECKS.get(format);
  if (!check)
    return { finding: format ? undefined : withoutSignature(name, reader.size, zeros), isUnderstood: false };
  try {
    return { finding: check(reader, zeros), isUnderstood: true };
  } catch (error) {
    const why = reasonOf(error);
    if (why === reason('headers-too-large')) return { isUnderstood: false };
    const isPastEnd = why === reason('file-damaged');
    if (!isPastEnd && why !== reason('header-damaged') && !(error instanceof RangeError)) throw error;
    const broken: Finding = { damage: 'corrupt', reason: reason('damage.headers') };
    return { finding: isPastEnd && zeros.length === 0 ? CUT_OFF : broken, isUnderstood: true };
  }
}

const CONTENTS = byFormat<(reader: Reader) => { start: number | undefined; end?: number } | undefined>([
  ['jpeg', (reader) => ({ start: [...jpegSegments(reader)].at(-1)?.end })],
  ['png', (reader) => ({ start: findPart(pngChunks(reader), 'IDAT')?.start })],
  [
    TIFFS,
    (reader) => ({
      start: [...tiffPieces(reader)].reduce((first, { start }) => Math.min(first, start), reader.size),
    }),
  ],
  [`${MOVIES} heic avif`, (reader) => findPart(isoBoxes(reader), 'mdat')],
  ['mkv webm', (reader) => ({ start: firstCluster(reader) })],
  ['flac', (reader) => ({ start: flacFramesStart(reader) })],
  ['mp1 mp2 mp3 aac', (reader) => ({ start: pastId3(reader) })],
]);

/** Past what different files may share: tables, profiles, cover art. Where that is not known, it is the first quarter. */
export function contentRange(reader: Reader): [start: number, end: number] {
  const found = CONTENTS.get(readSignature(reader)?.format)?.(reader);
  return [found?.start ?? Math.min(reader.size / 4, 4 * 1024 * 1024), found?.end ?? reader.size];
}
