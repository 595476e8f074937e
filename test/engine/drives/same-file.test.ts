/** One folder by two paths, and true copies that look just like that, on real mounts and through the real command. */
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect } from 'vitest';
import { ACTIONS } from '../../../shared/clean.ts';
import { openCli } from '../../support/cli.ts';
import { bind, bindfs, mergerfs, newDrive, rclone, sh, testOnDrives, unmount } from '../../support/drives.ts';
import { needs } from '../../support/needs.ts';
import { contentsOf, PHOTOS, VIEWS, writePhotos, writeReport } from '../../support/views.ts';

function openHouse() {
  const cli = openCli();
  const at = (name: string) => join(cli.cwd, name);
  async function json(...args: string[]) {
    const { status, stdout, stderr } = await cli.run(...args, '--format', 'json');
    expect(stdout, stderr).not.toBe('');
    return { status, ...JSON.parse(stdout) };
  }
  const clean = (kept: string, marked: string, action: string, ...more: string[]) =>
    json('clean', writeReport(at('report.json'), kept, marked), '--action', action, '--yes', ...more);
  const backedUp = async (source: string, ...where: string[]) =>
    (await json('missing', source, ...where, '--no-versions')).summary.backedUp;
  return { ...cli, at, json, clean, backedUp };
}

type House = ReturnType<typeof openHouse>;

async function expectOneFolder(house: House, a: string, b: string, onDisk = () => contentsOf(a)) {
  expect((await house.json('scan', a, b)).groups).toEqual([]);
  expect((await house.json('folders', a, b)).pairs).toEqual([]);
  for (const [kept, marked] of [
    [a, b],
    [b, a],
  ]) {
    expect(await house.backedUp(marked, '--in', kept)).toBe(0);
    for (const action of ACTIONS) {
      const { status, plan, refused } = await house.clean(kept, marked, action);
      expect([action, status, plan.files]).toEqual([action, 1, 0]);
      expect(refused[0].reason).toBe('it and the copy to keep are one file');
    }
  }
  expect(onDisk()).toEqual(PHOTOS);
}

/** `marked` is emptied, and filled again by Undo. */
async function expectCleanable(house: House, kept: string, marked: string) {
  expect(await house.backedUp(marked, '--in', kept)).toBe(2);
  for (const action of ['trash', 'quarantine', 'delete']) {
    const { status, refused } = await house.clean(kept, marked, action);
    expect([action, status, refused]).toEqual([action, 0, []]);
    expect([contentsOf(marked), contentsOf(kept)]).toEqual([{}, PHOTOS]);
    if (action === 'quarantine')
      expect(await house.json('quarantine', 'empty', '--yes')).toMatchObject({ status: 0, files: 2 });
    expect(await house.json('undo')).toMatchObject({ status: 0, files: 2 });
    expect(contentsOf(marked)).toEqual(PHOTOS);
  }
  for (const action of ['hardlink', 'reflink']) {
    // Whether the drives can link is theirs to say, but the plan must know it.
    const { status, plan, cleanup } = await house.clean(kept, marked, action);
    expect([action, status, cleanup?.files ?? 0]).toEqual([action, plan.files === 2 ? 0 : 1, plan.files]);
    expect([contentsOf(marked), contentsOf(kept)]).toEqual([PHOTOS, PHOTOS]);
    if (cleanup) expect(await house.json('undo')).toMatchObject({ status: 0, files: 2 });
  }
}

describe.each(Object.keys(VIEWS))('through %s', (view) => {
  beforeEach(() => void (view !== 'mergerfs' && needs('time')));

  testOnDrives('a folder seen twice is no group, pair or backup, and no action takes it', async () => {
    const house = openHouse();
    const disk = writePhotos(house.at('disk/Photos'));
    const shown = join(VIEWS[view](house.at('disk'), house.at('mount')), 'Photos');
    await expectOneFolder(house, disk, shown);

    const other = writePhotos(house.at('other'));
    for (const [marked, guarded] of [
      [shown, disk],
      [disk, shown],
    ]) {
      const { plan, refused } = await house.clean(other, marked, 'delete', '--protect', guarded);
      expect(plan.files).toBe(0);
      expect(refused[0].reason).toMatch(/^it is protected|^it may be a protected file.*to settle it/);
    }

    await house.run('catalog', 'add', shown, '--name', 'mount');
    expect(await house.backedUp(disk, '--in-catalog', 'mount')).toBe(0);
    unmount(house.at('mount'));
    expect(await house.backedUp(disk, '--in-catalog', 'mount')).toBe(0);
    expect(contentsOf(disk)).toEqual(PHOTOS);
  });

  testOnDrives('true copies with equal names and times are cleaned, whichever is kept', async () => {
    needs('time');
    const house = openHouse();
    const local = writePhotos(house.at('local/Photos'));
    writePhotos(house.at('disk/Photos'));
    const shown = join(VIEWS[view](house.at('disk'), house.at('mount')), 'Photos');
    expect((await house.json('scan', local, shown)).groups).toHaveLength(2);
    expect((await house.json('folders', local, shown)).pairs).toHaveLength(1);
    await house.run('catalog', 'add', shown, '--name', 'mount');
    expect(await house.backedUp(local, '--in-catalog', 'mount')).toBe(2);
    await expectCleanable(house, shown, local);
    await expectCleanable(house, local, shown);
  });

  testOnDrives('emptying spares a file whose keeper has gone behind the mount', async () => {
    const house = openHouse();
    const local = writePhotos(house.at('local'));
    const disk = writePhotos(house.at('disk/Photos'));
    const shown = join(VIEWS[view](house.at('disk'), house.at('mount')), 'Photos');
    expect(await house.clean(shown, local, 'quarantine')).toMatchObject({ status: 0 });
    for (const name of Object.keys(PHOTOS)) fs.rmSync(join(disk, name));
    expect(await house.json('quarantine', 'empty', '--yes')).toMatchObject({ status: 1, files: 0 });
    await house.run('undo');
    expect(contentsOf(local)).toEqual(PHOTOS);
  });
});

