import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { has, needs } from '../support/needs.ts';
import { picture } from '../support/pictures.ts';
import { writeTree } from '../support/scratch.ts';
import { slashed } from '../support/slashes.ts';

/** The start of a reason as it is stored, also as JSON, CSV and HTML escape it, or a parameter left unfilled. */
const CODED = /\[(?:"|\\+"|""|&quot;|&#34;)[a-z]+(?:[-.][a-z]+)*(?:"|\\+"|""|&quot;|&#34;)[,\]]|\{[a-z]+[,}]/;
const CODE = /^[a-z0-9]+(?:-[a-z0-9]+)*$/;
const FORMATS = ['text', 'json', 'csv', 'html', 'fdupes'];

/** Every string and every object in parsed JSON. */
const partsOf = (value) =>
  value !== null && typeof value === 'object' ? [value, ...Object.values(value).flatMap(partsOf)] : [value];

/** A command line that checks all that it prints, and gives the `reason` and `reasonCode` pairs of its JSON. */
function openWatchedCli() {
  const cli = openCli();
  async function check(format: string | null, ...args: string[]) {
    const { status, stdout, stderr } = await cli.run(...args, ...(format ? ['--format', format] : []));
    const parts = format === 'json' ? partsOf(JSON.parse(stdout)) : [stdout];
    expect(status, stderr).toBeLessThan(2);
    for (const text of [stderr, ...parts]) if (typeof text === 'string') expect(text).not.toMatch(CODED);
    const explained = parts.filter((part) => part?.reason);
    for (const { reason, reasonCode } of explained) {
      expect(reasonCode, reason).toMatch(CODE);
      expect(reasonCode, reason).not.toBe('other');
    }
    return {
      text: stdout + stderr,
      reasons: explained.map(({ reason, reasonCode }) => [reason, reasonCode]),
    };
  }
  async function inFormats(formats: string[], ...args: string[]) {
    const results = await Promise.all(formats.map((format) => check(format, ...args)));
    return results.flatMap(({ reasons }) => reasons);
  }
  return { cwd: cli.cwd, check, inFormats };
}

const LINK_SKIPPED = ['symbolic link, not followed', 'symbolic-link'];

async function writePhotos(cwd: string): Promise<void> {
  const photo = await picture(3, 600, 400).jpeg().toBuffer();
  const small = await picture(3, 600, 400).resize(300).jpeg().toBuffer();
  writeTree(cwd, {
    'photos/a/one.jpg': photo,
    'photos/b/one.jpg': photo,
    [has('any name') ? 'photos/b/line\nbreak.jpg' : 'photos/b/two.jpg']: photo,
    'photos/small.jpg': small,
    'photos/cut.jpg': photo.subarray(0, 30),
    'photos/cut too.jpg': photo.subarray(0, 30),
    'disk/small.jpg': small,
  });
  fs.symlinkSync('b/one.jpg', join(cwd, 'photos/link.jpg'));
  fs.symlinkSync('a/one.jpg', join(cwd, 'photos/other link.jpg'));
}

test('reports give reasons as sentences, with their codes in JSON only', { timeout: 180_000 }, async () => {
  const { cwd, check, inFormats } = openWatchedCli();
  await writePhotos(cwd);
  expect((await check('text', 'scan', 'photos', '--match', 'similar')).text).toContain('smaller');
  expect(await inFormats(FORMATS, 'report')).toContainEqual(LINK_SKIPPED);
  await inFormats(['text', 'json'], 'report', '--list');
  expect(await inFormats(FORMATS, 'folders', 'photos')).toContainEqual(LINK_SKIPPED);
  expect(await inFormats(FORMATS, 'missing', 'photos', '--in', 'disk')).toContainEqual(LINK_SKIPPED);
  expect((await check('text', 'inspect', 'photos/cut.jpg')).text).toMatch(/problem +\w/);
  await check('json', 'inspect', 'photos/cut.jpg');
  expect((await check(null, 'catalog', 'add', 'photos', '--name', 'A')).text).toContain(LINK_SKIPPED[0]);
  await inFormats(['text', 'json'], 'catalog', 'list');
  writeTree(cwd, { 'disk/photos/cut.jpg': 'in the way' });
  const copying = await check('text', 'missing', 'photos', '--in', 'disk', '--copy-to', 'disk');
  expect(copying.text).toMatch(/not copied: .*cut\.jpg \(\w/);
});

test('clean-ups give reasons as sentences, with their codes in JSON only', { timeout: 180_000 }, async () => {
  const { cwd, check, inFormats } = openWatchedCli();
  await writePhotos(cwd);
  const report = JSON.parse((await check('json', 'scan', 'photos')).text);
  for (const file of report.groups.flatMap(({ files }) => files))
    file.keep = /(a\/one|cut)\.jpg$/.test(slashed(file.path));
  writeTree(cwd, { 'marks.json': JSON.stringify(report), 'photos/cut too.jpg': 'edited since the scan' });
  const clean = ['clean', 'marks.json', '--action', 'quarantine'];

  expect(await inFormats(['text', 'json'], ...clean, '--dry-run')).toHaveLength(1);
  expect((await check('text', ...clean, '--yes')).text).toMatch(/Warning: .*\(\w.*Left alone:/s);
  writeTree(cwd, { 'photos/b/one.jpg': 'in the way' });
  expect((await check('text', 'undo')).text).toContain('Left alone:');
  expect((await check('json', 'undo')).reasons).toHaveLength(1);
  expect(await inFormats(['text', 'json'], 'history', '1')).toHaveLength(2);
  await inFormats(['text', 'json'], 'history');
  await check('json', 'quarantine', 'empty', '--yes');
});

test("a name that looks like a reason's code stays as it is", async () => {
  needs('any name');
  const { cwd, run, json } = openCli();
  const name = '["not-found"]';
  writeTree(cwd, { [name]: 'x', 'disk/a': 'x' });
  expect((await run('inspect', name)).stdout).toContain(name);
  await run('catalog', 'add', 'disk', '--name', name);
  expect((await json('catalog', 'list')).catalogs).toMatchObject([{ name }]);
});
