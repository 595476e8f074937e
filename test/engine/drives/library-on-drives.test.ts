/** Gathering and repair on real drives. */
import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { findCards } from '../../../electron/engine/system/cards.ts';
import { cut, openChecking } from '../../support/checking.ts';
import { mergerfs, newDrive, sh, testOnDrives, unmount } from '../../support/drives.ts';
import { dated, openGathering } from '../../support/gathering.ts';
import { jpeg } from '../../support/pictures.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

const [BEACH, HILL] = await Promise.all([dated(1, '2015:09:16 10:00:00'), dated(2, '2015:09:17 10:00:00')]);

function cutPower(drive: ReturnType<typeof newDrive>, point: string): void {
  sh('xfs_io', '-x', '-c', 'shutdown', point);
  unmount(point);
  drive.plugIn(point);
}

testOnDrives('a library on exFAT gets names that it can hold, and a second run copies nothing', async () => {
  const root = scratch();
  newDrive(scratch(), 'disk', 'exfat').plugIn(join(root, 'lib'));
  const site = openGathering({ 'old/one/Why?.jpg': BEACH, 'old/two/why_.JPG': HILL }, root);
  expect((await site.gather()).safe).toEqual(['old']);
  const names = site.names().filter((name) => name.startsWith('2015'));
  expect(names.map((name) => fs.readFileSync(site.at(`lib/${name}`)))).toEqual([BEACH, HILL]);
  expect(await site.gather()).toMatchObject({ cleanup: null, safe: ['old'] });
  expect(site.undo().refused).toEqual([]);
  expect(site.names()).toEqual([]);
});

testOnDrives('a drive of a pool is not safe to delete on the word of that pool', async () => {
  const [root, other] = [writeTree(scratch(), { 'disk/2015/09/a.jpg': BEACH }), scratch()];
  mergerfs([join(root, 'disk'), other], join(root, 'lib'));
  const site = openGathering({}, root);
  const safe = await site.gather().then(
    (result) => result.safe,
    (refusal) => (expect(String(refusal)).toMatch(/inside/), []),
  );
  expect(safe).toEqual([]);
  expect(fs.readdirSync(site.at('disk/2015/09'))).toEqual(['a.jpg']);
});

testOnDrives('what a gathering has copied outlasts a power cut', async () => {
  const [root, drive] = [scratch(), newDrive(scratch(), 'disk', 'ext4')];
  const point = drive.plugIn(join(root, 'lib'));
  const site = openGathering({ 'card/a.jpg': BEACH, 'card/b.jpg': HILL }, root);
  expect((await site.gather()).safe).toEqual(['card']);
  cutPower(drive, point);
  expect(['a', 'b'].map((name) => fs.readFileSync(join(point, `2015/09/${name}.jpg`)))).toEqual([
    BEACH,
    HILL,
  ]);
});

testOnDrives.each(['ext4', 'exfat', 'pool'] as const)(
  'a repair on %s lasts, and is undone',
  async (format) => {
    const [root, whole] = [scratch(), await jpeg(1, 600, 400)];
    const drive = format === 'pool' ? undefined : newDrive(scratch(), 'disk', format);
    const point = drive?.plugIn(join(root, 'lib')) ?? mergerfs([scratch(), scratch()], join(root, 'lib'));
    const site = openChecking({ 'lib/a.jpg': cut(whole), 'backup/b.jpg': whole }, root);
    sh('sync', '-f', point);
    expect((await (await site.check()).repair()).summary).toMatchObject({ damaged: 1, repaired: 1 });
    if (format === 'ext4') cutPower(drive, point);
    expect(site.read('lib/a.jpg')).toEqual(whole);
    expect(site.undo().refused).toEqual([]);
    expect(site.read('lib/a.jpg')).toEqual(cut(whole));
  },
);

testOnDrives('a drive is offered as a card once it has a DCIM folder', async () => {
  const point = newDrive(scratch(), 'card', 'exfat').plugIn(join(scratch('/mnt'), 'CANON'));
  expect(await findCards()).not.toContain(point);
  writeTree(point, { 'DCIM/100CANON/IMG_1.JPG': BEACH });
  expect(await findCards()).toContain(point);
});
