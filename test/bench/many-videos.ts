/** Matching 10,000 videos whose fingerprints are cached. Each is 5 to 30 s of two parts of real photos drifting over each other; a twentieth are copies. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import sharp from 'sharp';
import { WHOLE } from '../../electron/engine/match/pictures/plane.ts';
import { keysOf } from '../../electron/engine/match/video/candidates.ts';
import { packFrames, SIDE, STEP, type Frame } from '../../electron/engine/match/video/frame.ts';
import { VIDEO_KIND } from '../../electron/engine/match/video/similar-videos.ts';
import { plantFacts } from './cached-facts.ts';
import { seeded } from './libraries.ts';
import { realPhotos } from './real-media.ts';
import { mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const COUNT = Number(process.env.TWINSIFT_BENCH_COUNT ?? 10_000);
const SOURCE = 512;

/** Adds a part of a photo, turned by any angle, as it has drifted by a time. */
function layerOf(source: Uint8Array, some: (low: number, high: number) => number) {
  const [angle, zoom, pace, phase] = [
    some(0, 6.28),
    some(72 / SIDE, 168 / SIDE),
    some(0.1, 0.4),
    some(0, 6.28),
  ];
  const [cos, sin] = [zoom * Math.cos(angle), zoom * Math.sin(angle)];
  const [left, top] = [some(0.35, 0.65) * SOURCE, some(0.35, 0.65) * SOURCE];
  return (values: Float32Array, time: number) => {
    const [x, y] = [left + 50 * Math.sin(pace * time + phase), top + 50 * Math.cos(0.7 * pace * time)];
    for (let v = -SIDE / 2, at = 0; v < SIDE / 2; v++)
      for (let u = -SIDE / 2; u < SIDE / 2; u++)
        values[at++] += source[((y + sin * u + cos * v) | 0) * SOURCE + ((x + cos * u - sin * v) | 0)] / 2;
  };
}

function factOf(layers: ReturnType<typeof layerOf>[], from: number, duration: number) {
  const frames = Array.from({ length: Math.floor(duration / STEP) }, (_, index): Frame => {
    const values = new Float32Array(SIDE * SIDE);
    for (const add of layers) add(values, from + index * STEP);
    return { time: index * STEP, values };
  });
  const media = { kind: 'video', format: 'mp4', width: 1280, height: 720, duration };
  const info = { media, stream: 0, area: WHOLE, aspect: 16 / 9, duration, isCutOff: false };
  return { info, keys: keysOf(frames, info.aspect), body: packFrames(frames) };
}

function* clips(sources: Uint8Array[], copies: string[]): Generator<[string, ReturnType<typeof factOf>]> {
  const { between } = seeded('clips');
  const some = (low: number, high: number) => low + (between(0, 9999) / 9999) * (high - low);
  for (let index = 0; index < 0.95 * COUNT; index++) {
    const first = between(0, sources.length - 1);
    const second = (first + between(1, sources.length - 1)) % sources.length;
    const layers = [first, second].map((source) => layerOf(sources[source], some));
    const duration = 5 + 25 * some(0, 1) ** 2;
    yield [`v${index}-original.mp4`, factOf(layers, 0, duration)];
    if (index % 19 !== 0) continue;
    const trim = some(0, 0.15) * duration;
    copies.push(`v${index}-copy.mp4`);
    yield [`v${index}-copy.mp4`, factOf(layers, trim, duration - trim)];
  }
}

export async function run(): Promise<void> {
  const sources = await Promise.all(
    (await realPhotos()).map((photo) =>
      sharp(photo).resize(SOURCE, SOURCE).removeAlpha().greyscale().blur(3).raw().toBuffer(),
    ),
  );
  await inWorkspace(1e9, (folder) => {
    const [root, dataDir] = [join(folder, 'videos'), join(folder, 'data')];
    const planted: string[] = [];
    plantFacts(root, dataDir, VIDEO_KIND, clips(sources, planted));
    settle(folder);
    const { seconds, peakMegabytes, report, copies, all } = scanSimilar(folder, root, dataDir);
    note('videos', { files: report.summary.files, 'peak MB': peakMegabytes });
    atLeast('copies found', percentFound(copies, planted), 95, '%');
    atMost('groups that mix different videos', mixedGroups(all).length, 0, 'groups');
    atMost('matching from the cache', seconds, 30, 's');
    assert.deepEqual(
      report.skipped.filter(({ reason }) => !reason.includes('without its tags')),
      [],
    );
  });
}
