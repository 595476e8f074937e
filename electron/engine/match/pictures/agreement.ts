/** How well two layers' detail agrees, tile by tile. */
import type { Region } from './changes.ts';
import { lightestAt, type Layers } from './layers.ts';
import { detailOf, halve, quantile, type Plane } from './plane.ts';
import type { ToneFit } from './tones.ts';

export interface Agreement {
  /** How many tiles have detail in both pictures and agree. */
  agreeing: number;
  /** Of the tiles with detail, the share that disagree. */
  disagreeing: number;
  /** The share of a typical tile's detail that the other picture does not explain: 0 for a perfect copy. */
  misfit: number;
}

const [TILE, MARGIN] = [8, 4];
const FEW_TILES = 3;
/** In grey levels: the detail that compression and resizing leave uncertain. */
const UNCERTAIN = 0.8;

function misfitOfTile(
  { width, values: ours }: Plane,
  { values: theirs }: Plane,
  left: number,
  top: number,
): number | undefined {
  let aa = 1e-3;
  let bb = 1e-3;
  let ab = 0;
  for (let y = top; y < top + TILE; y++) {
    for (let at = y * width + left; at < y * width + left + TILE; at++) {
      aa += ours[at]! * ours[at]!;
      bb += theirs[at]! * theirs[at]!;
      ab += ours[at]! * theirs[at]!;
    }
  }
  if (Math.max(aa, bb) < (TILE * UNCERTAIN) ** 2) return undefined;
  // A filter changes the contrast of each part in its own way, within limits.
  const gain = Math.min(1.6, Math.max(1 / 1.6, Math.sqrt(aa / bb)));
  return (
    (aa - 2 * gain * ab + gain * gain * bb) /
    2 /
    (Math.max(aa, gain * gain * bb) + 2 * (TILE * UNCERTAIN) ** 2)
  );
}

const isValidNear = ({ width, height, valid }: Layers, x: number, y: number): boolean =>
  valid[Math.min(height - 7, Math.max(6, y)) * width + Math.min(width - 7, Math.max(6, x))] === 1;

/** Whether a square of the layers can be judged. */
function isTelling(
  layers: Layers,
  { target, isRetoned }: ToneFit,
  regions: Region[],
  left: number,
  top: number,
  side: number,
): boolean {
  const right = left + side;
  const bottom = top + side;
  const centre = ((top + bottom) >> 1) * layers.width + ((left + right) >> 1);
  return (
    isValidNear(layers, left, top) &&
    isValidNear(layers, right, top) &&
    isValidNear(layers, left, bottom) &&
    isValidNear(layers, right, bottom) &&
    // Light tones lose their detail when a picture is brightened.
    !(isRetoned && lightestAt(layers.both[target].rgb, centre) > 250) &&
    !regions.some(
      (region) => region.left < right && region.right > left && region.top < bottom && region.bottom > top,
    )
  );
}

/** How well the coarser detail agrees outside the regions. That shows changes too faint for single pixels, such as clouds that have moved. */
export function agreementOf(layers: Layers, tones: ToneFit, regions: Region[], side = 230): Agreement {
  let [planes, scale] = [[layers.both[tones.target].grey, tones.predicted], 1];
  for (; planes[0]!.width * planes[0]!.height > side ** 2; scale *= 2) planes = planes.map(halve);
  const [ours, theirs] = planes.map((plane) => detailOf(plane, 2)) as [Plane, Plane];
  const misfits: number[] = [];
  // The margin keeps a border's glow out.
  const outer = TILE + 2 * MARGIN;
  for (let top = 0; top + outer <= ours.height; top += TILE) {
    for (let left = 0; left + outer <= ours.width; left += TILE) {
      if (!isTelling(layers, tones, regions, scale * left, scale * top, scale * outer)) continue;
      const misfit = misfitOfTile(ours, theirs, left + MARGIN, top + MARGIN);
      if (misfit !== undefined) misfits.push(misfit);
    }
  }
  // A smooth picture has only finer detail.
  if (misfits.length < FEW_TILES && scale > 1) return agreementOf(layers, tones, regions, 2 * side);
  const agreeing = misfits.filter((misfit) => misfit < 0.2).length;
  return { agreeing, disagreeing: 1 - agreeing / (misfits.length || 1), misfit: quantile(misfits, 0.5) };
}
