/** The first look: a picture is decoded as cheaply as it can be, into features to find it by and a small copy to align. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { errorCode, reasonOf, UserError } from '../../base/errors.ts';
import { jpegMeans } from '../../formats/decode/jpeg-dc.ts';
import { openPicture } from '../../formats/decode/open-picture.ts';
import { pageCount } from '../../formats/decode/pages.ts';
import { undecodableReason } from '../../formats/decode/undecodable.ts';
import { describeFile } from '../../formats/describe.ts';
import { readCapture, type Capture } from '../../formats/exif.ts';
import { FORMATS } from '../../formats/formats.ts';
import { estimateQuality, jpegFrame } from '../../formats/jpeg.ts';
import { openReader, readUpTo, type Reader } from '../../formats/reader.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { encodingOf, type Encoding } from './encoding.ts';
import { featuresOf } from './features.ts';
import { decodePixels, flattened, isTransparent, MOST_JPEG_BYTES, plainJpegPixels } from './pixels.ts';
import {
  greyOf,
  MIRROR_X,
  MIRROR_Y,
  plainShare,
  render,
  SWAP,
  turnPlane,
  WHOLE,
  type Area,
  type Plane,
} from './plane.ts';
import { BACKGROUNDS, packSmall } from './small-copy.ts';

export interface PictureFacts extends Encoding {
  media: MediaInfo;
  /** The small copy's width over its height. */
  shape: number;
  isRaw?: true;
  /** Of a picture that is cut off: the part that is left. */
  remains?: Area;
  /** Mostly a few plain tones, as a screenshot or a page is. */
  isPlain?: true;
  /** The first look may have been at an embedded thumbnail. */
  byThumbnail?: true;
  /** If it has more than one frame or page. */
  pages?: number;
  quality?: number | undefined;
  capture?: Capture | undefined;
}

/** The root of a small copy's area. */
const SMALL_SIDE = 144;

/** A thin strip is thickened. */
export function smallCopyOf(plane: Plane, area = WHOLE): Plane {
  const stretch = Math.sqrt(
    Math.min(16, Math.max(1 / 16, (area.width * plane.width) / (area.height * plane.height))),
  );
  return render(plane, area, Math.round(SMALL_SIDE * stretch), Math.round(SMALL_SIDE / stretch), 0.55);
}

/** For EXIF orientations 1 to 8. */
const UPRIGHT = [
  0,
  MIRROR_X,
  MIRROR_X | MIRROR_Y,
  MIRROR_Y,
  SWAP,
  SWAP | MIRROR_X,
  SWAP | MIRROR_X | MIRROR_Y,
  SWAP | MIRROR_Y,
];

/** Undefined unless an eighth of its size is enough, and it is a plain, whole JPEG. */
function fromJpegMeans(reader: Reader, { width = 0, height = 0 }: MediaInfo): Plane | undefined {
  if (width * height < (8 * SMALL_SIDE) ** 2 || reader.size > MOST_JPEG_BYTES) return undefined;
  const means = jpegMeans(reader.read(0, reader.size));
  if (!means) return undefined;
  const area = { x: 0, y: 0, width: width / 8 / means.width, height: height / 8 / means.height };
  const turn = UPRIGHT[(jpegFrame(reader).orientation ?? 1) - 1] ?? 0;
  if (turn & SWAP) Object.assign(area, { width: height / 8 / means.width, height: width / 8 / means.height });
  return turnPlane(smallCopyOf(means, area), turn);
}

/** In pixels, at the most in a usual JPEG. */
const BLOCK_ROW = 16;

