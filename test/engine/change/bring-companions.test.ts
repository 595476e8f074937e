/** What becomes of the companions of both files when a better version takes a place in the library. */
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { plannedFiles } from '../../../electron/engine/change/plan.ts';
import { parseSidecar } from '../../../electron/engine/formats/metadata/sidecar.ts';
import { needs } from '../../support/needs.ts';
import { keywords, xmp } from '../../support/xmp.ts';
import { siteWith } from './site.ts';

const DEVELOPED = xmp('crs:Exposure2012="+0.50"', keywords('beach'));
const STARRED = xmp('xmp:Rating="4" xmp:Label="Red"');
const TAKEOUT = JSON.stringify({ photoTakenTime: { timestamp: '1442397600' }, description: 'Low tide' });

/** The first file is the keeper, and takes the place of the second. */
function bringing(files: Record<string, string>, change = (marks) => marks) {
  const site = siteWith(files);
  const marks = { ...site.marks([Object.keys(files).slice(0, 2)], 'similar'), library: [site.at('lib')] };
  marks.groups[0].files[1].givesPlace = true;
  const before = site.tree();
  const plan = site.plan(change(marks, site), 'quarantine');
  const below = (folder: string) =>
    Object.fromEntries(
      Object.entries(site.files()).flatMap(([name, content]) =>
        name.startsWith(`${folder}/`) ? [[name.slice(folder.length + 1), content]] : [],
      ),
    );
  return {
    site,
    plan,
    library: () => below('lib'),
    outside: () => below('old'),
    sidecar: (name: string) => parseSidecar(name, fs.readFileSync(site.at(`lib/${name}`))),
    run() {
      expect(plan.refused).toEqual([]);
      const cleanup = site.carryOut(plan);
      expect(site.reasons()).toBe('');
      return cleanup;
    },
    expectUndone() {
      expect(site.undo().refused).toEqual([]);
      expect(site.tree()).toEqual(before);
    },
  };
}

describe('the companions of the file that goes', () => {
  test('stay untouched, and are the keeper’s', () => {
    const own = { 'a.xmp': STARRED, 'a.jpg.pp3': 'profile', 'a.mov': 'live' };
    const taking = bringing({
      'old/b.jpg': 'best',
      'lib/a.jpg': 'small',
      ...Object.fromEntries(Object.entries(own).map(([name, content]) => [`lib/${name}`, content])),
    });
    expect(taking.run()).toMatchObject({ files: 1, movedKeepers: 1 });
    expect([taking.library(), taking.outside()]).toEqual([{ 'a.jpg': 'best', ...own }, {}]);
    taking.expectUndone();
  });

  test('a sidecar named after the old extension gets the new one, with all that it held', () => {
    const taking = bringing({ 'old/b.heic': 'best', 'lib/a.jpg': 'small', 'lib/a.jpg.xmp': DEVELOPED });
    taking.run();
    expect(taking.library()).toEqual({ 'a.heic': 'best', 'a.heic.xmp': DEVELOPED });
    taking.expectUndone();
  });

  test('what an export’s JSON of the old name says is carried', () => {
    const taking = bringing({ 'old/b.heic': 'best', 'lib/a.jpg': 'small', 'lib/a.jpg.json': TAKEOUT });
    taking.run();
    expect(Object.keys(taking.library()).sort()).toEqual(['a.heic', 'a.heic.xmp']);
    expect(taking.sidecar('a.heic.xmp').says.caption).toBe('Low tide');
    taking.expectUndone();
  });

  test.each(['a.mov', 'a.jpg.pp3'])('the file stays if %s would belong to nothing', (name) => {
    const { plan } = bringing({ 'old/b.png': 'best', 'lib/a.jpg': 'small', [`lib/${name}`]: 'its own' });
    expect(plan.summary.files).toBe(0);
    expect(plan.refused[0].reason).toContain(`${name} would not belong`);
  });

  test('so it does if its sidecar holds edits and none may be written', () => {
    const site = siteWith({ 'old/b.heic': 'best', 'lib/a.jpg': 'small', 'lib/a.jpg.xmp': DEVELOPED });
    const marks = site.marks([['old/b.heic', 'lib/a.jpg']], 'similar');
    marks.groups[0].files[1].givesPlace = true;
    expect(site.plan(marks, 'trash', false, true).refused[0].reason).toContain('a.jpg.xmp would not belong');
  });

  test('a partner that is marked too stays, and the file still gives its place', () => {
    const files = { 'lib/a.mov': 'live', 'lib/c.jpg': 'small', 'lib/c.mov': 'live' };
    const { plan } = bringing({ 'old/b.jpg': 'best', 'lib/a.jpg': 'small', ...files }, (marks, site) => ({
      ...marks,
      groups: [...site.marks([['lib/c.mov', 'lib/a.mov']]).groups, ...marks.groups],
    }));
    expect(plan.summary).toMatchObject({ files: 1, moves: 1 });
    expect(plan.refused[0].reason).toMatch(/belongs with a.jpg/);
  });

  test('the plan warns of a playlist that names the file, if the keeper has another extension', () => {
    const breaks = (keeper: string) =>
      bringing({ [keeper]: 'best', 'lib/a.mp3': 'small', 'lib/mix.m3u': 'a.mp3\n' }).plan.summary.warnings;
    expect(breaks('old/b.flac')).toContainEqual({ code: 'breaks', files: 1 });
    expect(breaks('old/b.mp3')).not.toContainEqual({ code: 'breaks', files: 1 });
  });
});

