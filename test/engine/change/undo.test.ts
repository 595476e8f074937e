import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { openJournal, tryLock } from '../../../electron/engine/store/journal/journal.ts';
import { openSite } from '../../support/cleaning.ts';
import { openCli } from '../../support/cli.ts';
import { has, needs } from '../../support/needs.ts';
import { interrupted, PAIR, siteWith } from './site.ts';

const THREE = { 'a.jpg': 'one', 'b.jpg': 'one', 'c.jpg': 'one' };

describe.each(['trash', 'quarantine', 'hardlink', 'delete'] as const)('%s', (action) => {
  test('undo restores bytes, path, mode and the time to the nanosecond', () => {
    const site = siteWith();
    needs('read-only links');
    if (has('nanoseconds')) fs.writeFileSync(site.at('old/b.jpg'), 'one');
    // Without modes, a file is read-only for everyone or for no one.
    if (!has('modes') && action === 'hardlink') fs.chmodSync(site.at('a.jpg'), 0o444);
    // A hard link is refused where it would let more people read the file.
    fs.chmodSync(site.at('old/b.jpg'), action === 'hardlink' ? 0o444 : 0o440);
    const before = site.tree();
    expect(site.clean(PAIR, action)).toMatchObject({ state: 'done', files: 1, freedBytes: 3, undoable: 1 });
    expect(site.tree()['old/b.jpg']?.links).toBe(action === 'hardlink' ? 2 : undefined);
    expect(site.undo()).toMatchObject({ files: 1, refused: [] });
    expect(site.tree()).toEqual(before);
    expect(site.history()).toMatchObject([{ undone: 1, undoable: 0 }]);
  });

  test('odd names and very long paths are removed and restored', () => {
    const names = [
      ...(has('any name') ? ['new\nline', '"q", \'', '<script>'] : ["q, '"]),
      '😀'.repeat(62),
      'e\u0301',
      '-rf',
      '=1',
      '%41',
      ...(has('byte names') ? ['x\udcff/\udc80'] : []),
      ...(has('long paths') ? [`${'d'.repeat(200)}/`.repeat(has('Linux path limit') ? 22 : 3) + 'x'] : []),
    ];
    const files = ['a', ...names].map((name) => `${name}.jpg`);
    const site = siteWith(Object.fromEntries(files.map((name) => [name, 'one'])));
    const before = site.tree();
    const cleanup = site.carryOut(site.plan(site.marks([files]), action, true));
    expect([site.reasons(), cleanup.files]).toEqual(['', names.length]);
    expect(site.undo().refused).toEqual([]);
    expect(site.tree()).toEqual(before);
  });

  test('undo never overwrites, says so, and works once the path is free', () => {
    const site = siteWith();
    site.clean(PAIR, action);
    fs.rmSync(site.at('old/b.jpg'), { force: true });
    site.write('old/b.jpg', 'new');
    expect(site.undo().refused[0].reason).toMatch(/another file is now at its path/);
    expect(site.files()['old/b.jpg']).toBe('new');
    fs.rmSync(site.at('old'), { recursive: true });
    expect(site.undo().files).toBe(1);
    expect(site.files()['old/b.jpg']).toBe('one');
  });

  test('counts no space for a file with another hard link', () => {
    const site = siteWith();
    fs.linkSync(site.at('old/b.jpg'), site.at('link.jpg'));
    const plan = site.plan(site.marks(PAIR), action);
    for (const tally of [plan.summary, site.carryOut(plan)])
      expect(tally).toMatchObject({ bytes: 3, freedBytes: 0 });
  });
});

test('a file that appears at the last moment is not overwritten', () => {
  const site = siteWith();
  site.clean(PAIR, 'trash');
  interrupted(
    'link',
    1,
    () => site.write('old/b.jpg', 'new'),
    () => site.undo(),
  );
  expect(site.files()['old/b.jpg']).toBe('new');
});

test('files of one name keep their relative paths and times in the quarantine', () => {
  const site = siteWith({ 'a.jpg': 'one', 'x/a.jpg': 'one', 'y/a.jpg': 'one' });
  const before = site.tree();
  site.clean([['a.jpg', 'x/a.jpg', 'y/a.jpg']], 'quarantine');
  site.write('x/a.jpg', 'one');
  site.clean([['a.jpg', 'x/a.jpg']], 'quarantine');
  const stored = Object.entries(site.tree()).filter(([name]) =>
    /^\.twinsift-quarantine\/[^/]+\/[xy]\/a.jpg$/.test(name),
  );
  expect(stored).toHaveLength(3);
  expect(stored.map(([, file]) => file)).toEqual(
    expect.arrayContaining([before['x/a.jpg'], before['y/a.jpg']]),
  );
  expect(fs.readFileSync(site.at('.twinsift-quarantine/README.txt'), 'utf8')).toMatch(
    /move it there yourself/,
  );
});

test('undoes a single file', () => {
  const site = siteWith(THREE);
  site.clean([Object.keys(THREE)], 'trash');
  site.undo(1, [site.entries()[1].id]);
  expect(Object.keys(site.files())).toEqual(['a.jpg', 'c.jpg']);
});

