import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeOutput } from '../../../electron/engine/report/output.ts';
import { openCli } from '../../support/cli.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

const TAKEOUT = '{\n  "title": "IMG_1.JPG",\n  "photoTakenTime": { "timestamp": "1" }\n}';

test.each([
  ['IMG_1.JPG.json', TAKEOUT],
  ['IMG_1.json', 'word'],
  ['in-another-part.jpg.json', TAKEOUT],
  ['metadata.json', '{"title": "Holiday"}'],
  ['package.json', '{"version": 1, "name": "mine"}'],
  ['IMG_1.xmp', '<x:xmpmeta/>'],
  ['report.srt', '1\n00:00:01,000 --> 00:00:02,000\nHello\n'],
  ['mix.m3u', '/music/a.mp3\n/music/b.mp3\n'],
  ['Photo Details.csv', 'imgName,favorite\nIMG_1.JPG,yes\n'],
  ['Annual report.txt', 'It was a good year.'],
  ['index.html', '<!doctype html><title>Mine</title>'],
  ['README', 'Read this first.'],
])('%s is not replaced, not even through a link', async (name, content) => {
  const folder = writeTree(scratch(), { 'IMG_1.JPG': 'photo', [name]: content });
  symlinkSync(name, join(folder, 'out'));
  for (const output of [name, 'out'])
    await expect(writeOutput(['new'], join(folder, output))).rejects.toThrow('must not replace');
  expect(readFileSync(join(folder, name), 'utf8')).toBe(content);
});

test.each([
  ['mine.json', ''],
  ['tmp.Xa81Qz', '\n'],
  ['report-2024.json', '[{"filtered": "by a script"}]'],
  ['nightly.log', 'twinsift: a warning\n'],
])('%s, which a script may have left, is replaced', async (name, content) => {
  const path = join(writeTree(scratch(), { [name]: content }), name);
  await writeOutput(['new'], path);
  expect(readFileSync(path, 'utf8')).toBe('new');
});

test.each(['IMG_1.JPG.json', 'img_1.json', 'IMG_1.xmp'])('%s is not made beside its photo', async (name) => {
  const cli = openCli(writeTree(scratch(), { 'IMG_1.JPG': 'photo' }));
  const { status, stderr } = await cli.run('scan', '.', '-o', name);
  expect([status, stderr]).toEqual([2, expect.stringContaining('sidecar of IMG_1.JPG')]);
  expect(existsSync(join(cli.cwd, name))).toBe(false);
});

const FORMATS = ['text', 'json', 'csv', 'html', 'fdupes'];

test.each([
  ['scan a b', FORMATS],
  ['folders a b', FORMATS],
  ['missing a --in c', FORMATS],
  ['report --list', ['text', 'json']],
])('what `%s` wrote can be written over, in every format', async (words, formats) => {
  const cli = openCli(writeTree(scratch(), { 'a/1.jpg': 'one', 'b/1.jpg': 'one', 'c/2.jpg': 'two' }));
  await cli.run('scan', 'a');
  for (const format of formats) {
    await cli.run(...words.split(' '), '-f', format, '-o', 'mine');
    expect(readFileSync(join(cli.cwd, 'mine'), 'utf8').length, format).toBeGreaterThan(20);
    await writeOutput([], join(cli.cwd, 'mine'));
  }
});

test('a catalog is exported over an earlier export, and not over a sidecar', async () => {
  const cli = openCli(writeTree(scratch(), { 'a/1.jpg': 'one', 'a/1.jpg.json': TAKEOUT }));
  expect((await cli.run('catalog', 'add', 'a', '--name', 'disk')).status).toBe(0);
  const statuses = [];
  for (const file of ['disk.catalog', 'disk.catalog', 'a/1.jpg.json'])
    statuses.push((await cli.run('catalog', 'export', 'disk', file)).status);
  expect(statuses).toEqual([0, 0, 2]);
  expect(readFileSync(join(cli.cwd, 'a/1.jpg.json'), 'utf8')).toBe(TAKEOUT);
});