describe('the companions of the keeper', () => {
  const LIVE = {
    'old/b.heic': 'best',
    'lib/a.jpg': 'small',
    'old/b.MOV': 'live',
    'old/b.heic.json': TAKEOUT,
  };

  test('are copied with it under its new name, and all stay where they were too', () => {
    const taking = bringing({ ...LIVE, 'old/b.xmp': DEVELOPED });
    const copiedIn = { files: 1, bytes: 'best'.length + 'live'.length + TAKEOUT.length };
    expect(taking.plan.summary).toMatchObject({ copiedIn });
    expect(plannedFiles(taking.plan)[0].copiedAlong).toHaveLength(3);
    const outside = taking.outside();
    expect(taking.run()).toMatchObject({ movedKeepers: 1, copiedIn });
    expect(taking.library()).toEqual({
      'a.heic': 'best',
      'a.MOV': 'live',
      'a.heic.json': TAKEOUT,
      'a.xmp': DEVELOPED,
    });
    expect(taking.outside()).toEqual(outside);
    taking.expectUndone();
  });

  test('its sidecar is given what the file that goes says', () => {
    const taking = bringing({
      'old/b.heic': 'best',
      'lib/a.jpg': 'small',
      'lib/a.jpg.json': TAKEOUT,
      'old/b.xmp': DEVELOPED,
    });
    taking.run();
    expect(taking.sidecar('a.xmp')).toMatchObject({
      says: { caption: 'Low tide', keywords: ['beach'] },
      rest: parseSidecar('b.xmp', Buffer.from(DEVELOPED)).rest,
    });
    taking.expectUndone();
  });

  test('where the library has its own, that stays and is given what the keeper’s says', () => {
    const taking = bringing({ ...LIVE, 'old/b.xmp': DEVELOPED, 'lib/a.xmp': STARRED, 'lib/a.mov': 'ours' });
    taking.run();
    expect(Object.keys(taking.library()).sort()).toEqual(['a.heic', 'a.heic.json', 'a.mov', 'a.xmp']);
    expect(taking.library()['a.mov']).toBe('ours');
    expect(taking.sidecar('a.xmp')).toMatchObject({
      says: { rating: 4, keywords: ['beach'] },
      rest: parseSidecar('a.xmp', Buffer.from(STARRED)).rest,
    });
    taking.expectUndone();
  });

  test('a name that is taken after the plan leaves the library as it was', () => {
    const taking = bringing(LIVE);
    taking.site.write('lib/a.heic.json', 'late');
    expect(taking.site.carryOut(taking.plan).refused).toBe(1);
    expect(
      Object.keys(taking.site.tree())
        .filter((name) => name.startsWith('lib/'))
        .sort(),
    ).toEqual(['lib/a.heic.json', 'lib/a.jpg']);
  });

  test('Undo leaves one that was edited, and says so', () => {
    const taking = bringing(LIVE);
    taking.run();
    taking.site.write('lib/a.MOV', 'trim');
    expect(taking.site.undo()).toMatchObject({
      refused: [],
      editedSidecars: [{ path: taking.site.at('lib/a.MOV') }],
    });
    expect(taking.library()).toEqual({ 'a.jpg': 'small', 'a.MOV': 'trim' });
  });

  test.each(['b.MOV', 'b.xmp'])('Undo takes nothing out while the original %s is gone', (name) => {
    const taking = bringing({ ...LIVE, 'old/b.xmp': DEVELOPED });
    taking.run();
    const after = taking.library();
    fs.rmSync(taking.site.at(`old/${name}`));
    expect(taking.site.undo().refused[0].reason).toContain(`${name} is gone`);
    expect(taking.library()).toEqual(after);
  });

  test('nor while a link stands in for the original', () => {
    needs('symlinks');
    const taking = bringing(LIVE);
    taking.run();
    const after = taking.library();
    // As long as the four bytes that it replaces.
    fs.rmSync(taking.site.at('old/b.MOV'));
    fs.symlinkSync('../lib/a.MOV', taking.site.at('old/link'));
    fs.symlinkSync('link', taking.site.at('old/b.MOV'));
    expect(taking.site.undo().refused[0].reason).toContain('b.MOV is gone');
    expect(taking.library()).toEqual(after);
  });

  test('nor while a later clean-up has removed it, and the sidecar of the file then stays away too', () => {
    const taking = bringing({
      'old/b.heic': 'best',
      'lib/a.jpg': 'small',
      'old/b.mov': 'live',
      'lib/a.jpg.xmp': DEVELOPED,
    });
    expect(taking.run().sidecars).toBeUndefined();
    taking.site.clean([['lib/a.heic', 'old/b.heic']], 'quarantine');
    const after = taking.library();
    expect(taking.site.undo(1).refused.at(-1).reason).toMatch(/undo clean-up 2 first/);
    expect(taking.library()).toEqual(after);
    taking.site.undo(2);
    taking.expectUndone();
  });

  test('two halves that each give their place get their own keepers', () => {
    const taking = bringing({ ...LIVE, 'lib/a.mp4': 'short' }, (marks, site) => {
      marks.groups.push(...site.marks([['old/b.MOV', 'lib/a.mp4']], 'similar').groups);
      marks.groups[1].files[1].givesPlace = true;
      return marks;
    });
    expect(taking.run().movedKeepers).toBe(2);
    expect(taking.library()).toEqual({ 'a.heic': 'best', 'a.MOV': 'live', 'a.heic.json': TAKEOUT });
    taking.expectUndone();
  });
});

