/** Decodes a picture once, small, into its fingerprint: features to find it by, and a small copy to check it on. */
import { constants, deflateSync, inflateSync } from 'node:zlib';
import type { Sharp } from 'sharp';
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { errorCode, reasonOf, UserError } from '../../base/errors.ts';
import { openPicture } from '../../formats/decode/open-picture.ts';
import { describeFile } from '../../formats/describe.ts';
import { readCapture, type Capture } from '../../formats/exif.ts';
import { FORMATS } from '../../formats/formats.ts';
import { estimateQuality } from '../../formats/jpeg.ts';
import { openReader, readUpTo } from '../../formats/reader.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { overlapOf, type Placement } from './align.ts';
import { featuresOf } from './features.ts';
import { MIRROR_X, MIRROR_Y, render, sample, SWAP, WHOLE, type Area, type Plane } from './plane.ts';

const SIDE = 16;
/** A 16-pixel copy of each picture stays in memory. It rejects most chance candidates at a hundredth of the cost of a real comparison. */
export const SKETCH_BYTES = SIDE * SIDE;
const GRID = 11;

export function sketchOf(picture: Plane): Uint8Array {
  const { values } = render(picture, WHOLE, SIDE, SIDE, 0.6);
  const [darkest, lightest] = [Math.min(...values), Math.max(...values)];
  return Uint8Array.from(values, (value) => (255 * (value - darkest)) / (lightest - darkest || 1));
}

const scratch = [0, 1].map(() => ({
  plane: { width: SIDE, height: SIDE, values: new Float32Array(SKETCH_BYTES) },
  grid: new Float32Array(GRID * GRID),
}));

function gridOf(
  sketches: Uint8Array,
  picture: number,
  turn: number,
  { x, y, width, height }: Area,
  slot: number,
): Float32Array {
  const { plane, grid } = scratch[slot]!;
  const [stepX, stepY] = turn & SWAP ? [SIDE, 1] : [1, SIDE];
  for (let at = 0; at < SKETCH_BYTES; at++) {
    const column = turn & MIRROR_X ? SIDE - 1 - (at % SIDE) : at % SIDE;
    const row = turn & MIRROR_Y ? SIDE - 1 - ((at / SIDE) | 0) : (at / SIDE) | 0;
    plane.values[at] = sketches[picture * SKETCH_BYTES + row * stepY + column * stepX]!;
  }
  for (let row = 0, at = 0; row < GRID; row++) {
    for (let column = 0; column < GRID; column++) {
      grid[at++] = sample(
        plane,
        SIDE * (x + (width * (column + 0.5)) / GRID) - 0.5,
        SIDE * (y + (height * (row + 0.5)) / GRID) - 0.5,
      );
    }
  }
  return grid;
}

/** The correlation of the two sketches' slopes where they overlap. */
export function sketchLikeness(sketches: Uint8Array, a: number, b: number, guess: Placement): number {
  // The margin keeps a border's glow out.
  const overlap = overlapOf(guess, 0.06);
  if (!overlap) return 0;
  const ours = gridOf(sketches, a, 0, overlap.inA, 0);
  const theirs = gridOf(sketches, b, guess.turn, overlap.inB, 1);
  let aa = 1;
  let bb = 1;
  let ab = 0;
  for (let at = 0; at < GRID * (GRID - 1); at++) {
    for (let step = at % GRID === GRID - 1 ? GRID : 1; step <= GRID; step += GRID - 1) {
      const first = ours[at + step]! - ours[at]!;
      const second = theirs[at + step]! - theirs[at]!;
      // Each slope counts about equally, so that neither one strong edge nor a stamp decides.
      const weight = 1 / (25 + first * first + second * second);
      aa += weight * first * first;
      bb += weight * second * second;
      ab += weight * first * second;
    }
  }
  return ab / Math.sqrt(aa * bb);
}

interface PicturePrint {
  /** The small grey copy, upright. */
  width: number;
  height: number;
  grey: Uint8Array;
  /** Blue less grey, then red less grey, around 128: two planes of `COLOUR_SIDE` squared. */
  colours: Uint8Array;
  /** Mostly a few plain tones, as a screenshot or a page is. There, any local change is other content. */
  isGraphic: boolean;
  features: Uint32Array;
  sketch: Uint8Array;
}

export type SmallCopy = Omit<PicturePrint, 'features' | 'sketch'>;

export const COLOUR_SIDE = 12;
/** Square roots of the areas kept. A graphic needs more to tell one line of text from another, and compresses well. */
const GRAPHIC_SIDE = 256;
const PHOTO_SIDE = 112;

