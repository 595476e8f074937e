import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../../support/cli.ts';
import { writeTree } from '../../support/scratch.ts';

const sidecar = (trashed?: boolean) => JSON.stringify({ title: 'a.jpg', photoTakenTime: {}, trashed });

/** Scans a picture and its older copy in `folder`, then cleans up by a report that keeps either. */
async function tryCopyIn(folder: string, beside: Record<string, string> = {}) {
  const cli = openCli();
  const [live, other] = ['Pictures/a.jpg', `${folder}/a.jpg`].map((name) => join(cli.cwd, name));
  writeTree(cli.cwd, { 'Pictures/a.jpg': 'photo', [`${folder}/a.jpg`]: 'photo', ...beside });
  fs.utimesSync(other, 1e9, 1e9);
  const { groups, skipped } = await cli.json('scan', '.');
  const refusals: string[] = [];
  for (const kept of [other, live]) {
    const files = [live, other].map((path) => ({ path, keep: path === kept }));
    writeTree(cli.cwd, { 'report.json': JSON.stringify({ groups: [{ files }] }) });
    const { stdout } = await cli.run('clean', 'report.json', '--dry-run', '--format', 'json');
    refusals.push(JSON.parse(stdout).refused[0]?.reason);
  }
  const { stdout } = await cli.run('missing', 'Pictures', '--in', '.', '--no-versions', '--format', 'json');
  return { groups, reason: skipped[0]?.reason, refusals, backedUp: JSON.parse(stdout).summary.backedUp };
}

test.each([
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
])('a copy in %s is never the keeper or a backup', async (folder, beside) => {
  const { groups, reason, refusals, backedUp } = await tryCopyIn(folder, beside);
  expect([groups, backedUp]).toEqual([[], 0]);
  expect(reason).toMatch(/trash|snapshot|cache/);
  expect(refusals[0]).toMatch(/^the copy to keep lies in a place that is never scanned/);
});

test.each([
  ['Film/VIDEO_TS', {}],
  ['Film/BDMV/STREAM', {}],
  ['Film', { 'Film/VIDEO_TS.IFO': '' }],
  ['Talk.screenflow/Media', {}],
  ['iPhoto Library/Masters', {}],
  ['Old photos/Originals', { 'Old photos/AlbumData.xml': '' }],
  ['Mine/originals/0', { 'Mine/database/Photos.sqlite': '', 'Mine/resources/x': '' }],
  ['Song/Samples', { 'Song/Ableton Project Info/x': '' }],
])('no part of the disc, project or library around %s is removed', async (folder, beside) => {
  const { groups, reason, refusals, backedUp } = await tryCopyIn(folder, beside);
  expect([groups, reason, backedUp]).toEqual([[], "another program's library or package", 1]);
  expect(refusals[1]).toBe('it is protected');
});

test.each([
  ['Beach/Trash', {}],
  ['Archive', {}],
  ['work/files', { 'work/info/notes.txt': '' }],
  ['Takeout/Google Photos/Photos from 2019', { 'Takeout/Google Photos/Photos from 2019/b.json': sidecar() }],
  ['Originals', { 'database/x': '' }],
])('a folder such as %s is an ordinary one', async (folder, beside) => {
  const { groups, refusals } = await tryCopyIn(folder, beside);
  expect([groups.length, refusals]).toEqual([1, [undefined, undefined]]);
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
  const { groups, refusals } = await tryCopyIn('export', beside);
  expect(groups[0].files[0]).toMatchObject({
    path: expect.stringContaining('Pictures'),
    reason: 'not thrown away',
  });
  expect(refusals[0]).toMatch(/thrown away in Google Photos/);
});
