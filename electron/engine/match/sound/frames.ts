/** Sound to frames. A frame's word has a bit for each two neighbouring bands: whether the lower gained on the higher. */

/** Halves once, so that passes that halve twice can finish. */
function firstHalving(values: Float64Array): void {
  for (let at = 0; at < values.length; at += 4) {
    const x = values[at + 2]!;
    const y = values[at + 3]!;
    values[at + 2] = values[at]! - x;
    values[at + 3] = values[at + 1]! - y;
    values[at] = values[at]! + x;
    values[at + 1] = values[at + 1]! + y;
  }
}

/** Two halvings in one pass, which goes over the data half as often and multiplies a quarter less. */
function twoHalvings(values: Float64Array, turns: Float64Array, quarter: number): void {
  const end = values.length | 0;
  const stride = (end / (2 * quarter)) | 0;
  for (let first = 0, turn = 0; first < quarter; first += 2, turn += stride) {
    const cos1 = turns[turn]!;
    const sin1 = turns[turn + 1]!;
    const cos2 = turns[2 * turn]!;
    const sin2 = turns[2 * turn + 1]!;
    const cos3 = turns[3 * turn]!;
    const sin3 = turns[3 * turn + 1]!;
    for (let a = first; a < end; a = (a + (quarter << 2)) | 0) {
      const b = (a + quarter) | 0;
      const c = (b + quarter) | 0;
      const d = (c + quarter) | 0;
      const bx = values[b]! * cos2 - values[b | 1]! * sin2;
      const by = values[b]! * sin2 + values[b | 1]! * cos2;
      const cx = values[c]! * cos1 - values[c | 1]! * sin1;
      const cy = values[c]! * sin1 + values[c | 1]! * cos1;
      const dx = values[d]! * cos3 - values[d | 1]! * sin3;
      const dy = values[d]! * sin3 + values[d | 1]! * cos3;
      const ax = values[a]!;
      const ay = values[a | 1]!;
      values[a] = ax + bx + (cx + dx);
      values[a | 1] = ay + by + (cy + dy);
      values[c] = ax + bx - (cx + dx);
      values[c | 1] = ay + by - (cy + dy);
      values[b] = ax - bx + (cy - dy);
      values[b | 1] = ay - by - (cx - dx);
      values[d] = ax - bx - (cy - dy);
      values[d | 1] = ay - by + (cx - dx);
    }
  }
}

export interface Fourier {
  /** Where in `values` the real part of each input goes. Its imaginary part follows it. */
  places: Uint32Array;
  /** Leaves the bins in order, each as a real and an imaginary part. */
  transform(values: Float64Array): void;
}

/** An in-place Fourier transform of `size` complex values. `size` is a power of two. */
export function fourier(size: number): Fourier {
  const turns = Float64Array.from({ length: 2 * size }, (_, at) =>
    at % 2 === 0 ? Math.cos((Math.PI * at) / size) : -Math.sin((Math.PI * (at - 1)) / size),
  );
  const places = new Uint32Array(size);
  for (let at = 1; at < size; at++) places[at] = (places[at >> 1]! >> 1) | (at & 1 ? size : 0);
  const isOdd = Math.log2(size) % 2 === 1;
  return {
    places,
    transform(values) {
      if (isOdd) firstHalving(values);
      for (let quarter = isOdd ? 4 : 2; quarter < 2 * size; quarter <<= 2)
        twoHalvings(values, turns, quarter);
    },
  };
}

export const RATE = 4000;
/** Long beside the hop, so that it matters little where a copy's frames happen to fall. */
const WINDOW = 2048;
export const HOP = 256;
export const FRAME_SECONDS = HOP / RATE;
/** Hops between the two spectra that a frame compares, and hops summed into each. */
export const LAG = 8;
const SUMMED = 4;
/** Samples that a frame needs beyond its own hop. */
export const OVERHANG = WINDOW + (LAG + SUMMED - 2) * HOP;

const BANDS = 33;
/** 150 to 1,800 Hz, which even the lowest bit rates keep. */
const EDGES = Array.from({ length: BANDS + 1 }, (_, at) =>
  Math.round((150 * 12 ** (at / BANDS) * WINDOW) / RATE),
);
/**
 * A band far below the mean holds mostly the codec's noise. The floor and the least gain keep its bits at 0.
 * Raising the floor from 0.005 about doubled the keys that survive Opus at 24 kbit/s.
 */
