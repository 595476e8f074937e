import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { ACTIONS } from '../../../shared/clean.ts';
import { openSite, type Site } from '../../support/cleaning.ts';
import { needs } from '../../support/needs.ts';
import { otherVolume, scratch } from '../../support/scratch.ts';
import { copyForReflink, failure, withHook } from '../../support/system-calls.ts';
import { interrupted, PAIR, siteWith, whileSetAside } from './site.ts';

const EDITS: Record<string, (path: string, other: string) => void> = {
  edited: (path) => fs.writeFileSync(path, 'two'),
  'edited with its time put back'(path) {
    const { mtime } = fs.statSync(path);
    fs.writeFileSync(path, 'two');
    fs.utimesSync(path, mtime, mtime);
  },
  moved: (path) => fs.renameSync(path, `${path}.moved`),
  deleted: (path) => fs.unlinkSync(path),
  'replaced by a link': (path, other) => (fs.unlinkSync(path), fs.symlinkSync(other, path)),
};
/** On Linux it is in memory, which is quick and has no reflinks. */
const quickSite = () =>
  openSite(process.platform === 'linux' ? otherVolume() : scratch(), { 'a.jpg': 'one', 'old/b.jpg': 'one' });

describe.each(ACTIONS)('%s', (action) => {
  if (action === 'reflink') beforeEach(() => needs('reflinks'));

  test.each(Object.keys(EDITS))('refuses when either file was %s, before or after the plan', (edit) => {
    for (const [name, other] of [PAIR[0], PAIR[0].toReversed()]) {
      for (const early of [true, false]) {
        const site = quickSite();
        const marks = site.marks(PAIR);
        const plan = early ? undefined : site.plan(marks, action);
        EDITS[edit](site.at(name), site.at(other));
        const before = site.tree();
        const cleanup = withHook(copyForReflink, () => site.carryOut(plan ?? site.plan(marks, action)));
        expect(cleanup).toMatchObject({ files: 0, refused: 1 });
        expect(site.reasons()).toMatch(/changed|no longer there|now a link|differs/);
        expect(site.tree()).toEqual(before);
      }
    }
  });

  test.each(Object.keys(EDITS))('puts the copy back when the keeper is %s at the last moment', (edit) => {
    const site = quickSite();
    const cleanup = whileSetAside(
      () => EDITS[edit](site.at('a.jpg'), site.at('old/b.jpg')),
      () => site.clean(PAIR, action),
    );
    expect(cleanup).toMatchObject({ files: 0, refused: 1 });
    expect(Object.entries(site.files()).filter(([name]) => name.startsWith('old/'))).toEqual([
      ['old/b.jpg', 'one'],
    ]);
  });

  test('a copy whose keeper and path are both lost meanwhile comes back beside its old name', () => {
    const site = quickSite();
    const edit = () => {
      for (const name of PAIR[0]) fs.rmSync(site.at(name), { force: true });
      site.write('old/b.jpg', 'new');
    };
    whileSetAside(edit, () => site.clean(PAIR, action));
    expect(Object.values(site.files()).sort()).toEqual(['new', 'one']);
    expect(site.reasons()).toMatch(/it is now b \(restored \w+\)\.jpg/);
  });

  test('refuses a group with no keeper, groups that remove each other’s, and different files', () => {
    const site = siteWith({ 'a.jpg': 'one', 'old/b.jpg': 'one', 'c.jpg': 'two' });
    const before = site.tree();
    const all = site.marks(PAIR);
    all.groups[0].files[0].keep = false;
    const crossed = site.marks([PAIR[0], PAIR[0].toReversed()]);
    const acrossLevels = structuredClone(crossed);
    acrossLevels.groups[1].match = 'similar';
    const cases = [all, crossed, site.marks([['a.jpg', 'c.jpg']]), site.marks([['a.jpg', 'old/../a.jpg']])];
    if (action === 'trash' || action === 'quarantine') cases.push(acrossLevels);
    else
      cases.push(
        site.marks([['a.jpg', 'c.jpg']], 'same-content'),
        site.marks([['a.jpg', 'c.jpg']], 'similar'),
      );
    for (const marks of cases) {
      const { files, refused } = withHook(copyForReflink, () => site.carryOut(site.plan(marks, action)));
      expect([files, refused > 0]).toEqual([0, true]);
    }
    expect(site.tree()).toEqual(before);
  });

  test('of two clean-ups that each keep what the other removes, a copy survives wherever they meet', () => {
    for (let meeting = 0, met = true; met; meeting++) {
      const site = quickSite();
      const other = openSite(site.folder, {}, 'other-data');
      const plans = [
        site.plan(site.marks(PAIR), action),
        other.plan(other.marks([PAIR[0].toReversed()]), action),
      ];
      let step = 0;
      withHook(
        (call, args) => {
          copyForReflink(call, args);
          if (call !== 'lstat' && step++ === meeting)
            withHook(copyForReflink, () => other.carryOut(plans[1]));
        },
        () => site.carryOut(plans[0]),
      );
      met = step > meeting;
      expect(Object.values(site.files())).toContain('one');
    }
  });
});

test('a look-alike that was touched since the scan stays, if nothing vouches for its content', () => {
  const site = siteWith();
  const marks = site.marks(PAIR, 'similar');
  marks.groups[0].files[1].changed! -= 1000;
  expect(site.plan(marks, 'trash').refused[0].reason).toBe('it may have changed since the scan: scan again');
});

