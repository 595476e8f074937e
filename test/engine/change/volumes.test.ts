import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { recycleInfo } from '../../../electron/engine/system/recycle-bin.ts';
import { leaveOut, needs } from '../../support/needs.ts';
import { scratch } from '../../support/scratch.ts';
import { siteWith } from './site.ts';

test('on btrfs a reflink shares its blocks, the volume has its own trash, and undo waits for the drive', () => {
  needs('Linux tools');
  const cwd = scratch();
  const mount = 'unshare --mount sh -c \'mount -o loop disk library && exec "$@"\' --';
  const probe = spawnSync(
    'sh',
    ['-c', `truncate -s 128M disk && mkfs.btrfs -q disk && mkdir library && ${mount} true`],
    { cwd },
  );
  if (probe.status !== 0) leaveOut(`real reflinks need root, btrfs and a loop device: ${probe.stderr}`);
  const script = fileURLToPath(new URL('../../support/on-btrfs.ts', import.meta.url));
  const output = execFileSync('sh', ['-c', `${mount} "$@"`, '--', process.execPath, script, cwd], {
    cwd,
    encoding: 'utf8',
  });
  expect(JSON.parse(output)).toEqual({
    reflink: { files: 1, sharedOnly: true, unchanged: true, undone: 1 },
    label: 'Path=old/b.mp4',
    unplugged: ['its drive is not plugged in', []],
    back: true,
  });
});

test('a trashed file has the FreeDesktop.org record, which undo removes', () => {
  needs('FreeDesktop trash');
  const site = siteWith({ 'a.jpg': 'one', 'é 100%\n\udcff.jpg': 'one' });
  site.clean([Object.keys(site.files())], 'trash');
  const [label] = fs.readdirSync(join(site.trash, 'info'), 'latin1');
  expect(fs.readdirSync(join(site.trash, 'files'), 'latin1')).toEqual([basename(label, '.trashinfo')]);
  expect(fs.readFileSync(Buffer.from(join(site.trash, 'info', label), 'latin1'), 'utf8').split('\n')).toEqual(
    [
      '[Trash Info]',
      `Path=${site.root}/%C3%A9%20100%25%0A%FF.jpg`,
      expect.stringMatching(/^DeletionDate=\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/),
      '',
    ],
  );
  site.undo();
  expect(fs.readdirSync(join(site.trash, 'info'))).toEqual([]);
});

test('a Recycle Bin record holds version 2, the size, a FILETIME and the path', () => {
  const fields = [
    '0200000000000000',
    '0500000000000000',
    '00803ed5deb19d01',
    '05000000',
    '43003a005c0061000000',
  ];
  expect(recycleInfo('C:\\a', 5, new Date(0)).toString('hex')).toBe(fields.join(''));
});
