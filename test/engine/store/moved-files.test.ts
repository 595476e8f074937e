import { renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasStableInodes, mountOf, readMounts } from '../../../electron/engine/system/mounts.ts';
import { leaveOut } from '../../support/needs.ts';
import { picture } from '../../support/pictures.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, writeTree } from '../../support/scratch.ts';

const SIZE = 1_000_000;
const ENDS = 128 * 1024;
const PAIR = { 'old/a.jpg': noise(1, SIZE), 'old/b.jpg': noise(1, SIZE) };
const IDENTICAL = { match: 'identical' } as const;
const SIMILAR = { match: 'similar' } as const;

function openTree(files: Record<string, string | Uint8Array>) {
  const engine = openEngine();
  const at = (name: string) => join(engine.root, name);
  if (!hasStableInodes(mountOf(readMounts(), engine.root)) || statSync(engine.root).birthtimeMs === 0)
    leaveOut('it needs a drive that is known to keep inode numbers and birth times');
  function write(name: string, content: string | Uint8Array) {
    writeTree(engine.root, { [name]: content });
    utimesSync(at(name), 1e9, 1e9);
  }
  for (const [name, content] of Object.entries(files)) write(name, content);
  return { ...engine, at, write, move: (from: string, to: string) => renameSync(at(from), at(to)) };
}

function flipped(place: number): Buffer {
  const bytes = noise(1, SIZE);
  bytes[place] ^= 1;
  return bytes;
}

test('nothing is read after a folder is renamed, and the hashes are saved under the new paths', async () => {
  const { scan, move, library } = openTree({ ...PAIR, 'old/c.jpg': 'same', 'old/d.jpg': 'same' });
  await scan(IDENTICAL);
  move('old', 'new');
  const names = [
    ['new/a.jpg', 'new/b.jpg'],
    ['new/c.jpg', 'new/d.jpg'],
  ];
  expect(await scan(IDENTICAL)).toMatchObject({ names, summary: { bytesRead: 0 } });
  library.sql("DELETE FROM hashes WHERE folder LIKE '%old'").run();
  expect(await scan(IDENTICAL)).toMatchObject({ names, summary: { bytesRead: 0 } });
});

test('only the ends of a renamed file are read, and only once', async () => {
  const { scan, move } = openTree(PAIR);
  await scan(IDENTICAL);
  move('old/b.jpg', 'c.jpg');
  const names = [['c.jpg', 'old/a.jpg']];
  expect(await scan(IDENTICAL)).toMatchObject({ names, summary: { bytesRead: ENDS } });
  expect(await scan(IDENTICAL)).toMatchObject({ names, summary: { bytesRead: 0 } });
});

test.each([10, SIZE - 10])('a file that was renamed and edited at byte %i is no copy', async (place) => {
  const { scan, move, write } = openTree(PAIR);
  await scan(IDENTICAL);
  write('old/b.jpg', flipped(place));
  move('old/b.jpg', 'c.jpg');
  expect((await scan(IDENTICAL)).names).toEqual([]);
});

test('an edit after a move is not hidden by the record from before the move', async () => {
  const { scan, move, write } = openTree(PAIR);
  await scan(IDENTICAL);
  move('old/b.jpg', 'c.jpg');
  await scan(IDENTICAL);
  write('c.jpg', flipped(SIZE / 2));
  expect((await scan(IDENTICAL)).names).toEqual([]);
  move('c.jpg', 'd.jpg');
  expect((await scan(IDENTICAL)).names).toEqual([]);
});

test('a new file takes nothing from a deleted one whose inode number it may have', async () => {
  const { scan, at, write } = openTree(PAIR);
  await scan(IDENTICAL);
  rmSync(at('old/b.jpg'));
  write('old/c.jpg', flipped(SIZE / 2));
  expect((await scan(IDENTICAL)).names).toEqual([]);
});

/** Uncompressed, so that any two of one width have one size. */
const tiff = (seed: number, width = 480) =>
  picture(seed, 480, 320).resize(width).tiff({ compression: 'none' }).toBuffer();

test('fingerprints follow a moved folder and a renamed picture', async () => {
  const [a, b] = [await tiff(1), await tiff(2, 400)];
  const { scan, move } = openTree({ 'old/a.tif': a, 'old/b.tif': b });
  expect((await scan(SIMILAR)).summary.bytesRead).toBeGreaterThan(a.length + b.length);
  move('old', 'new');
  expect((await scan(SIMILAR)).summary.bytesRead).toBe(0);
  move('new/a.tif', 'c.tif');
  expect((await scan(SIMILAR)).summary.bytesRead).toBeLessThan(a.length);
  expect((await scan(SIMILAR)).summary.bytesRead).toBe(0);
});

test('a renamed look-alike keeps its fingerprint only while its content is the same', async () => {
  const { scan, move, write, library } = openTree({ 'a.tif': await tiff(1), 'b.tif': await tiff(1, 400) });
  const print = (name: string) =>
    library
      .sql("SELECT body FROM facts WHERE kind GLOB 'picture [0-9]*' AND path LIKE ?")
      .pluck()
      .get(`%${name}`);
  await scan(SIMILAR);
  const before = print('a.tif');
  move('a.tif', 'c.tif');
  expect((await scan(SIMILAR)).names).toEqual([['b.tif', 'c.tif']]);
  expect([print('a.tif'), print('c.tif')]).toEqual([undefined, before]);
  write('c.tif', await tiff(2));
  move('c.tif', 'd.tif');
  expect((await scan(SIMILAR)).names).toEqual([]);
  expect(print('d.tif')).not.toEqual(before);
});
