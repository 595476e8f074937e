import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveReport } from '../../../electron/engine/report/scan/report.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { groupOf, resultOf } from './results.ts';

const result = resultOf([groupOf(['/a', '/b'])]);
const LINES = '/a\n/b\n\n';

/** Long enough that part of it has been written when `midway` is called. */
function longResult(midway: () => void) {
  function* groups() {
    for (let at = 0; at < 2000; at++) {
      if (at === 1000) midway();
      yield groupOf(['/a', '/b']);
    }
  }
  return { ...result, groups };
}

test('a report replaces an older one, keeps its mode and leaves nothing else', async () => {
  const folder = writeTree(scratch(), { out: 'old' });
  const path = join(folder, 'out');
  chmodSync(path, 0o600);
  const { mode } = statSync(path);
  await saveReport(result, 'fdupes', path);
  expect(readFileSync(path, 'utf8')).toBe(LINES);
  expect(statSync(path).mode).toBe(mode);
  expect(readdirSync(folder)).toEqual(['out']);
});

test.each(['fails', 'is stopped'])('a report that %s midway leaves the older one as it was', async (how) => {
  const folder = writeTree(scratch(), { out: 'old' });
  const controller = new AbortController();
  const long = longResult(() => {
    expect(readdirSync(folder)).toHaveLength(2);
    if (how === 'fails') throw new Error('midway');
    controller.abort(new Error('midway'));
  });
  await expect(saveReport(long, 'json', join(folder, 'out'), controller)).rejects.toThrow('midway');
  expect(readFileSync(join(folder, 'out'), 'utf8')).toBe('old');
  expect(readdirSync(folder)).toEqual(['out']);
});

test.each(['there', 'not-yet'])('a symbolic link to a file that is %s is written through', async (target) => {
  const folder = writeTree(scratch(), { there: 'old' });
  symlinkSync(target, join(folder, 'link'));
  await saveReport(result, 'fdupes', join(folder, 'link'));
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, target), 'utf8')).toBe(LINES);
});

test.each([
  ['photo.JPG', 'by its name'],
  ['photo.txt', '\xff\xd8\xff\xe0\0\x10JFIF'],
  ['library.db-wal', ''],
])('%s is never replaced, not even through a link', async (name, content) => {
  const folder = writeTree(scratch(), { [name]: content });
  symlinkSync(name, join(folder, 'report.json'));
  for (const output of [name, 'report.json']) {
    await expect(saveReport(result, 'json', join(folder, output))).rejects.toThrow('cannot write');
  }
  expect(readFileSync(join(folder, name), 'utf8')).toBe(content);
});

test('a loop of links is refused', async () => {
  const path = join(scratch(), 'loop');
  symlinkSync('loop', path);
  await expect(saveReport(result, 'json', path)).rejects.toThrow('form a loop');
});

test('a name may be as long as the system allows', async () => {
  const path = join(scratch(), 'n'.repeat(255));
  await saveReport(result, 'fdupes', path);
  expect(readFileSync(path, 'utf8')).toBe(LINES);
});
