/** Whether two videos sound the same where their pictures are. */
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import { runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import type { Piece } from './footage.ts';

const RATE = 4000;
/** Seconds listened to, and by how many the sound may lag the offset that the frames gave. */
const LENGTH = 10;
const SLACK = 0.6;
/** Decoding starts this much earlier, since a seek may land late. */
const LEAD = 5;
/** Sound is decoded from multiples of this many seconds and kept a while, so that a video with many copies is decoded once. */
const BLOCK = 30;
const MOST_BLOCKS = 48;
const LAGS_PER_YIELD = 500;

async function decodeBlock(ffmpeg: Ffmpeg, path: string, at: number, control: Control): Promise<Int16Array> {
  const seek = Math.max(0, at - LEAD);
  const inputs = [[...(seek > 0 ? ['-ss', `${seek}`] : []), '-t', `${LEAD + BLOCK + LENGTH + 2 * SLACK}`]];
  // Silence fills in where the sound starts late, so that a sample's place gives its time.
  const filters = `aresample=${RATE}:async=1:first_pts=0,atrim=start=${at - seek}`;
  const output = ['-map', '0:a:0', '-af', filters, '-ac', '1', '-f', 's16le', 'pipe:1'];
  const { output: bytes } = await runFfmpeg(ffmpeg, { path, inputs, output }, control).catch(
    (error: unknown) => {
      // Sound that cannot be decoded counts as silence: the pictures still match.
      if (error instanceof Undecodable) return { output: Buffer.alloc(0) };
      throw error;
    },
  );
  return new Int16Array(new Uint8Array(bytes.subarray(0, bytes.length & ~1)).buffer);
}

const energyOf = (samples: Int16Array): number => samples.reduce((sum, sample) => sum + sample * sample, 0);
const isSilent = (samples: Int16Array): boolean => energyOf(samples) <= 9 * samples.length;

/** Lossy coders keep the waveform at these low frequencies. */
async function isFoundIn(ours: Int16Array, theirs: Int16Array, control: Control): Promise<boolean> {
  const energy = energyOf(ours);
  for (let lag = 0; lag <= 2 * SLACK * RATE; lag++) {
    if (lag % LAGS_PER_YIELD === 0) await control.yieldOrCancel();
    let product = 0;
    let theirEnergy = 0;
    // Every seventh sample gives the same sums, near enough.
    for (let index = Math.min(ours.length, theirs.length - lag) - 1; index >= 0; index -= 7) {
      product += ours[index]! * theirs[index + lag]!;
      theirEnergy += theirs[index + lag]! ** 2;
    }
    if (7 * Math.abs(product) > 0.6 * Math.sqrt(7 * energy * theirEnergy)) return true;
  }
  return false;
}

/** How the first sound tracks compare in the middle of a piece. They are `silent` only if both are. */
export type SoundCheck = (long: string, short: string, piece: Piece) => Promise<'same' | 'other' | 'silent'>;

export function soundChecker(ffmpeg: Ffmpeg, control: Control): SoundCheck {
  const blocks = new Map<string, Promise<Int16Array>>();
  async function listen(path: string, at: number, length: number): Promise<Int16Array> {
    const start = BLOCK * Math.floor(at / BLOCK);
    const key = `${start} ${path}`;
    const block = blocks.get(key) ?? decodeBlock(ffmpeg, path, start, control);
    blocks.delete(key);
    blocks.set(key, block);
    for (const oldest of [...blocks.keys()].slice(0, -MOST_BLOCKS)) blocks.delete(oldest);
    return (await block).subarray(RATE * (at - start), RATE * (at - start + length));
  }

  return async (long, short, { from, to, offset }) => {
    const heard = Math.min(LENGTH, Math.max(0.3, to - from - 2 * SLACK));
    const at = Math.max(0, (from + to - heard) / 2);
    const ours = await listen(short, at, heard);
    const theirs = await listen(long, Math.max(0, at + offset - SLACK), heard + 2 * SLACK);
    if (isSilent(ours) || isSilent(theirs)) return isSilent(ours) && isSilent(theirs) ? 'silent' : 'other';
    return (await isFoundIn(ours, theirs, control)) ? 'same' : 'other';
  };
}
