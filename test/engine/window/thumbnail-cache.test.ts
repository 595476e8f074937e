import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openThumbnailCache } from '../../../electron/engine/store/cache/thumbnails.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

function site(name = 'thumbnails') {
  const root = writeTree(scratch(), { a: 'a', b: 'b', c: 'c', d: 'd' });
  const folder = join(root, name);
  /** Shows files in a newly opened cache with room for three, and gives those that had to be made. */
  async function show(names) {
    const cache = openThumbnailCache(folder, 3 * 4096);
    let made = '';
    for (const file of names) {
      const preview = { type: 'image/webp', bytes: new Uint8Array(noise(file, 3000)) };
      const make = () => Promise.resolve(preview).finally(() => (made += file));
      expect(await cache.of(join(root, file), '256', make)).toEqual(preview);
      await cache.close();
    }
    return made;
  }
  return { root, folder, show };
}

test('a thumbnail outlives a restart, but not a change to its file or damage to itself', async () => {
  const { root, folder, show } = site();
  expect([await show('aab'), await show('ab')]).toEqual(['ab', '']);
  writeTree(root, { a: 'edited' });
  expect(await show('ab')).toBe('a');
  for (const name of readdirSync(folder)) truncateSync(join(folder, name), 100);
  expect(await show('ab')).toBe('ab');
});

test('past the cap, the thumbnail shown longest ago goes, and no other file', async () => {
  const { folder, show } = site();
  writeTree(folder, { 'notes.txt': 'mine' });
  expect([await show('abcad'), await show('cda'), await show('b'), await show('dab')]).toEqual([
    'abcd',
    '',
    'b',
    '',
  ]);
  expect(readdirSync(folder)).toHaveLength(4);
  expect(readdirSync(folder)).toContain('notes.txt');
});

test('thumbnails are still shown when the cache cannot be written', async () => {
  expect(await site('a/thumbnails').show('bb')).toBe('bb');
});
