/**
 * Tells what was laid over a picture, such as text, a caption bar or a logo, from what stood in the scene, such as
 * a person. Only a copy with the first kind can go for the picture without it.
 */
import type { Changes, Region } from './changes.ts';
import { lightestAt, vividnessAt, type Layer, type Layers } from './layers.ts';
import { leastSquares } from './least-squares.ts';
import { quantile } from './plane.ts';

interface Outline {
  /** Pixels at the region's edge. */
  length: number;
  /** From 0 to 1: how far the edge is the second layer's and not the first's. */
  second: number;
  /** For each layer, the share of the edge that it alone has. */
  alone: [number, number];
  /** How often a row of the region enters it. */
  runs: number;
}

function outlineOf({ width, both }: Layers, mask: Uint8Array, { pixels, top, bottom }: Region): Outline {
  const [energy, alone] = [
    [1, 1],
    [0, 0],
  ] as [[number, number], [number, number]];
  const runs = new Uint16Array(bottom - top);
  let length = 0;
  for (const at of pixels) {
    if (!mask[at - 1]) runs[Math.floor(at / width) - top]!++;
    if (mask[at - 1] && mask[at + 1] && mask[at - width] && mask[at + width]) continue;
    length++;
    const [first, second] = [both[0].slope[at]!, both[1].slope[at]!];
    energy[first > second ? 0 : 1] += (first - second) ** 2;
    if (Math.max(first, second) > 2.5 * Math.min(first, second) + 10) alone[first > second ? 0 : 1]++;
  }
  return {
    length,
    second: energy[1] / (energy[0] + energy[1]),
    alone: [alone[0] / length, alone[1] / length],
    runs: quantile(runs, 0.7),
  };
}

/** The share of these pixels that one veil of colour explains, and how much of the picture shows through it. */
function veilOver(
  top: Layer,
  under: Layer,
  pixels: number[],
): { share: number; through: number; tone: number } {
  const [over, below] = [top.grey.values, under.grey.values];
  const equations = new Float64Array(3 * pixels.length).fill(1);
  pixels.forEach((at, index) => {
    equations[3 * index] = below[at]!;
    equations[3 * index + 2] = over[at]!;
  });
  let [through, tone] = [
    0,
    quantile(
      pixels.map((at) => over[at]!),
      0.5,
    ),
  ];
  const errorAt = (at: number): number => Math.abs(over[at]! - through * below[at]! - tone);
  for (const spread of [20, 10, 6, 4, 4]) {
    const weights = new Float64Array(pixels.map((at) => 1 / (1 + (errorAt(at) / spread) ** 2) ** 2));
    [through = 0, tone = 0] = leastSquares(equations, weights, [50, 1e-3]);
  }
  return { share: pixels.filter((at) => errorAt(at) < 6).length / (pixels.length || 1), through, tone };
}

/** About 2,000 of the valid pixels in a box. */
function pixelsIn(
  { width, valid }: Layers,
  left: number,
  right: number,
  top: number,
  bottom: number,
): number[] {
  const step = Math.ceil(Math.sqrt(((right - left) * (bottom - top)) / 2000));
  const pixels: number[] = [];
  for (let y = top + 1; y < bottom - 1; y += step)
    for (let at = y * width + left + 1; at < y * width + right - 1; at += step)
      if (valid[at]) pixels.push(at);
  return pixels;
}

/** A flat or darkening bar across the picture, or a wide label, with or without words on it. */
function isBar(layers: Layers, { left, right, top, bottom }: Region, owner: 0 | 1): boolean {
  const { width, height, both } = layers;
  if (bottom - top > 0.33 * height || bottom - top < 5) return false;
  const spans = [[0, width], ...(right - left > 3 * (bottom - top) ? [[left, right]] : [])] as [
    number,
    number,
  ][];
  return spans.some(([from, to]) => {
    const [over, under] = [both[owner], both[1 - owner]!];
    const pixels = pixelsIn(layers, from, to, top, bottom);
    const { share, through, tone } = veilOver(over, under, pixels);
    const shifts = pixels.map((at) => Math.abs((through - 1) * under.grey.values[at]! + tone));
    return share > 0.62 && through < 0.75 && through > -0.1 && quantile(shifts, 0.75) > 10;
  });
}

