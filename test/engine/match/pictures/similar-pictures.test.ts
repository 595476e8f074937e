import { readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { regroup } from '../../../../electron/engine/jobs/review/marking.ts';
import { seeded } from '../../../bench/libraries.ts';
import { EVERYDAY, HARD, writeCopies } from '../../../bench/picture-copies.ts';
import { page, screenshot, writeLookalikes } from '../../../bench/picture-lookalikes.ts';
import { claiming, nef } from '../../../support/media-files.ts';
import { picture } from '../../../support/pictures.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../../support/scratch.ts';

const SIMILAR = { match: 'similar' } as const;
const photo = (seed: number) => picture(seed, 720, 480).jpeg({ quality: 95 }).toBuffer();
const listed = ({ groups }) =>
  groups.map(({ match, files }) => [match, ...files.map(({ path }) => basename(path))]);
const shot = (image, exif) =>
  image
    .withExif({ IFD0: { Model: 'Pocket 1' }, IFD2: exif })
    .jpeg({ quality: 92 })
    .toBuffer();

test('every kind of copy is found, named and left unmarked, and the original comes first', async () => {
  const { root, scan } = openEngine();
  const source = join(writeTree(scratch(), { 'a.jpg': await photo(1) }), 'a.jpg');
  await writeCopies(source, join(root, 'a-'), 'copies');
  for (const format of ['png', 'tiff', 'gif', 'avif'])
    await sharp(source)
      .resize(400)
      .toFormat(format, { effort: 1 })
      .toFile(join(root, `a-as.${format}`));
  writeTree(root, { 'b.jpg': await photo(2), 'c.jpg': await photo(3) });

  const { groups, summary } = await scan(SIMILAR);
  expect(groups.map(({ match, fileCount }) => [match, fileCount])).toEqual([
    ['similar', 5 + Object.keys({ ...EVERYDAY, ...HARD }).length],
  ]);
  const [first, ...others] = groups[0].files;
  expect(basename(first.path)).toBe('a-original.jpg');
  expect(summary.reclaimableBytes).toBe(0);
  expect(
    Object.fromEntries(others.map(({ path, differences }) => [basename(path).slice(2), differences])),
  ).toMatchObject({
    '320.jpg': ['smaller'],
    'grey.jpg': ['black-and-white'],
    'centre.jpg': ['cropped'],
    'off-centre.jpg': ['cropped'],
    'border.jpg': ['with borders'],
    'watermark.jpg': ['watermarked'],
    'brightened.jpg': ['brighter'],
    'mirrored.jpg': ['mirrored'],
    'turned.jpg': ['turned'],
    'tag.jpg': [],
    'quality-30.jpg': ['lower quality'],
    'as.png': ['smaller', 'saved as PNG'],
  });
});

test('a rescan decodes nothing, and the strictness regroups with the files gone', async () => {
  const { root, scan, read, library } = openEngine();
  const original = await photo(4);
  writeTree(root, {
    'a.jpg': original,
    'exact.jpg': original,
    'small.jpg': await sharp(original).resize(360).toBuffer(),
    'grey.jpg': await sharp(original).greyscale().toBuffer(),
    'crop.jpg': await sharp(original).extract({ left: 0, top: 0, width: 620, height: 420 }).toBuffer(),
  });
  const first = await scan(SIMILAR);
  const second = await scan(SIMILAR);
  expect([listed(second), second.summary.bytesRead]).toEqual([listed(first), 0]);

  for (const name of readdirSync(root)) rmSync(join(root, name));
  const at = (strictness) => (regroup(library, second.id, strictness), read(second.id).names);
  const exact = ['a.jpg', 'exact.jpg'];
  expect([0, 1, 2].map(at)).toEqual([
    [exact, ['a.jpg', 'small.jpg']],
    [exact, ['a.jpg', 'grey.jpg', 'small.jpg']],
    [['a.jpg', 'crop.jpg', 'grey.jpg', 'small.jpg'], exact],
  ]);
});

test('plain pictures, other pages and other screenshots make no group at any setting, yet their own copies are found', async () => {
  const { root, scan } = openEngine();
  await writeLookalikes(root);
  await sharp(await page('look-alike 0').png().toBuffer())
    .jpeg({ quality: 60 })
    .toFile(join(root, 'page.jpg'));
  await sharp(await screenshot('look-alike 5', 1).png().toBuffer())
    .resize(900)
    .toFile(join(root, 'screenshot.jpg'));
  const { names, skips } = await scan({ ...SIMILAR, strictness: 4 });
  expect(names).toEqual([
    ['other-0-page.png', 'page.jpg'],
    ['other-5-screenshot.png', 'screenshot.jpg'],
  ]);
  expect(skips['other-3-flat.png']).toBe('not compared by looks: too plain to tell from other pictures');
});

test('a burst, a bracket and a RAW with its JPEG are related; a copy of one shot is still a copy', async () => {
  const { root, scan } = openEngine();
  const [burst, bracket, raw] = [await photo(5), await photo(6), await photo(7)];
  const moved = (left) => sharp(burst).extract({ left, top: left / 2, width: 680, height: 450 });
  const at = (second) => ({ DateTimeOriginal: `2024:05:01 10:00:0${second}` });
  const first = await shot(moved(0), at(1));
  writeTree(root, {
    'burst-1.jpg': first,
    'burst-1-small.jpg': await sharp(first).resize(400).toBuffer(),
    'burst-2.jpg': await shot(moved(20), at(2)),
    'burst-3.jpg': await shot(moved(36), at(3)),
    'hdr-1.jpg': await shot(sharp(bracket), { ...at(9), ExposureTime: '1/100' }),
    'hdr-2.jpg': await shot(sharp(bracket).linear(0.6), { ...at(9), ExposureTime: '1/400' }),
    'shot.nef': nef(raw),
    'shot.jpg': await sharp(raw).toBuffer(),
  });
  expect(
    listed(await scan(SIMILAR))
      .map(([match, ...names]) => [match, ...names.sort()])
      .sort(),
  ).toEqual([
    ['related', 'burst-1.jpg', 'burst-2.jpg', 'burst-3.jpg'],
    ['related', 'hdr-1.jpg', 'hdr-2.jpg'],
    ['related', 'shot.jpg', 'shot.nef'],
    ['similar', 'burst-1-small.jpg', 'burst-1.jpg'],
  ]);
});

test('what cannot be decoded is listed, on every scan', async () => {
  const { root, scan } = openEngine();
  writeTree(root, {
    'broken.heic': Buffer.concat([
      Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic', 'latin1'),
      noise(1, 500),
    ]),
    'broken.nef': nef(noise(2, 900)),
    'tiny.jpg': 'x',
    'huge.jpg': claiming(await photo(8), 40_000, 40_000),
  });
  const { skips } = await scan(SIMILAR);
  expect(Object.keys(skips).sort()).toEqual(readdirSync(root).sort());
  expect(skips['huge.jpg']).toContain('too large');
  expect((await scan(SIMILAR)).skips).toEqual(skips);
});

test('the intact original ranks before a larger copy that is cut off or enlarged', async () => {
  const { root, scan } = openEngine();
  const [large, small] = [await picture(9, 1200, 800).jpeg({ quality: 90 }).toBuffer(), await photo(10)];
  writeTree(root, {
    'a-cut.jpg': large.subarray(0, Math.floor(0.7 * large.length)),
    'a-whole.jpg': await sharp(large).resize(600).toBuffer(),
    'b-enlarged.jpg': await sharp(small).resize(1440).jpeg({ quality: 95 }).toBuffer(),
    'b-source.jpg': small,
  });
  const { groups } = await scan(SIMILAR);
  expect(groups.map(({ files }) => files.map(({ path, reason }) => [basename(path), reason])).sort()).toEqual(
    [
      [
        ['a-whole.jpg', 'intact'],
        ['a-cut.jpg', 'cut off; it is damaged, but what is left of it is better than the keeper'],
      ],
      [
        ['b-source.jpg', 'highest real resolution'],
        ['b-enlarged.jpg', 'enlarged from a smaller copy'],
      ],
    ],
  );
});

test('a smaller copy of one small subject on black is neither turned nor in another perspective', async () => {
  const { root, scan } = openEngine();
  const disc = Buffer.from('<svg width="300" height="300"><circle cx="150" cy="150" r="148"/></svg>');
  for (const seed of [1, 2, 3]) {
    const moon = await picture(seed, 300, 300)
      .composite([{ input: disc, blend: 'dest-in' }])
      .png()
      .toBuffer();
    const night = await sharp({ create: { width: 2304, height: 1728, channels: 3, background: 'black' } })
      .composite([{ input: moon, left: 700 + 150 * seed, top: 650 }])
      .jpeg({ quality: 95 })
      .toBuffer();
    writeTree(root, {
      [`${seed}.jpg`]: night,
      [`${seed}-small.jpg`]: await sharp(night).resize(800).jpeg({ quality: 80 }).toBuffer(),
    });
  }
  const { groups } = await scan(SIMILAR);
  expect(groups.map(({ files }) => files[1].differences)).toEqual([['smaller'], ['smaller'], ['smaller']]);
});

test('skylines of one curve each are not one picture in another perspective', async () => {
  const { root, scan } = openEngine();
  for (let index = 0; index < 16; index++) {
    const { between } = seeded(`skyline ${index}`);
    const waves = [between(50, 80), between(25, 45)].map((length) => [length, between(0, 628) / 100]);
    const heightAt = (x) =>
      waves.reduce((sum, [length, phase]) => sum + 0.01 * length ** 2 * Math.sin(x / length + phase), 120);
    const ridge = Array.from({ length: 81 }, (_, at) => `${4 * at},${heightAt(4 * at)}`);
    const hills = `<rect width="320" height="240" fill="#8af"/><polygon points="0,240 ${ridge.join(' ')} 320,240" fill="#567"/>`;
    await sharp(Buffer.from(`<svg width="320" height="240">${hills}</svg>`))
      .blur(2)
      .toFile(join(root, `${index}.jpg`));
  }
  expect(listed(await scan(SIMILAR))).toEqual([]);
});

test.each([0, 1])(
  'a copy is found beside the same chart in another colour of the same grey (%i)',
  async (copied) => {
    const { root, scan } = openEngine();
    const charts = await Promise.all(
      ['#d03030', '#308230'].map((colour) => {
        const bars = [300, 520, 410, 700, 610, 250].map(
          (height, at) =>
            `<rect x="${180 + 220 * at}" y="${880 - height}" width="140" height="${height}" fill="${colour}"/>`,
        );
        const svg = `<svg width="1600" height="1000"><rect width="1600" height="1000" fill="#fff"/>${bars.join('')}</svg>`;
        return sharp(Buffer.from(svg)).removeAlpha().png().toBuffer();
      }),
    );
    writeTree(root, {
      '0.png': charts[0],
      '1.png': charts[1],
      'small.png': await sharp(charts[copied]).resize(800).toBuffer(),
    });
    expect(listed(await scan(SIMILAR))).toEqual([['similar', `${copied}.png`, 'small.png']]);
  },
);
