/** Finds where two layers differ by more than copying, resizing and retoning explain. */
import { append } from '../../base/collections.ts';
import { compute, put, putPlane, takeInts } from '../../system/kernels.ts';
import { lightestAt, vividnessAt, type Layers } from './layers.ts';
import type { ToneFit } from './tones.ts';

/** Changed pixels that belong together, as the letters of a caption do. Edges are in pixels, the far ones outside it. */
export interface Region {
  pixels: number[];
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export interface Changes {
  /** 1 for a changed pixel. */
  mask: Uint8Array;
  regions: Region[];
}

const CELL = 4;

/** The sets of cells that lie within a reach of each other. */
function clustersOf(
  cells: number[],
  columns: number,
  rows: number,
  across: number,
  down: number,
): number[][] {
  const waiting = new Uint8Array(columns * rows);
  for (const cell of cells) waiting[cell] = 1;
  return cells.flatMap((start) => {
    if (!waiting[start]) return [];
    waiting[start] = 0;
    const cluster = [start];
    // The list grows as it is walked.
    for (const cell of cluster) {
      const [x, y] = [cell % columns, Math.floor(cell / columns)];
      for (let row = Math.max(0, y - down); row <= Math.min(rows - 1, y + down); row++) {
        for (
          let at = row * columns + Math.max(0, x - across);
          at <= row * columns + Math.min(columns - 1, x + across);
          at++
        ) {
          if (waiting[at]) cluster.push(at);
          waiting[at] = 0;
        }
      }
    }
    return [cluster];
  });
}

/** In grey levels: the least that counts as a change, and how that grows with the noise and with an edge's slope. */
const TOLERANCE = { least: 11, noise: 2.5, slope: 0.55, retoned: 5, vivid: 0.2, burnt: 18 };

/** By their cells, the pixels that are further from their prediction than can be tolerated. */
function changedPixels(
  { width, height, valid, both }: Layers,
  { target, predicted, isRetoned, isRemixed }: ToneFit,
  floor: number,
): Map<number, number[]> {
  const strays = compute((kernels) => {
    const slopesOf = (side: 0 | 1): number => putPlane({ width, height, values: both[side].slope });
    const found = kernels.strayPixels(
      putPlane(both[target].grey),
      putPlane(predicted),
      put(valid),
      slopesOf(0),
      slopesOf(1),
      floor,
      TOLERANCE.slope,
    );
    return takeInts(found + 4, 2 * takeInts(found, 1)[0]!);
  });
  const excesses = new Float32Array(strays.buffer);
  const [ours, theirs] = [both[0].rgb, both[1].rgb];
  const columns = Math.ceil(width / CELL);
  const byCell = new Map<number, number[]>();
  for (let index = 0; index < strays.length; index += 2) {
    const at = strays[index]!;
    // Programs turn a vivid colour grey in many ways, and one colour burns out well before white does.
    const unforeseeable = isRemixed
      ? TOLERANCE.vivid * Math.max(vividnessAt(ours, at), vividnessAt(theirs, at)) +
        (isRetoned && Math.max(lightestAt(ours, at), lightestAt(theirs, at)) > 245 ? TOLERANCE.burnt : 0)
      : 0;
    if (excesses[index + 1]! > unforeseeable)
      append(byCell, ((at / width) >> 2) * columns + ((at % width) >> 2), at);
  }
  return byCell;
}

/** Spots of fewer than `least` pixels are taken for dust or noise. */
export function findChanges(layers: Layers, tones: ToneFit, least: number): Changes {
  const { width, height } = layers;
  const { target, predicted, noise, isRetoned } = tones;
  const [columns, rows] = [Math.ceil(width / CELL), Math.ceil(height / CELL)];
  const floor = TOLERANCE.least + TOLERANCE.noise * Math.min(noise, 4) + (isRetoned ? TOLERANCE.retoned : 0);
  const [actual, expected] = [layers.both[target].grey.values, predicted.values];
  const mask = new Uint8Array(width * height);
  const byCell = changedPixels(layers, tones, floor);
  const pixelsOf = (cells: number[]): number[] => cells.flatMap((cell) => byCell.get(cell)!);
  const strength = (cells: number[]): number =>
    pixelsOf(cells).reduce(
      (sum, at) => sum + Math.min(2, Math.abs(actual[at]! - expected[at]!) / floor) ** 2 / 2,
      0,
    );
  const spots = clustersOf([...byCell.keys()], columns, rows, 1, 1).filter(
    (cells) => cells.length > least || strength(cells) >= least,
  );
  const reach = Math.max(width, height) / CELL;
  const regions = clustersOf(
    spots.flat(),
    columns,
    rows,
    Math.ceil(0.045 * reach),
    Math.ceil(0.012 * reach),
  ).map((cells) => {
    const region = { pixels: pixelsOf(cells), left: width, right: 0, top: height, bottom: 0 };
    for (const at of region.pixels) {
      mask[at] = 1;
      region.left = Math.min(region.left, at % width);
      region.right = Math.max(region.right, (at % width) + 1);
      region.top = Math.min(region.top, Math.floor(at / width));
      region.bottom = Math.max(region.bottom, Math.floor(at / width) + 1);
    }
    return region;
  });
  return { mask, regions };
}