/** The size with this shape and an area of `side` squared. A thin strip is thickened. */
function sizeFor(width: number, height: number, side: number): [number, number] {
  const stretch = Math.sqrt(Math.min(16, Math.max(1 / 16, width / height)));
  return [Math.round(side * stretch), Math.round(side / stretch)];
}

export function planeOf({ width, height, grey }: SmallCopy): Plane {
  return { width, height, values: new Float32Array(grey) };
}

function isMostlyPlain({ width, values }: Plane): boolean {
  const plainByTone = new Uint32Array(64);
  for (let at = 0; at < values.length - width - 1; at++) {
    const tone = values[at]!;
    if (Math.abs(tone - values[at + 1]!) + Math.abs(tone - values[at + width]!) < 0.6)
      plainByTone[tone >> 2]!++;
  }
  const commonest = plainByTone.sort().slice(-3);
  return commonest.reduce((sum, count) => sum + count) > 0.3 * values.length;
}

function toneRange({ values }: Plane): number {
  let darkest = 255,
    lightest = 0;
  for (let at = 0; at < values.length; at++) {
    darkest = Math.min(darkest, values[at]!);
    lightest = Math.max(lightest, values[at]!);
  }
  return lightest - darkest;
}

const toBytes = (values: Float32Array): Uint8Array => new Uint8Array(new Uint8ClampedArray(values).buffer);

/** From RGB pixels of about `sizeFor(GRAPHIC_SIDE)`. Undefined for a picture too plain to be told from others. */
function printOf(rgb: Uint8Array, width: number, height: number): PicturePrint | undefined {
  const full: Plane = { width, height, values: new Float32Array(width * height) };
  const colourSums = new Float32Array(2 * COLOUR_SIDE ** 2);
  for (let y = 0, at = 0; y < height; y++) {
    const row = Math.floor((y * COLOUR_SIDE) / height) * COLOUR_SIDE;
    for (let x = 0; x < width; x++, at++) {
      const grey = (full.values[at] =
        0.299 * rgb[3 * at]! + 0.587 * rgb[3 * at + 1]! + 0.114 * rgb[3 * at + 2]!);
      const cell = row + Math.floor((x * COLOUR_SIDE) / width);
      colourSums[cell]! += rgb[3 * at + 2]! - grey;
      colourSums[COLOUR_SIDE ** 2 + cell]! += rgb[3 * at]! - grey;
    }
  }
  const small = render(full, WHOLE, ...sizeFor(width, height, PHOTO_SIDE), 0.5);
  if (toneRange(small) < 8) return undefined;
  const isGraphic = isMostlyPlain(full);
  const kept = isGraphic ? full : small;
  const colours = toBytes(colourSums.map((sum) => 128 + (sum * COLOUR_SIDE ** 2) / (2 * width * height)));
  return {
    width: kept.width,
    height: kept.height,
    grey: toBytes(kept.values),
    colours,
    isGraphic,
    features: featuresOf(small),
    sketch: sketchOf(small),
  };
}

/** What the index keeps of every picture. */
export function keysOf({ sketch, features }: Pick<PicturePrint, 'sketch' | 'features'>): Uint8Array {
  return Buffer.concat([sketch, new Uint8Array(features.buffer)]);
}

/** The rest of a print. Each pixel is stored less the one before it, which deflates well. */
export function packPrint({ width, height, grey, colours, isGraphic }: SmallCopy): Uint8Array {
  const steps = new Uint8Array(grey.length);
  for (let at = 0; at < grey.length; at++) steps[at] = grey[at]! - (grey[at - 1] ?? 0);
  const head = Uint8Array.of(width & 255, width >> 8, height & 255, height >> 8, Number(isGraphic));
  return deflateSync(Buffer.concat([head, colours, steps]), { strategy: constants.Z_RLE });
}

export function unpackPrint(body: Uint8Array): SmallCopy {
  const bytes = inflateSync(body);
  const greyAt = 5 + 2 * COLOUR_SIDE ** 2;
  const grey = bytes.subarray(greyAt);
  for (let at = 1; at < grey.length; at++) grey[at]! += grey[at - 1]!;
  return {
    width: bytes.readUInt16LE(0),
    height: bytes.readUInt16LE(2),
    isGraphic: bytes[4] === 1,
    colours: bytes.subarray(5, greyAt),
    grey,
  };
}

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
  if (Math.min(across, down) < 32) throw new UserError(reason('too-little-picture'));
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
      throw new UserError(reason('picture-undecodable'), { cause });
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
    if (!print) return { problem: reason('picture-too-plain') };
    const isRaw = FORMATS[format]?.decode === 'raw';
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

declare module '../../formats/decode/decoder.ts' {
  interface DecodeJobs {
    print: typeof printPicture;
  }
}