test('cancel stops between files, and what was done can be undone', () => {
  const site = siteWith(THREE);
  const before = site.tree();
  const control = createControl();
  const plan = site.plan(site.marks([Object.keys(THREE)]), 'delete');
  const cleanup = interrupted('rename', 1, control.cancel, () => site.carryOut(plan, control));
  expect(cleanup).toMatchObject({ state: 'cancelled', files: 1 });
  site.undo();
  expect(site.tree()).toEqual(before);
});

test('removes only the folders that it emptied, and undo makes them again', () => {
  const site = siteWith({ 'a.jpg': 'one', 'x/y/a.jpg': 'one', 'z/a.jpg': 'one' });
  fs.mkdirSync(site.at('z/empty'));
  fs.chmodSync(site.at('x'), 0o777);
  const before = site.tree();
  const plan = site.plan(site.marks([['a.jpg', 'x/y/a.jpg', 'z/a.jpg']]), 'delete', true);
  expect(site.carryOut(plan).removedFolders).toBe(2);
  expect(Object.keys(site.tree())).toEqual(['a.jpg', 'z', 'z/empty']);
  site.undo();
  expect(site.tree()).toEqual(before);
});

test('undo follows a chain of keepers through later clean-ups', () => {
  const site = siteWith({ ...THREE, 'd.jpg': 'alike' });
  site.clean([['b.jpg', 'a.jpg']], 'delete');
  site.clean([['c.jpg', 'b.jpg']], 'delete');
  site.clean([['d.jpg', 'c.jpg']], 'quarantine', 'similar');
  site.undo(1);
  expect(site.files()).toEqual({ 'a.jpg': 'one', 'd.jpg': 'alike' });
});

test('undo after delete refuses a keeper whose bytes have changed', () => {
  const site = siteWith();
  site.clean(PAIR, 'delete');
  site.write('a.jpg', 'two');
  expect(site.undo().refused[0].reason).toMatch(/has changed or gone; if it was moved, put it back at /);
  expect(Object.keys(site.tree())).toEqual(['a.jpg', 'old']);
});

test('emptying follows a chain of keepers, and an exact copy can still be undone', () => {
  const site = siteWith(THREE);
  const before = site.tree();
  site.clean([['b.jpg', 'a.jpg']], 'quarantine');
  site.clean([['c.jpg', 'b.jpg']], 'quarantine');
  expect(site.empty()).toMatchObject({ files: 2, freedBytes: 6 });
  expect(Object.keys(site.tree())).toEqual(['c.jpg']);
  for (const id of [1, 2]) site.undo(id);
  expect(site.tree()).toEqual(before);
});

test.each(['identical', 'similar'] as const)(
  'emptying spares an %s file whose keeper has changed, gone, or is the file itself',
  (match) => {
    const site = siteWith({ 'x/a.jpg': 'one', 'y/a.jpg': 'one' });
    site.clean([['x/a.jpg', 'y/a.jpg']], 'quarantine', match);
    site.write('x/a.jpg', 'two');
    expect(site.empty().refused[0].reason).toMatch(/has changed, so this may be the last/);
    fs.rmSync(site.at('x'), { recursive: true });
    expect(site.empty().refused[0].reason).toMatch(/is gone, so this may be the last/);
    fs.symlinkSync(join(site.entries()[0].stored!, '..'), site.at('x'));
    expect(site.empty().files).toBe(0);
    site.undo();
    expect(site.files()).toEqual({ 'y/a.jpg': 'one' });
  },
);

test('the journal outlives a damaged library', async () => {
  const cli = openCli();
  const site = openSite(cli.cwd, { 'a.jpg': 'one', 'old/b.jpg': 'one' });
  site.clean(PAIR, 'delete');
  fs.writeFileSync(join(site.dataDir, 'library.db'), 'damage'.repeat(1000));
  expect((await cli.run('scan', site.root, '--data-dir', site.dataDir)).stderr).toMatch(/damaged/);
  expect(site.undo().files).toBe(1);
});

test.each([0, 8192])('a journal damaged from byte %i is set aside, and the quarantine stays', (from) => {
  const site = siteWith(THREE);
  site.clean([['a.jpg', 'b.jpg']], 'quarantine');
  const stored = site.entries()[0].stored!;
  const file = join(site.dataDir, 'journal.db');
  fs.writeFileSync(file, fs.readFileSync(file).fill(0xab, from));
  expect(site.clean([['a.jpg', 'c.jpg']], 'quarantine').files).toBe(1);
  expect(site.notices.join()).toMatch(/history of clean-ups was damaged/);
  expect(fs.readFileSync(stored, 'utf8')).toBe('one');
});

test('each commit to the journal waits for the disk', () => {
  const journal = openJournal(siteWith().dataDir, () => {});
  expect(journal.db.pragma('synchronous', { simple: true })).toBe(2);
  journal.close();
});

test('a running clean-up holds the lock, and History does not settle it', () => {
  const site = siteWith();
  const look = () => void site.notices.push(`${tryLock(site.dataDir)} ${site.history()[0].state}`);
  expect(interrupted('unlink', 1, look, () => site.clean(PAIR, 'delete')).files).toBe(1);
  expect(site.notices).toEqual(['undefined running']);
});
