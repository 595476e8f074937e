/**
 * Whether a video was made from one of its size with fewer bits, by one key frame of that one. Encoding again loses
 * fine detail, and agrees with its source more closely than another encoding of one master could in so few bits.
 */
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import { runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { quantile } from '../pictures/plane.ts';
import { WAVES } from '../pictures/traces.ts';
import { decodeFrame, momentOf, type Frame } from './close-look.ts';
import type { VideoFacts } from './fingerprint.ts';
import { worthOf } from './ranking.ts';

/** About this many blocks of 8 by 8 pixels are measured. */
const BLOCKS = 3000;

/** Shared bits for each of the key frame's own, which encodings of one master stay near or under. Old codecs waste more. */
const mostShared = (codec?: string): number =>
  worthOf(codec) < 1 ? 0.42 : /hevc|av1/i.test(codec ?? '') ? 0.6 : 0.55;

/** Half of the finest detail, and finer. */
const isFine = (at: number): boolean => (at >> 3) ** 2 + (at & 7) ** 2 >= 16;

function cosinesAt({ pixels, width }: Frame, start: number): Float64Array {
  const [rows, block] = [new Float64Array(64), new Float64Array(64)];
  for (let at = 0; at < 64; at++)
    for (let x = 0; x < 8; x++) rows[at]! += pixels[start + (at & 7) * width + x]! * WAVES[(at & 56) + x]!;
  for (let at = 0; at < 64; at++)
    for (let y = 0; y < 8; y++) block[at]! += rows[(at & 56) + y]! * WAVES[8 * (at & 7) + y]!;
  return block;
}

interface Agreement {
  /** What it takes to describe the frame as closely as the two agree. */
  bits: number;
  /** Their difference in fine detail: 1 if it is detail that `own` alone has, and -1 if it is the other's alone. */
  gain: number;
  /** See `strayOf`. */
  stray: number;
}

/** By how much the second of each pair has to be multiplied to have the first's contrast. */
function contrastOf(blocks: [Float64Array, Float64Array][]): number {
  let [product, square] = [0, 1e-9];
  for (const [a, b] of blocks)
    for (let at = 1; at < 64; at++) {
      if (isFine(at)) continue;
      product += a[at]! * b[at]!;
      square += b[at]! ** 2;
    }
  // Encoding itself takes a little.
  return Math.abs(product / square - 1) < 0.03 ? 1 : product / square;
}

/** Smaller coefficients are the rounding of pixels. */
const LEAST_COEFFICIENT = 3;
const FEWEST_COEFFICIENTS = 30;

/**
 * Codecs before H.264 round the coefficients of these very blocks to steps. This is how far the first of each pair
 * strays from the second's rounded values, in steps: a sixth or more if it was made from the master, less if from them.
 */
function strayOf(blocks: [Float64Array, Float64Array][], contrast: number): number {
  const strays: number[] = [];
  for (let at = 1; at < 64; at++) {
    const coded = blocks.filter(([, b]) => Math.abs(b[at]!) > LEAST_COEFFICIENT);
    if (coded.length < FEWEST_COEFFICIENTS) continue;
    const step = quantile(
      coded.map(([, b]) => Math.abs(b[at]!)),
      0.2,
    );
    for (const [a, b] of coded) strays.push(Math.abs(a[at]! / contrast - b[at]!) / step);
  }
  return strays.length > 0 ? quantile(strays, 0.5) : Infinity;
}

function agreementOf(own: Frame, other: Frame): Agreement {
  const across = own.width >> 3;
  const all = across * (own.height >> 3);
  const count = Math.min(all, BLOCKS);
  const blocks = Array.from({ length: count }, (_, index): [Float64Array, Float64Array] => {
    const place = Math.floor((index * all) / count);
    const start = 8 * (Math.floor(place / across) * own.width + (place % across));
    return [cosinesAt(own, start), cosinesAt(other, start)];
  });
  // More contrast is not more detail.
  const contrast = contrastOf(blocks);
  let [bits, gained, differing] = [0, 0, 1e-9];
  for (const [a, unscaled] of blocks) {
    const b = unscaled.map((value) => contrast * value);
    // Rounding to whole levels, and then the mean over the block.
    let noise = 1 / 12;
    for (let at = 1; at < 64; at++) noise += (a[at]! - b[at]!) ** 2 / 63;
    for (let at = 1; at < 64; at++) {
      if (b[at]! ** 2 > noise) bits += Math.log2(b[at]! ** 2 / noise) / 2;
      if (!isFine(at)) continue;
      gained += a[at]! ** 2 - b[at]! ** 2;
      differing += (a[at]! - b[at]!) ** 2;
    }
  }
  return { bits: (bits * all) / count, gain: gained / differing, stray: strayOf(blocks, contrast) };
}

/** The one at or before the moment of the close look. */
async function keyFrameOf(
  ffmpeg: Ffmpeg,
  path: string,
  { stream, duration }: VideoFacts,
  control: Control,
): Promise<{ time: number; bits: number }> {
  const moment = momentOf(duration);
  const packet = ['-map', `0:${stream}`, '-frames:v', '1', '-c', 'copy', '-f', 'framecrc', 'pipe:1'];
  const { output } = await runFfmpeg(
    ffmpeg,
    { path, inputs: [['-ss', String(moment)]], output: packet },
    control,
  );
  // The time base, and then the stream, two times, a duration and a size.
  const found = /^#tb 0: (\d+)\/(\d+).*?^0, *(-?\d+), *(-?\d+), *\d+, *(\d+)/ms.exec(
    output.toString('latin1'),
  );
  if (!found) throw new Undecodable(reason('no-frame-decoded'));
  const [, over = 0, under = 1, decoded = 0, shown = 0, bytes = 0] = found.map(Number);
  // A packet without a time of showing has the lowest number for one.
  return { time: moment + (Math.max(decoded, shown) * over) / under, bits: 8 * bytes };
}

/** Without a change of range, which would round again. */
const LUMA = ['-vf', 'format=yuv420p,extractplanes=y', '-c:v', 'pgm'];

export async function isEncodedFrom(
  ffmpeg: Ffmpeg,
  [path, own]: [string, VideoFacts],
  [otherPath, other]: [string, VideoFacts],
  control: Control,
): Promise<boolean> {
  const key = await keyFrameOf(ffmpeg, otherPath, other, control);
  // A little early, since containers round times.
  const time = Math.max(0, key.time - 0.004);
  const ours = await decodeFrame(ffmpeg, { path, stream: own.stream, time, coding: LUMA }, control);
  const theirs = await decodeFrame(
    ffmpeg,
    { path: otherPath, stream: other.stream, time, coding: LUMA },
    control,
  );
  if (ours.width !== theirs.width || ours.height !== theirs.height) return false;
  const { bits, gain, stray } = agreementOf(ours, theirs);
  const shared = bits / key.bits / mostShared(other.media.codec);
  // An old codec is coarse at any bit rate, so it agrees less closely even with its source.
  const isOlder = worthOf(own.media.codec) < worthOf(other.media.codec) && worthOf(own.media.codec) < 1;
  const least = isOlder ? { shared: 0.6, lead: 1.05 } : { shared: 1, lead: 1.3 };
  return stray < 0.14 || shared > 2 || (shared > least.shared && shared - gain > least.lead);
}
