import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { openSite, treeOf, visible } from '../../support/cleaning.ts';
import { newDrive, testOnDrives, unmount } from '../../support/drives.ts';
import { scratch } from '../../support/scratch.ts';
import { failure, withHook } from '../../support/system-calls.ts';

const FILES = { 'a.jpg': 'one', 'old/b.jpg': 'one' };
const PAIR = [['a.jpg', 'old/b.jpg']];
const UNPLUGGED = [expect.objectContaining({ reason: 'its drive is not plugged in' })];

/** Two cards of one size, with the same file to keep. The first is plugged in. */
function twoCards(format: 'exfat' | 'ext4') {
  const folder = scratch();
  const [first, second] = ['first', 'second'].map((name) => newDrive(folder, name, format));
  const [slot, elsewhere] = ['library', 'elsewhere'].map((name) => join(folder, name));
  second.plugIn(slot);
  openSite(folder, { 'a.jpg': 'one' });
  unmount(slot);
  first.plugIn(slot);
  const swap = () => (unmount(slot), second.plugIn(slot));
  return { site: openSite(folder, FILES), first, slot, elsewhere, swap };
}

describe.each([
  { format: 'exfat', user: 'root' },
  { format: 'exfat', user: 'a user who may not read the device' },
  { format: 'ext4', user: 'a user who may not read the device' },
] as const)('on $format, for $user', ({ format, user }) => {
  const test = (name: string, body: () => void) =>
    testOnDrives(name, () =>
      withHook((call, [path]) => {
        if (user !== 'root' && call === 'access' && /^\/dev\/loop/.test(path)) throw failure('EACCES');
      }, body),
    );

  test('emptying waits for the card, and finds it at another mount point', () => {
    const { site, first, elsewhere, swap } = twoCards(format);
    site.clean(PAIR, 'quarantine');
    swap();
    expect(site.empty()).toMatchObject({ files: 0, refused: UNPLUGGED });
    first.plugIn(elsewhere);
    expect(site.empty()).toMatchObject({ files: 1, freedBytes: 3, refused: [] });
    expect(Object.keys(treeOf(elsewhere)).filter((name) => name.endsWith('.jpg'))).toEqual(['a.jpg']);
  });

  test('undo writes nothing to another card, and leaves nothing of its own on the right one', () => {
    const { site, first, slot, elsewhere, swap } = twoCards(format);
    const names = Object.keys(site.tree()).sort();
    site.carryOut(site.plan(site.marks(PAIR), 'delete', true));
    swap();
    const other = treeOf(slot);
    expect(site.undo()).toMatchObject({ files: 0, refused: UNPLUGGED });
    first.plugIn(elsewhere);
    expect(site.undo()).toMatchObject({ files: 1, refused: [] });
    expect(visible(treeOf(elsewhere))).toEqual(FILES);
    expect(Object.keys(treeOf(elsewhere)).sort()).toEqual(names);
    expect(treeOf(slot)).toEqual(other);
  });

  test('a file that a broken-off delete left hidden waits for its card', () => {
    const { site, first, elsewhere, swap } = twoCards(format);
    const plan = site.plan(site.marks(PAIR), 'delete');
    let isBroken = false;
    const breakOff = (call: string, [path]: string[]) => {
      if (isBroken) throw failure('EIO');
      if (user !== 'root' && call === 'access' && /^\/dev\/loop/.test(path)) throw failure('EACCES');
      isBroken = call === 'rename';
    };
    expect(() => withHook(breakOff, () => site.carryOut(plan))).toThrow();
    expect(fs.readdirSync(site.at('old'))).toEqual([expect.stringMatching(/^\.twinsift-/)]);
    swap();
    expect(site.entries()).toMatchObject([{ state: 'pending', reason: 'its drive is not plugged in' }]);
    expect(site.undo().refused).toEqual(UNPLUGGED);
    first.plugIn(elsewhere);
    expect(site.entries()).toMatchObject([{ state: 'refused', path: join(elsewhere, 'old/b.jpg') }]);
    expect(visible(treeOf(elsewhere))).toEqual(FILES);
  });
});

testOnDrives(
  "undo and emptying name a keeper's drive that is away, and follow it to another mount point",
  () => {
    const folder = scratch();
    const drive = newDrive(folder, 'backup', 'exfat');
    const keeper = join(drive.plugIn(), 'a.jpg');
    const site = openSite(folder, { [keeper]: 'one', 'b.jpg': 'one', 'c.jpg': 'one' });
    site.clean([[keeper, 'b.jpg']], 'delete');
    site.clean([[keeper, 'c.jpg']], 'quarantine');
    unmount(join(folder, 'backup'));
    newDrive(folder, 'other', 'exfat').plugIn(join(folder, 'backup'));
    const away = [{ reason: 'the drive of the copy that was kept is not plugged in' }];
    expect(site.empty().refused).toMatchObject(away);
    drive.plugIn(join(folder, 'elsewhere'));
    expect(site.empty()).toMatchObject({ files: 1, refused: [] });
    unmount(join(folder, 'elsewhere'));
    expect(site.undo(1).refused).toMatchObject(away);
    drive.plugIn(join(folder, 'third'));
    expect(site.undo(1)).toMatchObject({ files: 1, refused: [] });
    expect(site.files()).toEqual({ 'b.jpg': 'one' });
  },
);

testOnDrives('a keeper that moved goes back on a drive that is now mounted elsewhere', () => {
  const { site, first, elsewhere, swap } = twoCards('ext4');
  const marks = site.marks(PAIR);
  marks.groups[0].files[1].givesPlace = true;
  expect(site.carryOut(site.plan(marks, 'quarantine')).movedKeepers).toBe(1);
  swap();
  first.plugIn(elsewhere);
  expect(site.undo()).toMatchObject({ files: 1, refused: [] });
  expect(visible(treeOf(elsewhere))).toEqual(FILES);
});
