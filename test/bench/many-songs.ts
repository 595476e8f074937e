/**
 * A rescan of 50,000 songs of 3 to 5 minutes whose fingerprints are cached; a tenth are copies. A made-up word joins the
 * halves of two real ones, so the bits are as uneven as in music. One run in 100 is left whole, which makes popular keys.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { seededRandom } from '../../electron/engine/jobs/sample/paint.ts';
import { keysOf } from '../../electron/engine/match/sound/decode.ts';
import { FRAME_SECONDS, hear, RATE, type Frames } from '../../electron/engine/match/sound/frames.ts';
import { SOUND_KIND } from '../../electron/engine/match/sound/similar-sound.ts';
import { plantFacts } from './cached-facts.ts';
import { mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { realSongs } from './songs.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const COUNT = Number(process.env.TWINSIFT_BENCH_COUNT ?? 50_000);
const RUN = 8;
const random = seededRandom(5);
const below = (count: number) => Math.floor(random() * count);

type Print = Pick<Frames, 'words' | 'firmness'>;

function realFrames(songs: string[]): Frames {
  const options = `-t 90 -vn -ac 1 -ar ${RATE} -f f32le -`.split(' ');
  const sound = songs.map((song) =>
    execFileSync('ffmpeg', ['-v', 'fatal', '-i', song, ...options], { maxBuffer: 1e8 }),
  );
  return hear(new Float32Array(new Uint8Array(Buffer.concat(sound)).buffer));
}

function spliced(real: Frames): Print {
  const count = RUN * (350 + below(236));
  const [words, firmness] = [new Uint32Array(count), new Float32Array(count)];
  for (let start = 0; start < count; start += RUN) {
    const low = below(real.words.length - RUN);
    const high = random() < 0.01 ? low : below(real.words.length - RUN);
    for (let at = 0; at < RUN; at++) {
      words[start + at] = (real.words[low + at] & 0xffff0000) | (real.words[high + at] & 0xffff);
      firmness[start + at] = Math.sqrt(real.firmness[low + at] * real.firmness[high + at]);
    }
  }
  return { words, firmness };
}

/** Starts later, and has a wrong bit in two words of three. */
function reencoded({ words, firmness }: Print): Print {
  const start = below(50);
  return {
    words: words.subarray(start).map((word) => (word && random() < 2 / 3 ? word ^ (1 << below(32)) : word)),
    firmness: firmness.subarray(start).map((value) => value * (0.7 + 0.6 * random())),
  };
}

function factOf(print: Print) {
  const duration = print.words.length * FRAME_SECONDS;
  const media = { kind: 'audio', format: 'mp3', duration, bitrate: 192_000, sampleRate: 44_100, channels: 2 };
  return {
    info: { media, duration, heard: duration, isCutOff: false, isDamaged: false },
    keys: keysOf(print),
    body: new Uint8Array(print.words.buffer),
  };
}

function* library(real: Frames): Generator<[string, ReturnType<typeof factOf>]> {
  for (let index = 0; index < 0.9 * COUNT; index++) {
    const print = spliced(real);
    yield [`s${index}-original.mp3`, factOf(print)];
    if (index % 9 === 0) yield [`s${index}-copy.mp3`, factOf(reencoded(print))];
  }
}

export async function run(): Promise<void> {
  const real = realFrames(await realSongs());
  await inWorkspace(1.5e9, (folder) => {
    const [root, dataDir] = [join(folder, 'songs'), join(folder, 'data')];
    plantFacts(root, dataDir, SOUND_KIND, library(real));
    settle(folder);
    const { seconds, peakMegabytes, report, copies, all } = scanSimilar(folder, root, dataDir);
    assert.equal(report.summary.skipped, 0);
    const planted = Array.from({ length: COUNT / 10 }, (_, index) => `s${9 * index}-copy.mp3`);
    note('songs', { files: report.summary.files, 'peak MB': peakMegabytes });
    atLeast('copies found', percentFound(copies, planted), 95, '%');
    atMost('groups that mix different songs', mixedGroups(all).length, 0, 'groups');
    atMost('matching from the cache', seconds, 30, 's');
  });
}
