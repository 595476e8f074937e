import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { pathBytes } from '../../../electron/engine/base/paths.ts';
import { needs } from '../../support/needs.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

test('links to a file, to a folder and in a loop make no group', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a/x.jpg': 'picture' });
  symlinkSync('a/x.jpg', join(root, 'link.jpg'));
  symlinkSync('a', join(root, 'b'));
  symlinkSync('..', join(root, 'a/loop'));
  const reason = 'symbolic link, not followed';
  expect(await scan()).toMatchObject({
    names: [],
    skips: { 'link.jpg': reason, b: reason, 'a/loop': reason },
  });
});

test('a link named as a root is followed', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a.jpg': 'same', 'b.jpg': 'same' });
  const link = join(scratch(), 'link');
  symlinkSync(root, link);
  expect((await scan({ roots: [link] })).names).toEqual([['a.jpg', 'b.jpg']]);
});

test('hard links are one file, and a copy that has another link frees nothing', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a.jpg': 'first', 'c.jpg': 'second', 'c (1).jpg': 'second' });
  linkSync(join(root, 'a.jpg'), join(root, 'b.jpg'));
  linkSync(join(root, 'c (1).jpg'), join(scratch(), 'elsewhere.jpg'));
  const { names, skips, summary } = await scan();
  expect(names).toEqual([['c (1).jpg', 'c.jpg']]);
  expect(skips).toEqual({ 'b.jpg': `the same file as ${join(root, 'a.jpg')}, by another path` });
  expect(summary).toMatchObject({ files: 3, reclaimableBytes: 0 });
});

test('a root given twice, inside another, by a link or as a file is walked once', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a/b/x.jpg': 'picture' });
  const link = join(scratch(), 'link');
  symlinkSync(join(root, 'a'), link);
  const { summary } = await scan({
    roots: [root, `${root}/`, join(root, 'a/b'), link, join(root, 'a/b/x.jpg')],
  });
  expect(summary).toMatchObject({ files: 1, groups: 0, skipped: 0 });
});

test('files can be roots', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a.jpg': 'same', 'b.jpg': 'same', 'c.jpg': 'same' });
  expect((await scan({ roots: [join(root, 'a.jpg'), join(root, 'c.jpg')] })).names).toEqual([
    ['a.jpg', 'c.jpg'],
  ]);
});

test('folders whose names differ only in case are both scanned', async () => {
  needs('letter case');
  const { root, scan } = openEngine();
  writeTree(root, { 'Photos/x.jpg': 'same', 'photos/x.jpg': 'same' });
  const { names } = await scan({ roots: [join(root, 'Photos'), join(root, 'photos')] });
  expect(names).toEqual([['Photos/x.jpg', 'photos/x.jpg']]);
});

test('trash, snapshots, the quarantine and metadata files are listed and never grouped, even as roots', async () => {
  const { root, scan } = openEngine();
  const folders = [
    '$RECYCLE.BIN',
    '.Trash-1000',
    '.Trashes',
    '#recycle',
    '@eaDir',
    '.snapshots',
    '#snapshot',
    '.zfs',
    '.twinsift-quarantine',
    '.local/share/Trash',
  ];
  writeTree(root, {
    'x.jpg': 'same',
    '._x.jpg': 'same',
    ...Object.fromEntries(folders.map((folder) => [`${folder}/in/x.jpg`, 'same'])),
  });
  const all = await scan();
  expect(all.names).toEqual([]);
  expect(Object.keys(all.skips).sort()).toEqual([...folders, '._x.jpg'].sort());
  const named = await scan({ roots: [join(root, 'x.jpg'), join(root, '#recycle/in')] });
  expect(named).toMatchObject({ names: [], skips: { '#recycle/in': 'trash folder' } });
});

