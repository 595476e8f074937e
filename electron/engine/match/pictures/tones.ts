/**
 * Predicts one layer from the other, by whatever was done to the whole picture: brightness and contrast, a curve, a
 * mix of the colours, a vignette, sharpening or blur. What the prediction misses was changed in one place.
 */
import { addEquation, solve } from './homography.ts';
import { vividnessAt, type Layer, type Layers } from './layers.ts';
import { quantile, soften, type Plane } from './plane.ts';

export interface ToneFit {
  /** The layer that is predicted, and the other made to look like it. */
  target: 0 | 1;
  predicted: Plane;
  /** The typical error, in grey levels. */
  noise: number;
  /** Brightness or contrast differs. */
  isRetoned: boolean;
  /** That, or one has lost its colour. */
  isRemixed: boolean;
}

const SAMPLES = 1500;

/** Spread evenly. Every other one is the steepest of its row of a cell, or a page's few edges would be missed. */
function samplesOf({ width, height, valid, both }: Layers): number[] {
  const cell = Math.max(2, Math.round(Math.sqrt((width * height) / SAMPLES)));
  const steepness = (at: number): number => Math.min(both[0].slope[at]!, both[1].slope[at]!);
  const samples: number[] = [];
  for (let y = cell >> 1, count = 0; y < height; y += cell) {
    for (let x = 0; x + cell <= width; x += cell) {
      let best = y * width + x + (cell >> 1);
      if (count++ % 2 === 0)
        for (let at = y * width + x; at < y * width + x + cell; at++)
          if (steepness(at) > steepness(best)) best = at;
      // Beside an edge and not on it, where sharpness shows most.
      if (count % 4 === 1) best += 1 + width;
      if (valid[best]) samples.push(best);
    }
  }
  return samples;
}

/** What a prediction is made from. The plain kind has only `grey`. */
interface Source {
  grey: Plane;
  /** Red less green, and blue less green. */
  colours?: [Float32Array, Float32Array];
}

function colouredSource({ rgb, grey }: Layer): Source {
  const [red, blue] = [0, 2].map((band) => {
    const values = new Float32Array(grey.values.length);
    for (let at = 0; at < values.length; at++) values[at] = rgb[3 * at + band]! - rgb[3 * at + 1]!;
    return soften({ ...grey, values }).values;
  });
  return { grey, colours: [red!, blue!] };
}

const PLAIN_TERMS = 3;
const ALL_TERMS = 14;

const curvatureAt = (values: Float32Array, at: number, width: number): number =>
  values[at - 1]! + values[at + 1]! + values[at - width]! + values[at + width]! - 4 * values[at]!;

/** The prediction is the pixel plus a weighted sum of these. `x` and `y` run from -1 to 1. */
function fillTerms(
  terms: Float64Array,
  { grey: { width, values }, colours }: Source,
  at: number,
  x: number,
  y: number,
): void {
  const tone = values[at]!;
  terms[0] = 50;
  terms[1] = tone - 128;
  terms[2] = curvatureAt(values, at, width);
  if (!colours) return;
  const level = tone / 128 - 1;
  const radius = x * x + y * y;
  terms[3] = colours[0][at]!;
  terms[4] = colours[1][at]!;
  terms[5] = 100 * level * level;
  terms[6] = 100 * level * level * level;
  terms[7] = 100 * level * level * level * level;
  terms[8] = tone * x;
  terms[9] = tone * y;
  terms[10] = tone * x * x;
  terms[11] = tone * y * y;
  terms[12] = tone * radius * radius;
  terms[13] = level * terms[3];
}

interface Model {
  target: 0 | 1;
  source: Source;
  weights: number[];
  noise: number;
  /** The mean of the errors' roots, by which models are compared. */
  cost: number;
  /** By how much it moves a tone, on average. */
  shift: number;
}

const clamp = (tone: number): number => (tone < 0 ? 0 : tone > 255 ? 255 : tone);

