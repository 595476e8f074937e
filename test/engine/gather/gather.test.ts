import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { word } from '../../../shared/messages/word.ts';
import { archive } from '../../support/archives.ts';
import { treeOf } from '../../support/cleaning.ts';
import { dated, openGathering, takeoutJson } from '../../support/gathering.ts';
import { needs } from '../../support/needs.ts';
import { writeLightroom } from '../../support/photo-managers.ts';
import { jpeg } from '../../support/pictures.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { keywords, xmp } from '../../support/xmp.ts';

const PHOTO = await dated(1, '2019:07:04 10:30:00', 600);
const [PLAIN, OTHER] = [await jpeg(2), await jpeg(3)];
const PHOTOS = 'Takeout/Google Photos';

test('files go by their date, once, and the sources are only read', async () => {
  const site = openGathering({
    'card/DCIM/100CANON/IMG_1.JPG': PHOTO,
    'card/DCIM/100CANON/IMG_1.CR2': 'raw',
    'card/.DS_Store': 'x',
    'card/.Trashes/501/gone.jpg': 'gone',
    'old/copy of it.jpg': PHOTO,
    'old/IMG-20150916-WA0002.jpg': PLAIN,
    'old/scan.jpg': OTHER,
    'old/taxes.pdf': 'document',
  });
  const before = treeOf(site.root);
  const preview = await site.preview();
  expect([preview.safe, preview.sources[0].safeAfterwards, treeOf(site.root)]).toEqual([[], true, before]);

  const result = await site.gather();
  expect(result.outcomes).toEqual(preview.outcomes);
  expect(site.names()).toEqual([
    '2015/09/IMG-20150916-WA0002.jpg',
    '2019/07/IMG_1.CR2',
    '2019/07/IMG_1.JPG',
    'Undated/scan.jpg',
  ]);
  expect(result.summary).toMatchObject({
    files: 8,
    copied: 4,
    alreadyThere: 1,
    litter: 1,
    trashed: 1,
    notMedia: 1,
  });
  expect(result.sources).toMatchObject([
    { safeToDelete: true, left: 0, trashed: 1 },
    { safeToDelete: false, left: 1 },
  ]);
  expect(result.file('old/IMG-20150916-WA0002.jpg').dateFrom).toBe('name');
  expect(fs.statSync(site.at('lib/2019/07/IMG_1.JPG')).mtime).toEqual(new Date(2019, 6, 4, 10, 30));
  expect(await site.gather()).toMatchObject({
    cleanup: null,
    summary: { copied: 0, alreadyThere: 5 },
    safe: ['card'],
  });

  expect(site.undo()).toMatchObject({ files: 4, refused: [] });
  expect(treeOf(site.root)).toEqual(before);
});

test('a lesser copy stays out and gives its facts, an edit comes along, and a better version lands beside the old', async () => {
  const from = () => sharp(PHOTO);
  const better = await jpeg(4, 600, 400);
  const site = openGathering({
    'a/photo.jpg': PHOTO,
    'a/small.jpg': await from().resize(300).jpeg().toBuffer(),
    'a/small.jpg.xmp': xmp('xmp:Rating="4"'),
    'a/grey.jpg': await from().greyscale().jpeg({ quality: 90 }).toBuffer(),
    'a/warm.jpg': await from().linear([1.04, 1, 0.96], [0, 0, 0]).jpeg({ quality: 90 }).toBuffer(),
    'a/hill.jpg': better,
    'lib/mine/hill.jpg': await sharp(better).resize(300).jpeg().toBuffer(),
  });
  const { outcomes, file, safe } = await site.gather({ match: 'similar' });
  expect(outcomes).toMatchObject({
    'a/small.jpg': 'lesser-copy',
    'a/small.jpg.xmp': 'merged',
    'a/grey.jpg': 'copied',
  });
  expect([file('a/hill.jpg').betterThan, safe]).toEqual([site.at('lib/mine/hill.jpg'), ['a']]);
  expect(site.names()).toEqual([
    '2019/07/grey.jpg',
    '2019/07/photo.jpg',
    '2019/07/photo.jpg.xmp',
    '2019/07/warm.jpg',
    'mine/hill (2).jpg',
    'mine/hill.jpg',
  ]);
  expect(site.contents()['2019/07/photo.jpg.xmp']).toContain('>4</xmp:Rating>');
  expect((await site.gather({ match: 'similar' })).cleanup).toBeNull();
});

