/** Finds where two layers differ by more than copying, resizing and retoning explain. */
import { append } from '../../base/collections.ts';
import { chromaAt, lightestAt, vividnessAt, type Layers } from './layers.ts';
import { detailOf, halve, quantile, type Plane } from './plane.ts';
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

/** For each cell, the steepest slope that both layers have in it or beside it. */
function sharedSlopes({ width, height, both }: Layers, columns: number, rows: number): Float32Array {
  const [own, other] = [both[0].slope, both[1].slope];
  const cells = new Float32Array(columns * rows);
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = y * width, row = (y >> 2) * columns; x < width; x++, at++) {
      const slope = own[at]! < other[at]! ? own[at]! : other[at]!;
      if (slope > cells[row + (x >> 2)]!) cells[row + (x >> 2)] = slope;
    }
  }
  const beside = (at: number): number => cells[at] ?? 0;
  return cells.map((slope, at) =>
    Math.max(
      slope,
      0.6 * Math.max(beside(at - 1), beside(at + 1), beside(at - columns), beside(at + columns)),
    ),
  );
}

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

/** Spots of fewer than `least` pixels are taken for dust or noise. */
export function findChanges(
  layers: Layers,
  { target, predicted, noise, isRetoned, isRemixed }: ToneFit,
  least: number,
): Changes {
  const { width, height, valid } = layers;
  const [columns, rows] = [Math.ceil(width / CELL), Math.ceil(height / CELL)];
  const slopes = sharedSlopes(layers, columns, rows);
  const floor = TOLERANCE.least + TOLERANCE.noise * Math.min(noise, 4) + (isRetoned ? TOLERANCE.retoned : 0);
  const [actual, expected] = [layers.both[target].grey.values, predicted.values];
  const mask = new Uint8Array(valid.length);
  const [ours, theirs] = [layers.both[0].rgb, layers.both[1].rgb];
  // Programs turn a vivid colour grey in many ways, and one colour burns out well before white does.
  const unforeseeable = (at: number): number =>
    TOLERANCE.vivid * Math.max(vividnessAt(ours, at), vividnessAt(theirs, at)) +
    (isRetoned && Math.max(lightestAt(ours, at), lightestAt(theirs, at)) > 245 ? TOLERANCE.burnt : 0);
  const byCell = new Map<number, number[]>();
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const error = Math.abs(actual[at]! - expected[at]!);
      if (error < floor || !valid[at]) continue;
      const cell = (y >> 2) * columns + (x >> 2);
      const more = TOLERANCE.slope * slopes[cell]! + (isRemixed ? unforeseeable(at) : 0);
      if (error > floor + more) append(byCell, cell, at);
    }
  }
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

/** How well the coarser detail agrees outside the regions. That shows changes too faint for single pixels, such as clouds that have moved. */
export function agreementOf(layers: Layers, tones: ToneFit, regions: Region[], side = 230): Agreement {
  const { target, predicted, isRetoned } = tones;
  let [planes, scale] = [[layers.both[target].grey, predicted], 1];
  for (; planes[0]!.width * planes[0]!.height > side ** 2; scale *= 2) planes = planes.map(halve);
  const [{ width, height, values: ours }, { values: theirs }] = planes.map((plane) => detailOf(plane, 2)) as [
    Plane,
    Plane,
  ];
  const misfits: number[] = [];
  // The margin keeps a border's glow out.
  for (let top = MARGIN; top + TILE + MARGIN <= height; top += TILE) {
    for (let left = MARGIN; left + TILE + MARGIN <= width; left += TILE) {
      const [x0, y0, x1, y1] = [left - MARGIN, top - MARGIN, left + TILE + MARGIN, top + TILE + MARGIN].map(
        (edge) => edge * scale,
      ) as [number, number, number, number];
      const isValid = (x: number, y: number): boolean =>
        layers.valid[
          Math.min(layers.height - 7, Math.max(6, y)) * layers.width +
            Math.min(layers.width - 7, Math.max(6, x))
        ] === 1;
      if (!isValid(x0, y0) || !isValid(x1, y0) || !isValid(x0, y1) || !isValid(x1, y1)) continue;
      // Light tones lose their detail when a picture is brightened.
      if (
        isRetoned &&
        lightestAt(layers.both[target].rgb, ((y0 + y1) >> 1) * layers.width + ((x0 + x1) >> 1)) > 250
      )
        continue;
      if (
        regions.some(
          (region) => region.left < x1 && region.right > x0 && region.top < y1 && region.bottom > y0,
        )
      )
        continue;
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
      if (Math.max(aa, bb) < (TILE * UNCERTAIN) ** 2) continue;
      // A filter changes the contrast of each part in its own way, within limits.
      const gain = Math.min(1.6, Math.max(1 / 1.6, Math.sqrt(aa / bb)));
      misfits.push(
        (aa - 2 * gain * ab + gain * gain * bb) /
          2 /
          (Math.max(aa, gain * gain * bb) + 2 * (TILE * UNCERTAIN) ** 2),
      );
    }
  }
  // A smooth picture has only finer detail.
  if (misfits.length < FEW_TILES && scale > 1) return agreementOf(layers, tones, regions, 2 * side);
  const agreeing = misfits.filter((misfit) => misfit < 0.2).length;
  return { agreeing, disagreeing: 1 - agreeing / (misfits.length || 1), misfit: quantile(misfits, 0.5) };
}

