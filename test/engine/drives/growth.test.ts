/** The work of a clean-up grows in step with its size. It is counted in calls, which the machine's load cannot change. */
import fs from 'node:fs';
import { sep } from 'node:path';
import { expect, test } from 'vitest';
import { needs } from '../../support/needs.ts';
import { withHook } from '../../support/system-calls.ts';
import { siteWith } from '../change/site.ts';

function callsOf(work: () => unknown): number {
  let calls = 0;
  // The system resolves a path by one call for each of its parts.
  withHook((call, [path]) => void (calls += call === 'realpath' ? String(path).split(sep).length : 1), work);
  return calls;
}

const copies = (count: number, nameOf: (index: number) => string) =>
  Object.fromEntries([
    ['kept/a.jpg', 'one'],
    ...Array.from({ length: count }, (_, index) => [nameOf(index), 'one']),
  ]);

test('quarantine and undo take twice the calls at twice the depth', () => {
  needs('long paths');
  const [shallow, deep] = [80, 160].map((depth) => {
    const files = copies(depth, (index) => `${'d/'.repeat(index)}b.jpg`);
    const site = siteWith(files);
    return callsOf(() => {
      expect(site.clean([Object.keys(files)], 'quarantine').files).toBe(depth);
      expect(site.undo().files).toBe(depth);
    });
  });
  expect(deep / shallow).toBeLessThan(2.2);
});

test('undo looks once for a keeper whose folder was renamed, and works when it is back', () => {
  const [few, many] = [50, 100].map((count) => {
    const files = copies(count, (index) => `${index}.jpg`);
    const site = siteWith(files);
    site.clean([Object.keys(files)], 'delete');
    fs.renameSync(site.at('kept'), site.at('renamed'));
    const calls = callsOf(() => expect(site.undo().refused).toHaveLength(count));
    fs.renameSync(site.at('renamed'), site.at('kept'));
    site.undo();
    expect(site.files()).toEqual(files);
    return calls;
  });
  expect(many / few).toBeLessThan(2.2);
});
