import fs from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { archive } from '../support/archives.ts';
import { openCli } from '../support/cli.ts';
import { clips, ffmpeg } from '../support/media-files.ts';
import { picture } from '../support/pictures.ts';
import { scratch, writeTree } from '../support/scratch.ts';
import { screenshotOf } from '../support/screenshots.ts';
import { nameBelow } from '../support/slashes.ts';
import { openWindow } from '../support/window-service.ts';

const photo = (seed: number) => picture(seed, 900, 600).jpeg({ quality: 90 }).toBuffer();
const smaller = (bytes: Buffer) => sharp(bytes).resize(360).jpeg().toBuffer();
const commented = (jpeg: Buffer) =>
  Buffer.concat([jpeg.subarray(0, 2), Buffer.from('\xff\xfe\0\x07beach', 'latin1'), jpeg.subarray(2)]);
const placesOf = (root: string, { matches }) =>
  matches.map(({ path, match }) => `${match} ${nameBelow(root, path)}`);

test('every kind of copy is listed, the best first, and never the file itself', async () => {
  const large = await photo(3);
  const small = await smaller(large);
  const root = writeTree(scratch(), {
    'lib/asked.jpg': small,
    'lib/exact.bin': small,
    'lib/tagged.jpg': commented(small),
    'lib/2019/large.jpg': large,
    'lib/other.jpg': await photo(4),
    'lib/broken.jpg': 'no picture',
    'new.jpg': await photo(5),
    'plain.png': await sharp({ create: { width: 99, height: 99, channels: 3, background: '#888' } })
      .png()
      .toBuffer(),
  });
  fs.linkSync(join(root, 'lib', 'asked.jpg'), join(root, 'lib', 'link.jpg'));
  const cli = openCli(root);
  const asked = [join('lib', 'asked.jpg'), 'new.jpg', 'plain.png', 'gone.jpg'];
  const { stdout, status } = await cli.run('find', ...asked, '--in', 'lib', '-f', 'json');
  const { files, skipped } = JSON.parse(stdout);
  expect(status).toBe(1);
  expect(files.map(({ outcome }) => outcome)).toEqual(['found', 'not-found', 'unknown', 'unknown']);
  expect(placesOf(root, files[0])).toEqual([
    'similar lib/2019/large.jpg',
    'same-content lib/tagged.jpg',
    'identical lib/exact.bin',
  ]);
  expect(files[0].matches[0].differences).toEqual(['larger']);
  expect(files[2].reason).toMatch(/too plain/);
  expect(skipped.map(({ path }) => path.split(/[\\/]/).at(-1))).toEqual([
    'plain.png',
    'gone.jpg',
    'broken.jpg',
  ]);
  const shown = (format: string) => cli.run('find', 'plain.png', '--in', 'lib', '-f', format);
  const [text, csv, html] = await Promise.all(['text', 'csv', 'html'].map(shown));
  expect(text.stdout + html.stdout).not.toMatch(/not found/i);
  for (const report of [text, csv, html]) expect(report.stdout).toMatch(/too plain/);
});

test('a screenshot and a crop find their photo in a named archive', async () => {
  const large = await photo(3);
  const root = writeTree(scratch(), {
    'a.zip': archive('zip', { 'trip/large.jpg': large, 'other.jpg': await photo(4) }),
    'phone.png': await screenshotOf(large, 'phone'),
    crop: await sharp(large).extract({ left: 200, top: 100, width: 600, height: 450 }).toBuffer(),
    'same.jpg': large,
  });
  const { files } = await openCli(root).json('find', 'phone.png', 'crop', 'same.jpg', '--in', 'a.zip');
  expect(files.map((file) => placesOf(root, file))).toEqual(
    ['similar', 'similar', 'identical'].map((match) => [`${match} a.zip/trip/large.jpg`]),
  );
});

test('a film and a song are found in another encoding, and without ffmpeg the answer is open', async () => {
  const tune = 'aevalsrc=sin(2*PI*t*(300+90*mod(floor(t*4)*floor(t*4)\\,11)))*(1-mod(t*4\\,1)):d=14:s=22050';
  const song = ffmpeg('song.flac', `-f lavfi -i ${tune}`);
  const film = ffmpeg('film.mp4', '-f lavfi -i testsrc2=s=320x240:d=5:r=10 -preset ultrafast');
  const root = writeTree(scratch(), {
    'lib/song.flac': fs.readFileSync(song),
    'lib/film.mp4': fs.readFileSync(film),
  });
  const call = [
    'find',
    ffmpeg('a.mp3', '', song),
    ffmpeg('a.mp4', '-s 160x120 -preset ultrafast', film),
    '--in',
    'lib',
  ];
  const cli = openCli(root);
  const { files } = await cli.json(...call);
  expect(files.map((file) => placesOf(root, file))).toEqual([
    ['similar lib/song.flac'],
    ['similar lib/film.mp4'],
  ]);
  const { stdout } = await cli.runWith({ TWINSIFT_FFMPEG: join(root, 'none') }, ...call);
  expect(stdout.match(/Cannot tell.*needs ffmpeg/g)).toHaveLength(2);
});

test('the window notices a picture that came or changed between two questions', async () => {
  const large = await photo(3);
  const root = writeTree(scratch(), {
    'lib/2019/other.jpg': await photo(4),
    'asked.jpg': await smaller(large),
  });
  const { service } = openWindow(root);
  const ask = async () =>
    placesOf(
      root,
      await service['find-file']({ path: join(root, 'asked.jpg'), places: [join(root, 'lib')] }),
    );
  expect(await ask()).toEqual([]);
  writeTree(root, { 'lib/2019/large.jpg': large });
  expect(await ask()).toEqual(['similar lib/2019/large.jpg']);
  writeTree(root, { 'lib/2019/large.jpg': await photo(5) });
  expect(await ask()).toEqual([]);
});

test('a copy with a lost sector comes after the whole one, and is called damaged', async () => {
  const { whole, damaged } = clips();
  const root = writeTree(scratch(), { 'lib/a.mp4': damaged, 'lib/b.mp4': whole });
  fs.utimesSync(join(root, 'lib', 'a.mp4'), 1e9, 1e9);
  const asked = ffmpeg('small.mp4', '-vf scale=240:180', join(root, 'lib', 'b.mp4'));
  const [found] = (await openCli(root).json('find', asked, '--in', 'lib')).files;
  expect(placesOf(root, found)).toEqual(['similar lib/b.mp4', 'similar lib/a.mp4']);
  expect(found.matches.map(({ differences }) => differences.includes('damaged'))).toEqual([false, true]);
});