export interface Colours {
  /** Which has no colour, while the other has. */
  grey: [boolean, boolean];
  /** In hue. More or less saturation is no difference. */
  differ: boolean;
  /** The share of the picture that has a quite different colour. */
  changed: number;
  /** The mean tone of each, and the share of each that is pure white or black. */
  tones: [number, number];
  clipped: [number, number];
}

/** The strength of colour below which a picture is grey, and above which it is surely not. */
const [GREY, COLOURFUL] = [1.2, 4];

export function compareColours({ width, height, valid, both }: Layers, regions: Region[]): Colours {
  const [own, tones, clipped] = [
    [0, 0],
    [0, 0],
    [0, 0],
  ] as [[number, number], [number, number], [number, number]];
  let [shared, changed, count] = [0, 0, 1e-9];
  const sums = [0, 0, 0, 0] as [number, number, number, number];
  const step = Math.max(1, Math.round(Math.sqrt(width * height) / 70));
  for (let y = 0; y < height; y += step) {
    // A caption may have the tone of what is under it, and show by its colour alone.
    if (regions.some(({ top, bottom }) => y > top - 8 && y < bottom + 8)) continue;
    for (let at = y * width; at < (y + 1) * width; at += step) {
      if (!valid[at]) continue;
      const [[blue, red], [otherBlue, otherRed]] = [chromaAt(both[0].rgb, at), chromaAt(both[1].rgb, at)];
      [blue, red, otherBlue, otherRed].forEach((value, index) => (sums[index]! += value));
      own[0] += blue * blue + red * red;
      own[1] += otherBlue * otherBlue + otherRed * otherRed;
      shared += blue * otherBlue + red * otherRed;
      // At an edge, colour bleeds.
      if (Math.abs(blue - otherBlue) + Math.abs(red - otherRed) > 70 && both[0].slope[at]! < 2) changed++;
      for (const side of [0, 1] as const) {
        const tone = both[side].grey.values[at]!;
        tones[side] += tone;
        if (tone < 10 || tone > 245) clipped[side]++;
      }
      count++;
    }
  }
  const [a, b] = [Math.sqrt(own[0] / count), Math.sqrt(own[1] / count)];
  // Less their means, since a tint is no difference either.
  const [blue, red, otherBlue, otherRed] = sums.map((sum) => sum / count) as typeof sums;
  const [spreadA, spreadB] = [
    Math.sqrt(a * a - blue * blue - red * red),
    Math.sqrt(b * b - otherBlue * otherBlue - otherRed * otherRed),
  ];
  const isOtherHue =
    Math.min(spreadA, spreadB) > COLOURFUL &&
    shared / count - blue * otherBlue - red * otherRed < 0.3 * spreadA * spreadB;
  return {
    grey: [a < GREY && b > 2 * GREY, b < GREY && a > 2 * GREY],
    differ: isOtherHue || (Math.min(a, b) > 5 * COLOURFUL && shared / count < 0.3 * a * b),
    changed: changed / count,
    tones: [tones[0] / count, tones[1] / count],
    clipped: [clipped[0] / count, clipped[1] / count],
  };
}
