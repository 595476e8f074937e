import { basename } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { project } from '../../../../shared/homography.ts';
import { nef } from '../../../support/media-files.ts';
import { picture } from '../../../support/pictures.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, writeTree } from '../../../support/scratch.ts';

const SIMILAR = { match: 'similar' } as const;
const raw = { width: 720, height: 480, channels: 3 } as const;
const scene = () => picture(6, raw.width, raw.height);
const shot = (image, second: number) =>
  image
    .withExif({ IFD0: { Model: 'Pocket 1' }, IFD2: { DateTimeOriginal: `2024:05:01 10:00:0${second}` } })
    .jpeg({ quality: 92 })
    .toBuffer();

test('the sharp shot of a series is suggested, not the noisy or the dark one, and a rescan reads nothing', async () => {
  const { root, scan } = openEngine();
  const soft = await scene().blur(1.5).raw().toBuffer();
  const grain = noise(1, soft.length);
  const noisy = Uint8ClampedArray.from(soft, (tone, at) => tone + (grain[at] - 128) / 5);
  writeTree(root, {
    'soft.jpg': await shot(sharp(soft, { raw }), 1),
    'noisy.jpg': await shot(sharp(noisy, { raw }), 2),
    'sharp.jpg': await shot(scene(), 3),
    'dark.jpg': await shot(scene().linear(0.45, 0), 4),
  });
  for (const isRescan of [false, true]) {
    const { groups, summary } = await scan(SIMILAR);
    expect(groups).toMatchObject([{ match: 'related', fileCount: 4, markedFiles: 0 }]);
    expect(groups[0].files.filter(({ best }) => best).map(({ path }) => basename(path))).toEqual([
      'sharp.jpg',
    ]);
    expect(summary.bytesRead === 0).toBe(isRescan);
  }
});

test('a RAW with its JPEG is no series', async () => {
  const { root, scan } = openEngine();
  const jpeg = await scene().jpeg().toBuffer();
  writeTree(root, { 'a.nef': nef(jpeg), 'a.jpg': jpeg });
  const { groups } = await scan(SIMILAR);
  expect(groups).toMatchObject([{ match: 'related' }]);
  expect(groups[0].files.some(({ best }) => best)).toBe(false);
});

test('a mirrored crop knows where it lies in the original, and a smaller copy needs no placement', async () => {
  const { root, scan } = openEngine();
  const crop = await scene().extract({ left: 144, top: 48, width: 504, height: 384 }).png().toBuffer();
  writeTree(root, {
    'whole.jpg': await scene().jpeg({ quality: 95 }).toBuffer(),
    'crop.jpg': await sharp(crop).flop().jpeg().toBuffer(),
    'small.jpg': await scene().resize(360).jpeg().toBuffer(),
  });
  const { groups } = await scan(SIMILAR);
  const placed = groups[0].files.filter(({ placement }) => placement);
  expect(placed.map(({ path }) => basename(path))).toEqual(['crop.jpg']);
  expect(project(placed[0].placement, 0, 0)).toEqual([expect.closeTo(0.9, 2), expect.closeTo(0.1, 2)]);
});
