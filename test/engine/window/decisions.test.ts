import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { word } from '../../../shared/messages/word.ts';
import { dated } from '../../support/gathering.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { openWindow } from '../../support/window-service.ts';

const COPIES = Object.fromEntries(
  ['a', 'b'].flatMap((folder) => [1, 2, 3, 4].map((n) => [`${folder}/${n}.jpg`, `photo ${n}`])),
);

async function scanned(tree, options = {}) {
  const root = writeTree(scratch(), tree);
  Object.keys(tree).forEach((name, index) => fs.utimesSync(join(root, name), 1e9, 1e9 + index));
  const window = openWindow(root);
  await window.scan(options);
  function move(from, to) {
    fs.mkdirSync(dirname(join(root, to)), { recursive: true });
    fs.renameSync(join(root, from), join(root, to));
  }
  return { root, move, ...window };
}

/** One is spared, one has another keeper, one is no duplicate, and one is left undecided. */
async function decided() {
  const window = await scanned(COPIES);
  const { service, fileId, entryId } = window;
  await service.mark({ scope: { fileId: await fileId('b/1.jpg') }, marked: false });
  await service['set-keeper']({ fileId: await fileId('b/2.jpg') });
  await service['dismiss-group']({ groupId: await entryId('a/3.jpg'), dismissed: true });
  expect(await window.marked()).toEqual(['a/2.jpg', 'b/4.jpg']);
  return window;
}

test('decisions follow the files through a rescan, renames and moves, and what is new can be shown alone', async () => {
  const { root, move, rescan, marked, keepers, overview, service } = await decided();
  move('b', 'moved');
  move('moved/1.jpg', 'other/first.jpg');
  move('a/2.jpg', 'a/second.jpg');
  writeTree(root, { 'a/5.jpg': 'new', 'a/5 copy.jpg': 'new' });
  await rescan();
  expect(await marked()).toEqual(['a/5 copy.jpg', 'a/second.jpg', 'moved/4.jpg']);
  expect(await overview()).toMatchObject({ newEntries: 1, totals: [{ entries: 4, reviewed: 2 }] });
  expect(await keepers({ state: 'new' })).toEqual(['a/5.jpg']);
  expect(await keepers({ state: 'undecided' })).toEqual(['a/4.jpg', 'a/5.jpg']);
  expect(await keepers({ dismissed: true })).toEqual(['a/3.jpg']);
  expect(await service['list-scans']()).toHaveLength(1);
});

test('decisions outlive a damaged library', async () => {
  const { root, service, dataDir } = await decided();
  await service.close();
  fs.writeFileSync(join(dataDir, 'library.db'), 'not a database'.repeat(999));
  const again = openWindow(root, dataDir);
  await again.scan();
  expect(await again.marked()).toEqual(['a/2.jpg', 'b/4.jpg']);
});

test('a decision that was undone is not remembered', async () => {
  const { service, scanId, rescan, marked } = await decided();
  for (let step = 0; step < 3; step++) await service['undo-marking']({ scanId: scanId() });
  await rescan();
  expect(await marked()).toEqual(['b/1.jpg', 'b/2.jpg', 'b/3.jpg', 'b/4.jpg']);
});

test('a mark on a look-alike lasts, but not once the file has changed or its keeper has gone', async () => {
  const small = (seed, width) => picture(seed, 600, 400).resize(width).jpeg().toBuffer();
  const tree = {};
  for (const seed of [1, 2, 3])
    Object.assign(tree, {
      [`${seed}.jpg`]: await jpeg(seed, 600, 400),
      [`${seed}-small.jpg`]: await small(seed, 300),
    });
  tree['3-medium.jpg'] = await small(3, 450);
  const { root, move, service, query, rescan, marked, entries } = await scanned(tree, { match: 'similar' });
  await service.mark({ scope: { query: query({ match: 'similar' }) }, marked: true });
  expect(await marked()).toEqual(['1-small.jpg', '2-small.jpg', '3-medium.jpg', '3-small.jpg']);

  move('1-small.jpg', 'old/one.jpg');
  writeTree(root, { '2-small.jpg': await small(2, 320) });
  fs.rmSync(join(root, '3.jpg'));
  await rescan();
  expect(await entries()).toHaveLength(3);
  expect(await marked()).toEqual(['old/one.jpg']);
});

test('entries are filtered by year, and by whether their copies lie in one folder', async () => {
  const dated = await picture(1)
    .withExif({ IFD2: { DateTimeOriginal: '2015:09:16 14:03:00' } })
    .jpeg()
    .toBuffer();
  const { keepers, service, scanId } = await scanned({
    'a/x.jpg': dated,
    'b/x.jpg': dated,
    'c/y.jpg': 'y',
    'c/z.jpg': 'y',
  });
  expect(await service['list-years']({ scanId: scanId() })).toEqual([2015, 2001]);
  expect([await keepers({ year: 2015 }), await keepers({ year: 2001 })]).toEqual([['a/x.jpg'], ['c/y.jpg']]);
  expect([await keepers({ spread: 'across' }), await keepers({ spread: 'within' })]).toEqual([
    ['a/x.jpg'],
    ['c/y.jpg'],
  ]);
});

test('music is decided by album', async () => {
  const tracks = ['one', 'two'].flatMap((folder) =>
    [1, 2, 3].map((n) => [`${folder}/${n}.mp3`, `song ${n}`]),
  );
  const { root, service, scanId, marked } = await scanned(Object.fromEntries(tracks));
  const { total, rows } = await service['list-albums']({ scanId: scanId(), offset: 0, limit: 9 });
  expect([total, rows[0]]).toMatchObject([1, { tracks: 3, folders: [{ marked: 0 }, { marked: 3 }] }]);
  await service['keep-album']({ groupId: rows[0].id, folder: join(root, 'two') });
  expect(await marked()).toEqual(['one/1.mp3', 'one/2.mp3', 'one/3.mp3']);
  await service['keep-album']({ groupId: rows[0].id, folder: null });
  expect(await marked()).toEqual([]);
});

test('a file that Undo brought back stays, through rescans, until it is marked again', async () => {
  const tree = { 'a.jpg': await jpeg(1, 600, 400), 'copy.jpg': await jpeg(1, 600, 400) };
  tree['small.jpg'] = await picture(1, 600, 400).resize(300).jpeg().toBuffer();
  const { service, fileId, rescan, marked, plan } = await scanned(tree, { match: 'similar' });
  await service.mark({ scope: { fileId: await fileId('small.jpg') }, marked: true });
  expect(await marked()).toEqual(['copy.jpg', 'small.jpg']);
  const cleanup = await service['start-clean']({ planId: (await plan()).planId });
  await rescan();
  await service['undo-clean']({ cleanupId: cleanup.id });
  await rescan();
  expect(await marked()).toEqual([]);
  await service.mark({ scope: { fileId: await fileId('small.jpg') }, marked: true });
  await rescan();
  expect(await marked()).toEqual(['small.jpg']);
});

test('the plan warns that a shot of a series is no copy', async () => {
  const shots = {
    '1.jpg': await dated(1, '2019:07:04 10:30:00', 600),
    '2.jpg': await dated(1, '2019:07:04 10:30:09', 630),
  };
  const { service, fileId, plan } = await scanned(shots, { match: 'similar' });
  await service.mark({ scope: { fileId: await fileId('2.jpg') }, marked: true });
  const [{ warnings }] = (await plan()).firstWarned;
  expect(warnings.map(({ text }) => word(text))).toContain(
    'it is a shot or version of its own, not a copy of the keeper',
  );
});