test('the parts of a Takeout are one tree, and its facts reach the sidecar', async () => {
  needs('exiftool');
  const site = openGathering({
    'takeout-001.zip': archive('zip', {
      [`${PHOTOS}/Photos from 2015/a.jpg`]: PLAIN,
      [`${PHOTOS}/Paris/a.jpg`]: PLAIN,
      [`${PHOTOS}/Photos from 2015/b.jpg`]: OTHER,
      [`${PHOTOS}/Trash/c.jpg`]: 'c',
      'Takeout/archive_browser.html': 'index',
    }),
    'takeout-002.tgz': archive('tgz', {
      [`${PHOTOS}/Photos from 2015/a.jpg.supplemental-metadata.json`]: takeoutJson({
        ...{ description: 'Pont Neuf', favorited: true, people: [{ name: 'Zoë' }] },
        geoData: { latitude: 48.857, longitude: 2.341 },
      }),
      [`${PHOTOS}/Photos from 2015/b.jpg.json`]: takeoutJson({ trashed: true }),
      [`${PHOTOS}/Paris/metadata.json`]: '{"title":"Paris 2015","description":"With Zoë"}',
    }),
  });
  const { safe, summary, notes } = await site.gather();
  expect(notes.map(word)).toEqual([expect.stringContaining('Paris 2015: “With Zoë”')]);
  expect(site.names()).toEqual(['2015/09/a.jpg', '2015/09/a.jpg.xmp']);
  expect([safe, summary]).toMatchObject([['takeout-001.zip', 'takeout-002.tgz'], { trashed: 3, merged: 2 }]);
  const [said] = JSON.parse(
    execFileSync('exiftool', ['-json', '-n', site.at('lib/2015/09/a.jpg.xmp')], { encoding: 'utf8' }),
  );
  expect(said).toMatchObject({
    Description: 'Pont Neuf',
    Rating: 5,
    PersonInImage: 'Zoë',
    GPSLatitude: expect.closeTo(48.857),
  });
  expect(said.HierarchicalSubject).toContain('Paris 2015');
  expect((await site.gather()).cleanup).toBeNull();
  expect([site.undo().refused, fs.existsSync(site.at('lib'))]).toEqual([[], false]);
});

const DETAILS =
  'imgName,favorite,deleted,originalCreationDate\r\né.jpg,yes,no,"Saturday June 4,2022 12:11 PM GMT"\r\nb.jpg,no,yes,\r\n';

test.each([
  ['as exported', Buffer.from(DETAILS)],
  ['in UTF-16 with tabs', Buffer.from(`\ufeff${DETAILS.replace(/,(?!2022)/g, '\t')}`, 'utf16le')],
  [
    'in Windows-1252 with semicolons',
    Buffer.from(DETAILS.replace(/,(?!2022)/g, ';').replaceAll('"', ''), 'latin1'),
  ],
])('iCloud’s index is read from a ZIP in a ZIP, %s', async (_, details) => {
  const inner = archive('zip', {
    'Photos/é.jpg': PLAIN,
    'Photos/b.jpg': OTHER,
    'Photos/Photo Details.csv': details,
  });
  const site = openGathering({
    'iCloud.zip': archive('stored', { 'Part 1.zip': inner, 'Albums/Zoo.csv': 'Images\né.jpg\n' }),
  });
  expect(await site.gather()).toMatchObject({ safe: ['iCloud.zip'], summary: { trashed: 1, merged: 2 } });
  expect(site.names()).toEqual(['2022/06/é.jpg', '2022/06/é.jpg.xmp']);
  expect(site.contents()['2022/06/é.jpg.xmp']).toMatch(/>5<\/xmp:Rating>.*Zoo/s);
});

