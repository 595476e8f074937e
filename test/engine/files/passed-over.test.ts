import fs from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../../support/cli.ts';
import { writeTree } from '../../support/scratch.ts';

const sidecar = (trashed?: boolean) => JSON.stringify({ title: 'a.jpg', photoTakenTime: {}, trashed });

type Case = [folder: string, beside: Record<string, string>];

/**
 * For each case, a picture and its older copy in `folder`, in a tree of their own. All are scanned, cleaned up by a
 * report that keeps either, and checked for a backup.
 */
async function tryCopies(cases: Case[]) {
  const cli = openCli();
  const pairs = cases.map(([folder, beside], at) => {
    const root = join(cli.cwd, `case ${at}`);
    writeTree(root, { 'Pictures/a.jpg': `photo ${at}`, [`${folder}/a.jpg`]: `photo ${at}`, ...beside });
    const [live, other] = ['Pictures', folder].map((name) => join(root, name, 'a.jpg'));
    fs.utimesSync(other, 1e9, 1e9);
    return { folder, live, other, isOwn: ({ path }) => path.startsWith(root + sep) };
  });
  const parsed = async (...args: string[]) => JSON.parse((await cli.run(...args, '--format', 'json')).stdout);
  const { groups, skipped } = await cli.json('scan', '.');
  const refused: { path: string; reason: string }[][] = [];
  for (const kept of ['other', 'live']) {
    const marks = pairs.map((pair) => ({
      files: [pair.live, pair.other].map((path) => ({ path, keep: path === pair[kept] })),
    }));
    writeTree(cli.cwd, { 'report.json': JSON.stringify({ groups: marks }) });
    refused.push((await parsed('clean', 'report.json', '--dry-run')).refused);
  }
  const { missing } = await parsed(
    'missing',
    ...pairs.map(({ live }) => dirname(live)),
    '--in',
    '.',
    '--no-versions',
  );
  return pairs.map(({ folder, isOwn }) => ({
    folder,
    groups: groups.filter(({ files }) => files.some(isOwn)),
    reason: skipped.find(isOwn)?.reason,
    refusals: refused.map((all) => all.find(isOwn)?.reason),
    isBackedUp: !missing.some(isOwn),
  }));
}

const UNSAFE: Case[] = [
  ['Takeout/Google Photos/Trash', {}],
  ['Google Fotos/Papierkorb', {}],
  ['export/Roskakori', { 'export/Roskakori/a.jpg.json': sidecar(true) }],
  ['photos/.dtrash/files', {}],
  ['synced/.sync/Archive', {}],
  ['cloud/files_trashbin/files', {}],
  ['cloud/files_versions', {}],
  ['home/.local/share/Trash/files', {}],
  ['snap/Trash/files', { 'snap/Trash/info/a.jpg.trashinfo': '[Trash Info]' }],
  ['FileHistory/me/pc/Data/C', {}],
  ['previews', { 'previews/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55' }],
];

test('a copy in a bin, a version store or a cache is never the keeper or a backup', async () => {
  for (const { folder, ...found } of await tryCopies(UNSAFE))
    expect(found, folder).toMatchObject({
      groups: [],
      isBackedUp: false,
      reason: expect.stringMatching(/trash|snapshot|cache/),
      refusals: { 0: expect.stringMatching(/^the copy to keep lies in a place that is never scanned/) },
    });
});

const OWNED: Case[] = [
  ['Film/VIDEO_TS', {}],
  ['Film/BDMV/STREAM', {}],
  ['Film', { 'Film/VIDEO_TS.IFO': '' }],
  ['Talk.screenflow/Media', {}],
  ['iPhoto Library/Masters', {}],
  ['Old photos/Originals', { 'Old photos/AlbumData.xml': '' }],
  ['Mine/originals/0', { 'Mine/database/Photos.sqlite': '', 'Mine/resources/x': '' }],
  ['Song/Samples', { 'Song/Ableton Project Info/x': '' }],
];

test('no part of a disc, project or library is removed', async () => {
  for (const { folder, ...found } of await tryCopies(OWNED))
    expect(found, folder).toMatchObject({
      groups: [],
      isBackedUp: true,
      reason: "another program's library or package",
      refusals: { 1: 'it is protected' },
    });
});

const ORDINARY: Case[] = [
  ['Beach/Trash', {}],
  ['Archive', {}],
  ['work/files', { 'work/info/notes.txt': '' }],
  ['Takeout/Google Photos/Photos from 2019', { 'Takeout/Google Photos/Photos from 2019/b.json': sidecar() }],
  ['Originals', { 'database/x': '' }],
];

test('a folder that only has such a name is an ordinary one', async () => {
  for (const { folder, ...found } of await tryCopies(ORDINARY))
    expect(found, folder).toMatchObject({ groups: { length: 1 }, refusals: [undefined, undefined] });
});

test('a library that only its structure gives away is read and protected when it is named', async () => {
  const cli = openCli();
  writeTree(cli.cwd, { 'Old/AlbumData.xml': '', 'Old/Masters/a.jpg': 'photo', 'Old/Masters/b.jpg': 'photo' });
  for (const root of ['Old', 'Old/Masters']) {
    const { groups } = await cli.json('scan', root);
    expect(groups[0].files.map(({ keep }) => keep)).toEqual([true, true]);
  }
});

test('a picture whose sidecar says that it was thrown away is not the keeper, wherever it lies', async () => {
  const beside = { 'export/a.jpg.json': sidecar(true), 'export/b.jpg.json': sidecar() };
  const [{ groups, refusals }] = await tryCopies([['export', beside]]);
  expect(groups[0].files[0]).toMatchObject({
    path: expect.stringContaining('Pictures'),
    reason: 'not thrown away',
  });
  expect(refusals[0]).toMatch(/thrown away in Google Photos/);
});