/** What is left beside the blank band where a cut-off picture's data ended. That may lie at any side once it is upright. */
function withoutBlank({ width, height, values }: Plane, media: MediaInfo): Area {
  // The last row of blocks is only partly there, and shrinking smears it.
  const ragged = Math.max(4, 2 + Math.ceil((BLOCK_ROW * width) / (media.width ?? width)));
  const blankLines = (first: number, next: number, along: number, length: number, most: number): number => {
    const isBlank = (line: number): boolean =>
      Array.from({ length }, (_, at) => values[first + line * next + at * along]! - values[first]!).every(
        (step) => Math.abs(step) < 2,
      );
    let lines = 0;
    while (lines < most && isBlank(lines)) lines++;
    return lines > 0 ? lines + ragged : 0;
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
  return { x: left / width, y: top / height, width: across / width, height: down / height };
}

/** An embedded thumbnail this long serves instead of the picture. */
const LEAST_SIDE = 240;
const DECODED_SIDE = 256;

/** One plane, or for a transparent picture one on each background. */
async function decode(path: string, media: MediaInfo): Promise<{ planes: Plane[]; remains?: Area }> {
  async function greys(failOn: 'truncated' | 'none'): Promise<Plane[]> {
    try {
      const pixels =
        plainJpegPixels(path, media, DECODED_SIDE, true) ??
        (await decodePixels(await openPicture(path, LEAST_SIDE, failOn), media, DECODED_SIDE, true));
      return BACKGROUNDS.slice(0, isTransparent(pixels) ? 2 : 1).map((background) =>
        greyOf(flattened(pixels, background), pixels.width, pixels.height),
      );
    } catch (cause) {
      throw errorCode(cause) ? cause : new UserError(undecodableReason(path, cause), { cause });
    }
  }
  try {
    return { planes: (await greys('truncated')).map((plane) => smallCopyOf(plane)) };
  } catch (error) {
    if (reasonOf(error) !== reason('file-damaged')) throw error;
    const [rest] = await greys('none');
    const remains = withoutBlank(rest!, media);
    return { planes: [smallCopyOf(rest!, remains)], remains };
  }
}

function toneRange({ values }: Plane): number {
  let darkest = 255;
  let lightest = 0;
  for (let at = 0; at < values.length; at++) {
    darkest = Math.min(darkest, values[at]!);
    lightest = Math.max(lightest, values[at]!);
  }
  return lightest - darkest;
}

/** EXIF lies near the start, except in some HEIC files. */
const EXIF_REACH = { near: 256 * 1024, far: 16 * 1024 * 1024 };

async function captureOf(path: string, reader: Reader, format: string): Promise<Capture | undefined> {
  if (format === 'jpeg') return readCapture(readUpTo(reader, 0, EXIF_REACH.near));
  if (FORMATS[format]?.decode === 'raw' || format === 'heic' || format === 'tiff')
    return readCapture(readUpTo(reader, 0, EXIF_REACH.far));
  if (!['png', 'webp', 'avif'].includes(format)) return undefined;
  const { exif } = await (await openPicture(path, LEAST_SIDE)).metadata();
  return exif && readCapture(exif);
}

export async function printPicture({ path }: { path: string }): Promise<NewFact<PictureFacts>> {
  const reader = openReader(path, Infinity);
  try {
    const { info: media } = await describeFile(path);
    const format = media.format ?? '';
    const means = format === 'jpeg' ? fromJpegMeans(reader, media) : undefined;
    const { planes, remains } = means ? { planes: [means], remains: undefined } : await decode(path, media);
    const telling = planes.filter((plane) => toneRange(plane) >= 8);
    if (!telling[0]) return { problem: reason('picture-too-plain') };
    const pages = await pageCount(reader, format);
    const capture = await captureOf(path, reader, format);
    const info: PictureFacts = {
      media,
      shape: Number((telling[0].width / telling[0].height).toFixed(3)),
      ...(FORMATS[format]?.decode === 'raw' && { isRaw: true }),
      ...(remains && { remains }),
      ...(plainShare(telling[0], 1) > 0.35 && { isPlain: true }),
      ...(format === 'heic' && { byThumbnail: true }),
      ...(pages > 1 && { pages }),
      quality: estimateQuality(reader, format),
      capture,
      ...encodingOf(reader, format, capture !== undefined),
    };
    const keys = Buffer.concat(telling.map((plane) => new Uint8Array(featuresOf(plane).buffer)));
    return { info, keys, body: packSmall(planes) };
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
