/** A rescan of 100,000 pictures whose fingerprints and comparisons are cached. Each is a blend of two bent parts of real photos; a tenth are copies. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import sharp from 'sharp';
import { featuresOf } from '../../electron/engine/match/pictures/features.ts';
import { render, sample, turnPlane, type Plane } from '../../electron/engine/match/pictures/plane.ts';
import { PRINT_KIND } from '../../electron/engine/match/pictures/similar-pictures.ts';
import { packSmall } from '../../electron/engine/match/pictures/small-copy.ts';
import { plantFacts } from './cached-facts.ts';
import { seeded } from './libraries.ts';
import { realPhotos } from './real-media.ts';
import { mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const COUNT = Number(process.env.TWINSIFT_BENCH_COUNT ?? 100_000);
const [WIDTH, HEIGHT, SOURCE] = [166, 125, 386];

/** A BMP of it in grey, for the close look. */
function fileOf({ width, height, values }: Plane): Buffer {
  const [start, stride] = [54 + 1024, (width + 3) & ~3];
  const bytes = Buffer.alloc(start + stride * height);
  bytes.write('BM');
  for (const [at, value] of [
    [2, bytes.length],
    [10, start],
    [14, 40],
    [18, width],
    [22, -height],
    [26, 0x80001],
  ])
    bytes.writeInt32LE(value, at);
  for (let tone = 0; tone < 256; tone++) bytes.fill(tone, 54 + 4 * tone, 57 + 4 * tone);
  for (let y = 0; y < height; y++)
    bytes.set(new Uint8ClampedArray(values.subarray(y * width, (y + 1) * width)), start + y * stride);
  return bytes;
}

function factOf(plane: Plane) {
  const { width, height } = plane;
  return {
    info: { media: { kind: 'image', format: 'bmp', width, height }, shape: width / height },
    keys: new Uint8Array(featuresOf(plane).buffer),
    body: packSmall([plane]),
    content: fileOf(plane),
  };
}

/** Adds a part of a photo, turned by any angle and bent, so that no two blends show the same thing. */
function addLayer(values: Float32Array, source: Plane, some: (low: number, high: number) => number): void {
  const [angle, zoom, stretch] = [some(0, 6.28), some(0.5, 1.3), some(0.6, 1.4)];
  const [cos, sin] = [zoom * Math.cos(angle), zoom * Math.sin(angle)];
  const wave = (count: number) => {
    const [length, phase] = [some(12, 26), some(0, 6.28)];
    return Array.from({ length: count }, (_, at) => 0.6 * length * Math.sin(at / length + phase));
  };
  const [across, down] = [wave(HEIGHT), wave(WIDTH)];
  const [left, top] = [some(0.35, 0.65) * SOURCE, some(0.35, 0.65) * SOURCE];
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const u = stretch * (x - WIDTH / 2 + across[y]);
      const v = y - HEIGHT / 2 + down[x];
      values[y * WIDTH + x] += sample(source, left + cos * u - sin * v, top + sin * u + cos * v) / 2;
    }
  }
}

export function* blends(sources: Plane[], part: number): Generator<[string, ReturnType<typeof factOf>]> {
  const { between } = seeded(`blends ${part}`);
  const some = (low: number, high: number) => low + (between(0, 9999) / 9999) * (high - low);
  for (let index = 0; index < (0.9 * COUNT) / 2; index++) {
    const values = new Float32Array(WIDTH * HEIGHT);
    for (let layer = 0; layer < 2; layer++) addLayer(values, sources[between(0, sources.length - 1)], some);
    const plane = { width: WIDTH, height: HEIGHT, values };
    yield [`p${part}n${index}-original.bmp`, factOf(plane)];
    if (index % 9 !== 0) continue;
    const side = index % 2 === 0 ? 1 : 0.85;
    const copy = render(plane, { x: 0, y: 1 - side, width: side, height: side }, WIDTH, HEIGHT, 0.5);
    yield [`p${part}n${index}-copy.bmp`, factOf(turnPlane(copy, between(0, 7)))];
  }
}

export async function sourceOf(photo: string): Promise<Plane> {
  const grey = await sharp(photo).resize(SOURCE, SOURCE).removeAlpha().greyscale().raw().toBuffer();
  return { width: SOURCE, height: SOURCE, values: new Float32Array(grey) };
}

export async function plantBlends(root: string, dataDir: string): Promise<void> {
  const photos = await realPhotos();
  plantFacts(root, dataDir, PRINT_KIND, []);
  await Promise.all(
    [0, 1].map((part) =>
      once(new Worker(new URL(import.meta.url), { workerData: { photos, part, root, dataDir } }), 'exit'),
    ),
  );
}

export async function run(): Promise<void> {
  await inWorkspace(4.5e9, async (folder) => {
    const [root, dataDir] = [join(folder, 'pictures'), join(folder, 'data')];
    await plantBlends(root, dataDir);
    settle(folder);
    note('a first scan with the fingerprints alone', { seconds: scanSimilar(folder, root, dataDir).seconds });
    const { seconds, peakMegabytes, report, copies } = scanSimilar(folder, root, dataDir);
    assert.equal(report.summary.skipped, 0);
    const planted = [0, 1].flatMap((part) =>
      Array.from({ length: COUNT / 20 }, (_, index) => `p${part}n${9 * index}-copy.bmp`),
    );
    note('pictures', {
      files: report.summary.files,
      'copies found %': percentFound(copies, planted),
      'mixed groups': mixedGroups(copies).length,
    });
    atMost('matching from the cache', seconds, 30, 's');
    atMost('matching from the cache, peak memory', peakMegabytes, 600, 'MB');
  });
}

if (!isMainThread) {
  const { photos, part, root, dataDir } = workerData;
  plantFacts(
    join(root, `${part}`),
    dataDir,
    PRINT_KIND,
    blends(await Promise.all(photos.map(sourceOf)), part),
  );
}