/** Least squares, again and again, each time caring less about the pixels that fit worst. */
function fit({ width, height, both }: Layers, samples: number[], target: 0 | 1, source: Source): Model {
  const size = source.colours ? ALL_TERMS : PLAIN_TERMS;
  const [from, to] = [source.grey.values, both[target].grey.values];
  const all = new Float64Array(samples.length * (size + 1));
  const rowsOf = samples.map((at, index) => {
    const terms = all.subarray(index * (size + 1), (index + 1) * (size + 1));
    fillTerms(terms, source, at, (2 * (at % width)) / width - 1, (2 * Math.floor(at / width)) / height - 1);
    terms[size] = to[at]! - from[at]!;
    return terms;
  });
  const errors = new Float32Array(samples.length);
  let weights = new Array<number>(size).fill(0);
  weights[0] =
    quantile(
      rowsOf.map((terms) => terms[size]!),
      0.5,
    ) / 50;
  let noise: number;
  let shift: number;
  for (let round = 0; ; round++) {
    shift = 0;
    samples.forEach((at, index) => {
      let move = 0;
      for (let term = 0; term < size; term++) move += weights[term]! * rowsOf[index]![term]!;
      errors[index] = Math.abs(clamp(from[at]! + move) - to[at]!);
      shift +=
        Math.abs(clamp(from[at]! + move - weights[2]! * rowsOf[index]![2]!) - from[at]!) / samples.length;
    });
    noise = 1.48 * quantile(errors, 0.5);
    if (round === (source.colours ? 6 : 4)) break;
    const rows = new Float64Array(size * (size + 1));
    const spread = 2 * noise + 16 / 2 ** round + 1;
    samples.forEach((at, index) => {
      // A tone that is burnt out says only that the prediction should be at least as light.
      const isClipped =
        errors[index]! < 3 && (to[at]! > 252 || to[at]! < 3) && Math.abs(to[at]! - from[at]!) > 3;
      const misfit = errors[index]! / (spread + 0.3 * both[target].slope[at]!);
      if (!isClipped) addEquation(rows, rowsOf[index]!, 1 / (1 + misfit * misfit) ** 2);
    });
    for (let term = 0; term < size; term++) rows[term * (size + 2)]! += term < PLAIN_TERMS ? 10 : 300;
    weights = solve(rows, size);
  }
  const cost = errors.reduce((sum, error) => sum + Math.sqrt(error + 1), 0) / errors.length;
  return { target, source, weights, noise, cost, shift };
}

function predict({ source, weights }: Model): Plane {
  const { width, height, values: from } = source.grey;
  const values = new Float32Array(from.length);
  const [terms, factors] = [new Float64Array(weights.length), Float64Array.from(weights)];
  const [offset = 0, gain = 0, sharpness = 0] = weights;
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1, at = y * width + 1; x < width - 1; x++, at++) {
      let tone = from[at]!;
      if (source.colours) {
        fillTerms(terms, source, at, (2 * x) / width - 1, (2 * y) / height - 1);
        for (let term = 0; term < ALL_TERMS; term++) tone += factors[term]! * terms[term]!;
      } else tone += 50 * offset + gain * (tone - 128) + sharpness * curvatureAt(from, at, width);
      values[at] = clamp(tone);
    }
  }
  return { width, height, values };
}

const cheapest = (models: Model[]): Model =>
  models.reduce((best, model) => (model.cost < best.cost ? model : best));

/** In a graphic each tone means something, so there only brightness, contrast and sharpness may differ. */
export function fitTones(layers: Layers, isGraphic: boolean): ToneFit | undefined {
  const samples = samplesOf(layers);
  if (samples.length < 100) return undefined;
  const each = (sourceOf: (layer: Layer) => Source): Model[] =>
    ([0, 1] as const).map((target) => fit(layers, samples, target, sourceOf(layers.both[1 - target]!)));
  // A flat prediction fits a nearly flat picture well, whatever the other shows.
  const keepsContrast = ({ weights }: Model): boolean => weights[1]! > -0.6;
  const plain = each(({ grey }) => ({ grey })).filter(keepsContrast);
  if (plain.length === 0) return undefined;
  let best = cheapest(plain);
  const vividness = layers.both.map(
    ({ rgb }) => samples.reduce((sum, at) => sum + vividnessAt(rgb, at), 0) / samples.length,
  );
  const isOneGrey = Math.min(...vividness) < Math.min(2, Math.max(...vividness) / 3);
  const isAsIs = best.shift < 2.5 && best.noise < 2.2 && !isOneGrey;
  if (!isAsIs && !isGraphic) best = cheapest([best, ...each(colouredSource).filter(keepsContrast)]);
  return {
    target: best.target,
    predicted: predict(best),
    noise: best.noise,
    isRetoned: best.shift > 4,
    isRemixed: !isGraphic && (best.shift > 2.5 || isOneGrey),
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
