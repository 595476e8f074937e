import { linkSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import type { GroupQuery } from '../../../shared/review.ts';
import type { ScanOptions } from '../../../shared/scan.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { nameBelow } from '../../support/slashes.ts';
import { worded } from '../../support/worded.ts';

const ALL = { offset: 0, limit: 500 };

async function scanned(root: string, options: Partial<ScanOptions> = {}) {
  const engine = openEngine(root);
  const { id: scanId } = await engine.scan({ folders: true, ...options });
  const service = createService(engine.dataDir, () => {});
  onTestFinished(() => service.close());
  const readPairs = async () => (await service['list-folder-pairs']({ scanId, ...ALL })).rows;
  const pairs = await readPairs();
  const marked = () =>
    engine
      .read(scanId)
      .groups.flatMap(({ files }) =>
        files.filter(({ keep }) => !keep).map(({ path }) => nameBelow(root, path)),
      )
      .sort();
  const keep = (name: string) =>
    service['keep-side']({ pairId: pairs[0].id, side: pairs[0].a === join(root, name) ? 'a' : 'b' });
  return { engine, service, scanId, pairs, readPairs, marked, keep };
}

const tree = (files: Record<string, string>) => writeTree(scratch(), files);
const CONTAINED = {
  'a/1.txt': 'one',
  'a/2.jpg': 'two!',
  'b/x.txt': 'one',
  'b/y.jpg': 'two!',
  'b/in/z': 'three',
};

test('every file counts, whatever its name and place, but litter does not', async () => {
  const litter = [
    '.DS_Store',
    'Thumbs.db',
    'desktop.ini',
    '._1.txt',
    '@eaDir/t',
    '.Trash-1000/t',
    '.twinsift-quarantine/t',
  ];
  const root = tree({
    ...CONTAINED,
    'a/again.txt': 'one',
    ...Object.fromEntries(litter.map((name) => [`a/${name}`, name])),
  });
  const { pairs, service } = await scanned(root);
  expect(pairs).toMatchObject([
    {
      relation: 'contained',
      a: join(root, 'a'),
      b: join(root, 'b'),
      sharedFiles: 3,
      sharedBytes: 10,
      onlyInB: 1,
    },
  ]);
  expect(await service['list-only-in']({ pairId: pairs[0].id, side: 'b', ...ALL })).toEqual({
    total: 1,
    rows: [{ path: join(root, 'b/in/z'), size: 5 }],
  });
});

test.each<[string, string, Record<string, string>, Partial<ScanOptions>]>([
  ['a link', 'link', {}, {}],
  ['a repository', '.git', { 'a/.git/HEAD': 'main' }, {}],
  ['a snapshot', '.snapshots', { 'a/.snapshots/old': 'gone elsewhere' }, {}],
  ['a placeholder', '.x.jpg.icloud', { 'a/.x.jpg.icloud': 'stub' }, {}],
  ['an excluded folder', 'cache', { 'a/cache/x': 'one' }, { exclude: ['cache'] }],
  ['a file past the size limit', 'big', { 'a/big': 'a long one' }, { maxSize: 6 }],
])('%s makes containment not known', async (_, name, files, options) => {
  const root = tree({ ...CONTAINED, ...files });
  if (name === 'link') symlinkSync('1.txt', join(root, 'a/link'));
  const { pairs, service } = await scanned(root, options);
  expect(pairs).toMatchObject([{ relation: 'overlap', notKnown: true, onlyInA: 0, unknownInA: 1 }]);
  const { rows } = await service['list-only-in']({ pairId: pairs[0].id, side: 'a', ...ALL });
  expect(rows).toEqual([{ path: join(root, 'a', name), size: 0, problem: expect.any(String) }]);
});

test('a folder from which only some files were named is in no pair', async () => {
  const root = tree({ ...CONTAINED, 'a/unseen': 'nowhere else' });
  const roots = ['a/1.txt', 'a/2.jpg', 'b'].map((name) => join(root, name));
  expect((await scanned(root, { roots })).pairs).toEqual([]);
});

test('an empty file needs an empty file on the other side, and empty files alone make no pair', async () => {
  expect((await scanned(tree({ ...CONTAINED, 'a/e': '' }))).pairs).toMatchObject([
    { relation: 'overlap', onlyInA: 1 },
  ]);
  expect((await scanned(tree({ ...CONTAINED, 'a/e': '', 'b/f': '', 'c/g': '' }))).pairs).toMatchObject([
    { relation: 'contained', sharedFiles: 3 },
  ]);
});

test('a hard link is present in both folders, and saves nothing', async () => {
  const root = tree({ 'a/1': 'one', 'a/2': 'two!', 'b/2': 'two!' });
  linkSync(join(root, 'a/1'), join(root, 'b/1'));
  const { pairs, keep, marked } = await scanned(root);
  expect(pairs).toMatchObject([{ relation: 'identical', sharedFiles: 2, sharedBytes: 7, saving: 4 }]);
  expect(worded(await keep('a')).left).toEqual([
    { reason: 'another path to a file, so it frees nothing', count: 1 },
  ]);
  expect(marked()).toEqual(['b/2']);
});

test('a side that holds a file by a second path can be kept', async () => {
  const root = tree({ 'a/1': 'one', 'a/own': 'a longer one', 'b/1': 'one', 'b/2': 'two!', 'c/2': 'two!' });
  linkSync(join(root, 'a/1'), join(root, 'c/1'));
  const { keep, marked } = await scanned(root);
  await keep('c');
  expect(marked()).toEqual(['b/1', 'b/2']);
});

test('keeping a side marks only the other side’s copies, and can be undone', async () => {
  const { service, scanId, marked, keep } = await scanned(tree({ ...CONTAINED, 'a/again.txt': 'one' }));
  await keep('b');
  expect(marked()).toEqual(['a/1.txt', 'a/2.jpg', 'a/again.txt']);
  await keep('a');
  expect(marked()).toEqual(['b/x.txt', 'b/y.jpg']);
  await service['undo-marking']({ scanId });
  expect(marked()).toEqual(['a/1.txt', 'a/2.jpg', 'a/again.txt']);
});

test('keeping a side never marks a protected file', async () => {
  const root = tree(CONTAINED);
  const { marked, keep } = await scanned(root, { protect: [join(root, 'a')] });
  expect(worded(await keep('b')).left).toEqual([{ reason: 'in a protected folder', count: 2 }]);
  expect(marked()).toEqual([]);
});

test('a sidecar goes with its owner, and stays with an owner that only its side has', async () => {
  const both = { '1.jpg': 'a long picture', '1.xmp': 'edits' };
  const root = tree({ 'a/2.jpg': 'own', 'a/2.xmp': 'edits' });
  for (const side of ['a', 'b']) writeTree(join(root, side), both);
  const { marked, keep } = await scanned(root, { keep: [`prefer:${join(root, 'b')}`] });
  await keep('a');
  expect(marked()).toEqual(['b/1.jpg', 'b/1.xmp']);
  await keep('b');
  expect(marked()).toEqual(['a/1.jpg', 'a/1.xmp']);
});

test('after a clean-up the pair is outdated, and keeping the emptied side marks nothing', async () => {
  const { service, scanId, keep, marked, readPairs } = await scanned(tree(CONTAINED));
  await keep('b');
  const plan = await service['plan-clean']({ scanId, action: 'delete', removeEmptyFolders: false });
  await service['start-clean']({ planId: plan.planId });
  await expect.poll(async () => (await service['get-overview']({ scanId })).removedFiles).toBe(2);
  expect(await readPairs()).toMatchObject([{ outdated: true }]);
  expect((await keep('a')).changed).toBe(0);
  expect(marked()).toEqual([]);
});

test('the waste of an ordinary scan is told by folder and kind, and a folder filters the groups', async () => {
  const originals = { 'kept/1.jpg': 'one', 'kept/2.mp3': 'two!', 'kept/3.jpg': 'three' };
  const root = tree({ ...originals, 'a/1.jpg': 'one', 'a/in/2.mp3': 'two!', 'ab/3.jpg': 'three' });
  const { service, scanId, pairs, marked } = await scanned(root, {
    folders: false,
    protect: [join(root, 'kept')],
  });
  const a = join(root, 'a');
  expect(pairs).toEqual([]);
  expect(await service['get-waste']({ scanId, folder: null })).toEqual({
    folder: null,
    bytes: 12,
    parts: [{ path: root, bytes: 12, files: 3, hasFolders: true }],
    kinds: [
      { kind: 'image', bytes: 8, files: 2 },
      { kind: 'audio', bytes: 4, files: 1 },
    ],
  });
  expect((await service['get-waste']({ scanId, folder: a })).parts).toEqual([
    { path: join(a, 'in'), bytes: 4, files: 1, hasFolders: false },
    { path: a, bytes: 3, files: 1, hasFolders: false },
  ]);
  const query: GroupQuery = { scanId, match: null, kind: null, search: '', sort: 'saving', folder: a };
  expect((await service['list-groups']({ query, ...ALL })).total).toBe(2);
  expect((await service['list-groups']({ query: { ...query, search: 'kept jpg' }, ...ALL })).total).toBe(1);
  await service.mark({ scope: { query }, marked: false });
  expect(marked()).toEqual(['ab/3.jpg']);
});

test('pairs are saved as a report, and go when their scan is forgotten', async () => {
  const root = tree(CONTAINED);
  const { service, scanId, engine } = await scanned(root);
  const path = join(scratch(), 'folders.json');
  await service['write-folders-report']({ scanId, format: 'json', path });
  expect(JSON.parse(readFileSync(path, 'utf8')).pairs).toHaveLength(1);
  await service['forget-scan']({ scanId });
  expect(
    engine.library.sql('SELECT scan FROM folder_pairs UNION SELECT scan FROM folder_items').all(),
  ).toEqual([]);
});
