import { expect, test } from 'vitest';
import { readPairs } from '../../../electron/engine/store/scans/folder-pairs.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

test('only the chosen kinds are scanned, and the rest are counted', async () => {
  const names = ['a.JPG', 'b.mp4', 'c.mp3', 'd.txt', 'e.jpg'];
  const { scan } = openEngine(writeTree(scratch(), Object.fromEntries(names.map((name) => [name, 'same']))));
  expect(await scan({ kinds: ['image'] })).toMatchObject({
    names: [['a.JPG', 'e.jpg']],
    summary: { files: 2, excluded: 2, notMedia: 1 },
  });
  expect(await scan({ kinds: ['audio', 'other'] })).toMatchObject({
    names: [['c.mp3', 'd.txt']],
    summary: { files: 2, excluded: 3, notMedia: 0 },
  });
  expect((await scan({ kinds: ['image'], allFiles: true })).names).toEqual([names]);
});

test('a folder comparison counts every kind, whatever was chosen', async () => {
  const { scan, library } = openEngine(
    writeTree(scratch(), {
      'a/1.jpg': 'one',
      'a/2.jpg': 'two',
      'b/1.jpg': 'one',
      'b/2.jpg': 'two',
      'b/only.mp4': 'film',
    }),
  );
  const { id, options } = await scan({ kinds: ['image'], folders: true });
  expect(options.kinds).toBeUndefined();
  expect(readPairs(library, id, 0, 9).rows).toMatchObject([{ relation: 'contained', onlyInB: 1 }]);
});

test("a Live Photo's film is known as its companion when videos are left out", async () => {
  const { scan } = openEngine(
    writeTree(scratch(), { 'a/IMG_1.heic': 'still', 'b/IMG_1.heic': 'still', 'b/IMG_1.mov': 'film' }),
  );
  const [keeper] = (await scan({ kinds: ['image'] })).groups[0].files;
  expect(keeper).toMatchObject({ keep: true, companions: ['IMG_1.mov'] });
});
