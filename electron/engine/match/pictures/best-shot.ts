/** How sharp and how well exposed a shot is. The score means something only beside other shots of its scene. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { openPicture } from '../../formats/decode/open-picture.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { decodePixels, flattened } from './pixels.ts';
import { greyOf, halve, quantile, soften, type Plane } from './plane.ts';

export interface ShotMeasures {
  /** The logarithm of the fine detail that stands above the noise, against the coarse contrast, which blur leaves alone. */
  sharpness: number;
  /** The logarithm of the noise, against the same contrast. */
  noise: number;
  /** The entropy of its tones, in bits. Too dark a shot uses few of them, and too bright a one piles them up at white. */
  tones: number;
  /** The share that is burnt out. */
  burnt: number;
}

/** The root of the area that is measured. A smaller picture is enlarged, so it counts as the softer one. */
const SIDE = 1000;
const TILE = 24;
const WHITE = 250;
const BLACK = 6;

/** For each tile, the mean square of the curvature along one direction. */
function tileEnergies({ width, height, values }: Plane, right: number, down: number): number[] {
  const step = down * width + right;
  const energies: number[] = [];
  for (let top = 2; top + TILE + 2 <= height; top += TILE) {
    for (let left = 2; left + TILE + 2 <= width; left += TILE) {
      let [sum, clipped] = [0, 0];
      for (let y = top; y < top + TILE; y++) {
        for (let at = y * width + left, end = at + TILE; at < end; at++) {
          const tone = values[at]!;
          const curve = values[at - step]! + values[at + step]! - 2 * tone;
          sum += curve * curve;
          if (tone > WHITE || tone < BLACK) clipped++;
        }
      }
      // Clipping wipes noise out, so such a tile would make the whole shot seem clean.
      if (clipped < TILE ** 2 / 2) energies.push(sum / TILE ** 2);
    }
  }
  return energies;
}

const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

/** A shake blurs along one direction only, so each is measured by itself. */
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
] as const;

function measurePlane(grey: Plane): ShotMeasures {
  const burnt = grey.values.reduce((count, tone) => count + Number(tone > WHITE), 0);
  const coarse = soften(halve(halve(grey)));
  // Counted where noise has averaged out, since it would pass for a richer range of tones.
  const counts = new Array<number>(64).fill(0);
  for (const tone of coarse.values) counts[Math.min(63, Math.max(0, tone >> 2))]!++;
  const shares = counts.filter(Boolean).map((count) => count / coarse.values.length);
  const contrast = 1 + mean(DIRECTIONS.flatMap(([right, down]) => tileEnergies(coarse, 2 * right, 2 * down)));
  const fine = soften(grey, 0.5);
  const bands = DIRECTIONS.map(([right, down]) => {
    const energies = tileEnergies(fine, right, down);
    // Noise lies on every tile and detail on some, so the calmest tiles show the noise alone.
    const floor = quantile(energies, 0.1);
    return { floor, detail: mean(energies.map((energy) => Math.max(0, energy - 2 * floor))) };
  });
  return {
    sharpness: mean(bands.map(({ detail }) => Math.log((detail + 0.01) / contrast))),
    noise: Math.log(mean(bands.map(({ floor }) => floor)) / contrast + 0.002),
    tones: -shares.reduce((sum, share) => sum + share * Math.log2(share), 0),
    burnt: burnt / grey.values.length,
  };
}

/** The higher, the better. The weights were set on the tuning half of the `series` benchmark. */
export const shotScore = ({ sharpness, noise, tones, burnt }: ShotMeasures): number =>
  sharpness - 0.25 * noise + 0.5 * tones - 6 * burnt;

export async function measureShot({
  path,
  media,
}: {
  path: string;
  media: MediaInfo;
}): Promise<NewFact<ShotMeasures>> {
  const pixels = await decodePixels(await openPicture(path, Infinity), media, SIDE, true);
  return { info: measurePlane(greyOf(flattened(pixels, 'white'), pixels.width, pixels.height)) };
}

declare module '../../formats/decode/decoder.ts' {
  interface DecodeJobs {
    shot: typeof measureShot;
  }
}