/** Whether the most changed pixels have a colour that ink has and a scene seldom does, or are lightened evenly. */
function inkOf(top: Layer, under: Layer, pixels: number[]): 'light' | 'vivid' | 'black' | undefined {
  const [over, below] = [top.grey.values, under.grey.values];
  const change = (at: number): number => Math.abs(over[at]! - below[at]!);
  const least = quantile(pixels.map(change), 0.6);
  const core = pixels.filter((at) => change(at) >= least);
  const { rgb } = top;
  const shareOf = (test: (at: number) => boolean): number => core.filter(test).length / core.length;
  if (shareOf((at) => vividnessAt(rgb, at) > 130) > 0.7) return 'vivid';
  if (shareOf((at) => lightestAt(rgb, at) < 30) > 0.75) return 'black';
  const isLightened = (at: number): boolean =>
    over[at]! > below[at]! && vividnessAt(rgb, at) < vividnessAt(under.rgb, at) + 40;
  // White letters may have a black outline.
  const isLight = shareOf((at) => isLightened(at) || lightestAt(rgb, at) < 30) > 0.8;
  return isLight && pixels.filter(isLightened).length > 0.1 * pixels.length ? 'light' : undefined;
}

type Stamp = 'bar' | 'text' | 'logo' | 'fragment';

function stampIn(
  layers: Layers,
  mask: Uint8Array,
  region: Region,
): { owner?: 0 | 1; stamp?: Stamp | undefined } {
  const { width, height, both } = layers;
  const { pixels, left, right, top, bottom } = region;
  const outline = outlineOf(layers, mask, region);
  const owner = outline.second > 0.5 ? 1 : 0;
  const [over, under] = [both[owner], both[1 - owner]!];
  const [across, down] = [right - left, bottom - top];
  const ink = inkOf(over, under, pixels);
  const stroke = (2 * pixels.length) / outline.length;
  if (Math.abs(outline.second - 0.5) > 0.2 && isBar(layers, region, owner)) return { owner, stamp: 'bar' };
  // Other words in the same place leave edges in both.
  const isOneSided = Math.abs(outline.second - 0.5) > 0.3 && outline.alone[1 - owner]! < 0.04;
  // Dark words on blank paper are the picture's own, as in a speech bubble.
  const isOnPaper =
    quantile(
      pixels.map((at) => under.grey.values[at]!),
      0.1,
    ) > 250 && ink === 'black';
  if (!isOneSided) return {};
  if (isOnPaper) return { owner };
  const isThin = stroke < Math.max(5, 0.025 * Math.max(width, height));
  const isLine = down >= 6 && across > 2.2 * down && outline.runs >= 3;
  if (
    isThin &&
    ((ink && (isLine || outline.runs >= 6)) || (isLine && across > 5 * down && outline.runs >= 8))
  )
    return { owner, stamp: 'text' };
  const isInCorner =
    Math.min(right, width - left) < 0.25 * width && Math.min(bottom, height - top) < 0.25 * height;
  if (isInCorner && ink && ink !== 'black' && across > 0.8 * down) return { owner, stamp: 'logo' };
  return { owner, stamp: isThin && ink ? 'fragment' : undefined };
}

/** More than this is no caption, and not worth judging one by one. */
const MOST_REGIONS = 24;

export interface Stamping {
  /** The layer that has all that is new, if one has. */
  owner: 0 | 1 | undefined;
  isStamp: boolean;
  hasBar?: boolean;
}

export function judgeChanges(layers: Layers, { mask, regions }: Changes): Stamping {
  if (regions.length > MOST_REGIONS) return { owner: undefined, isStamp: false };
  const found = regions.map((region) => ({ region, ...stampIn(layers, mask, region) }));
  const sure = found.filter(({ stamp }) => stamp && stamp !== 'fragment');
  const owner = (sure[0] ?? found[0])?.owner;
  // Words break up where the picture under them has their tone, and a bar shows only where it has not.
  const isPart = ({ region, stamp, owner: own }: (typeof found)[number]): boolean =>
    sure.some(({ region: whole, stamp: kind }) => {
      const slack = kind === 'bar' ? 4 : (whole.bottom - whole.top) / 2;
      return (
        region.top >= whole.top - slack &&
        region.bottom <= whole.bottom + slack &&
        (kind === 'bar' || (stamp && own === owner) || region.pixels.length < 0.03 * whole.pixels.length)
      );
    });
  const isStamp = sure.every((each) => each.owner === owner) && found.every(isPart);
  const hasBar = sure.some(({ stamp }) => stamp === 'bar');
  return {
    owner: isStamp || found.every((each) => each.owner === owner) ? owner : undefined,
    isStamp,
    hasBar,
  };
}
