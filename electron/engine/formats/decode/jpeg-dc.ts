/**
 * A JPEG at an eighth of its size, from each block's first coefficient, which is the block's mean. That is quicker than
 * libjpeg, and costs the window no more than the terminal.
 */
import type { Plane } from '../../system/kernels.ts';
import { blockMeans } from '../jpeg-codes.ts';
import { plainScans } from './jpeg-scans.ts';

/**
 * The brightness of each block of 8 by 8 pixels, as stored and not upright. Whole blocks reach past the picture's right
 * and lower edge. Undefined unless it is a whole JPEG with Huffman codes, in YCbCr or grey.
 */
export function jpegMeans(bytes: Buffer): Plane | undefined {
  const scans = plainScans(bytes).map((scan) => {
    const { across, down, steps } = scan.components[0]!;
    return { ...scan, across, down, step: (steps[0]! / 8) * 2 ** (scan.laterBits ?? 0) };
  });
  return scans.length > 0 ? blockMeans(scans) : undefined;
}