test('what cannot be read is named with its cause, and its source is not safe', async () => {
  const zip = archive('zip', { 'a.jpg': PLAIN });
  const site = openGathering({
    'cut.zip': zip.subarray(0, -30),
    'list/Photo Details.csv': DETAILS.replace('"Saturday June 4,2022 12:11 PM GMT"', '04.06.22 12:11'),
    'part/a.jpg.json': takeoutJson(),
    'broken/b.jpg': OTHER,
    'broken/b.jpg.json': '{"photoTakenTime":',
  });
  const { safe, why, notes, outcomes } = await site.gather();
  expect([safe, outcomes['cut.zip'], site.names()]).toEqual([
    ['broken'],
    'failed',
    ['Undated/b.jpg', 'Undated/b.jpg.json'],
  ]);
  expect([why('cut.zip'), why('list/Photo Details.csv'), why('part/a.jpg.json'), word(notes[0])]).toEqual(
    [/cut/, /04\.06\.22/, /all parts/, /b\.jpg\.json could not be read/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

test('a family takes one free name, and joins the part of it that the library has', async () => {
  const site = openGathering({
    'lib/undated/img_1.heic': 'another',
    'lib/undated/IMG_2.MOV': 'no partner',
    'lib/Trip/beach.jpg': 'held',
    ...Object.fromEntries(
      ['IMG_1.HEIC', 'IMG_1.MOV', 'IMG_1.AAE', 'IMG_E1.HEIC', 'IMG_2.JPG', 'IMG_3.NEF'].map((name) => [
        `a/${name}`,
        name,
      ]),
    ),
    'a/IMG_3.JPG': 'held',
  });
  const { file } = await site.gather();
  expect(site.names()).toEqual([
    ...['Trip/beach.NEF', 'Trip/beach.jpg'],
    ...[
      'IMG_1 (2).AAE',
      'IMG_1 (2).HEIC',
      'IMG_1 (2).MOV',
      'IMG_2 (2).JPG',
      'IMG_2.MOV',
      'IMG_E1 (2).HEIC',
      'img_1.heic',
    ].map((name) => `undated/${name}`),
  ]);
  expect(word(file('a/IMG_1.HEIC').renamed)).toMatch(/taken/);
  expect((await site.gather()).cleanup).toBeNull();
});

test('the library’s sidecar keeps all that it had, and a second edit history lies beside it', async () => {
  const site = openGathering({
    'lib/a.jpg': PLAIN,
    'lib/a.jpg.xmp': xmp('xmp:Label="Red"', keywords('mine')),
    'old/b.jpg': PLAIN,
    'old/b.jpg.xmp': xmp('xmp:Label="Blue"', keywords('theirs')),
  });
  // Only Linux can put a time back to the nanosecond.
  fs.utimesSync(site.at('lib/a.jpg.xmp'), 1e9, 1e9);
  const before = site.libraryTree();
  expect((await site.gather()).safe).toEqual(['old']);
  expect(site.contents()).toMatchObject({
    'a.jpg.xmp': expect.stringMatching(/Red.*mine.*theirs/s),
    'a_01.jpg.xmp': expect.stringContaining('Blue'),
  });
  site.recover();
  expect((await site.gather()).cleanup).toBeNull();
  expect([site.undo().refused, site.libraryTree()]).toEqual([[], before]);
});

test('Undo leaves what was edited, and what has lost its source', async () => {
  const names = ['edited', 'rated', 'orphan', 'replaced', 'plain'];
  const site = openGathering({
    ...Object.fromEntries(names.map((name) => [`a/${name}.jpg`, name])),
    'a/orphan.mov': 'half',
  });
  await site.gather();
  fs.rmSync(site.at('a/orphan.mov'));
  writeTree(site.root, {
    'lib/Undated/edited.jpg': 'EDITED',
    'lib/Undated/rated.jpg.xmp': xmp('xmp:Rating="1"'),
    'a/replaced.jpg': 'REPLACED',
  });
  expect(site.undo()).toMatchObject({ files: 1, refused: { length: 5 } });
  expect(site.names()).toEqual(
    ['edited.jpg', 'orphan.jpg', 'orphan.mov', 'rated.jpg', 'rated.jpg.xmp', 'replaced.jpg'].map(
      (name) => `Undated/${name}`,
    ),
  );
});

test('no source is safe if a shot was left out, or if it or the library changed after the preview', async () => {
  const site = openGathering({
    'grown/a.jpg': 'a',
    'held/b.jpg': 'b',
    'lib/b.jpg': 'b',
    'out/c.jpg': 'c',
    'taken/d.jpg': 'd',
    'well/e.jpg': 'e',
  });
  const plan = await site.plan();
  writeTree(site.root, { 'grown/new.jpg': 'new', 'lib/b.jpg': 'BB', 'lib/Undated/d.jpg': 'theirs' });
  const { safe } = await site.run(plan, [plan.shots.find(({ path }) => path.endsWith('c.jpg')).id]);
  expect([safe, site.contents()]).toEqual([
    ['well'],
    { 'b.jpg': 'BB', 'Undated/a.jpg': 'a', 'Undated/d.jpg': 'theirs', 'Undated/e.jpg': 'e' },
  ]);
});

test('a library inside a source is refused, and a source inside the library is not its own copy', async () => {
  const site = openGathering({ 'lib/Inbox/a.jpg': 'a' });
  await expect(async () => site.plan({ sources: [site.root] })).rejects.toThrow(/source/);
  await site.gather({ sources: [site.at('lib/Inbox')] });
  expect(site.names()).toEqual(['Inbox/a.jpg', 'Undated/a.jpg']);
});

test('a source that a photo manager uses gives its facts, and is not safe to delete', async () => {
  const site = openGathering({ 'old/2019/a.jpg': PHOTO, 'card/b.jpg': PLAIN });
  const pictures = [{ path: '2019/a.jpg', size: PHOTO.length, rating: 4, keywords: ['Marina'] }];
  const catalog = writeLightroom(join(scratch(), 'Family.lrcat'), { root: site.at('old'), pictures });
  const result = await site.gather({ usedBy: [catalog] });
  expect(result.safe).toEqual(['card']);
  expect(word(result.sources[1].doubt)).toMatch(/Lightroom uses 1 file in it, in Family\.lrcat/);
  expect(fs.readFileSync(site.at('lib/2019/07/a.jpg.xmp'), 'utf8')).toMatch(/>4<\/xmp:Rating>.*Marina/s);
});
