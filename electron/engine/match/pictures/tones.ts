/**
 * Predicts one layer from the other, by whatever was done to the whole picture: brightness and contrast, a curve, a
 * mix of the colours, a vignette, sharpening or blur. What the prediction misses was changed in one place.
 */
import {
  compute,
  put,
  putPlane,
  putRecord,
  takeDoubles,
  takePlane,
  type Address,
  type Kernels,
} from '../../system/kernels.ts';
import { vividnessAt, type Layer, type Layers } from './layers.ts';
import { leastSquares } from './least-squares.ts';
import { quantile, type Plane } from './plane.ts';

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
function samplesOf({ width, height, valid, both }: Layers): Int32Array {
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
  return Int32Array.from(samples);
}

/** What a prediction is made from, in the kernels' memory, and how many of the terms of `kernels/tones.ts` it has. */
interface Source {
  planes: Address;
  size: number;
}

const PLAIN_TERMS = 3;
const ALL_TERMS = 14;

const plainSource = ({ grey }: Layer): Source => ({ planes: putRecord(putPlane(grey)), size: PLAIN_TERMS });

function colouredSource(kernels: Kernels, { rgb, grey }: Layer): Source {
  const bytes = put(rgb);
  const lessGreen = (red: number, blue: number): Address =>
    kernels.soften(kernels.mixBands(bytes, grey.width, grey.height, red, -1, blue), 1);
  return { planes: putRecord(putPlane(grey), lessGreen(1, 0), lessGreen(0, 1)), size: ALL_TERMS };
}

interface Model {
  target: 0 | 1;
  source: Source;
  weights: Float64Array;
  noise: number;
  /** The mean of the errors' roots, by which models are compared. */
  cost: number;
  /** By how much it moves a tone, on average. */
  shift: number;
}

const clamp = (tone: number): number => (tone < 0 ? 0 : tone > 255 ? 255 : tone);

/** Least squares, again and again, each time caring less about the pixels that fit worst. */
function fit(kernels: Kernels, { both }: Layers, samples: Int32Array, target: 0 | 1, source: Source): Model {
  const [{ size }, count] = [source, samples.length];
  const [from, to, slope] = [both[1 - target]!.grey.values, both[target].grey.values, both[target].slope];
  const equations = takeDoubles(
    kernels.toneTerms(source.planes, size, put(samples), count),
    count * (size + 1),
  );
  const errors = Float32Array.from(
    samples,
    (at, index) => (equations[index * (size + 1) + size] = to[at]! - from[at]!),
  );
  const trust = new Float64Array(count);
  const damping = Array.from({ length: size }, (_, term) => (term < PLAIN_TERMS ? 10 : 300));
  let weights: Float64Array = new Float64Array(size);
  weights[0] = quantile(errors, 0.5) / 50;
  let noise: number;
  let shift: number;
  for (let round = 0; ; round++) {
    shift = 0;
    for (let index = 0, row = 0; index < count; index++, row += size + 1) {
      const at = samples[index]!;
      let move = 0;
      for (let term = 0; term < size; term++) move += weights[term]! * equations[row + term]!;
      errors[index] = Math.abs(clamp(from[at]! + move) - to[at]!);
      shift += Math.abs(clamp(from[at]! + move - weights[2]! * equations[row + 2]!) - from[at]!) / count;
    }
    noise = 1.48 * quantile(errors, 0.5);
    if (round === (size === ALL_TERMS ? 6 : 4)) break;
    const spread = 2 * noise + 16 / 2 ** round + 1;
    for (let index = 0; index < count; index++) {
      const at = samples[index]!;
      // A tone that is burnt out says only that the prediction should be at least as light.
      const isClipped =
        errors[index]! < 3 && (to[at]! > 252 || to[at]! < 3) && Math.abs(to[at]! - from[at]!) > 3;
      const misfit = errors[index]! / (spread + 0.3 * slope[at]!);
      trust[index] = isClipped ? 0 : 1 / (1 + misfit * misfit) ** 2;
    }
    weights = leastSquares(equations, trust, damping);
  }
  const cost = errors.reduce((sum, error) => sum + Math.sqrt(error + 1), 0) / count;
  return { target, source, weights, noise, cost, shift };
}

const cheapest = (models: Model[]): Model =>
  models.reduce((best, model) => (model.cost < best.cost ? model : best));

function bestFit(
  kernels: Kernels,
  layers: Layers,
  samples: Int32Array,
  isGraphic: boolean,
): ToneFit | undefined {
  const each = (sourceOf: (layer: Layer) => Source): Model[] =>
    ([0, 1] as const).map((target) =>
      fit(kernels, layers, samples, target, sourceOf(layers.both[1 - target]!)),
    );
  // A flat prediction fits a nearly flat picture well, whatever the other shows.
  const keepsContrast = ({ weights }: Model): boolean => weights[1]! > -0.6;
  const plain = each(plainSource).filter(keepsContrast);
  if (plain.length === 0) return undefined;
  let best = cheapest(plain);
  const vividness = layers.both.map(
    ({ rgb }) => samples.reduce((sum, at) => sum + vividnessAt(rgb, at), 0) / samples.length,
  );
  const isOneGrey = Math.min(...vividness) < Math.min(2, Math.max(...vividness) / 3);
  const isAsIs = best.shift < 2.5 && best.noise < 2.2 && !isOneGrey;
  if (!isAsIs && !isGraphic)
    best = cheapest([best, ...each((layer) => colouredSource(kernels, layer)).filter(keepsContrast)]);
  return {
    target: best.target,
    predicted: takePlane(
      kernels.predictTones(best.source.planes, best.source.size, put(Float32Array.from(best.weights))),
    ),
    noise: best.noise,
    isRetoned: best.shift > 4,
    isRemixed: !isGraphic && (best.shift > 2.5 || isOneGrey),
  };
}

/** In a graphic each tone means something, so there only brightness, contrast and sharpness may differ. */
export function fitTones(layers: Layers, isGraphic: boolean): ToneFit | undefined {
  const samples = samplesOf(layers);
  return samples.length < 100
    ? undefined
    : compute((kernels) => bestFit(kernels, layers, samples, isGraphic));
}
