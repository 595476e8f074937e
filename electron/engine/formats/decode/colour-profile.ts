/** The usual ICC profile, such as Display P3 or Adobe RGB: a curve for each band, and three primaries. */
import { chain, invert, type Homography as Matrix } from '../../../../shared/homography.ts';
import { put, type Address, type Kernels } from '../../system/kernels.ts';

export interface ColourProfile {
  /** For each band, the light of each of its 256 levels, from 0 to 1. */
  curves: Float32Array;
  /** From those to the light of sRGB's bands. */
  toSrgb: Matrix;
}

/** From sRGB's light to XYZ under D50, in which profiles state their primaries. */
const SRGB: Matrix = [0.43607, 0.38515, 0.14307, 0.22249, 0.71687, 0.06061, 0.01392, 0.09708, 0.7141];

const lightOfSrgb = (tone: number): number =>
  tone <= 0.04045 ? tone / 12.92 : ((tone + 0.055) / 1.055) ** 2.4;

const numberAt = (tag: Buffer, at: number): number => tag.readInt32BE(at) / 65536;

function curveOf(tag: Buffer): (tone: number) => number {
  if (tag.toString('latin1', 0, 4) === 'curv') {
    const count = tag.readUInt32BE(8);
    const entry = (index: number): number => tag.readUInt16BE(12 + 2 * Math.min(index, count - 1));
    if (count < 2) return (tone) => (count === 0 ? tone : tone ** (entry(0) / 256));
    return (tone) => {
      const place = tone * (count - 1);
      const below = Math.floor(place);
      return (entry(below) + (place - below) * (entry(below + 1) - entry(below))) / 65535;
    };
  }
  // Of the parametric curves: a plain power, or a power with a straight foot.
  const count = tag.toString('latin1', 0, 4) === 'para' ? [1, 0, 0, 5, 7][tag.readUInt16BE(8)] : 0;
  if (!count) throw new RangeError('another kind of curve');
  const [g = 1, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = Array.from({ length: count }, (_, index) =>
    numberAt(tag, 12 + 4 * index),
  );
  return (tone) => (tone >= d ? (a * tone + b) ** g + e : c * tone + f);
}

/** Undefined if it is of another kind, or broken. */
export function readColourProfile(bytes: Buffer): ColourProfile | undefined {
  try {
    const tags = new Map<string, Buffer>();
    for (let at = 132, left = bytes.readUInt32BE(128); left > 0; left--, at += 12)
      tags.set(bytes.toString('latin1', at, at + 4), bytes.subarray(bytes.readUInt32BE(at + 4)));
    // Where there are look-up tables too, those count.
    if (bytes.toString('latin1', 16, 24) !== 'RGB XYZ ' || tags.has('A2B0')) return undefined;
    const tagsOf = (ending: string): Buffer[] =>
      [...'rgb'].map((band) => tags.get(band + ending) ?? Buffer.alloc(0));
    const primaries = [8, 12, 16].flatMap((at) => tagsOf('XYZ').map((tag) => numberAt(tag, at))) as Matrix;
    const curves = tagsOf('TRC').map(curveOf);
    return {
      curves: new Float32Array(3 * 256).map((_, at) => curves[at >> 8]!((at & 255) / 255)),
      toSrgb: chain(invert(SRGB), primaries),
    };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Steps of light. The darkest level of sRGB is five of them. */
const STEPS = 16_384;
let levelsOfLight: Uint8Array | undefined;

function levelsOf(): Uint8Array {
  const levels = new Uint8Array(STEPS + 1);
  for (let level = 1; level < 256; level++)
    levels.fill(level, Math.ceil(STEPS * lightOfSrgb((level - 0.5) / 255)));
  return levels;
}

/** Converts so many pixels in the kernels' memory to sRGB, in place. */
export function convertToSrgb(
  kernels: Kernels,
  rgb: Address,
  pixels: number,
  { curves, toSrgb }: ColourProfile,
): void {
  levelsOfLight ??= levelsOf();
  kernels.convertColours(rgb, pixels, put(curves), put(Float32Array.from(toSrgb)), put(levelsOfLight), STEPS);
}