test.each<[string, (site: Site) => string]>([
  ['a link', (site) => (fs.symlinkSync(site.at('old'), site.at('door')), site.at('door'))],
  ['another spelling', (site) => `${site.root}/old/../old//`],
])('a folder protected through %s is protected', (_, route) => {
  const site = siteWith();
  const { refused } = site.plan({ ...site.marks(PAIR), protect: [route(site)] }, 'delete');
  expect(refused).toEqual([{ path: site.at('old/b.jpg'), reason: 'it is protected' }]);
});

test('a protected file that is marked through a link is protected', () => {
  const site = siteWith();
  fs.symlinkSync(site.at('old'), site.at('door'));
  const marks = { ...site.marks([['a.jpg', 'door/b.jpg']]), protect: [site.at('old')] };
  expect(site.plan(marks, 'delete').refused[0].reason).toBe('it is protected');
});

test('a file in a trash or the quarantine is never a keeper', () => {
  const site = siteWith();
  for (const keeper of [join(site.trash, 'files/a.jpg'), '.twinsift-quarantine/a.jpg']) {
    site.write(keeper, 'one');
    expect(site.plan(site.marks([[keeper, 'a.jpg']]), 'delete').refused[0].reason).toMatch(/never scanned/);
  }
});

test.each(['hardlink', 'reflink'] as const)('the copy stays when a %s would cross volumes', (action) => {
  if (action === 'reflink') needs('reflinks');
  const site = siteWith();
  const keeper = join(otherVolume(), 'a.jpg');
  site.write(keeper, 'one');
  expect(site.clean([[keeper, 'a.jpg']], action).files).toBe(0);
  expect(site.reasons()).toBe('the copy to keep is on another drive');
});

test.each([
  ['EMLINK', /as many links/],
  ['ENOTSUP', /no hard links/],
])('the copy stays when linking gives %s', (code, reason) => {
  const site = siteWith();
  const before = site.tree();
  interrupted(
    'link',
    1,
    () => {
      throw failure(code);
    },
    () => site.clean(PAIR, 'hardlink'),
  );
  expect(site.reasons()).toMatch(reason);
  expect(site.tree()).toEqual(before);
});

test('the copy stays on a drive without reflinks', () => {
  const site = quickSite();
  const before = site.tree();
  site.clean(PAIR, 'reflink');
  expect(site.reasons()).toBe('this drive cannot make reflinks');
  expect(site.tree()).toEqual(before);
});

test('the path never goes missing while it is replaced by a link', () => {
  const site = siteWith();
  const seen = new Set<string>();
  withHook(
    () => void seen.add(site.files()['old/b.jpg']),
    () => site.clean(PAIR, 'hardlink'),
  );
  expect([...seen, site.tree()['old/b.jpg'].links]).toEqual(['one', 2]);
});

test('without a trash nothing is deleted, and the quarantine is offered', () => {
  needs('FreeDesktop trash');
  const site = siteWith();
  fs.mkdirSync(dirname(site.trash));
  fs.writeFileSync(site.trash, '');
  const plan = site.plan(site.marks(PAIR), 'trash');
  expect(plan.summary).toMatchObject({ files: 0, withoutTrash: 1 });
  expect(plan.refused[0].reason).toMatch(/no trash; the quarantine/);
  expect(site.clean(PAIR, 'quarantine').files).toBe(1);
});

test.each(['does nothing', 'copies'])('a move that reports success but %s is refused', (fault) => {
  const site = siteWith();
  const before = site.tree();
  const lie =
    ([from, to]: string[]) =>
    () =>
      fault === 'copies' && fs.copyFileSync(from, to);
  const cleanup = withHook(
    (call, args) => call === 'rename' && lie(args),
    () => site.clean(PAIR, 'trash'),
  );
  expect(cleanup).toMatchObject({ files: 0, refused: 1 });
  expect(site.reasons()).toMatch(/reported the move as done/);
  expect(site.tree()).toEqual(before);
});

test.each(['b.xmp', 'b.aae', 'b.srt', 'b.jpg.json', 'b.mov', 'b.cr2'])(
  '%s goes along only if the keeper has its equal',
  (name) => {
    // Subtitles belong to films, never to pictures.
    const pair = name === 'b.srt' ? ['a.mkv', 'old/b.mkv'] : PAIR[0];
    const site = siteWith(Object.fromEntries(pair.map((path) => [path, 'one'])));
    const reason = () => site.plan(site.marks([pair]), 'delete').refused[0].reason;
    site.write(`old/${name}`, 'edits');
    expect(reason()).toContain(`its companion ${name} is missing or different`);
    site.write(name.replace('b', 'a'), 'other');
    expect(reason()).toContain(name);
    site.write(name.replace('b', 'a'), 'edits');
    const before = site.tree();
    expect(site.clean([pair], 'delete').files).toBe(2);
    site.undo(1, [site.entries()[0].id]);
    expect(site.tree()).toEqual(before);
  },
);

test('a sidecar written after the plan keeps its file in place', () => {
  const site = siteWith();
  const plan = site.plan(site.marks(PAIR), 'trash');
  site.write('old/b.xmp', 'edits');
  expect(site.carryOut(plan).files).toBe(0);
  expect(site.reasons()).toMatch(/gained the companion b.xmp/);
});
