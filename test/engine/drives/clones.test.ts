import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toNative } from '../../../electron/engine/base/paths.ts';
import { plannedFiles } from '../../../electron/engine/change/plan.ts';
import { openSite } from '../../support/cleaning.ts';
import { newDrive, sh, testOnDrives } from '../../support/drives.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch } from '../../support/scratch.ts';

const SIZE = 4 << 20;
const warned = (plan) =>
  plannedFiles(plan).flatMap(({ path, warnings = [] }) =>
    warnings.filter(({ code }) => code === 'shared-space').map(({ text }) => [path, text]),
  );

testOnDrives('a plan promises the space that the drive then gets back, and names the clones', async () => {
  const folder = scratch();
  const drive = newDrive(folder, 'library', 'xfs').plugIn();
  const site = openSite(folder, { 'a.jpg': 'a'.repeat(SIZE), 'copy.jpg': 'a'.repeat(SIZE) });
  const clones = ['clone.jpg', '-line\nbreak \udce9.jpg'];
  for (const name of clones)
    fs.copyFileSync(site.at('a.jpg'), toNative(site.at(name)), fs.constants.COPYFILE_FICLONE_FORCE);
  const free = () => {
    // Freezing waits for the blocks of deleted files, which XFS frees in the background.
    sh('xfs_io', '-x', '-c', 'freeze', '-c', 'thaw', drive);
    const { bfree, bsize } = fs.statfsSync(drive);
    return bfree * bsize;
  };
  const scan = await openEngine(site.root).scan();
  expect(scan.summary.reclaimableBytes).toBe(SIZE);
  const before = free();
  const plan = site.plan(site.marks([['a.jpg', clones[0], 'copy.jpg', clones[1]]]), 'delete');
  expect(plan.summary).toMatchObject({ files: 3, bytes: 3 * SIZE, freedBytes: SIZE });
  expect(warned(plan)).toEqual(clones.map((name) => [site.at(name), expect.stringContaining('clone')]));
  await site.carryOut(plan);
  expect(Math.round((free() - before) / SIZE)).toBe(1);
});

test('a plan names a copy whose space another hard link holds', () => {
  const site = openSite(scratch(), { 'a.jpg': 'same', 'b.jpg': 'same' });
  fs.linkSync(site.at('b.jpg'), join(site.folder, 'elsewhere'));
  const plan = site.plan(site.marks([['a.jpg', 'b.jpg']]), 'delete');
  expect(plan.summary.freedBytes).toBe(0);
  expect(warned(plan)).toEqual([[site.at('b.jpg'), expect.stringContaining('hard link')]]);
});
