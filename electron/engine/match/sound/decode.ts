/** Decodes a recording piece by piece, so that an audiobook's sound is never in memory whole. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import { isCutOff } from '../../formats/damage.ts';
import { goesByName, pipeOf, runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import type { Pool } from '../../system/worker-pool.ts';
import { bitCount } from '../pictures/feature-index.ts';
import { FEWEST_FRAMES } from './compare.ts';
import { FRAME_SECONDS, HOP, OVERHANG, RATE, type Frames } from './frames.ts';

const PIECE = 1024 * HOP;
const MOST_HOURS = 48;

/** Pieces lie in shared memory and are used again: copying them to the workers cost as much as their transforms. */
const spare: Float32Array[] = [];
const MOST_SPARE = 16;

function takePiece(): Float32Array {
  return spare.pop() ?? new Float32Array(new SharedArrayBuffer(4 * (PIECE + OVERHANG)));
}

function giveBack(piece: Float32Array): void {
  if (spare.length < MOST_SPARE) spare.push(piece);
}

function joined(pieces: Frames[]): Frames {
  const count = pieces.reduce((sum, { words }) => sum + words.length, 0);
  const all = {
    words: new Uint32Array(count),
    firmness: new Float32Array(count),
    power: new Float32Array(count),
  };
  let at = 0;
  for (const { words, firmness, power } of pieces) {
    all.words.set(words, at);
    all.firmness.set(firmness, at);
    all.power.set(power, at);
    at += words.length;
  }
  return all;
}

interface Recording {
  path: string;
  size: number;
}

interface Heard {
  frames: Frames;
  duration: number;
}

export interface Listening {
  pool: Pool;
  control: Control;
}

/** Takes one recording's samples as they come. */
function openFramer(pool: Pool): { onData: (chunk: Buffer) => void; end(): Promise<Heard> } {
  let samples = takePiece();
  const pieces: Promise<Frames>[] = [];
  let [filled, total] = [0, 0];
  function send(): void {
    const full = samples;
    const piece = pool.run('hear', full.subarray(0, filled >> 2));
    // A failure is met later, and only if the decoding succeeds.
    piece.then(
      () => giveBack(full),
      () => {},
    );
    pieces.push(piece);
  }
  return {
    onData(chunk) {
      total += chunk.length;
      for (let at = 0; at < chunk.length;) {
        const copied = chunk.copy(new Uint8Array(samples.buffer), filled, at);
        at += copied;
        filled += copied;
        if (filled < samples.byteLength) continue;
        const next = takePiece();
        next.set(samples.subarray(PIECE));
        send();
        [samples, filled] = [next, 4 * OVERHANG];
      }
    },
    async end() {
      send();
      const duration = total / 4 / RATE;
      if (duration === 0) throw new Undecodable(reason('no-sound-decoded'));
      if (duration >= 3600 * MOST_HOURS - 1)
        throw new Undecodable(reason('sound-too-long', { hours: MOST_HOURS }));
      return { frames: joined(await Promise.all(pieces)), duration };
    },
  };
}

const outputOf = (input: number): string[] => [
  ...['-map', `${input}:a:0`, '-t', String(3600 * MOST_HOURS), '-ac', '1'],
  // Resampling and writing each of the codec's small frames by itself would cost more than decoding them.
  ...['-af', `asetnsamples=n=16384:p=0,aresample=${RATE}:filter_size=16`, '-flush_packets', '0'],
  ...['-f', 'f32le', input === 0 ? 'pipe:1' : pipeOf(input - 1)],
];

/** Decodes all of them in one run of ffmpeg, and fails if any of them does. */
async function listen(
  ffmpeg: Ffmpeg,
  recordings: Recording[],
  { pool, control }: Listening,
): Promise<{ heard: Heard[]; log: string }> {
  const framers = recordings.map(({ path }) => ({ path, ...openFramer(pool) }));
  const { path, onData } = framers[0]!;
  const output = ['-v', 'warning', '-filter_threads', '1', ...framers.flatMap((_, input) => outputOf(input))];
  const seconds = recordings.reduce((sum, { size }) => sum + size / 100_000, 120);
  const { log } = await runFfmpeg(
    ffmpeg,
    { path, onData, others: framers.slice(1), inputs: [['-threads', '1', '-vn']], output, seconds },
    control,
  );
  return { heard: await Promise.all(framers.map((framer) => framer.end())), log };
}

/** Starting ffmpeg costs half as much as decoding a song, so songs that wait at the same time share one run. */
export const SONGS_PER_RUN = 4;
/** For a longer recording the start hardly counts. */
const LARGEST_SHARED = 64 * 1024 * 1024;
/** How long a run that is not full waits for more. */
const GATHER_MS = 20;
/** Only the end of a log is kept, so one recording's flood of errors could hide another's. */
const LONGEST_SHARED_LOG = 100_000;
/** "stream #2:0" and "[aist#2:0/mp3": what ffmpeg says of its third input. */
const INPUT_NAMED = /#(\d+):\d/;

interface Hearing extends Heard {
  /** From a shared run, it may hold lines that are about other recordings. */
  log: string;
  wasShared: boolean;
}

export type Listener = (recording: Recording, byItself?: boolean) => Promise<Hearing>;

interface Waiting extends Recording {
  alone: boolean;
  resolve(hearing: Hearing): void;
  reject(error: unknown): void;
}

function linesOf(log: string, input: number): string {
  const mayBeOwn = (line: string): boolean => Number(INPUT_NAMED.exec(line)?.[1] ?? input) === input;
  return log.split('\n').filter(mayBeOwn).join('\n');
}

export function openListener(ffmpeg: Ffmpeg, job: Listening): Listener {
  let waiting: Waiting[] = [];
  let running = 0;
  let timer: NodeJS.Timeout | undefined;

  /** Only a run of its own tells which one is at fault. */
  function retryAlone(batch: Waiting[]): void {
    waiting.unshift(...batch.map((one) => ({ ...one, alone: true })));
  }

  async function run(batch: Waiting[]): Promise<void> {
    const wasShared = batch.length > 1;
    try {
      const { heard, log } = await listen(ffmpeg, batch, job);
      if (wasShared && log.length > LONGEST_SHARED_LOG) return retryAlone(batch);
      heard.forEach((one, input) => batch[input]?.resolve({ ...one, log: linesOf(log, input), wasShared }));
    } catch (error) {
      if (wasShared) retryAlone(batch);
      else batch[0]?.reject(error);
    }
  }

  function startRuns(hasWaited = false): void {
    for (let first; running < job.pool.threads && (first = waiting[0]);) {
      const batch = first.alone ? [first] : waiting.filter(({ alone }) => !alone).slice(0, SONGS_PER_RUN);
      if (!first.alone && batch.length < SONGS_PER_RUN && !hasWaited) {
        timer ??= setTimeout(() => {
          timer = undefined;
          startRuns(true);
        }, GATHER_MS);
        return;
      }
      waiting = waiting.filter((one) => !batch.includes(one));
      running++;
      void run(batch).then(() => {
        running--;
        startRuns();
      });
    }
  }

  return ({ path, size }, byItself = false) =>
    new Promise((resolve, reject) => {
      const alone = byItself || size > LARGEST_SHARED || !goesByName(path);
      waiting.push({ path, size, alone, resolve, reject });
      startRuns();
    });
}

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

/** A recording's fingerprint: the word of every frame, and a few of them as keys for the index. */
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