const FLOOR = 0.5;
const LEAST_GAIN = 0.06;
/** About how far re-encoding moves a gain. */
const WOBBLE = 0.04;

export interface Frames {
  /** 0 where nothing is heard, or nothing changes. */
  words: Uint32Array;
  /** About the chance that another encoding has the very same word. */
  firmness: Float32Array;
  /** Mean square of the samples, within the bands. */
  power: Float32Array;
}

const { places, transform } = fourier(WINDOW);
const HANN = Float64Array.from({ length: WINDOW }, (_, at) => Math.sin((Math.PI * at) / WINDOW) ** 2);

const values = new Float64Array(2 * WINDOW);

/** One complex transform serves two real windows. */
function transformBoth(samples: Float32Array, first: number, second: number): void {
  for (let at = 0; at < WINDOW; at++) {
    values[places[at]!] = samples[first + at]! * HANN[at]!;
    values[places[at]! | 1] = samples[second + at]! * HANN[at]!;
  }
  transform(values);
}

/** `BANDS` energies for each hop. */
function bandEnergies(samples: Float32Array): Float32Array {
  const count = Math.max(0, Math.floor((samples.length - WINDOW) / HOP) + 1);
  const energies = new Float32Array((count + 1) * BANDS);
  const scale = 4 / (3 * WINDOW ** 2);
  for (let hop = 0; hop < count; hop += 2) {
    transformBoth(samples, hop * HOP, Math.min(hop + 1, count - 1) * HOP);
    for (let band = 0; band < BANDS; band++) {
      let both = 0;
      let cross = 0;
      for (let bin = EDGES[band]!; bin < EDGES[band + 1]!; bin++) {
        const a = values[2 * bin]!;
        const b = values[2 * bin + 1]!;
        const c = values[2 * (WINDOW - bin)]!;
        const d = values[2 * (WINDOW - bin) + 1]!;
        both += a * a + b * b + c * c + d * d;
        cross += 2 * (a * c - b * d);
      }
      energies[hop * BANDS + band] = scale * Math.max(0, both + cross);
      energies[(hop + 1) * BANDS + band] = scale * Math.max(0, both - cross);
    }
  }
  return energies.subarray(0, count * BANDS);
}

/** Each hop's energies become the mean of `SUMMED` hops from there. */
function smoothed(energies: Float32Array): Float32Array {
  const count = Math.max(0, energies.length - (SUMMED - 1) * BANDS);
  for (let at = 0; at < count; at++) {
    let sum = 0;
    for (let hop = 0; hop < SUMMED; hop++) sum += energies[at + hop * BANDS]!;
    energies[at] = sum / SUMMED;
  }
  return energies.subarray(0, count);
}

function framesOf(energies: Float32Array): Frames {
  const count = Math.max(0, energies.length / BANDS - LAG);
  const [words, firmness, power] = [new Uint32Array(count), new Float32Array(count), new Float32Array(count)];
  for (let frame = 0; frame < count; frame++) {
    const before = frame * BANDS;
    const after = before + LAG * BANDS;
    let sum = 0;
    for (let band = 0; band < BANDS; band++) sum += energies[before + band]! + energies[after + band]!;
    if (!(sum > 0 && sum < Infinity)) continue;
    const floor = (FLOOR * sum) / (2 * BANDS);
    let word = 0;
    let chance = 1;
    let lower = 0;
    for (let band = 0; band < BANDS; band++) {
      const gain = Math.log((energies[after + band]! + floor) / (energies[before + band]! + floor));
      if (band > 0) {
        const lead = lower - gain - LEAST_GAIN;
        word = (word << 1) | (lead > 0 ? 1 : 0);
        chance *= 1 - 0.5 / (1 + (lead * lead) / (WOBBLE * WOBBLE));
      }
      lower = gain;
    }
    words[frame] = word;
    firmness[frame] = chance;
    power[frame] = sum / 2;
  }
  return { words, firmness, power };
}

/** The worker's half of fingerprinting. */
export const hear = (samples: Float32Array): Frames => framesOf(smoothed(bandEnergies(samples)));

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    hear: typeof hear;
  }
}
