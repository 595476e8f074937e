/** TIFF and the camera RAW formats: which one a file is, and its size. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import type { Frame } from './exif.ts';
import { isoBoxes } from './iso-boxes.ts';
import { jpegFrame } from './jpeg.ts';
import { findPart, slice, type Reader } from './reader.ts';
import {
  chainedDirectories,
  firstDirectory,
  TAG,
  tiffDirectories,
  type Directory,
} from './tiff-directories.ts';

function directoryFrame(directory: Directory): Frame {
  return {
    width: directory.number(TAG.width) ?? 0,
    height: directory.number(TAG.height) ?? 0,
    orientation: directory.number(TAG.orientation),
  };
}

export function tiffFrame(reader: Reader): Frame {
  return directoryFrame(firstDirectory(reader));
}

/** The bits for a reduced copy, a mask, a depth map and a gain map. */
const NO_PAGE = 0b101101;
const OLD_REDUCED = 2;

/** The real pages, each with its place in the chain of directories. The first directory, if there is none. */
export function tiffPages(reader: Reader): (Frame & { index: number; directory: Directory })[] {
  const pages = [];
  let index = 0;
  try {
    for (const directory of chainedDirectories(reader)) {
      const frame = directoryFrame(directory);
      const isExtra =
        (directory.number(TAG.subfileType) ?? 0) & NO_PAGE ||
        directory.number(TAG.oldSubfileType) === OLD_REDUCED;
      if (!isExtra && frame.width > 0) pages.push({ ...frame, index, directory });
      index++;
    }
  } catch {
    // The pages before a damaged directory still count.
  }
  return pages.length > 0 ? pages : [{ ...tiffFrame(reader), index: 0, directory: firstDirectory(reader) }];
}

/** Whether the pixels of any directory reach past the end of the file. */
export function tiffEndsEarly(reader: Reader): boolean {
  for (const directory of tiffDirectories(reader)) {
    for (const [offsets, counts] of [
      [TAG.stripOffsets, TAG.stripByteCounts],
      [TAG.tileOffsets, TAG.tileByteCounts],
    ] as const) {
      const lengths = directory.numbers(counts);
      if (directory.numbers(offsets).some((start, at) => start + (lengths[at] ?? 0) > reader.size))
        return true;
    }
  }
  return false;
}

/** These formats are plain TIFF to a signature: only the maker, and sensor data inside, tell them apart. */
const FORMAT_BY_MAKER = Object.entries({
  nef: /^nikon/i,
  arw: /^sony/i,
  pef: /^(pentax|ricoh)/i,
  srw: /^samsung/i,
  erf: /epson/i,
  dcr: /kodak/i,
  '3fr': /^hasselblad/i,
  mef: /^mamiya/i,
  mos: /^leaf/i,
});
export const MAKER_FORMATS = FORMAT_BY_MAKER.map(([format]) => format);
const SENSOR_PHOTOMETRICS = [32803, 34892];
const SENSOR_COMPRESSIONS = [32767, 32769, 32770, 32772, 34713, 65000, 65535];

function holdsSensorData(directory: Directory): boolean {
  return (
    SENSOR_PHOTOMETRICS.includes(directory.number(TAG.photometric) ?? 0) ||
    SENSOR_COMPRESSIONS.includes(directory.number(TAG.compression) ?? 0)
  );
}

export function sensorDirectory(reader: Reader): Directory | undefined {
  for (const directory of tiffDirectories(reader)) if (holdsSensorData(directory)) return directory;
  return undefined;
}

/** The RAW format that a file with a TIFF signature really is, or `tiff`. */
export function tiffFormat(reader: Reader): string {
  try {
    const first = firstDirectory(reader);
    if (first.locate(TAG.dngVersion)) return 'dng';
    const maker = first.text(TAG.make);
    const format = FORMAT_BY_MAKER.find(([, pattern]) => pattern.test(maker))?.[0];
    return format && sensorDirectory(reader) ? format : 'tiff';
  } catch {
    // The damage is reported when the size is read.
    return 'tiff';
  }
}

/** The first directory of a RAW file is often a thumbnail, but it is the one with the orientation. */
export function sensorFrame(reader: Reader): Frame {
  const first = firstDirectory(reader);
  const sensor = sensorDirectory(reader) ?? first;
  const whole = directoryFrame(sensor);
  const [width = whole.width, height = whole.height] = sensor.numbers(TAG.defaultCropSize, 2).map(Math.round);
  return { width, height, orientation: first.number(TAG.orientation) };
}

export function panasonicFrame(reader: Reader): Frame {
  const first = firstDirectory(reader);
  const [top = 0, left = 0, bottom = 0, right = 0] = [4, 5, 6, 7].map((tag) => first.number(tag));
  return { width: right - left, height: bottom - top, orientation: first.number(TAG.orientation) };
}

/** Canon keeps an ordinary TIFF directory in a `CMT1` box, behind a 16-byte identifier. */
export function cr3Frame(reader: Reader): Frame {
  const moov = findPart(isoBoxes(reader), 'moov');
  const canon = moov && findPart(isoBoxes(reader, moov.start, moov.end), 'uuid');
  const tags = canon && findPart(isoBoxes(reader, canon.start + 16, canon.end), 'CMT1');
  if (!tags) throw new UserError(reason('header-without-size'));
  return tiffFrame(slice(reader, tags.start, tags.end - tags.start));
}

export function fujiFrame(reader: Reader): Frame {
  const CROPPED_SIZE = 0x111;
  const places = reader.read(84, 16);
  const { orientation } = jpegFrame(slice(reader, places.readUInt32BE(0), places.readUInt32BE(4)));
  const records = slice(reader, places.readUInt32BE(8), places.readUInt32BE(12));
  for (let at = 4; ; at += 4 + records.read(at + 2, 2).readUInt16BE()) {
    if (records.read(at, 2).readUInt16BE() !== CROPPED_SIZE) continue;
    const size = records.read(at + 4, 4);
    return { width: size.readUInt16BE(2), height: size.readUInt16BE(0), orientation };
  }
}
