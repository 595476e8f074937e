/**
 * Whether a recording was made from a lossy copy with fewer bits. Two encodings of one master cannot agree more closely
 * than the coarser one's bits allow. One that agrees more closely has copied the coarser one's very faults.
 */
import { memoize } from '../../base/collections.ts';
import type { Control } from '../../base/control.ts';
import { runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { decodeStart, RATE, SECONDS } from './fidelity.ts';
import { fourier } from './frames.ts';

/** Shared bits for each of the source's. On real songs, encodings of one master reached 0.75 and few re-encodes were under 0.9. */
const MOST_SHARED = 0.85;

const WINDOW = 2048;
const BINS_PER_BAND = 8;
const WINDOWS = 64;
const TAPER = Float64Array.from({ length: WINDOW }, (_, at) => Math.sin((Math.PI * at) / WINDOW) ** 2);
/** What rounding both to 16 bits adds to a band. */
const ROUNDING_NOISE = (BINS_PER_BAND * TAPER.reduce((sum, value) => sum + value * value, 0)) / 6;

/** Samples among which the exact delay is sought. */
const SPAN = 32_768;

/** The weights of left and right. An encoder takes whichever pair of channels costs less. */
type Channel = [left: number, right: number];
const PAIRS: Channel[][] = [
  [
    [1, 0],
    [0, 1],
  ],
  [
    [Math.SQRT1_2, Math.SQRT1_2],
    [Math.SQRT1_2, -Math.SQRT1_2],
  ],
];

/** Both channels by turns. */
type Stereo = Int16Array;

const fourierOf = memoize(fourier);

function spectrumAt(sound: Stereo, start: number, [left, right]: Channel, size: number): Float64Array {
  const fft = fourierOf(size);
  const values = new Float64Array(2 * size);
  for (let at = 0, from = 2 * start; at < size; at++, from += 2)
    values[fft.places[at]!] =
      TAPER[Math.floor((at * WINDOW) / size)]! * (left * (sound[from] ?? 0) + right * (sound[from + 1] ?? 0));
  fft.transform(values);
  return values;
}

/** By how many samples `own` is late, near `guess`. Only phases count, or a steady tone would fit at many delays. */
function delayOf(own: Stereo, source: Stereo, guess: number): number {
  const start = Math.floor((Math.min(own.length, source.length) / 2 - SPAN) * 0.6);
  const [a, b] = [spectrumAt(own, start + guess, [1, 1], SPAN), spectrumAt(source, start, [1, 1], SPAN)];
  const fft = fourierOf(SPAN);
  const fit = new Float64Array(2 * SPAN);
  // Up to 12 kHz, which nearly every encoding keeps.
  for (let bin = 1, at = 2; bin < SPAN / 4; bin++, at += 2) {
    const [real, imaginary] = [
      a[at]! * b[at]! + a[at + 1]! * b[at + 1]!,
      a[at]! * b[at + 1]! - a[at + 1]! * b[at]!,
    ];
    const length = Math.hypot(real, imaginary) || 1;
    fit.set([real / length, imaginary / length], fft.places[bin]);
  }
  fft.transform(fit);
  let best = 0;
  for (let lag = 1; lag < SPAN; lag++) if (fit[2 * lag]! > fit[2 * best]!) best = lag;
  return guess + (best < SPAN / 2 ? best : best - SPAN);
}

/** For each window, the bits a second that it takes to describe one channel as closely as the two agree. */
function channelBits(own: Float64Array[], source: Float64Array[]): number[] {
  const bits = own.map(() => 0);
  for (let first = 0; first < WINDOW; first += 2 * BINS_PER_BAND) {
    const cells = own.map((a, window) => {
      const b = source[window]!;
      const cell = { real: 0, imaginary: 0, own: 0, source: 0 };
      for (let at = first; at < first + 2 * BINS_PER_BAND; at += 2) {
        cell.real += a[at]! * b[at]! + a[at + 1]! * b[at + 1]!;
        cell.imaginary += a[at + 1]! * b[at]! - a[at]! * b[at + 1]!;
        cell.own += a[at]! ** 2 + a[at + 1]! ** 2;
        cell.source += b[at]! ** 2 + b[at + 1]! ** 2;
      }
      return cell;
    });
    const sum = (part: keyof (typeof cells)[number]): number =>
      cells.reduce((so, cell) => so + cell[part], 0);
    // The band's gain and phase, since a change of volume or a delay of part of a sample is no disagreement.
    const [real, imaginary] = [
      sum('real') / (sum('source') + 1e-9),
      sum('imaginary') / (sum('source') + 1e-9),
    ];
    cells.forEach((cell, window) => {
      const signal = (real ** 2 + imaginary ** 2) * cell.source;
      const noise = cell.own + signal - 2 * (real * cell.real + imaginary * cell.imaginary) + ROUNDING_NOISE;
      if (signal > noise) bits[window]! += (Math.log2(signal / noise) * RATE * BINS_PER_BAND) / WINDOW;
    });
  }
  return bits;
}

/** In bits a second, over the whole of `source`. `late` is about how many seconds later the same sound comes in `own`. */
function sharedRate(own: Stereo, source: Stereo, late: number): number {
  const delay = delayOf(own, source, Math.round(late * RATE));
  const starts = Array.from({ length: WINDOWS }, (_, at) =>
    Math.floor((at * (source.length / 2 - WINDOW)) / WINDOWS),
  );
  const [apart, joint] = PAIRS.map((pair) => {
    const [first, second] = pair.map((channel) =>
      channelBits(
        starts.map((start) => spectrumAt(own, start + delay, channel, WINDOW)),
        starts.map((start) => spectrumAt(source, start, channel, WINDOW)),
      ),
    );
    return first!.map((bits, window) => bits + second![window]!);
  });
  return apart!.reduce((sum, bits, window) => sum + Math.min(bits, joint![window]!), 0) / WINDOWS;
}

/** Returns the test of the recording at `path`. `bitrate` is the other's, over all of it. */
export function sourceTest(
  ffmpeg: Ffmpeg,
  path: string,
  control: Control,
): (other: string, suspicion: { bitrate: number; late: number }) => Promise<boolean> {
  let own: Stereo | undefined;
  return async (other, { bitrate, late }) => {
    own ??= await decodeStart(ffmpeg, path, control);
    const source = await decodeStart(ffmpeg, other, control);
    const shared = sharedRate(own, source, late);
    if (!(shared > MOST_SHARED * bitrate)) return false;
    // At a variable bit rate, the start may have been given far more.
    const packets = ['-map', '0:a:0', '-t', `${SECONDS}`, '-c', 'copy', '-f', 'data', 'pipe:1'];
    const { output } = await runFfmpeg(ffmpeg, { path: other, output: packets }, control);
    return shared > (MOST_SHARED * 8 * output.length * RATE) / (source.length / 2);
  };
}
