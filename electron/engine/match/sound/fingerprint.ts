/** A recording's fingerprint: the word of every frame, and a few of them as keys for the index. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { isCutOff } from '../../formats/damage.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { bitCount } from '../pictures/candidates.ts';
import { FEWEST_FRAMES } from './compare.ts';
import type { Hearing, Listener } from './decode.ts';
import { FRAME_SECONDS, type Frames } from './frames.ts';

const KEYS = 280;
/** A long recording still gets a key about every 1.5 s, so that an excerpt can meet some. */
const WIDEST_REACH = 12;
/** A word with fewer bits set is common to much unrelated sound. */
const FEWEST_BITS = 6;

/** Pairs of word and frame. A key is firmer than its neighbours, so copies choose alike wherever they start. */
export function keysOf({ words, firmness }: Pick<Frames, 'words' | 'firmness'>): Uint8Array {
  const reach = Math.min(WIDEST_REACH, Math.floor(words.length / (2 * KEYS)));
  const worth = firmness.map((value, frame) => (bitCount(words[frame]!) < FEWEST_BITS ? 0 : value));
  const keys: number[] = [];
  for (let frame = 0; frame < words.length; frame++) {
    const own = worth[frame]!;
    let isBest = own > 0 && words[frame] !== keys[keys.length - 2];
    for (let step = 1; isBest && step <= reach; step++)
      isBest = own > (worth[frame - step] ?? 0) && own >= (worth[frame + step] ?? 0);
    if (isBest) keys.push(words[frame]!, frame);
  }
  return new Uint8Array(Uint32Array.from(keys).buffer);
}

/** Stored bytes as words again. They are copied only if they lie unaligned. */
export function wordsOf(bytes: Uint8Array | null | undefined): Uint32Array {
  if (!bytes) return new Uint32Array();
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Uint32Array(aligned.buffer, aligned.byteOffset, aligned.length >> 2);
}

export interface SoundFacts {
  media: MediaInfo;
  /** Seconds that can be decoded, and those from the first sound to the last. */
  duration: number;
  heard: number;
  isCutOff: boolean;
  isDamaged: boolean;
}

/** Silence is 55 dB below the loudest frame, so that volume does not move it, or near the last bit of 16. */
const QUIET_SHARE = 10 ** -5.5;
const QUIET = 1e-9;
const SMALLEST_UNSIGNED = 4096;
const DECODING_ERROR = /Error while decoding|Decoding error|Error submitting packet|CRC mismatch/;

function toSoundFact(
  { words, firmness, power }: Frames,
  facts: Omit<SoundFacts, 'heard'>,
): NewFact<SoundFacts> {
  const quiet = Math.max(QUIET, QUIET_SHARE * power.reduce((most, value) => Math.max(most, value), 0));
  let telling = 0;
  for (let frame = 0; frame < words.length; frame++) {
    if (power[frame]! < quiet) words[frame] = 0;
    if (words[frame] !== 0) telling++;
  }
  if (telling < FEWEST_FRAMES) return { problem: reason('sound-too-plain') };
  const heard = FRAME_SECONDS * (words.findLastIndex(Boolean) + 1 - words.findIndex(Boolean));
  return { info: { ...facts, heard }, keys: keysOf({ words, firmness }), body: new Uint8Array(words.buffer) };
}

export async function printSound(
  listen: Listener,
  { path, size, headers }: { path: string; size: number; headers: MediaInfo },
): Promise<NewFact<SoundFacts>> {
  // ffmpeg finds sound behind any amount of junk, but starting it takes a tenth of a second.
  if (headers.format === null && size < SMALLEST_UNSIGNED) return { problem: reason('not-a-sound-file') };
  // A tag at the end of an MP3 can pass for one bad frame.
  const isDamaged = (log: string): boolean =>
    log.split(DECODING_ERROR).length > (headers.format === 'mp3' ? 2 : 1);
  const isInDoubt = ({ wasShared, duration, log }: Hearing): boolean =>
    wasShared && (isDamaged(log) || isCutOff(path, headers, duration, ''));

  // A file without a signature is likely to fail, and would take the others with it.
  const first = await listen({ path, size }, headers.format === null);
  const { frames, duration, log } = isInDoubt(first) ? await listen({ path, size }, true) : first;
  return toSoundFact(frames, {
    media: { bitrate: Math.round((8 * size) / duration), ...headers, duration },
    duration,
    isCutOff: isCutOff(path, headers, duration, log),
    isDamaged: isDamaged(log),
  });
}
