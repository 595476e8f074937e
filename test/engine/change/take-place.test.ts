import fs from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { JOURNAL_MIGRATIONS } from '../../../electron/engine/store/journal/migrations.ts';
import { otherVolume } from '../../support/scratch.ts';
import { failure, withHook } from '../../support/system-calls.ts';
import { TRASH_NOUN } from '../../support/trash-words.ts';
import { interrupted, siteWith } from './site.ts';

const FILES = { 'new/best.jpg': 'best', 'album/small.jpeg': 'small' };
const NAMES = Object.keys(FILES);

/** The last file of the first group gives its place. */
function giving(site, groups = [NAMES], match = 'similar', exact = []) {
  const marks = site.marks(groups, match);
  marks.groups[0].files.at(-1).givesPlace = true;
  marks.groups.push(...site.marks(exact).groups);
  return marks;
}

test('the keeper takes the name and folder of the copy, History says so, and Undo reverses both', () => {
  const site = siteWith(FILES);
  const before = site.tree();
  expect(site.carryOut(site.plan(giving(site), 'trash', true))).toMatchObject({
    movedKeepers: 1,
    removedFolders: 1,
  });
  expect(site.files()).toEqual({ 'album/small.jpeg': 'best' });
  expect(site.entries()).toMatchObject([{ keeperMovedTo: site.at('album/small.jpeg') }]);
  expect(site.undo().refused).toEqual([]);
  expect(site.tree()).toEqual(before);
});

test('a move in a journal of the first format is still undone', () => {
  const site = siteWith(FILES);
  site.carryOut(site.plan(giving(site), 'trash'));
  const [journal, later] = ['journal.db', 'later.db'].map((name) => join(site.dataDir, name));
  fs.renameSync(journal, later);
  const db = new Sqlite(journal).exec(JOURNAL_MIGRATIONS[0]);
  db.prepare('ATTACH ? AS later').run(later);
  for (const table of ['cleanups', 'entries', 'moves']) {
    const columns = db.pragma(`main.table_info(${table})`).map(({ name }) => name);
    db.exec(`INSERT INTO main.${table} SELECT ${columns} FROM later.${table}`);
  }
  db.exec('PRAGMA user_version = 1').close();
  expect(site.history()).toMatchObject([{ movedKeepers: 1 }]);
  expect([site.undo().refused, site.files()]).toEqual([[], FILES]);
});

test('a keeper of another format keeps its extension', () => {
  const site = siteWith({ 'best.png': 'best', 'album/small.jpg': 'small' });
  site.carryOut(site.plan(giving(site, [['best.png', 'album/small.jpg']]), 'trash'));
  expect(site.files()).toEqual({ 'album/small.png': 'best' });
});

test('the plan leaves the copy when its keeper cannot be moved', () => {
  const site = siteWith({
    ...FILES,
    'b.png': 'b',
    'album/small.png': 'other',
    'c.jpg': 'c',
    'c.xmp': 'edits',
    'd.jpg': 'best',
  });
  const far = join(otherVolume(), 'far.jpg');
  site.write(far, 'far');
  const reason = (marks, action = 'quarantine') =>
    site
      .plan(marks, action)
      .refused.map(({ reason }) => reason)
      .join();
  expect(reason({ ...giving(site), protect: [site.at('new')] })).toMatch(/protected/);
  expect(reason(giving(site, [['b.png', NAMES[1]]]))).toMatch(/is taken/);
  expect(reason(giving(site, [['c.jpg', NAMES[1]]]))).toMatch(/has companions/);
  expect(reason(giving(site, [[far, NAMES[1]]]))).toMatch(/another drive/);
  expect(reason(giving(site, [NAMES], 'similar', [['d.jpg', NAMES[0]]]))).toMatch(/marked too/);
  expect(reason(giving(site, [[NAMES[0], 'd.jpg']], 'identical'), 'delete')).toMatch(
    new RegExp(`${TRASH_NOUN} or the quarantine`),
  );
});

test('a file that appears at the new name is not overwritten', () => {
  const site = siteWith(FILES);
  const plan = site.plan(giving(site), 'quarantine');
  const cleanup = interrupted(
    'link',
    1,
    () => site.write(NAMES[1], 'late'),
    () => site.carryOut(plan),
  );
  expect(cleanup.refused).toBe(1);
  expect(site.files()).toEqual({ [NAMES[0]]: 'best', [NAMES[1]]: 'late' });
});

test('Undo overwrites nothing at the old path of the keeper, and works once that is free', () => {
  const site = siteWith(FILES);
  site.carryOut(site.plan(giving(site), 'trash'));
  site.write(NAMES[0], 'late');
  expect(site.undo().refused[0].reason).toMatch(/old path/);
  fs.rmSync(site.at(NAMES[0]));
  site.undo();
  expect(site.files()).toEqual(FILES);
});

