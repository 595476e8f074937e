import fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { CLEAN_JOBS } from '../../../electron/engine/jobs/clean/jobs.ts';
import { openSite, treeOf, visible } from '../../support/cleaning.ts';
import { scratch } from '../../support/scratch.ts';
import { failure, withHook, type Hook } from '../../support/system-calls.ts';
import { worded } from '../../support/worded.ts';

const ACTIONS = ['trash', 'quarantine', 'hardlink', 'delete'] as const;
const CHANGES = /^(rename|link|unlink|writeFile|copyFile)$/;

function stage() {
  const site = openSite(scratch(), {
    'a.jpg': 'one',
    'old/a.jpg': 'one',
    'b.jpg': 'two',
    'old/b.jpg': 'two',
  });
  const setting = { dataDir: site.dataDir, control: createControl(), notify() {}, report() {} };
  /** Returns the plan, and the names that were changed while it was made. */
  function plan(action, hook: Hook = () => {}, name = 'a.jpg', rehearses = true) {
    const marks = site.marks([[name, `old/${name}`]]);
    // For the site's own trash.
    site.plan(marks, action);
    const changed: string[] = [];
    const made = withHook(
      (call, args) => (CHANGES.test(call) && changed.push(basename(String(args[0]))), hook(call, args)),
      () => CLEAN_JOBS.plan({ marks, options: { action, removeEmptyFolders: false }, rehearses }, setting),
    );
    return { made, changed, reasons: worded(made.refused).map(({ reason }) => reason) };
  }
  return { site, plan };
}

const inTrash = (path: unknown) => /[\\/](\.?Trash|\$Recycle\.Bin)[\\/]/.test(String(path));

test.each(ACTIONS)(
  '%s is tried on a scratch file that leaves no trace, until a clean-up has used it',
  (action) => {
    const { site, plan } = stage();
    fs.utimesSync(site.at('old'), 1e9, 1e9);
    const before = site.tree();
    const { made, changed } = plan(action);
    expect(made.summary).toMatchObject({ files: 1, refused: 0 });
    expect(changed.filter((name) => name.endsWith('.copy')).length).toBeGreaterThan(1);
    expect(changed).not.toContain('a.jpg');
    expect(site.tree()).toEqual(before);
    expect(fs.statSync(site.at('old')).mtimeMs).toBe(1e12);
    if (fs.existsSync(site.trash)) expect(visible(treeOf(site.trash))).toEqual({});
    expect(site.history()).toEqual([]);

    expect(site.carryOut(made).files).toBe(1);
    expect(plan(action, undefined, 'b.jpg').changed).toEqual([]);
    expect(plan(action === 'delete' ? 'quarantine' : 'delete', undefined, 'b.jpg').changed).not.toEqual([]);
  },
);

test('a dry run tries nothing', () => {
  const { site, plan } = stage();
  expect(plan('trash', undefined, 'a.jpg', false).changed).toEqual([]);
  expect(fs.existsSync(join(site.dataDir, 'journal.db'))).toBe(false);
});

test.each([
  ['takes no file', (call, args) => call === 'rename' && inTrash(args[1])],
  ['gives none back', (call, args) => /^(link|rename)$/.test(call) && inTrash(args[0])],
])('where the trash %s, the plan says so and offers the quarantine', (_, fails) => {
  const { site, plan } = stage();
  const before = site.tree();
  const { made, reasons } = plan('trash', (call, args) => {
    if (fails(call, args)) throw failure('EPERM');
  });
  expect(made.summary).toMatchObject({ files: 0, refused: 1, withoutTrash: 1 });
  expect(reasons).toEqual([
    'this action failed on a scratch file on this drive (permission denied); the quarantine works there',
  ]);
  expect(site.tree()).toEqual(before);
});

test('a drive that brings back other bytes gets no real file', () => {
  const { plan } = stage();
  const { reasons } = plan(
    'delete',
    (call, [, to]) => call === 'copyFile' && (() => fs.writeFileSync(to, 'other')),
  );
  expect(reasons).toEqual([expect.stringContaining('(Undo did not bring it back)')]);
});

test('a full drive can still be cleaned', () => {
  const { made } = stage().plan('delete', (call, [, content]) => {
    if (call === 'writeFile' && content.length > 0) throw failure('ENOSPC');
  });
  expect(made.summary.files).toBe(1);
});

test('the next start removes the scratch files that a rehearsal had to leave', () => {
  const { site, plan } = stage();
  const before = site.files();
  plan('delete', (call) => {
    if (call === 'unlink') throw failure('EIO');
  });
  const scratchFiles = () => fs.readdirSync(site.at('old')).filter((name) => name.startsWith('.twinsift-'));
  expect(scratchFiles()).not.toEqual([]);
  site.history();
  expect(scratchFiles()).toEqual([]);
  expect(site.files()).toEqual(before);
});
