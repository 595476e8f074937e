import fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect } from 'vitest';
import { discard, renameNoReplace, writeTemporary } from '../../../electron/engine/change/disk.ts';
import { ACTIONS, type Action } from '../../../shared/clean.ts';
import { openSite, treeOf, visible, type Site } from '../../support/cleaning.ts';
import { bind, mergerfs, newDrive, overlay, rclone, sh, testOnDrives } from '../../support/drives.ts';
import { scratch } from '../../support/scratch.ts';

const FILES = { 'new/a.jpg': 'one', 'old/b.jpg': 'one' };
const PAIR = [Object.keys(FILES)];

const reasons = (site: Site, action: Action) =>
  site.plan(site.marks(PAIR), action).refused.map(({ reason }) => reason);

/** A site whose library is mounted by `mount`, over a folder that holds the files. */
function siteOver(mount: (files: string, point: string, folder: string) => unknown): Site {
  const folder = scratch();
  mount(openSite(join(folder, 'under'), FILES).root, join(folder, 'library'), folder);
  return openSite(folder);
}

function siteOn(format: 'exfat' | 'ntfs' | 'ext4'): Site {
  const folder = scratch();
  newDrive(folder, 'disk', format).plugIn(join(folder, 'library'));
  return openSite(folder, FILES);
}

const SITES = {
  'a pool that preserves paths': () =>
    siteOver((first, point, folder) => {
      const second = join(folder, 'second');
      fs.mkdirSync(second);
      fs.renameSync(join(first, 'old'), join(second, 'old'));
      mergerfs([first, second], point, 'minfreespace=1M,category.create=epff');
    }),
  rclone: () => siteOver((files, point) => rclone(files, point)),
  overlayfs: () => siteOver((files, point) => overlay(files, point)),
  exFAT: () => siteOn('exfat'),
  NTFS: () => siteOn('ntfs'),
};
const WITHOUT_LINKS = ['rclone', 'exFAT'];

testOnDrives.each(
  Object.entries(SITES).flatMap(([name, open]) =>
    (['trash', 'quarantine', 'hardlink', 'delete'] as const).map((action) => ({ name, open, action })),
  ),
)('on $name, $action works or the plan says why not', ({ name, open, action }) => {
  const site = open();
  const before = site.tree();
  const plan = site.plan(site.marks(PAIR), action, true);
  expect(site.tree()).toEqual(before);
  if (action === 'hardlink' && WITHOUT_LINKS.includes(name)) {
    expect(plan.refused).toMatchObject([{ reason: 'this drive has no hard links' }]);
    return expect(() => fs.linkSync(site.at('new/a.jpg'), site.at('link'))).toThrow();
  }
  const { files } = site.carryOut(plan);
  expect([files, site.reasons()]).toEqual([1, '']);
  expect(fs.existsSync(site.at('old/b.jpg'))).toBe(action === 'hardlink');
  expect(site.undo()).toMatchObject({ files: 1, refused: [] });
  expect(visible(treeOf(site.root))).toEqual(FILES);
});

testOnDrives('the plan of every action says that a drive is read-only', () => {
  const site = siteOn('ext4');
  sh('mount', '-o', 'remount,ro', site.root);
  for (const action of ACTIONS) expect(reasons(site, action)).toEqual(['the disk is read-only']);
});

testOnDrives('the quarantine is not offered where it cannot be made', () => {
  const site = siteOn('ext4');
  sh('chattr', '+i', site.root);
  const cause = `the quarantine cannot be made in ${site.root}: permission denied`;
  expect(reasons(site, 'trash')).toEqual([`this drive has no trash, and ${cause}`]);
  expect(reasons(site, 'quarantine')).toEqual([cause]);
});

testOnDrives('the plan says that no link crosses a bind mount', () => {
  const site = siteOn('ext4');
  bind(site.at('old'), site.at('old'));
  expect(reasons(site, 'hardlink')).toEqual([expect.stringContaining('another mount')]);
});

testOnDrives('a folder that gives up no names is refused, before or after the plan, and gains none', () => {
  const site = siteOn('ext4');
  const plan = site.plan(site.marks(PAIR), 'hardlink');
  sh('chattr', '+a', site.at('old'));
  expect(reasons(site, 'hardlink')).toEqual([expect.stringContaining('locked')]);
  expect(site.carryOut(plan)).toMatchObject({ files: 0, refused: 1 });
  expect(site.reasons()).toContain('locked');
  expect(fs.readdirSync(site.at('old'))).toEqual(['b.jpg']);
});

testOnDrives.each(['new/what?.jpg', '12:30/a.jpg'])('exFAT is said not to hold the name %s', async (name) => {
  const site = siteOn('exfat');
  const like = { mode: 0o644, uid: 0, gid: 0, atime: 0n, mtime: 0n };
  const temporary = join(site.at(name), '../a.tmp');
  const written = writeTemporary(temporary, Readable.from([Buffer.from('two')]), like)
    .then(() => renameNoReplace(temporary, site.at(name)))
    .finally(() => discard(temporary));
  await expect(written).rejects.toThrow('this drive cannot hold a name with such characters');
  expect(site.files()).toEqual(FILES);
});
