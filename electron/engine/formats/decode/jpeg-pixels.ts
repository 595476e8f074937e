/**
 * Decodes the usual JPEG straight to a chosen size. That is quicker than sharp, and in the window, where sharp is
 * WebAssembly without vector instructions, several times.
 */
import { compute, putRecord, takeBytes, takeInts } from '../../system/kernels.ts';
import { putScan } from '../jpeg-codes.ts';
import { jpegFrame, jpegSegments } from '../jpeg.ts';
import { bufferReader } from '../reader.ts';
import { plainScans } from './jpeg-scans.ts';

const APP2 = 0xe2;
const PROFILE = 'ICC_PROFILE\0';
/** The first number of each of sRGB's primaries, as a profile states them. */
const SRGB = { rXYZ: 0.436, gXYZ: 0.385, bXYZ: 0.143 };

/** Without a profile, it is taken to be. */
function isSrgb(bytes: Buffer): boolean {
  const segment = [...jpegSegments(bufferReader(bytes))].find(
    ({ type, start }) => type === APP2 && bytes.toString('latin1', start, start + PROFILE.length) === PROFILE,
  );
  if (!segment) return true;
  const profile = bytes.subarray(segment.start + PROFILE.length + 2, segment.end);
  const numberAt = (at: number): number =>
    at >= 0 && at + 4 <= profile.length ? profile.readInt32BE(at) : NaN;
  function firstOf(tag: string): number {
    // The table of tags follows a header of 132 bytes.
    const entry = profile.indexOf(tag, 132, 'latin1');
    return entry < 0 ? NaN : numberAt(numberAt(entry + 4) + 8);
  }
  // With 0 or 1 there, the curve is a plain power, and sRGB's is not.
  return (
    firstOf('rTRC') > 1 &&
    Object.entries(SRGB).every(([tag, expected]) => Math.abs(firstOf(tag) / 65536 - expected) < 0.003)
  );
}

/** Its planes are held whole, at a quarter of its size or more. */
const MOST_PIXELS = 120_000_000;

/** Where the first stored pixel goes in the upright picture, and how far from it those to its right and below it go. */
function stepsOf(
  orientation: number,
  width: number,
  height: number,
): [start: number, right: number, down: number] {
  const across = [2, 3, 6, 7].includes(orientation) ? -1 : 1;
  const down = [3, 4, 7, 8].includes(orientation) ? -width : width;
  const start = (across < 0 ? width - 1 : 0) + (down < 0 ? (height - 1) * width : 0);
  return orientation > 4 ? [start, down, across] : [start, across, down];
}

/** RGB, upright and of this size. Undefined unless it is a whole, sequential JPEG in sRGB or grey. */
export function jpegPixels(bytes: Buffer, width: number, height: number): Uint8Array | undefined {
  const [scan] = plainScans(bytes);
  if (!scan || scan.laterBits !== undefined || scan.width * scan.height > MOST_PIXELS || !isSrgb(bytes))
    return undefined;
  const { orientation = 1 } = jpegFrame(bufferReader(bytes));
  const [columns, rows] = orientation > 4 ? [height, width] : [width, height];
  const side = [2, 4].find((side) => scan.width * side >= 8 * columns && scan.height * side >= 8 * rows) ?? 8;
  const finest = scan.components[0]!;
  return compute((kernels) => {
    const coded = putScan(kernels, scan);
    if (!coded) return undefined;
    const parts = scan.components.map(({ across, down, steps }) => ({
      component: kernels.newComponent(coded, putRecord(...steps), across, down, side),
      across: (((scan.width * side) / 8) * across) / finest.across,
      down: (((scan.height * side) / 8) * down) / finest.down,
    }));
    if (!kernels.decodeScan(coded, putRecord(...parts.map(({ component }) => component)), parts.length))
      return undefined;
    const [brightness, blue = kernels.flatPlane(columns, rows, 128), red = blue] = parts.map(
      ({ component, across, down }) =>
        kernels.resize(takeInts(component, 1)[0]!, across, down, columns, rows),
    );
    return takeBytes(
      kernels.rgbOf(brightness!, blue, red, ...stepsOf(orientation, width, height)),
      3 * width * height,
    );
  });
}
