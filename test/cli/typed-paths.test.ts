/** Paths and globs as people type them. */
import { join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { withoutEscapedQuotes, withWildcards } from '../../electron/cli/windows-arguments.ts';
import { realPathByListing } from '../../electron/engine/base/paths.ts';
import { binCapacity } from '../../electron/engine/system/recycle-bin.ts';
import { openCli } from '../support/cli.ts';
import { scratch, writeTree } from '../support/scratch.ts';

test.each([
  ['Copy (2)', 2],
  [join('Pics', 'Copy (2)'), 2],
  ['* (2)', 2],
  ['(Pics|Other)', 1],
  ['Copy (3)', 3],
])('--exclude %s leaves %i files', async (glob, files) => {
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'one', 'Pics/a.jpg': 'one', 'Pics/Copy (2)/a.jpg': 'one' });
  expect((await cli.json('scan', '.', '--exclude', glob)).summary.files).toBe(files);
});

test.each([
  [['F:\\Photos"'], ['F:\\Photos\\']],
  [
    ['F:"', '--yes'],
    ['F:\\', '--yes'],
  ],
  [
    ['scan', 'F:\\My Photos" --dry-run -f json'],
    ['scan', 'F:\\My Photos\\', '--dry-run', '-f', 'json'],
  ],
  [['F:\\Photos" G:\\Old"'], ['F:\\Photos\\', 'G:\\Old\\']],
  [['the 12" singles'], ['the 12" singles']],
])('a quote that a backslash escaped is taken back: %j', (given, meant) => {
  expect(withoutEscapedQuotes(given)).toEqual(meant);
});

test('arguments whose quotes are lost are not guessed at', () => {
  expect(() => withoutEscapedQuotes(['F:\\Photos" --protect G:\\My', 'Best'])).toThrow(/backslash/);
});

test('wildcards match names in any letter case, in folders too', () => {
  const root = writeTree(scratch(), { '2019 (a)/a.JPG': '', '2019 (a)/b.png': '', '2020/c.jpg': '' });
  const found = (glob: string) =>
    withWildcards(join(root, glob)).map((path) => path.slice(root.length + 1).replaceAll(sep, '/'));
  expect(found('*/*.jpg')).toEqual(['2019 (a)/a.JPG', '2020/c.jpg']);
  expect(found('20?? (a)/b.png')).toEqual(['2019 (a)/b.png']);
  expect(found('*/b.png')).toEqual(['2019 (a)/b.png']);
  expect(found('*.gif')).toEqual(['*.gif']);
});

test("a real path can be had without the drive's help", () => {
  const root = writeTree(scratch(), { 'Photos/a.jpg': '' });
  const typed = process.platform === 'linux' ? 'Photos' : 'pHOTOS';
  expect(realPathByListing(join(root, typed, 'a.jpg'))).toBe(join(root, 'Photos', 'a.jpg'));
});

const GIB = 1024 ** 3;
const key = (...values: [string, string][]) =>
  `\r\nHKEY_CURRENT_USER\\Key\r\n${values.map(([name, value]) => `    ${name}    REG_DWORD    ${value}\r\n`).join('')}`;

test.each([
  ['a small drive', 20 * GIB, [], 2 * GIB],
  ['a large drive', 1040 * GIB, [], 54 * GIB],
  ['a chosen size', 20 * GIB, [key(['MaxCapacity', '0x400'], ['NukeOnDelete', '0x0'])], GIB],
  [
    'a policy over a chosen size',
    20 * GIB,
    [key(['MaxCapacity', '0x400']), key(['RecycleBinSize', '0x19'])],
    5 * GIB,
  ],
  ['a bin that is switched off', 20 * GIB, [key(['MaxCapacity', '0x400'], ['NukeOnDelete', '0x1'])], -1],
])("the Recycle Bin's capacity: %s", (_, bytes, listings, capacity) => {
  expect(binCapacity(bytes, listings)).toBe(capacity);
});