test.each([
  ['is protected', {}, (marks, site) => ({ ...marks, protect: [site.at('old')] })],
  ['is in a playlist', { 'old/show.m3u': 'b.mp4\n' }, undefined],
])('a keeper that %s is copied, and the plan has nothing to warn of', (_, more, change) => {
  const taking = bringing({ 'old/b.mp4': 'best', 'lib/a.mp4': 'small', ...more }, change);
  expect(taking.plan.summary.warnings.map(({ code }) => code)).not.toContain('breaks');
  taking.run();
  expect([taking.library()['a.mp4'], taking.outside()['b.mp4']]).toEqual(['best', 'best']);
  taking.expectUndone();
});

test('a sidecar that both halves share is given what each of their keepers says', () => {
  const theirs = { 'old/b.jpg.xmp': xmp('', keywords('beach')), 'old/c.mov.xmp': xmp('', keywords('waves')) };
  const files = { 'old/b.jpg': 'best', 'lib/a.jpg': 'small', 'old/c.mov': 'live', 'lib/a.mov': 'short' };
  const taking = bringing({ ...files, ...theirs, 'lib/a.xmp': STARRED }, (marks, site) => {
    marks.groups.push(...site.marks([['old/c.mov', 'lib/a.mov']], 'similar').groups);
    marks.groups[1].files[1].givesPlace = true;
    return marks;
  });
  taking.run();
  expect(taking.sidecar('a.xmp').says).toEqual({ rating: 4, keywords: ['beach', 'waves'] });
  taking.expectUndone();
});
