/** What a picture's headers tell of who encoded it. Tools copy the camera's EXIF, but they encode in ways of their own. */
import { jpegSegments } from '../../formats/jpeg.ts';
import { bufferReader, readUpTo, textAt, type Reader } from '../../formats/reader.ts';
import { exifDirectories } from '../../formats/tiff-directories.ts';

export interface Encoding {
  /** `surely` with tables and a layout that are a camera's alone. `likely` where nothing speaks against it. */
  byCamera?: 'surely' | 'likely';
  isCmyk?: true;
  /** A JPEG's first `STEPS` quantisation steps of brightness, in zigzag order. */
  steps?: number[];
}

/** The first six diagonals. Finer frequencies are mostly zero. */
export const STEPS = 21;
/** Those of annex K of the JPEG standard, which libjpeg scales for its quality. */
const STANDARD = [16, 11, 12, 14, 12, 10, 16, 14, 13, 14, 18, 17, 16, 19, 24, 40, 26, 24, 22, 22, 24];
/** How many codes of each length the standard's first Huffman table has. A camera has no time to fit its own. */
const STANDARD_CODES = Buffer.of(0, 0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0);

const MARKER = {
  baseline: 0xc0,
  progressive: 0xc2,
  huffman: 0xc4,
  scan: 0xda,
  steps: 0xdb,
  jfif: 0xe0,
  exif: 0xe1,
};
const TAG = { software: 305, makerNote: 37500, width: 40962, height: 40963 };
/** Cameras put their firmware's version in the same tag, so only known names count. */
const EDITORS =
  /photoshop|lightroom|gimp|magick|paint|snapseed|picasa|affinity|pixelmator|darktable|rawtherapee|capture one|luminar|acdsee|irfanview|xnview|faststone|photoscape|picsart|vsco|instagram|editor/i;

function isLibjpegs(steps: number[]): boolean {
  return Array.from({ length: 100 }, (_, at) => at + 1).some((quality) => {
    const scale = quality < 50 ? Math.floor(5000 / quality) : 200 - 2 * quality;
    return STANDARD.every(
      (step, at) => steps[at] === Math.min(255, Math.max(1, Math.floor((step * scale + 50) / 100))),
    );
  });
}

function readExif(tiff: Buffer): { isEdited: boolean; hasMakerNote: boolean; pixels: number } | undefined {
  try {
    const [main, exif] = exifDirectories(bufferReader(tiff));
    return {
      isEdited: EDITORS.test(main.text(TAG.software)),
      hasMakerNote: exif?.locate(TAG.makerNote) !== undefined,
      pixels: (exif?.number(TAG.width) ?? 0) * (exif?.number(TAG.height) ?? 0),
    };
  } catch {
    // Damaged EXIF says nothing.
    return undefined;
  }
}

/** `hasCapture` is whether its EXIF tells when it was taken. */
export function encodingOf(reader: Reader, format: string, hasCapture: boolean): Encoding {
  if (format === 'heic') return hasCapture ? { byCamera: 'likely' } : {};
  if (format !== 'jpeg') return {};
  let exif: ReturnType<typeof readExif>;
  let steps: number[] | undefined;
  let [isBaseline, hasStandardCodes, startsAsJfif] = [false, false, false];
  let [pixels, channels] = [0, 0];
  for (const { type, start, end } of jpegSegments(reader)) {
    if (type === MARKER.scan) break;
    const head = (): Buffer => readUpTo(reader, start, 1 + STEPS);
    if (type === MARKER.jfif && !exif) startsAsJfif = true;
    else if (type === MARKER.exif && textAt(reader, start, 4) === 'Exif')
      exif ??= readExif(readUpTo(reader, start, end - start).subarray(6));
    else if (type === MARKER.steps && head()[0] === 0) steps ??= [...head().subarray(1)];
    else if (type === MARKER.huffman) hasStandardCodes ||= head().includes(STANDARD_CODES);
    else if (type >= MARKER.baseline && type <= MARKER.progressive && head().length > 5) {
      isBaseline = type === MARKER.baseline;
      pixels = head().readUInt16BE(1) * head().readUInt16BE(3);
      channels = head()[5]!;
    }
  }
  const encoding: Encoding = { ...(steps && { steps }), ...(channels === 4 && { isCmyk: true }) };
  if (!hasCapture || !exif || !steps || exif.isEdited || !isBaseline || channels !== 3) return encoding;
  // It was cropped or resized by a tool that left the EXIF as it was.
  if (exif.pixels > 0 && exif.pixels !== pixels) return encoding;
  // Many phones use libjpeg's tables too, but without the other habits of a program.
  if (isLibjpegs(steps))
    return startsAsJfif || !hasStandardCodes ? encoding : { ...encoding, byCamera: 'likely' };
  if (!startsAsJfif) return { ...encoding, byCamera: 'surely' };
  return exif.hasMakerNote ? { ...encoding, byCamera: 'likely' } : encoding;
}
