import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { archive } from '../support/archives.ts';
import { openCli } from '../support/cli.ts';
import { jpeg, picture } from '../support/pictures.ts';
import { scratch, writeTree } from '../support/scratch.ts';
import { nameBelow } from '../support/slashes.ts';
import { openWindow } from '../support/window-service.ts';

async function tree(root: string, kind: 'zip' | 'tgz') {
  const [held, fresh, large] = [await jpeg(1), await jpeg(2), picture(3, 600, 400)];
  const members = {
    'held.jpg': held,
    'new.jpg': fresh,
    'album/new.jpg': fresh,
    'large.png': await large.clone().png().toBuffer(),
  };
  return writeTree(root, {
    [`export/a.${kind}`]: archive(kind, members),
    'photos/held.jpg': held,
    'photos/small.jpg': await large.resize(300).jpeg().toBuffer(),
  });
}

test('a scan looks inside only when asked, and no report makes a member go or stand in', async () => {
  const cli = openCli(await tree(scratch(), 'zip'));
  const zip = join(cli.cwd, 'export', 'a.zip');
  expect((await cli.run('scan', '.')).stdout).toMatch(/1 archive was not opened.*No duplicates/s);
  const report = await cli.json('scan', '.', '--archives', '--hash', 'md5');
  expect(report.summary).toMatchObject({
    files: 6,
    notMedia: 0,
    reclaimableBytes: 0,
    archives: [{ path: zip, files: 4, alreadyThere: 1 }],
  });
  const { files } = report.groups.find((group) => !group.files[0].archive);
  expect(files[1]).toMatchObject({
    path: join(zip, 'held.jpg'),
    archive: zip,
    keep: true,
    reasonCode: 'in-archive',
    width: 120,
  });
  const html = (await cli.run('report', '-f', 'html')).stdout;
  expect(html).toMatch(/1 of this ZIP.+s 4 files is already in your library/);
  expect(html.match(/<img /g)).toHaveLength(2);

  Object.assign(files[0], { keep: false });
  Object.assign(report.groups.find((group) => group.files[0].archive).files[1], {
    keep: false,
    protected: false,
  });
  fs.writeFileSync(join(cli.cwd, 'edited.json'), JSON.stringify(report));
  const { stdout, stderr } = await cli.run('clean', 'edited.json', '--yes');
  expect(stdout + stderr).toContain('would stay lies in an archive');
  expect(stdout + stderr).toContain('which is never changed');
  expect(fs.existsSync(files[0].path)).toBe(true);
});

test('the backup check looks inside on both sides', async () => {
  const cli = openCli(await tree(scratch(), 'tgz'));
  const check = async (...words) => JSON.parse((await cli.run('missing', ...words, '-f', 'json')).stdout);
  const names = ({ missing }) => missing.map(({ path }) => nameBelow(cli.cwd, path));
  expect((await check('export', '--in', 'photos')).summary).toMatchObject({
    missing: 1,
    archivesNotOpened: 1,
  });
  const report = await check('export', '--in', 'photos', '--archives');
  expect(names(report)).toEqual(
    ['album/new.jpg', 'large.png', 'new.jpg'].map((name) => `export/a.tgz/${name}`),
  );
  expect(report.missing[1]).toMatchObject({
    archive: join(cli.cwd, 'export', 'a.tgz'),
    version: { difference: expect.stringContaining('smaller') },
  });
  expect(report.summary.archives).toMatchObject([{ files: 4, alreadyThere: 1, alike: 1 }]);
  expect(names(await check('photos', '--in', 'export', '--archives', '--no-versions'))).toEqual([
    'photos/small.jpg',
  ]);
  writeTree(cli.cwd, { 'old/x.7z': '7z' });
  expect(await cli.run('missing', 'old', '--in', 'photos', '--archives')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('not supported'),
  });
});

test('the window shows members, and never marks one or keeps it for a loose file', async () => {
  const window = openWindow(await tree(scratch(), 'tgz'));
  const { service } = window;
  await window.scan({ archives: true, match: 'similar', folders: true });
  expect((await window.overview()).scan.summary.archives).toMatchObject([
    { files: 4, alreadyThere: 1, alike: 1, skipped: 0 },
  ]);
  const files = await window.files();
  await service.mark({ scope: { query: window.query() }, marked: true });
  for (const { id } of files) await service.mark({ scope: { fileId: id }, marked: true });
  await service['apply-keep-rules']({ scanId: window.scanId(), keep: ['largest'] });
  expect(await window.marked()).toEqual([]);
  expect((await window.keepers()).slice(1)).toEqual(['photos/held.jpg', 'photos/small.jpg']);
  const previews = files
    .filter((file) => file.archive)
    .map(({ id }) => service.preview({ fileId: id, size: 'thumbnail' }));
  expect((await Promise.all(previews)).filter(({ bytes }) => bytes.length > 0)).toHaveLength(4);
});
