import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chooseKeeper } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { noise } from '../../support/scratch.ts';
import { review } from '../review/reviewing.ts';

test('the copy with companions is kept, and one whose companion the keeper lacks stays', async () => {
  const r = await review({
    ...{ 'a/p.jpg': 'p', 'b/p.jpg': 'p', 'b/p.xmp': 'same', 'b/p.aae': 'edit' },
    ...{
      'c/q.jpg': 'p',
      'c/q.xmp': 'same',
      'd/p.jpg': 'p',
      'd/p.xmp': 'else',
      'e/p.jpg': 'p',
      'e/p.jpg.json': '{}',
    },
  });
  expect(r.file('b/p.jpg')).toMatchObject({
    reason: 'has the most companion files',
    companions: ['p.aae', 'p.xmp'],
  });
  expect(r.file('d/p.jpg').reason).toBe("its companion p.xmp differs from the keeper's");
  expect(r.file('e/p.jpg').reason).toBe('the keeper lacks its companion p.jpg.json');
  expect(r.mark({ query: r.query }).left).toEqual([
    { reason: 'has companions that the keeper lacks', count: 2 },
  ]);
  expect(r.marked()).toEqual(['a/p.jpg', 'c/q.jpg']);
  expect((await r.scan()).summary).toMatchObject({ bytesRead: 0, reclaimableBytes: 2 });
  chooseKeeper(r.library, r.fileId('a/p.jpg'));
  expect(r.marked()).toEqual([]);
});

test.each([
  ['heic', 'mov'],
  ['jpg', 'cr2'],
])('the halves of a %s and %s pair are kept in one folder', async (one, two) => {
  const [first, second] = [noise(1, 200_000), noise(2, 300_000)];
  const r = await review({
    [`a/p.${one}`]: first,
    [`b/p.${one}`]: first,
    [`b/p.${two}`]: second,
    [`a/p.${two}`]: second,
  });
  utimesSync(join(r.root, `a/p.${one}`), 1, 1);
  utimesSync(join(r.root, `b/p.${two}`), 1, 1);
  const { groups } = await r.scan();
  expect(new Set(groups.map(({ files }) => join(files[0].path, '..'))).size).toBe(1);
  expect(groups.map(({ markedFiles }) => markedFiles)).toEqual([1, 1]);
  for (const [kept, other] of ['ab', 'ba']) {
    chooseKeeper(r.library, r.fileId(`${kept}/p.${two}`));
    expect(r.marked()).toEqual([`${other}/p.${one}`, `${other}/p.${two}`].sort());
  }
  r.mark({ fileId: r.fileId(`a/p.${one}`) }, false);
  expect(r.marked()).toEqual([]);
});

test('files named as roots have their companions too', async () => {
  const r = await review({ 'a/p.mkv': 'p', 'b/p.mkv': 'p', 'b/p.en.srt': 'words' }, (root) => ({
    roots: [join(root, 'a/p.mkv'), join(root, 'b/p.mkv')],
  }));
  expect(r.marked()).toEqual(['a/p.mkv']);
});

test('with all files, a sidecar is kept where its owner is', async () => {
  const r = await review({ 'b/p.xmp': 'tags', 'a/p.jpg': 'p', 'b/p.jpg': 'p', 'a/p.xmp': 'tags' }, (root) => {
    utimesSync(join(root, 'b/p.xmp'), 1, 1);
    return { allFiles: true };
  });
  expect(r.marked()).toEqual(['b/p.jpg', 'b/p.xmp']);
});
