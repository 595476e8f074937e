/** Compares two aligned pictures tile by tile, so that a local change can be told from a general one. */
import { detailOf, type Plane } from './plane.ts';

const TILE = 8;
/** In grey levels: the detail that compression and resizing leave uncertain, and the least that says anything. */
const NOISE = 0.7;
const FAINTEST = 0.45;
/** A tile whose misfit is above this shows something else. */
const CHANGED = 0.25;

export interface TileComparison {
  /** How many tiles have detail in both pictures and agree. */
  agreeing: number;
  /** The share of a typical tile's detail that the other picture does not explain: 0 for a perfect copy. */
  misfit: number;
  /** The same for a tile near the bad end. Movement in the scene shows here first. */
  upperMisfit: number;
  /** The share of all tiles that show something else, and of those with detail. */
  changed: number;
  changedDetail: number;
  /** From -1 to 1: in the changed tiles, which has more detail, A (negative) or B. A stamp adds some. */
  added: number;
  /** From 0 to 1: how far the strong differences are all lighter or all darker. A stamp's are; a moved thing leaves both. */
  oneSided: number;
  /** The largest difference of detail at any one pixel, against what copying could cause there. Above 1, it is a change. */
  worst: number;
  /** The mean tone of each. */
  tones: [number, number];
  /** The share of each that is pure white or black. */
  clipped: [number, number];
  /** Brightness or contrast differs. */
  isRetoned: boolean;
}

interface Tile {
  /** Where its pixels lie. */
  left: number;
  right: number;
  top: number;
  bottom: number;
  /** Mean products of the two pictures' detail. */
  aa: number;
  bb: number;
  ab: number;
  /** Burnt out or crushed in one picture, where brightening or darkening has cost its detail. */
  isClipped: boolean;
  /** The tone of the lighter of the two at its centre. */
  light: number;
}

const quantile = (values: number[], share: number): number | undefined =>
  Float32Array.from(values).sort()[Math.floor(share * values.length)];
const median = (values: number[]): number | undefined => quantile(values, 0.5);
const isExtreme = (tone: number): boolean => tone < 10 || tone > 245;

function tilesOf(a: Plane, b: Plane, ours: Float32Array, theirs: Float32Array): Tile[] {
  const { width, height } = a;
  const [across, down] = [Math.max(1, Math.round(width / TILE)), Math.max(1, Math.round(height / TILE))];
  return Array.from({ length: across * down }, (_, index) => {
    const [column, row] = [index % across, Math.floor(index / across)];
    const [left, right] = [
      Math.floor((column * width) / across),
      Math.floor(((column + 1) * width) / across),
    ];
    const [top, bottom] = [Math.floor((row * height) / down), Math.floor(((row + 1) * height) / down)];
    let aa = 0,
      bb = 0,
      ab = 0,
      clipped = 0;
    for (let y = top; y < bottom; y++) {
      for (let at = y * width + left; at < y * width + right; at++) {
        aa += ours[at]! * ours[at]!;
        bb += theirs[at]! * theirs[at]!;
        ab += ours[at]! * theirs[at]!;
        if (isExtreme(a.values[at]!) !== isExtreme(b.values[at]!)) clipped++;
      }
    }
    const centre = ((top + bottom) >> 1) * width + ((left + right) >> 1);
    const count = (right - left) * (bottom - top);
    return {
      left,
      right,
      top,
      bottom,
      aa: aa / count,
      bb: bb / count,
      ab: ab / count,
      isClipped: clipped > count / 8,
      light: Math.max(a.values[centre]!, b.values[centre]!),
    };
  });
}

function toneOf({ values }: Plane): { tone: number; clipped: number } {
  let sum = 0,
    clipped = 0;
  for (let at = 0; at < values.length; at++) {
    sum += values[at]!;
    if (isExtreme(values[at]!)) clipped++;
  }
  return { tone: sum / values.length, clipped: clipped / values.length };
}

