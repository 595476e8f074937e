import fs from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { acceptChanges } from '../../../electron/engine/jobs/check/check.ts';
import { beginCheck, withChecks } from '../../../electron/engine/store/checks.ts';
import { word } from '../../../shared/messages/word.ts';
import { archive } from '../../support/archives.ts';
import { cut, openChecking, zeroed } from '../../support/checking.ts';
import { ffmpeg } from '../../support/media-files.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { noise } from '../../support/scratch.ts';

const [A, B, C] = await Promise.all([1, 2, 3].map((seed) => jpeg(seed, 600, 400)));

async function expectFound(files: Record<string, Buffer>) {
  const entries = Object.entries(files);
  const tree = entries.flatMap(([name, bytes]) => [
    [`lib/${name}`, bytes],
    [`lib/cut-${name}`, cut(bytes)],
    [`lib/zero-${name}`, zeroed(bytes, undefined, 2048)],
  ]);
  const expected = entries.flatMap(([name]) => [
    [`cut-${name}`, ['cut-off', `lib/${name}`]],
    [`zero-${name}`, ['corrupt', `lib/${name}`]],
  ]);
  expect((await openChecking(Object.fromEntries(tree)).check()).found).toEqual(Object.fromEntries(expected));
}

test('cut and zeroed pictures are found, each with its good copy', async () => {
  const made = () => picture(4, 600, 400);
  await expectFound({
    'a.jpg': A,
    'progressive.jpg': await made().jpeg({ progressive: true, quality: 95 }).toBuffer(),
    'a.png': await made().png().toBuffer(),
    'a.gif': await made().gif({ effort: 1 }).toBuffer(),
    'a.tif': await made().tiff({ compression: 'lzw' }).toBuffer(),
  });
});

const FILM = '-f lavfi -i testsrc2=d=1:s=320x240 -c:v libx264 -preset ultrafast';

test('so are films and songs', async () => {
  const made = (options: string, ...names: string[]) =>
    names.map((name) => [name, fs.readFileSync(ffmpeg(name, options))]);
  const songs = made('-f lavfi -i anoisesrc=d=3', 'a.flac', 'a.mp3', 'a.ogg', 'a.m4a');
  await expectFound(Object.fromEntries([...made(FILM, 'a.mp4', 'a.mkv', 'a.avi', 'a.mts'), ...songs]));
});

test('decoding finds what structure cannot, and the finding lasts', async () => {
  const film = fs.readFileSync(ffmpeg('a.mp4', FILM));
  const site = openChecking({
    'lib/a.mp4': film,
    'lib/b.mp4': Buffer.from(film).fill(noise(1, 900), 3000, 3900),
  });
  expect((await site.check()).found).toEqual({});
  for (const decode of [true, false])
    expect((await site.check({ decode })).found).toEqual({ 'b.mp4': ['corrupt', 'lib/a.mp4'] });
});

test('flat pictures, padding, a missing end mark and unknown formats are not damage', async () => {
  const flat = sharp({ create: { width: 2000, height: 2000, channels: 3, background: '#808080' } });
  const { found } = await openChecking({
    'lib/flat.jpg': await flat.jpeg().toBuffer(),
    'lib/flat-progressive.jpg': await flat.jpeg({ progressive: true }).toBuffer(),
    'lib/padded.jpg': Buffer.concat([A.subarray(0, -2), Buffer.alloc(4096), A.subarray(-2)]),
    'lib/endless.jpg': A.subarray(0, -2),
    'lib/unknown.tga': noise(1, 5000),
    'lib/index.ts': '',
  }).check();
  expect(found).toEqual({});
});