testOnDrives('one share mounted twice is one folder, and two shares are two', async () => {
  const house = openHouse();
  const [disk, second] = [writePhotos(house.at('disk')), writePhotos(house.at('second'))];
  const [a, b, c] = [disk, disk, second].map((folder, index) =>
    rclone(folder, house.at(`mount${index}`), '--devname', `nas${index}`),
  );
  await expectOneFolder(house, a, b, () => contentsOf(disk));
  await expectCleanable(house, a, c);
});

testOnDrives('where nothing can be proved, the reason says how to settle it', async () => {
  const house = openHouse();
  const disk = writePhotos(house.at('disk'));
  const shown = rclone(disk, house.at('mount'), '--devname', 'nas', '--read-only');
  // Its listing is now in the mount's cache, which hides any marker.
  fs.readdirSync(shown);
  const { groups, skipped } = await house.json('scan', disk, shown);
  const { notes, summary } = await house.json('missing', disk, '--in', shown);
  const { refused } = await house.clean(shown, disk, 'delete');
  expect([groups, summary.backedUp, contentsOf(disk)]).toEqual([[], 0, PHOTOS]);
  for (const words of [skipped[0].reason, notes[0], refused[0].reason])
    expect(words).toMatch(/may be .*to settle it/);
});

testOnDrives('a protected or read-only keeper on a mount still lets its true copy go', async () => {
  const house = openHouse();
  const local = writePhotos(house.at('local'));
  const disk = writePhotos(house.at('disk'));
  const before = fs.statSync(disk, { bigint: true }).ctimeNs;
  for (const shown of [
    bindfs(disk, house.at('nas'), '-o', 'fsname=nas'),
    bindfs(disk, house.at('locked'), '-r', '-o', 'fsname=nas'),
    rclone(disk, house.at('cloud'), '--read-only'),
  ]) {
    expect((await house.json('scan', local, '--protect', shown)).groups).toHaveLength(2);
    expect(await house.clean(shown, local, 'delete', '--protect', shown)).toMatchObject({ status: 0 });
    await house.run('undo');
  }
  expect(fs.statSync(disk, { bigint: true }).ctimeNs).toBe(before);
});

testOnDrives('a path under which a pool has two files is left, and the two drives are compared', async () => {
  const house = openHouse();
  const [first, second, other] = ['disk1', 'disk2', 'other'].map((name) => writePhotos(house.at(name)));
  fs.writeFileSync(join(second, 'b.jpg'), 'another photo, which the pool hides');
  const pool = mergerfs([first, second], house.at('pool'));
  const { groups } = await house.json('scan', pool, first, second);
  expect(groups.map(({ files }) => files.map(({ path }) => path).sort())).toEqual([
    [join(first, 'a.jpg'), join(second, 'a.jpg')],
  ]);
  const { plan, refused } = await house.clean(other, pool, 'delete');
  expect(plan.files).toBe(0);
  expect(refused[0].reason).toMatch(/several of the pool's drives/);
});

testOnDrives.each([
  ['bindfs', (disk, point) => bindfs(disk, point, '--resolve-symlinks', '-o', 'fsname=nas')],
  ['rclone', (disk, point) => rclone(disk, point, '--copy-links', '--devname', 'nas')],
])('a link that %s shows as a file is not the keeper of what it leads to', async (_, mount) => {
  const house = openHouse();
  const real = writePhotos(house.at('disk/real'));
  fs.mkdirSync(house.at('disk/album'));
  for (const name of Object.keys(PHOTOS)) fs.symlinkSync(`../real/${name}`, house.at(`disk/album/${name}`));
  const shown = mount(house.at('disk'), house.at('mount'));
  const { status } = await house.clean(join(shown, 'album'), join(shown, 'real'), 'delete');
  expect([status, contentsOf(real)]).toEqual([1, PHOTOS]);
});

testOnDrives('a link that rclone shows as a file is no backup of what it leads to', async () => {
  const house = openHouse();
  const real = writePhotos(house.at('real'));
  fs.mkdirSync(house.at('album'));
  fs.symlinkSync('../real/a.jpg', house.at('album/best.jpg'));
  const shown = rclone(house.at('album'), house.at('mount'), '--copy-links');
  expect(await house.backedUp(real, '--in', shown)).toBe(0);
  expect((await house.json('scan', real, shown)).groups).toEqual([]);
});

testOnDrives('copies are not made into a pool that may put them on the source', async () => {
  const house = openHouse();
  const [source, second] = [writePhotos(house.at('disk1')), house.at('disk2')];
  fs.mkdirSync(second);
  const shown = [
    mergerfs([source, second], house.at('pool')),
    rclone(source, house.at('nas'), '--devname', 'nas'),
  ];
  for (const mount of shown) {
    const { status, stderr } = await house.run(
      'missing',
      source,
      '--in',
      mount,
      '--copy-to',
      join(mount, 'new'),
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('inside the source')]);
  }
  expect([contentsOf(source), contentsOf(second)]).toEqual([PHOTOS, {}]);
});

