/** What the two looks at pictures cost: beside libjpeg's own decoder, in the terminal and the window, and for HEIC. */
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, globSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import sharp from 'sharp';
import { lookClosely } from '../../electron/engine/match/pictures/close-look.ts';
import { printPicture } from '../../electron/engine/match/pictures/fingerprint.ts';
import { toArea } from '../../electron/engine/match/pictures/homography.ts';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { seeded } from './libraries.ts';
import { AGAINST, median, race, timed } from './measure.ts';
import { REAL, realFiles, realPhotos } from './real-media.ts';
import { scanSimilar } from './scoring.ts';
import { atMost, note } from './verdicts.ts';
import { hasWindow, medians, scanBothWays } from './window.ts';
import { inWorkspace, settle } from './workspace.ts';

const BENDS = 7;
/** The places of the camera photos that are so smooth that their bent pictures are candidates for each other. */
const STILL_ALIKE = [2, 5, 14, 21];

/** Shifts each row sideways along a wave, and then turns the picture, so that the next call shifts its columns. */
async function bend(photo: Buffer | string, seed: string, raw?: sharp.Raw) {
  const { data, info } = await sharp(photo, { raw })
    .rotate(90)
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { between } = seeded(seed);
  const [waves, phase, stride] = [between(25, 45), between(0, 628) / 100, 3 * info.width];
  const bent = Buffer.allocUnsafe(data.length);
  for (let y = 0; y < info.height; y++) {
    const shift = 3 * Math.round(0.06 * info.width * (1 + Math.sin(phase + (waves * y) / info.height)));
    data.copy(bent, y * stride, y * stride + shift, (y + 1) * stride);
    data.copy(bent, (y + 1) * stride - shift, y * stride, y * stride + shift);
  }
  return { data: bent, raw: { width: info.width, height: info.height, channels: 3 } as const };
}

/** Each camera's photo, and a smaller copy of every fourth. */
async function writeCameraPhotos(root: string): Promise<void> {
  mkdirSync(root);
  for (const [index, photo] of realFiles('camera/*').entries()) {
    copyFileSync(photo, join(root, `${index}-original.jpg`));
    if (index % 4 === 0)
      await sharp(photo)
        .resize(1280)
        .toFile(join(root, `${index}-copy.jpg`));
  }
}

/** Every other real JPEG photo that is at hand. */
async function addRealPhotos(root: string): Promise<void> {
  for (const [index, photo] of (await realPhotos()).entries())
    if (photo.endsWith('.jpg')) copyFileSync(photo, join(root, `other-${index}.jpg`));
}

/** Other pictures, bent from each camera's photo at its full size. */
async function addBentPhotos(root: string): Promise<void> {
  for (const [index, photo] of realFiles('camera/*').entries()) {
    for (let count = 0; count < BENDS; count++) {
      const once = await bend(photo, `${index} ${count}`);
      const { data, raw } = await bend(once.data, `${count} ${index}`, once.raw);
      await sharp(data, { raw })
        .jpeg({ quality: 92 })
        .toFile(join(root, `other-${index}-${count}.jpg`));
    }
  }
}

async function raceScans(folder: string, root: string, what: string): Promise<void> {
  settle(folder);
  const each = `xargs -P ${availableParallelism()} -n 1 djpeg -scale 1/8 -outfile /dev/null`;
  const times = race({
    twinsift: () => scanSimilar(folder, root).seconds,
    djpeg: () => timed(folder, ['sh', '-c', `ls ${root}/* | ${each}`]).seconds,
  });
  note(`${readdirSync(root).length} JPEGs, ${what}, seconds`, times);
  atMost('a first scan', times.twinsift / times.djpeg, 2, 'times djpeg -scale 1/8');
  const { window, command } = await medians(3, () => scanBothWays(folder, root, 'similar'));
  note('the same, seconds', { window, 'command line': command });
  atMost('the window', window / command, 1.3, 'times the command line');
}

async function realJpegs(folder: string): Promise<void> {
  const root = join(folder, 'photos');
  await writeCameraPhotos(root);
  await addRealPhotos(root);
  await raceScans(folder, root, 'all real');
}

async function bentJpegs(folder: string): Promise<void> {
  const root = join(folder, 'photos');
  await writeCameraPhotos(root);
  await addBentPhotos(root);
  await raceScans(folder, root, 'most of them bent');
  for (const path of globSync(join(root, `other-{${STILL_ALIKE.join(',')}}-*`))) rmSync(path);
  await raceScans(folder, root, 'without the bent ones that look alike');
}

/** In this process, so that starting one does not count. */
async function singleLooks(folder: string): Promise<void> {
  const [photo] = realFiles('formats/iphone.heic');
  const cost = async (work: () => Promise<unknown>) => {
    const times: number[] = [];
    for (let round = 0; round < 9; round++) {
      const before = process.cpuUsage();
      await work();
      const { user, system } = process.cpuUsage(before);
      times.push((user + system) / 1000);
    }
    return median(times);
  };
  const first = await cost(() => printPicture({ path: photo }));
  note('processor time for the first look at a HEIC, ms', { first });
  if (AGAINST) {
    // Builds that decode the whole picture have it in the second place.
    const places = ['match/pictures/fingerprint.ts', 'media/decode/picture-print.ts'];
    const other = await import(
      places.map((place) => resolve(AGAINST, 'electron/engine', place)).find(existsSync)
    );
    atMost(
      'the same',
      first / (await cost(() => other.printPicture({ path: photo }))),
      0.2,
      'times the other build',
    );
  }

  // About as far off as the first look's guess is.
  const guess = toArea({ x: 0.002, y: 0.002, width: 1, height: 1 });
  const looks: number[] = [];
  for (const [index, path] of realFiles('camera/*').entries()) {
    const copy = join(folder, `${index}.jpg`);
    await sharp(readFileSync(path), { autoOrient: true }).resize(1280).toFile(copy);
    const [a, b] = await Promise.all(
      [path, copy].map(async (each) => ({
        id: each,
        path: each,
        facts: (await printPicture({ path: each })).info,
      })),
    );
    const before = process.cpuUsage();
    assert.ok((await lookClosely({ a, b, guess, background: 'white' })).likeness);
    const { user, system } = process.cpuUsage(before);
    looks.push((user + system) / 1000);
  }
  note('processor time for one close look, with decoding both JPEGs, ms', { median: median(looks) });
}

export async function run(): Promise<void> {
  if (!existsSync(REAL)) return console.log(`        NOT RUN: ${REAL} is absent.`);
  await ensureSystemPackages(['libjpeg-turbo-progs']);
  if (!(await hasWindow(import.meta.url))) return;
  await inWorkspace(2e8, realJpegs);
  await inWorkspace(6e8, bentJpegs);
  await inWorkspace(1e8, singleLooks);
}
