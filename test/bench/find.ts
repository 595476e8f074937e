/** Finding one picture among 100,000 whose fingerprints are cached, and finding real photos by their screenshots and crops. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { openService } from '../../electron/engine/api.ts';
import { PRINT_KIND } from '../../electron/engine/match/pictures/similar-pictures.ts';
import { CHROMES, screenshotOf } from '../support/screenshots.ts';
import { plantFacts } from './cached-facts.ts';
import { put } from './libraries.ts';
import { blends, sourceOf } from './many-pictures.ts';
import { median, timed, TWINSIFT } from './measure.ts';
import { realPhotos } from './real-media.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const COUNT = Number(process.env.TWINSIFT_BENCH_COUNT ?? 100_000);
const PHOTOS = 24;

async function cropOf(photo: Buffer): Promise<Buffer> {
  const { width, height } = await sharp(photo).metadata();
  const [left, top, across, down] = [0.25 * width, 0.1 * height, 0.65 * width, 0.7 * height].map(Math.round);
  return sharp(photo).extract({ left, top, width: across, height: down }).jpeg().toBuffer();
}

const VERSIONS: Record<string, (photo: Buffer) => Promise<Buffer>> = {
  smaller: (photo) => sharp(photo).resize(640).jpeg({ quality: 70 }).toBuffer(),
  crop: cropOf,
  ...Object.fromEntries(CHROMES.map((chrome) => [chrome, (photo: Buffer) => screenshotOf(photo, chrome)])),
};

const BLENDS = 1500;
const OVERFLOW_PAGE = 4092;

/** Blends of real photos, and then their fingerprints again with other hashes, for files that hold nothing. */
function* standIns(sources: Parameters<typeof blends>[0]) {
  const real = Iterator.from(blends(sources, 0)).take(BLENDS).toArray();
  yield* real;
  for (let index = BLENDS; index < COUNT; index++) {
    const { info, keys, body } = real[index % BLENDS][1];
    const words = new Uint32Array(keys.slice().buffer).map((word, at) =>
      at % 4 < 2 ? word ^ Math.imul(index, 0x9e3779b1) : word,
    );
    // Whole pages less of a body that is never read leave the row's layout as it is.
    const rest = body.subarray(0, OVERFLOW_PAGE + (body.length % OVERFLOW_PAGE));
    yield [`${index}.jpg`, { info, keys: new Uint8Array(words.buffer), body: rest }] as const;
  }
}

export async function run(): Promise<void> {
  await inWorkspace(14_000 * COUNT, async (folder) => {
    const [root, dataDir] = [join(folder, 'pictures'), join(folder, 'data')];
    plantFacts(root, dataDir, PRINT_KIND, standIns(await Promise.all((await realPhotos()).map(sourceOf))));
    const asked: { version: string; path: string; original: string }[] = [];
    for (const photo of (await realPhotos()).slice(0, PHOTOS)) {
      const original = join(root, 'real', basename(photo));
      put(original, readFileSync(photo));
      const upright = await sharp(photo, { autoOrient: true })
        .resize(1600, 1600, { fit: 'inside' })
        .jpeg({ quality: 92 })
        .toBuffer();
      for (const [version, make] of Object.entries(VERSIONS)) {
        const path = join(folder, 'asked', `${asked.length}-${version}.jpg`);
        put(path, await make(upright));
        asked.push({ version, path, original });
      }
    }
    settle(folder);

    const find = (path: string) =>
      timed(folder, [...TWINSIFT, 'find', path, '--in', root, '--data-dir', dataDir]);
    const [first, ...runs] = asked
      .filter(({ version }) => version === 'smaller')
      .slice(0, 4)
      .map(({ path }) => find(path));
    assert.match(first.output, /larger/);
    note('in the terminal', { pictures: COUNT, 'peak MB': median(runs.map((one) => one.peakMegabytes)) });
    atMost('an answer in the terminal', median(runs.map(({ seconds }) => seconds)), 5, 's');

    const service = await openService(dataDir, () => {});
    const answers = [];
    for (const one of asked) {
      const started = performance.now();
      const { matches } = await service['find-file']({ path: one.path, places: [root] });
      answers.push({ ...one, matches, seconds: (performance.now() - started) / 1000 });
    }
    await service.close();
    // The first four small copies have been compared before.
    atMost(
      'each further answer in the window',
      median(answers.slice(16).map(({ seconds }) => seconds)),
      1,
      's',
    );
    for (const [version, own] of Map.groupBy(answers, (answer) => answer.version)) {
      const found = own.filter(
        ({ matches: [best], original }) => best?.path === original && best.match === 'similar',
      );
      atLeast(`found by: ${version}`, (100 * found.length) / own.length, 90, '%');
    }
    const wrong = answers.flatMap(({ matches, original }) => matches.filter(({ path }) => path !== original));
    atMost('wrong matches', wrong.length, 0, 'files');
  });
}
