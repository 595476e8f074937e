/** Tells an enlarged copy from a real original: enlarging adds pixels, but no detail finer than the source had. */
import { openPicture } from '../../formats/decode/open-picture.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { tracesOf, type Traces } from './traces.ts';

export interface Spectrum {
  /** The pixels that it was measured on. */
  pixels: number;
  /** Mean power, from one cycle in `LENGTH` pixels up to one in two. */
  power: number[];
}

export const LEAST_ENLARGEMENT = 1.15;

const LENGTH = 128;
const BINS = LENGTH / 2;
const RUNS_PER_SIDE = 26;

const TURNS = Float32Array.from({ length: LENGTH }, (_, at) => Math.cos((2 * Math.PI * at) / LENGTH));

/** Welch's method, on the green of runs of pixels across and down at places spread over the picture. */
export function spectrumOf(rgb: Uint8Array, width: number, height: number): Spectrum {
  const power = new Array<number>(BINS).fill(0);
  const run = new Float32Array(LENGTH);
  for (let index = 0; index < RUNS_PER_SIDE ** 2 && Math.min(width, height) > LENGTH; index++) {
    const isAcross = index % 2 === 0;
    const [x, y] = [(index * 0.618034) % 1, (index + 0.5) / RUNS_PER_SIDE ** 2];
    const start =
      Math.floor(y * (height - (isAcross ? 0 : LENGTH))) * width +
      Math.floor(x * (width - (isAcross ? LENGTH : 0)));
    const step = isAcross ? 1 : width;
    // Differences of neighbours, or the strong slow changes would leak into every bin.
    for (let at = 1; at < LENGTH; at++)
      run[at] =
        (rgb[3 * (start + at * step) + 1]! - rgb[3 * (start + (at - 1) * step) + 1]!) * (1 - TURNS[at]!);
    for (let bin = 1; bin <= BINS; bin++) {
      let real = 0,
        imaginary = 0;
      for (let at = 1; at < LENGTH; at++) {
        real += run[at]! * TURNS[(bin * at) % LENGTH]!;
        imaginary += run[at]! * TURNS[(bin * at + LENGTH / 4) % LENGTH]!;
      }
      power[bin - 1]! += (real * real + imaginary * imaginary) / (1 - TURNS[bin]!);
    }
  }
  return { pixels: width * height, power: power.map((value) => Number(value.toPrecision(3))) };
}

/** The mean of power times frequency squared, which is about level in a sharp photo. Limits are shares of the finest detail. */
export function band({ power }: Spectrum, from: number, to: number): number {
  const bins = power
    .map((value, at) => value * (at + 1) ** 2)
    .slice(Math.max(0, Math.round(from * BINS) - 1), Math.round(to * BINS));
  return bins.reduce((sum, value) => sum + value, 0) / bins.length;
}

/** `ratio` is how many times as many pixels the large one spends on a side of the same scene. */
export function isEnlargedFrom(large: Spectrum, small: Spectrum, ratio: number): boolean {
  if (ratio < LEAST_ENLARGEMENT || ratio > 10) return false;
  const ofLarge = (from: number, to: number): number => band(large, from / ratio, Math.min(1, to / ratio));
  const beyond = ofLarge(1.1, 1.6) / ofLarge(0.4, 0.7);
  // Shrinking and enlarging both dull the finest detail, so whichever has less of it was made from the other.
  // On the benchmark's tuning photos, enlargements kept at most 0.71 and originals at least 1.13.
  const kept = ofLarge(0.75, 0.95) / ofLarge(0.25, 0.5) / (band(small, 0.75, 0.95) / band(small, 0.25, 0.5));
  return beyond < 0.6 && kept < 0.85;
}

const LONGEST_SIDE = 6000;

/** Needs the picture at its full size, so it is asked only of copies whose order is in doubt. `steps` are those of its `Encoding`. */
export async function measureSpectrum({
  path,
  steps = [],
}: {
  path: string;
  steps?: number[] | undefined;
}): Promise<NewFact<Spectrum & Traces>> {
  const picture = await openPicture(path, LONGEST_SIDE);
  const { orientation = 1 } = await picture.metadata();
  picture.resize(LONGEST_SIDE, LONGEST_SIDE, {
    fit: 'inside',
    withoutEnlargement: true,
    fastShrinkOnLoad: false,
  });
  const { data, info } = await picture
    .flatten({ background: 'white' })
    .toColourspace('srgb')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return {
    info: {
      ...spectrumOf(data, info.width, info.height),
      ...tracesOf(data, info.width, info.height, steps, orientation > 4),
    },
  };
}

declare module '../../formats/decode/decoder.ts' {
  interface DecodeJobs {
    spectrum: typeof measureSpectrum;
  }
}
