/** Decodes a picture once, small, into its fingerprint. */
import type { Sharp } from 'sharp';
import type { MediaInfo } from '../../../../shared/media.ts';
import { errorCode, reasonOf } from '../../errors.ts';
import { GRAPHIC_SIDE, keysOf, packPrint, printOf, sizeFor } from '../../match/pictures/print.ts';
import type { NewFact } from '../../store/facts.ts';
import { describeFile } from '../describe.ts';
import { readCapture, type Capture } from '../pictures/capture.ts';
import { estimateQuality } from '../pictures/quality.ts';
import { RAW_FRAMES } from '../pictures/raw.ts';
import { openReader, readUpTo } from '../reader.ts';
import { openPicture } from './open-picture.ts';

export interface PictureFacts {
  media: MediaInfo;
  isRaw: boolean;
  isCutOff: boolean;
  quality?: number;
  capture?: Capture;
}

/** An embedded thumbnail this large serves instead of the picture. */
const LEAST_SIDE = 400;
/** EXIF lies near the start, except in some HEIC files. */
const EXIF_REACH = 16 * 1024 * 1024;

interface Small {
  rgb: Uint8Array;
  width: number;
  height: number;
  exif?: Buffer;
}

async function shrink(picture: Sharp, shown: MediaInfo): Promise<Small> {
  const { autoOrient, exif } = await picture.metadata();
  // A RAW's preview may be turned after it is decoded, so the headers say which way it lies.
  const isTurned =
    autoOrient.width > autoOrient.height !==
    (shown.width ?? autoOrient.width) > (shown.height ?? autoOrient.height);
  const [across, down] = sizeFor(autoOrient.width, autoOrient.height, GRAPHIC_SIDE);
  const [width, height] = isTurned ? [down, across] : [across, down];
  picture.resize(width, height, { fit: 'fill' }).flatten({ background: 'white' }).toColourspace('srgb');
  return { rgb: await picture.raw({ depth: 'uchar' }).toBuffer(), width, height, exif };
}

/** Leaves out the blank band where a cut-off picture's data ended. It may lie at any side once the picture is upright. */
function withoutBlank({ rgb, width, height, exif }: Small): Small {
  const blankLines = (first: number, next: number, along: number, length: number, most: number): number => {
    const isBlank = (line: number): boolean =>
      Array.from({ length }, (_, at) => rgb[3 * (first + line * next + at * along)]! - rgb[3 * first]!).every(
        (step) => Math.abs(step) < 2,
      );
    let lines = 0;
    while (lines < most && isBlank(lines)) lines++;
    // The last rows that were decoded are smeared.
    return lines > 0 ? lines + 4 : 0;
  };
  const sides = [
    blankLines(0, 1, width, height, width),
    blankLines(width - 1, -1, width, height, width),
    blankLines(0, width, 1, width, height),
    blankLines((height - 1) * width, -width, 1, width, height),
  ];
  const [left = 0, right = 0, top = 0, bottom = 0] = sides.map((lines) =>
    lines === Math.max(...sides) ? lines : 0,
  );
  const [across, down] = [width - left - right, height - top - bottom];
  if (Math.min(across, down) < 32) throw new Error('too little of the picture is left');
  const rows = Array.from({ length: down }, (_, y) =>
    rgb.subarray(3 * ((top + y) * width + left), 3 * ((top + y) * width + left + across)),
  );
  return { rgb: Buffer.concat(rows), width: across, height: down, exif };
}

/** Too little memory is not the picture's fault. */
function passOnShortage(error: unknown): void {
  if (error instanceof Error && /memory|allocat/i.test(error.message)) throw error;
}

async function decode(path: string, media: MediaInfo): Promise<Small & { isCutOff: boolean }> {
  const whole = await openPicture(path, LEAST_SIDE, 'truncated');
  try {
    return { ...(await shrink(whole, media)), isCutOff: false };
  } catch (error) {
    passOnShortage(error);
    const rest = await shrink(await openPicture(path, LEAST_SIDE), media).catch((cause: unknown) => {
      passOnShortage(cause);
      throw new Error('the picture is damaged, or coded in a way that is not supported', { cause });
    });
    return { ...withoutBlank(rest), isCutOff: true };
  }
}

export async function printPicture({ path }: { path: string }): Promise<NewFact<PictureFacts>> {
  const reader = openReader(path, 2 * EXIF_REACH);
  try {
    const { info: media } = await describeFile(path);
    const format = media.format ?? '';
    const { rgb, width, height, exif, isCutOff } = await decode(path, media);
    const print = printOf(rgb, width, height);
    if (!print) return { problem: 'too plain to tell from other pictures' };
    const isRaw = format in RAW_FRAMES;
    const holdsExif = isRaw || format === 'heic' || format === 'tiff';
    const capture = readCapture(holdsExif ? readUpTo(reader, 0, EXIF_REACH) : (exif ?? Buffer.alloc(0)));
    const info = { media, isRaw, isCutOff, quality: estimateQuality(reader, format), capture };
    return { info, keys: keysOf(print), body: packPrint(print) };
  } catch (error) {
    // A fault of the drive may pass. One of the file will not, so it is remembered.
    if (errorCode(error)) throw error;
    return { problem: reasonOf(error) };
  } finally {
    reader.close();
  }
}
