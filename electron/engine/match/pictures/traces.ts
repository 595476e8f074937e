/**
 * Traces of an earlier JPEG. Compression rounds each frequency of a block to a multiple of a step, and saving it again
 * more finely keeps those multiples: their histogram has a gap and then a peak, where a first save's only falls.
 */
import { STEPS } from './encoding.ts';
import { quantile } from './plane.ts';

export interface Traces {
  /** For each frequency, in zigzag order: the earlier step, or 0 where none shows. */
  earlier: number[];
}

/** Across and down. */
const ZIGZAG = Array.from({ length: 6 }, (_, sum) =>
  Array.from({ length: sum + 1 }, (_, at): [number, number] => (sum % 2 ? [sum - at, at] : [at, sum - at])),
).flat();
const TRANSPOSED = ZIGZAG.map(([u, v]) => ZIGZAG.findIndex(([x, y]) => x === v && y === u));
/** The eight cosines of a block, one after the other. */
export const WAVES = Float32Array.from(
  { length: 64 },
  (_, at) => Math.cos(((2 * (at % 8) + 1) * (at >> 3) * Math.PI) / 16) * (at < 8 ? Math.SQRT1_2 / 2 : 0.5),
);
const BINS = 64;
/** About this many blocks are measured, in rows from all over. */
const BLOCKS = 6000;

function histogramsOf(rgb: Uint8Array, width: number, height: number, steps: number[]): Uint32Array[] {
  const histograms = ZIGZAG.map(() => new Uint32Array(BINS));
  const rows = new Float32Array(48);
  const stride = 8 * Math.ceil((width * height) / 64 / BLOCKS);
  for (let top = 0; top + 8 <= height; top += stride) {
    for (let left = 0; left + 8 <= width; left += 8) {
      rows.fill(0);
      for (let pixel = 0; pixel < 64; pixel++) {
        const at = 3 * ((top + (pixel >> 3)) * width + left + (pixel & 7));
        const tone = 0.299 * rgb[at]! + 0.587 * rgb[at + 1]! + 0.114 * rgb[at + 2]!;
        for (let wave = 0; wave < 48; wave += 8)
          rows[wave + (pixel >> 3)]! += tone * WAVES[wave + (pixel & 7)]!;
      }
      for (let index = 1; index < STEPS; index++) {
        const wave = ZIGZAG[index]!;
        let sum = 0;
        for (let y = 0; y < 8; y++) sum += rows[8 * wave[0] + y]! * WAVES[8 * wave[1] + y]!;
        const bin = Math.round(Math.abs(sum) / (steps[index] ?? 1));
        if (bin < BINS) histograms[index]![bin]!++;
      }
    }
  }
  return histograms;
}

/** The first peak that rises above the gap before it by more than chance would, or 0. */
function firstPeak(counts: Uint32Array): number {
  let gap = counts[1]!;
  for (let bin = 2; bin < BINS - 1; bin++) {
    const [before, count, after] = [counts[bin - 1]!, counts[bin]!, counts[bin + 1]!];
    if (count >= after && count > 1.15 * gap + 4 * Math.sqrt(count + gap))
      return bin + (after - before) / (before + count + after);
    gap = Math.min(gap, count);
  }
  return 0;
}

/** `rgb` is upright. `steps` are the file's own, if it is a JPEG, and `isTurned` if it is stored on its side. */
export function tracesOf(
  rgb: Uint8Array,
  width: number,
  height: number,
  steps: number[],
  isTurned: boolean,
): Traces {
  const own = isTurned ? TRANSPOSED.map((index) => steps[index] ?? 1) : steps;
  const earlier = histogramsOf(rgb, width, height, own).map((counts, index) =>
    Number((firstPeak(counts) * (own[index] ?? 1)).toFixed(1)),
  );
  return { earlier };
}

const FEWEST_TRACES = 3;

const STRETCH = { most: 1.5, error: 1.08 };

/**
 * Whether the earlier JPEG had these steps. `brightening` is how many times as bright the picture has become, which stretches
 * them all alike. Only a stretch that fits it counts, since most programs' tables are multiples of one another.
 */
export function isSavedFrom({ earlier }: Traces, steps: number[], brightening: number): boolean {
  const least = Math.min(1, brightening) / STRETCH.error;
  // What turns white gets no brighter, so a lightened picture may be stretched by more than it shows.
  const most = brightening > 1 ? STRETCH.most : STRETCH.error;
  // Either may have been turned.
  return [steps, TRANSPOSED.map((index) => steps[index]!)].some((source) => {
    const seen = earlier.flatMap((step, index) => (step > 0 ? [[step, source[index]!] as const] : []));
    if (seen.length < FEWEST_TRACES) return false;
    const gain =
      brightening !== 1
        ? quantile(
            seen.map(([step, from]) => step / from),
            0.5,
          )
        : 1;
    const fitting = seen.filter(([step, from]) => Math.abs(step - gain * from) <= 0.6 + 0.08 * step);
    return gain > least && gain < most && fitting.length >= 0.6 * seen.length;
  });
}
