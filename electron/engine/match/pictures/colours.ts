/** How two layers differ in colour. */
import type { Region } from './changes.ts';
import type { Layer, Layers } from './layers.ts';
import { LUMA, quantile } from './plane.ts';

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

/** Means over some pixels of one layer. `blue` and `red` are less the grey. */
interface Means {
  blue: number;
  red: number;
  squares: number;
  tone: number;
  clipped: number;
}

/** A band less the grey. */
const chromaAt = (rgb: Uint8Array, at: number, band: 0 | 2): number =>
  rgb[3 * at + band]! - LUMA[0] * rgb[3 * at]! - LUMA[1] * rgb[3 * at + 1]! - LUMA[2] * rgb[3 * at + 2]!;

function meansOf({ rgb, grey }: Layer, pixels: number[]): Means {
  const means = { blue: 0, red: 0, squares: 0, tone: 0, clipped: 0 };
  const share = 1 / pixels.length;
  for (const at of pixels) {
    const blue = chromaAt(rgb, at, 2);
    const red = chromaAt(rgb, at, 0);
    const tone = grey.values[at]!;
    means.blue += share * blue;
    means.red += share * red;
    means.squares += share * (blue * blue + red * red);
    means.tone += share * tone;
    if (tone < 10 || tone > 245) means.clipped += share;
  }
  return means;
}

function pixelsBeside({ width, height, valid }: Layers, regions: Region[]): number[] {
  const step = Math.max(1, Math.round(Math.sqrt(width * height) / 70));
  const pixels: number[] = [];
  for (let y = 0; y < height; y += step) {
    // A caption may have the tone of what is under it, and show by its colour alone.
    if (regions.some(({ top, bottom }) => y > top - 8 && y < bottom + 8)) continue;
    for (let at = y * width; at < (y + 1) * width; at += step) if (valid[at]) pixels.push(at);
  }
  return pixels;
}

/** The mean product of their colours, and the share that is quite different. */
function coloursTogether(
  [ours, theirs]: Layers['both'],
  pixels: number[],
): { shared: number; changed: number } {
  let shared = 0;
  let changed = 0;
  for (const at of pixels) {
    const blue = chromaAt(ours.rgb, at, 2);
    const red = chromaAt(ours.rgb, at, 0);
    const otherBlue = chromaAt(theirs.rgb, at, 2);
    const otherRed = chromaAt(theirs.rgb, at, 0);
    shared += blue * otherBlue + red * otherRed;
    // At an edge, colour bleeds.
    if (Math.abs(blue - otherBlue) + Math.abs(red - otherRed) > 70 && ours.slope[at]! < 2) changed++;
  }
  return { shared: shared / (pixels.length || 1), changed: changed / (pixels.length || 1) };
}

export function compareColours(layers: Layers, regions: Region[]): Colours {
  const pixels = pixelsBeside(layers, regions);
  const [ours, theirs] = [meansOf(layers.both[0], pixels), meansOf(layers.both[1], pixels)];
  const { shared, changed } = coloursTogether(layers.both, pixels);
  const [a, b] = [Math.sqrt(ours.squares), Math.sqrt(theirs.squares)];
  // Less their means, since a tint is no difference either.
  const spreadOf = ({ blue, red, squares }: Means): number => Math.sqrt(squares - blue * blue - red * red);
  const [spreadA, spreadB] = [spreadOf(ours), spreadOf(theirs)];
  const isOtherHue =
    Math.min(spreadA, spreadB) > COLOURFUL &&
    shared - ours.blue * theirs.blue - ours.red * theirs.red < 0.3 * spreadA * spreadB;
  return {
    grey: [a < GREY && b > 2 * GREY, b < GREY && a > 2 * GREY],
    differ: isOtherHue || (Math.min(a, b) > 5 * COLOURFUL && shared < 0.3 * a * b),
    changed,
    tones: [ours.tone, theirs.tone],
    clipped: [ours.clipped, theirs.clipped],
  };
}

const CELLS = 12;

/** In levels. Saving again or resizing leaves the mean colour of an area where it was, and the gentlest grading does not. */
export function colourShift({ width, height, valid, both: [a, b] }: Layers): number {
  const sums = new Float64Array(4 * CELLS * CELLS);
  for (let y = 0; y < height; y += 2)
    for (let x = 0, at = y * width; x < width; x += 2, at += 2) {
      if (!valid[at]) continue;
      const cell = 4 * (Math.floor((y * CELLS) / height) * CELLS + Math.floor((x * CELLS) / width));
      for (let band = 0; band < 3; band++)
        sums[cell + band]! += a.rgb[3 * at + band]! - b.rgb[3 * at + band]!;
      sums[cell + 3]!++;
    }
  const shifts: number[] = [];
  for (let cell = 0; cell < sums.length; cell += 4)
    if (sums[cell + 3]! > 0)
      shifts.push(Math.max(...sums.slice(cell, cell + 3).map(Math.abs)) / sums[cell + 3]!);
  return quantile(shifts, 0.5);
}
