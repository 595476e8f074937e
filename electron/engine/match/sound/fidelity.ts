/** What a recording really holds, whatever its container promises: its treble, its stereo, and whether it was once lossy. */
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import { runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { quantile } from '../pictures/plane.ts';
import { fourier } from './frames.ts';

export interface Fidelity {
  /** For each band, in dB above the rounding noise of 16 bits. */
  levels: number[];
  /** In dB: how loud the difference of left and right is beside their sum. */
  width: number;
  /** Samples at fixed times, on the scale of 16 bits. */
  samples: number[];
}

export const RATE = 48_000;
/** From the start, since a seek does not land on the same sample in every format. */
export const SECONDS = 20;
const WINDOW = 1024;
const BINS_PER_BAND = 8;
const BANDS = WINDOW / 2 / BINS_PER_BAND;
const BAND_HZ = RATE / 2 / BANDS;
const SAMPLES = 100;

const { places, transform } = fourier(WINDOW);
/** The square of Hann's window, which leaks less of the bass into empty treble. */
const TAPER = Float64Array.from({ length: WINDOW }, (_, at) => Math.sin((Math.PI * at) / WINDOW) ** 4);
const ROUNDING_NOISE = (BINS_PER_BAND * TAPER.reduce((sum, value) => sum + value * value, 0)) / 12;

const decibels = (ratio: number): number => Number((10 * Math.log10(ratio + 1e-10)).toFixed(1));

function fidelityOf(stereo: Int16Array): Fidelity | undefined {
  const powers = Array.from({ length: BANDS }, (): number[] => []);
  const values = new Float64Array(2 * WINDOW);
  let [sum, difference] = [0, 0];
  for (let start = 0; start + 2 * WINDOW <= stereo.length; start += 12 * WINDOW) {
    const before = sum;
    values.fill(0);
    for (let at = 0; at < WINDOW; at++) {
      const [left, right] = [stereo[start + 2 * at]!, stereo[start + 2 * at + 1]!];
      sum += (left + right) ** 2;
      difference += (left - right) ** 2;
      values[places[at]!] = (TAPER[at]! * (left + right)) / 2;
    }
    // Silence says nothing.
    if (sum - before < 400 * WINDOW) continue;
    transform(values);
    powers.forEach((ofBand, band) => {
      const bins = values.subarray(2 * BINS_PER_BAND * band, 2 * BINS_PER_BAND * (band + 1));
      ofBand.push(bins.reduce((power, value) => power + value * value, 0));
    });
  }
  if (powers[0]!.length < 10) return undefined;
  return {
    // The median, since a clipped peak spills into every band.
    levels: powers.map((ofBand) => decibels(quantile(ofBand, 0.5) / ROUNDING_NOISE)),
    width: decibels(difference / sum),
    samples: Array.from(
      { length: SAMPLES },
      (_, at) => stereo[2 * Math.floor(((at + 0.5) * SECONDS * RATE) / SAMPLES)] ?? 0,
    ),
  };
}

/** Both channels by turns. */
export async function decodeStart(ffmpeg: Ffmpeg, path: string, control: Control): Promise<Int16Array> {
  const options = `-map 0:a:0 -t ${SECONDS} -ac 2 -ar ${RATE} -f s16le pipe:1`.split(' ');
  const { output } = await runFfmpeg(
    ffmpeg,
    { path, inputs: [['-threads', '1', '-vn']], output: options },
    control,
  );
  return new Int16Array(new Uint8Array(output.subarray(0, output.length & ~3)).buffer);
}

export async function measureFidelity(
  ffmpeg: Ffmpeg,
  path: string,
  control: Control,
): Promise<NewFact<Fidelity>> {
  const info = fidelityOf(await decodeStart(ffmpeg, path, control));
  if (!info) throw new Undecodable(reason('sound-too-plain'));
  return { info };
}

/** In dB. Below this, a band may hold only dither. */
const FLOOR = 8;
/** In dB. No equaliser takes this much from a band, and every encoder's filter does. */
const MISSING = 18;

/** Whether some 1,000 Hz or more that the other has are missing in it. */
export function lacksTreble(own: Fidelity, other: Fidelity): boolean {
  const gain = quantile(
    own.levels.slice(0, 6).map((level, band) => level - other.levels[band]!),
    0.5,
  );
  const missing = own.levels.filter(
    (level, band) =>
      Math.max(FLOOR, other.levels[band]!) + gain - Math.max(FLOOR, FLOOR + gain, level) > MISSING,
  );
  return missing.length * BAND_HZ >= 1000;
}

/** One channel played twice is mono too. */
export const lacksStereo = (own: Fidelity, other: Fidelity): boolean => own.width < -45 && other.width > -25;

/** The band at which the sound ends abruptly, where lossy encoders end it: from 15 to 20 kHz. */
function cutOffOf({ levels }: Fidelity): number | undefined {
  const band = levels.findLastIndex(
    (level, at) => level - Math.max(FLOOR, ...levels.slice(at + 2)) > MISSING,
  );
  return band * BAND_HZ >= 14_500 && band * BAND_HZ < 20_000 ? band : undefined;
}

/** Whether a lossless file is the lossy one decoded: it has its very samples, or its encoder's cut-off. */
export function isDecodedFrom(lossless: Fidelity, lossy: Fidelity): boolean {
  const errors = lossless.samples.flatMap((sample, at) =>
    Math.abs(sample) > 50 ? [Math.abs(sample - lossy.samples[at]!)] : [],
  );
  if (errors.length >= 10 && quantile(errors, 0.9) <= 1) return true;
  return Math.abs((cutOffOf(lossless) ?? NaN) - (cutOffOf(lossy) ?? NaN)) <= 1;
}