testOnDrives('a bind mount into or out of a protected folder is protected', async () => {
  const house = openHouse();
  const [kept, inner, outer] = ['kept', 'safe/inner', 'outer'].map((name) => writePhotos(house.at(name)));
  bind(outer, house.at('safe/mounted'));
  for (const marked of [bind(inner, house.at('elsewhere')), outer]) {
    const { refused } = await house.clean(kept, marked, 'delete', '--protect', house.at('safe'));
    expect(refused.map(({ reason }) => reason)).toEqual(['it is protected', 'it is protected']);
  }
});

describe.each(['exfat', 'ntfs'] as const)('on %s', (format) => {
  testOnDrives('a folder in two letter cases is one folder, and protected by either', async () => {
    const house = openHouse();
    const drive = newDrive(house.cwd, 'card', format === 'ntfs' ? 'case-blind ntfs' : format);
    const card = drive.plugIn();
    const [typed, real] = [join(card, 'PHOTOS'), writePhotos(join(card, 'Photos'))];
    const { groups } = await house.json('scan', card, '--protect', typed);
    expect(groups).toEqual([]);
    const other = writePhotos(house.at('other'));
    for (const [marked, guarded] of [
      [typed, real],
      [real, typed],
    ])
      expect((await house.clean(other, marked, 'delete', '--protect', guarded)).plan.files).toBe(0);
    await expectOneFolder(
      house,
      real,
      typed,
      () => (unmount(card), contentsOf(join(drive.plugIn(), 'Photos'))),
    );
  });

  testOnDrives('true copies are cleaned, on the drive and between it and a disk', async () => {
    needs('time');
    const house = openHouse();
    const card = newDrive(house.cwd, 'card', format).plugIn();
    const [a, b, local] = [join(card, 'a'), join(card, 'b'), house.at('local')].map(writePhotos);
    await expectCleanable(house, a, b);
    await expectCleanable(house, local, a);
    await expectCleanable(house, a, local);
  });

  testOnDrives(
    "a folder's own catalog is no backup after a rename and a remount, and another card's is",
    async () => {
      const house = openHouse();
      const [drive, spare] = ['card', 'spare'].map((name) => newDrive(house.cwd, name, format));
      for (const [name, one] of Object.entries({ own: drive, spare })) {
        const card = one.plugIn(house.at('slot'));
        await house.run('catalog', 'add', writePhotos(join(card, 'Photos')), '--name', name);
        fs.renameSync(join(card, 'Photos'), join(card, 'Renamed'));
        unmount(card);
      }
      const card = drive.plugIn(house.at('another slot'));
      // The driver numbers files in the order in which they are first asked for.
      writePhotos(join(card, 'first'));
      expect(await house.backedUp(join(card, 'Renamed'), '--in-catalog', 'own')).toBe(0);
      expect(await house.backedUp(join(card, 'Renamed'), '--in-catalog', 'spare')).toBe(2);
    },
  );
});

testOnDrives.each([
  ['ext4', ['missing', 'source', '--in', 'backup']],
  ['xfs', ['missing', 'source', '--in', 'backup']],
  ['ext4', ['catalog', 'add', 'backup', '--name', 'backup']],
] as const)('on %s, what %j vouches for outlasts a power cut', async (format, command) => {
  const house = openHouse();
  const drive = newDrive(house.cwd, 'backup', format);
  const backup = drive.plugIn();
  fs.mkdirSync(join(backup, 'new'));
  sh('cp', '-a', writePhotos(house.at('source')), join(backup, 'new'));
  expect((await house.run(...command)).status).toBe(0);
  sh('xfs_io', '-x', '-c', 'shutdown', backup);
  unmount(backup);
  expect(contentsOf(join(drive.plugIn(), 'new/source'))).toEqual(PHOTOS);
});