test('a shared header, a name or a look-alike is no good copy, and neither is one of two that fit', async () => {
  const site = openChecking({
    ...{ 'lib/stub.jpg': A.subarray(0, 900), 'lib/empty.jpg': '', 'backup/empty.jpg': A },
    ...{ 'lib/b.jpg': cut(B), 'backup/b1.jpg': B, 'backup/b2.jpg': Buffer.concat([B, Buffer.from('more')]) },
    ...{ 'lib/c.jpg': C, 'backup/c.jpg': await sharp(C).resize(400).toBuffer() },
  });
  await site.check({ paths: [site.at('lib/c.jpg')] });
  site.put('lib/c.jpg', Buffer.from(C).fill(C[40] ^ 1, 40, 41));
  const { damaged } = await site.check({ standIns: true });
  expect(damaged.map(({ goodCopy }) => goodCopy)).toEqual([null, null, null, null]);
  expect(damaged.map(({ standIn }) => standIn && word(standIn.difference))).toEqual([
    expect.stringMatching(/so does a file/),
    expect.stringMatching(/another version/),
    undefined,
    expect.stringMatching(/too little/),
  ]);
});

test('a silent change stays reported until it is accepted, and an edit is none', async () => {
  const site = openChecking({ 'lib/a.tga': noise(1, 999), 'lib/b.jpg': B, 'lib/c.jpg': C });
  await site.check();
  site.put('lib/a.tga', noise(2, 999));
  site.put('lib/b.jpg', zeroed(B));
  fs.writeFileSync(site.at('lib/c.jpg'), A);
  await site.check();
  const { found, damaged, checked } = await site.check();
  expect(found).toEqual({ 'a.tga': ['changed-silently', null], 'b.jpg': ['changed-silently', null] });
  expect(word(damaged[0].reason)).toMatch(/a program probably/);
  await acceptChanges(site.library, checked, () => true);
  expect(Object.keys((await site.check()).found)).toEqual(['b.jpg']);
});

test('a remembered hash repairs an empty file from an archive, but never brings back an earlier picture', async () => {
  const site = openChecking({
    'lib/a.jpg': A,
    'lib/b.jpg': B,
    'lib/c.jpg': C,
    'backup/old.zip': archive('zip', { 'x.bak': A, 'b.jpg': B, 'y.jpg': C }),
  });
  await site.check();
  fs.writeFileSync(site.at('lib/a.jpg'), '');
  fs.writeFileSync(site.at('lib/b.jpg'), cut(await jpeg(9, 600, 400)));
  fs.writeFileSync(site.at('lib/new.jpg'), cut(C));
  fs.rmSync(site.at('lib/c.jpg'));
  await site.check();
  const { found, repair } = await site.check();
  expect(found).toEqual({
    'a.jpg': ['empty', 'backup/old.zip/x.bak'],
    'b.jpg': ['cut-off', null],
    'new.jpg': ['cut-off', 'backup/old.zip/y.jpg'],
  });
  expect((await repair()).summary.repaired).toBe(2);
  expect([
    site.read('lib/a.jpg').equals(A),
    site.read('lib/new.jpg').equals(C),
    fs.statSync(site.at('lib/a.jpg')).mtimeMs,
  ]).toEqual([true, true, 1e12]);
  expect([site.undo().refused, site.read('lib/a.jpg').length]).toEqual([[], 0]);
});

test('a copy that has what survives, but not the remembered hash, is not used', async () => {
  const site = openChecking({
    'lib/a.jpg': A,
    'backup/a.jpg': Buffer.concat([A.subarray(0, -1), Buffer.of(0xd8)]),
  });
  await site.check();
  fs.writeFileSync(site.at('lib/a.jpg'), cut(A));
  const { found, damaged } = await site.check();
  expect([found, word(damaged[0].standIn.difference)]).toEqual([
    { 'a.jpg': ['cut-off', null] },
    expect.stringMatching(/earlier check/),
  ]);
});

test('a check that was stopped goes on where it was', async () => {
  const site = openChecking({ 'lib/a.jpg': A });
  await withChecks(site.library, (store) => beginCheck(store, [site.at('lib')], 0));
  await site.check({ paths: [site.at('lib/a.jpg')] });
  site.put('lib/b.jpg', B);
  expect([(await site.check()).summary, (await site.check()).summary]).toMatchObject([
    { files: 2, resumed: 1 },
    { files: 2, resumed: 0, compared: 2 },
  ]);
});
