/** Gathering, bringing in and repair on real drives. */
import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { findCards } from '../../../electron/engine/system/cards.ts';
import { cut, openChecking } from '../../support/checking.ts';
import { openSite } from '../../support/cleaning.ts';
import { mergerfs, newDrive, sh, testOnDrives, unmount } from '../../support/drives.ts';
import { dated, openGathering } from '../../support/gathering.ts';
import { jpeg } from '../../support/pictures.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { xmp } from '../../support/xmp.ts';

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

testOnDrives.each([
  ['exfat', 'ext4'],
  ['pool', 'exfat'],
  ['ext4', 'ntfs'],
  ['ntfs', 'pool'],
] as const)(
  'a better version on %s comes into a library on %s with its companions, and goes again',
  (...formats) => {
    const site = openSite(scratch());
    const [outside, library] = ['card', 'lib'].map(site.at);
    const [, drive] = [outside, library].map((point, index) => {
      const format = formats[index];
      if (format === 'pool') return void mergerfs([scratch(), scratch()], point);
      const made = newDrive(scratch(), 'disk', format);
      made.plugIn(point);
      return made;
    });
    const sidecar = xmp('crs:Exposure2012="+0.50"');
    const files = {
      'card/b.heic': 'best',
      'card/b.mov': 'live',
      'card/b.xmp': sidecar,
      'lib/a.jpg': 'small',
    };
    for (const [name, content] of Object.entries(files)) site.write(name, content);
    sh('sync', '--file-system', library);
    const marks = { ...site.marks([['card/b.heic', 'lib/a.jpg']], 'similar'), library: [library] };
    marks.groups[0].files[1].givesPlace = true;
    const cleanup = site.carryOut(site.plan(marks, 'quarantine'));
    expect([site.reasons(), cleanup.movedKeepers]).toEqual(['', 1]);
    if (formats[1] === 'ext4') cutPower(drive, library);
    const brought = { 'lib/a.heic': 'best', 'lib/a.mov': 'live', 'lib/a.xmp': sidecar };
    expect(site.files()).toEqual({ ...files, 'lib/a.jpg': undefined, ...brought });
    expect(site.undo().refused).toEqual([]);
    expect(site.files()).toEqual(files);
  },
);

testOnDrives('Undo keeps what was brought in once a pool shows it in place of its original', () => {
  const site = openSite(scratch(), { 'lib/a.png': 'small', 'disk/a.jpg': 'best' });
  mergerfs([site.at('disk'), site.at('lib')], site.at('pool'));
  const marks = { ...site.marks([['pool/a.jpg', 'lib/a.png']], 'similar'), library: [site.at('lib')] };
  marks.groups[0].files[1].givesPlace = true;
  expect(site.carryOut(site.plan(marks, 'quarantine')).movedKeepers).toBe(1);
  fs.rmSync(site.at('disk/a.jpg'));
  expect(site.undo().refused).toHaveLength(1);
  expect(fs.readFileSync(site.at('lib/a.jpg'), 'utf8')).toBe('best');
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