test('the keeper stays in its new place once the copy has gone from the trash', () => {
  const site = siteWith(FILES);
  site.carryOut(site.plan(giving(site), 'trash'));
  fs.rmSync(site.entries()[0].stored);
  expect(site.undo().refused[0].reason).toMatch(`no longer in the ${TRASH_NOUN}`);
  expect(site.files()).toEqual({ [NAMES[1]]: 'best' });
});

test('emptying the quarantine follows exact copies of both files to the moved keeper', () => {
  const site = siteWith({ ...FILES, 'b.jpg': 'best', 's.jpg': 'small' });
  site.carryOut(
    site.plan(
      giving(site, [NAMES], 'similar', [
        [NAMES[0], 'b.jpg'],
        [NAMES[1], 's.jpg'],
      ]),
      'quarantine',
    ),
  );
  expect(site.empty()).toMatchObject({ files: 3, refused: [] });
  const { id } = site.entries().find(({ path }) => path === site.at('b.jpg'));
  expect(site.undo(1, [id]).refused).toEqual([]);
  expect(site.files()).toEqual({ [NAMES[1]]: 'best', 'b.jpg': 'best' });
});

test('an exact copy deleted earlier is rebuilt from the moved keeper', () => {
  const site = siteWith({ ...FILES, 'b.jpg': 'best' });
  site.clean([[NAMES[0], 'b.jpg']], 'delete');
  site.carryOut(site.plan(giving(site), 'trash'));
  expect(site.undo(1).refused).toEqual([]);
  expect(site.files()['b.jpg']).toBe('best');
});

test('a keeper that was moved twice goes back one clean-up at a time', () => {
  const site = siteWith({ ...FILES, 'c.jpg': 'tiny' });
  site.carryOut(site.plan(giving(site), 'trash'));
  site.carryOut(site.plan(giving(site, [[NAMES[1], 'c.jpg']]), 'trash'));
  expect(site.undo(1).refused[0].reason).toMatch(/undo clean-up 2 first/);
  site.undo(2);
  site.undo(1);
  expect(site.files()).toEqual({ ...FILES, 'c.jpg': 'tiny' });
});

/** A library with a small copy, and the best one on another drive. */
function bringingIn() {
  const site = siteWith({ 'album/small.jpg': 'small' });
  const far = join(otherVolume(), 'far.jpg');
  site.write(far, 'the best');
  const plan = () =>
    site.plan({ ...giving(site, [[far, 'album/small.jpg']]), library: [site.at('album')] }, 'trash');
  return { site, far, plan };
}

test('a keeper on another drive is copied into the library and stays, and Undo takes the copy out', () => {
  const { site, far, plan } = bringingIn();
  const [before, planned] = [site.tree(), plan()];
  expect(planned.summary).toMatchObject({ moves: 1, copiedIn: { files: 1, bytes: 8 } });
  expect(site.carryOut(planned)).toMatchObject({
    movedKeepers: 1,
    copiedIn: { files: 1, bytes: 8 },
    refused: 0,
  });
  expect([site.files(), fs.readFileSync(far, 'utf8')]).toEqual([
    { 'album/small.jpg': 'the best' },
    'the best',
  ]);
  expect(fs.statSync(site.at('album/small.jpg')).mtimeMs).toBeCloseTo(fs.statSync(far).mtimeMs, 0);
  expect(site.entries()).toMatchObject([{ isKeeperCopied: true }]);
  expect(site.undo().refused).toEqual([]);
  expect([site.tree(), fs.readFileSync(far, 'utf8')]).toEqual([before, 'the best']);
});

test('Undo leaves a copy that was brought in if it has been edited, or its source has gone', () => {
  const { site, far, plan } = bringingIn();
  site.carryOut(plan());
  fs.renameSync(far, `${far}.away`);
  expect(site.undo().refused[0].reason).toMatch(/may be the last copy/);
  fs.renameSync(`${far}.away`, far);
  site.write('album/small.jpg', 'new best');
  expect(site.undo().refused[0].reason).toMatch(/has changed since/);
  expect(site.files()).toEqual({ 'album/small.jpg': 'new best' });
});

test.each([
  [
    'is full',
    () => {
      throw failure('ENOSPC');
    },
  ],
  ['writes other bytes', (name) => fs.writeFileSync(name, 'the rest')],
])('a library whose drive %s keeps its own copy', (_, instead) => {
  const { site, plan } = bringingIn();
  const planned = plan();
  const cleanup = withHook(
    (call, args) => call === 'copyFile' && (() => instead(args[1])),
    () => site.carryOut(planned),
  );
  expect([cleanup.refused, site.files()]).toEqual([1, { 'album/small.jpg': 'small' }]);
});