test("other programs' libraries are listed; one named as a root is read and protected", async () => {
  const { root, scan } = openEngine();
  const folders = ['My.photoslibrary', 'Previews.lrdata', 'Editor.app', '.git'];
  writeTree(root, {
    'x.jpg': 'same',
    ...Object.fromEntries(folders.map((folder) => [`${folder}/in/x.jpg`, 'same'])),
  });
  const all = await scan();
  expect(all.names).toEqual([]);
  expect(Object.keys(all.skips).sort()).toEqual(folders.sort());
  const { groups } = await scan({
    roots: [root, join(root, 'My.photoslibrary'), join(root, 'Editor.app/in')],
  });
  expect(groups[0].files.map((file) => [file.protected, file.keep])).toEqual([
    [true, true],
    [true, true],
    [false, false],
  ]);
});

test('odd names are found, and come back from the database byte for byte', async () => {
  needs('byte names');
  const { root, scan } = openEngine();
  const names = [
    'new\nline',
    '"quoted", too',
    '🏔️',
    'e\u0301',
    '\u00e9',
    '-rf',
    '=1+1',
    '<script>',
    'real \uFFFD',
    'latin\udce9',
    'latin\udce8',
  ];
  const paths = names.map((name) => `${root}/f\udcff/${name}.jpg`);
  mkdirSync(pathBytes(`${root}/f\udcff`));
  for (const path of paths) writeFileSync(pathBytes(path), 'same');
  expect((await scan()).groups[0].files.map((file) => file.path).sort()).toEqual(paths.sort());
  expect((await scan()).summary).toMatchObject({ files: names.length, bytesRead: 0 });
});

test('a pipe, a socket and a device are listed and never opened', async () => {
  needs('FIFOs');
  const { root, scan } = openEngine();
  execFileSync('mkfifo', [join(root, 'pipe.jpg')]);
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(join(root, 'socket.jpg'), resolve));
  onTestFinished(() => void server.close());
  const { skips } = await scan({ roots: [root, '/dev/zero'] });
  expect(Object.values(skips).sort()).toEqual(
    ['device', 'pipe', 'socket'].map((kind) => `not a regular file (${kind})`),
  );
});

test("iCloud's stand-ins are listed", async () => {
  const { root, scan } = openEngine();
  writeTree(root, { '.a.jpg.icloud': 'same', '.b.jpg.icloud': 'same' });
  expect(await scan({ allFiles: true })).toMatchObject({
    names: [],
    skips: { '.a.jpg.icloud': 'cloud placeholder, not downloaded' },
  });
});

test('media is chosen by extension in any case, and what is left out is counted', async () => {
  const { root, scan } = openEngine();
  writeTree(root, {
    'a.JPG': 'same',
    'b.Mp4': 'same',
    'c.txt': 'same',
    'big.jpg': 'x'.repeat(99),
    'tiny.jpg': 'x',
  });
  expect(await scan({ minSize: 2, maxSize: 98 })).toMatchObject({
    names: [['a.JPG', 'b.Mp4']],
    summary: { files: 2, notMedia: 1, excluded: 2 },
  });
  expect((await scan({ allFiles: true })).names).toEqual([['a.JPG', 'b.Mp4', 'c.txt']]);
});

test.each([
  ['*.PNG', ['a/b/y.jpg', 'x.jpg', 'y.jpg']],
  ['b', ['a/z.png', 'x.jpg', 'y.jpg']],
  ['a/b/', ['a/z.png', 'x.jpg', 'y.jpg']],
  ['**/a/**', ['x.jpg', 'y.jpg']],
  ['ROOT/y.jpg', ['a/b/y.jpg', 'a/z.png', 'x.jpg']],
])('excluding %s leaves %j', async (glob, left) => {
  const { root, scan } = openEngine();
  writeTree(root, { 'x.jpg': 'same', 'y.jpg': 'same', 'a/z.png': 'same', 'a/b/y.jpg': 'same' });
  expect((await scan({ exclude: [glob.replace('ROOT', root)] })).names).toEqual([left]);
});

test('a protected folder is compared though it is no root, and none of its files is marked', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'inbox/a.jpg': 'same', 'archive/Copy of a.jpg': 'same', 'archive/a (1).jpg': 'same' });
  const { groups } = await scan({ roots: [join(root, 'inbox')], protect: [join(root, 'archive')] });
  expect(groups[0].files.filter((file) => !file.keep).map((file) => file.path)).toEqual([
    join(root, 'inbox/a.jpg'),
  ]);
});
