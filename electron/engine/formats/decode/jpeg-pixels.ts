/**
 * Decodes the usual JPEG straight to a chosen size. That is quicker than sharp, above all in the window, where each
 * decoder would first have to start sharp's WebAssembly.
 */
import { compute, putRecord, takeBytes, takeInts } from '../../system/kernels.ts';
import { putScan } from '../jpeg-codes.ts';
import { jpegFrame, jpegSegments } from '../jpeg.ts';
import { bufferReader } from '../reader.ts';
import { convertToSrgb, readColourProfile } from './colour-profile.ts';
import { plainScans } from './jpeg-scans.ts';

const APP2 = 0xe2;
const PROFILE = 'ICC_PROFILE\0';

/** The first piece, which is all of a usual one. */
function profileIn(bytes: Buffer): Buffer | undefined {
  const segment = [...jpegSegments(bufferReader(bytes))].find(
    ({ type, start }) => type === APP2 && bytes.toString('latin1', start, start + PROFILE.length) === PROFILE,
  );
  return segment && bytes.subarray(segment.start + PROFILE.length + 2, segment.end);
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

/** sRGB, upright and of this size. Undefined unless it is a whole, sequential JPEG with no colour profile or a usual one. */
export function jpegPixels(bytes: Buffer, width: number, height: number): Uint8Array | undefined {
  const [scan] = plainScans(bytes);
  if (!scan || scan.laterBits !== undefined || scan.width * scan.height > MOST_PIXELS) return undefined;
  const embedded = profileIn(bytes);
  const profile = embedded && scan.components.length === 3 ? readColourProfile(embedded) : undefined;
  if (embedded && !profile) return undefined;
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
    const rgb = kernels.rgbOf(brightness!, blue, red, ...stepsOf(orientation, width, height));
    if (profile) convertToSrgb(kernels, rgb, width * height, profile);
    return takeBytes(rgb, 3 * width * height);
  });
}