function oneSidedness(a: Plane, b: Plane): number {
  let sum = 0;
  let total = 1;
  for (let at = 0; at < a.values.length; at++) {
    const difference = a.values[at]! - b.values[at]!;
    if (Math.abs(difference) < 10) continue;
    sum += difference;
    total += Math.abs(difference);
  }
  return Math.abs(sum) / total;
}

export function compareTiles(a: Plane, b: Plane): TileComparison {
  const [ours, theirs] = [detailOf(a, 3).values, detailOf(b, 3).values];
  const all = tilesOf(a, b, ours, theirs);
  const isDetailed = ({ aa, bb }: Tile): boolean => Math.min(aa, bb) > FAINTEST ** 2;
  const telling = all.filter((tile) => !tile.isClipped && isDetailed(tile));
  const gain = median(telling.map(({ aa, bb }) => Math.sqrt(aa / bb))) ?? 1;
  const [first, second] = [toneOf(a), toneOf(b)];
  const corners = all.map(({ left, top }) => top * a.width + left);
  const shift = median(corners.map((at) => a.values[at]! - b.values[at]!)) ?? 0;
  const isRetoned = Math.abs(shift) > 4 || Math.abs(Math.log(gain)) > 0.08;
  // One colour burns out well before white does, and the lighter picture then has less detail there.
  const hasFaded = ({ aa, bb, light }: Tile): boolean =>
    light > 150 && (shift > 0 ? aa < 0.4 * gain * gain * bb : gain * gain * bb < 0.4 * aa);
  const tiles = isRetoned ? all.filter((tile) => !tile.isClipped && !hasFaded(tile)) : all;

  // A change of brightness or of the grey mix scales each tile's contrast in its own way, within limits.
  const gainOf = ({ aa, bb }: Tile): number =>
    Math.min(2.2 * gain, Math.max(gain / 2.2, Math.sqrt(aa / (bb + 1e-6))));
  const misfitOf = (tile: Tile): number => {
    const { aa, bb, ab } = tile;
    const own = gainOf(tile);
    return (aa - 2 * own * ab + own * own * bb) / 2 / (Math.max(aa, own * own * bb) + 4 * NOISE ** 2);
  };
  function worstIn(tile: Tile): number {
    const own = isRetoned ? gainOf(tile) : gain;
    let worst = 0;
    for (let y = tile.top; y < tile.bottom; y++) {
      for (let at = y * a.width + tile.left; at < y * a.width + tile.right; at++)
        worst = Math.max(worst, Math.abs(ours[at]! - own * theirs[at]!));
    }
    return worst / (8 + (isRetoned ? 2.5 : 1) * Math.sqrt(Math.min(tile.aa, own * own * tile.bb)));
  }

  const changed = tiles.filter((tile) => misfitOf(tile) > CHANGED);
  const agreeing = tiles.filter((tile) => isDetailed(tile) && misfitOf(tile) <= CHANGED);
  const strongest = agreeing
    .toSorted((p, q) => Math.min(q.aa, q.bb) - Math.min(p.aa, p.bb))
    .slice(0, (agreeing.length + 1) >> 1)
    .map(misfitOf);
  const worsts = tiles.map(worstIn);
  const marked = tiles.filter((_, index) => worsts[index]! > 1);
  const energyA = marked.reduce((sum, { aa }) => sum + aa, 0);
  const energyB = marked.reduce((sum, { bb }) => sum + gain * gain * bb, 0);
  return {
    agreeing: agreeing.filter(({ aa, bb, ab }) => ab > 0.8 * Math.sqrt(aa * bb)).length,
    misfit: median(strongest) ?? 1,
    upperMisfit: quantile(strongest, 0.85) ?? 1,
    changed: changed.length / all.length,
    changedDetail: changed.length / (changed.length + agreeing.length || 1),
    added: (energyB - energyA) / (energyA + energyB || 1),
    oneSided: isRetoned || marked.length === 0 ? 0 : oneSidedness(a, b),
    worst: Math.max(0, ...worsts),
    tones: [first.tone, second.tone],
    clipped: [first.clipped, second.clipped],
    isRetoned,
  };
}
