import { existsSync, lstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { runCleanJob } from '../../../electron/engine/jobs/clean/thread.ts';
import { chooseKeeper } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { applyKeepRules, dismissGroup, undoMarking } from '../../../electron/engine/jobs/review/marking.ts';
import { readMarks } from '../../../electron/engine/jobs/window/clean.ts';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import { readFiles } from '../../../electron/engine/store/scans/results.ts';
import { matchingGroups, openEngine } from '../../support/scanning.ts';
import { writeTree } from '../../support/scratch.ts';
import { review } from './reviewing.ts';

const TREE = {
  'a/1.jpg': 'one',
  'bb/1.jpg': 'one',
  'ccc/1.jpg': 'one',
  'a/2.jpg': 'second',
  'bb/2.jpg': 'second',
};
const COPIES = ['bb/1.jpg', 'bb/2.jpg', 'ccc/1.jpg'];

/** Quarantines what is marked, and returns its Undo. */
async function cleanUp({ library, scanId, dataDir }) {
  const setting = { dataDir, control: createControl(), notify() {}, onProgress() {} };
  const marks = structuredClone(readMarks(library, scanId));
  const options = { action: 'quarantine', removeEmptyFolders: false };
  const { id } = await runCleanJob('clean', await runCleanJob('plan', { marks, options }, setting), setting);
  return () => runCleanJob('undo', { cleanupId: id }, setting);
}

test('marking the keeper hands over to an unmarked copy, and the last copy is never marked', async () => {
  const r = await review(TREE);
  expect(r.mark({ fileId: r.fileId('a/1.jpg') })).toEqual({
    changed: 0,
    left: [{ reason: 'the last copy', count: 1 }],
  });
  expect(r.overview().canUndoMarking).toBe(false);
  r.mark({ fileId: r.fileId('ccc/1.jpg') }, false);
  expect(r.file('ccc/1.jpg').reason).toBe('you chose to keep it');
  r.mark({ fileId: r.fileId('a/1.jpg') });
  expect(r.marked()).toEqual(['a/1.jpg', 'bb/1.jpg', 'bb/2.jpg']);
  expect(r.file('a/1.jpg').reason).toBe('exact copy');
  const page = (offset) => readFiles(r.library, r.groupId('a/1.jpg'), offset, 1).rows.map(({ id }) => id);
  expect([0, 1, 2, 3].flatMap(page)).toEqual(['ccc/1.jpg', 'a/1.jpg', 'bb/1.jpg'].map(r.fileId));
});

test('marking a folder moves its keepers elsewhere, and spares a folder whose name only starts alike', async () => {
  const r = await review({ ...TREE, 'a/3.jpg': '3', 'a/3 (1).jpg': '3', 'a/4.jpg': '44', 'ab/4.jpg': '44' });
  expect(r.mark({ folderOfFileId: r.fileId('a/1.jpg'), up: 0 }).left).toEqual([
    { reason: 'the last copy', count: 1 },
  ]);
  expect(r.marked()).toEqual(['a/1.jpg', 'a/2.jpg', 'a/3 (1).jpg', 'a/4.jpg', 'ccc/1.jpg']);
});

test('a protected file is never marked, whatever is asked', async () => {
  const r = await review(TREE, (root) => ({ protect: [join(root, 'bb')] }));
  chooseKeeper(r.library, r.fileId('a/1.jpg'));
  expect(r.mark({ query: r.query }).left).toEqual([{ reason: 'in a protected folder', count: 1 }]);
  r.mark({ folderOfFileId: r.fileId('bb/1.jpg'), up: 0 });
  r.mark({ groupId: r.groupId('a/1.jpg') });
  expect(r.marked()).toEqual(['a/2.jpg', 'ccc/1.jpg']);
});

test('each kind of marking is undone in turn, after a restart too, and the summary follows', async () => {
  const r = await review(TREE);
  const state = () => ({ ...r.read(r.scanId), totals: r.overview().totals });
  const states = [
    () => chooseKeeper(r.library, r.fileId('bb/1.jpg')),
    () => r.mark({ query: { ...r.query, search: '2.jpg' } }, false),
    () => applyKeepRules(r.library, r.scanId, [`prefer:${join(r.root, 'ccc')}`]),
    () => r.mark({ query: r.query }),
    () => dismissGroup(r.library, r.groupId('a/2.jpg'), true),
  ].map((change) => {
    const before = state();
    expect(change().changed).toBeGreaterThan(0);
    return before;
  });
  expect(states.map(({ summary }) => summary.reclaimableBytes)).toEqual([12, 12, 6, 6, 12]);
  expect(states[1].groups[1].files[0]).toMatchObject({ id: r.fileId('bb/1.jpg'), reason: 'you chose it' });
  expect(r.file('ccc/1.jpg').reason).toBe('in the preferred folder');
  const { library } = openEngine(r.root, r.dataDir);
  for (const before of states.reverse()) {
    undoMarking(library, r.scanId);
    expect(state()).toEqual(before);
  }
  expect(r.overview().canUndoMarking).toBe(false);
  expect((await r.scan()).summary.groups).toBe(2);
});

test('"not duplicates" outlives the library, yields to a new copy, and can be taken back', async () => {
  const r = await review(TREE);
  expect(existsSync(join(r.dataDir, 'decisions.db'))).toBe(false);
  dismissGroup(r.library, r.groupId('a/2.jpg'), true);
  expect(readMarks(r.library, r.scanId).groups).toHaveLength(1);
  r.library.close();
  rmSync(join(r.dataDir, 'library.db'));
  const later = openEngine(r.root, r.dataDir);
  const { id, summary } = await later.scan();
  expect(summary).toMatchObject({ groups: 1, dismissedGroups: 1, reclaimableBytes: 6 });

  writeTree(r.root, { 'dddd/2.jpg': 'second' });
  expect((await later.scan()).groups[0].files.map(({ keep }) => keep)).toEqual([true, true, false]);
  const [groupId] = matchingGroups(later.library, { ...r.query, scanId: id, dismissed: true });
  dismissGroup(later.library, groupId, false);
  expect((await later.scan()).groups[0].files.map(({ keep }) => keep)).toEqual([true, false, false]);
});

test('cleaned files leave their groups, and come back unmarked after Undo', async () => {
  const r = await review(TREE);
  r.mark({ fileId: r.fileId('ccc/1.jpg') }, false);
  expect(existsSync(join(r.dataDir, 'journal.db'))).toBe(false);
  const undo = await cleanUp(r);
  expect(r.overview()).toMatchObject({
    removedFiles: 2,
    scan: { summary: { groups: 1, reclaimableBytes: 0 } },
  });
  expect(r.read(r.scanId).names).toEqual([['a/1.jpg', 'ccc/1.jpg']]);

  await undo();
  expect(r.overview().removedFiles).toBe(0);
  expect(r.marked()).toEqual([]);
  const { ctimeNs } = lstatSync(join(r.root, 'bb/1.jpg'), { bigint: true });
  expect(r.file('bb/1.jpg').changed).toBe(Number(ctimeNs / 1_000_000n));
});

test('a clean-up follows marks made all at once, and a search passes over what it removed', async () => {
  const r = await review(TREE);
  const found = (search) => matchingGroups(r.library, { ...r.query, search });
  r.mark({ query: r.query }, false);
  r.mark({ fileId: r.fileId('bb/1.jpg') });
  const undo = await cleanUp(r);
  expect(COPIES.filter((name) => !existsSync(join(r.root, name)))).toEqual(['bb/1.jpg']);

  expect(r.mark({ query: r.query }).changed).toBe(2);
  expect([found('bb/1.jpg'), found('ccc/1.jpg')]).toEqual([[], [r.groupId('a/1.jpg')]]);
  await undo();
  expect(r.marked()).toEqual(COPIES.slice(1));
});

test.each(['get-group', 'list-files'])(
  '%s, asked first after a clean-up, leaves out what it removed',
  async (request) => {
    const r = await review(TREE);
    r.mark({ fileId: r.fileId('ccc/1.jpg') }, false);
    await cleanUp(r);
    const service = createService(r.dataDir, () => {});
    const { files, rows = files } = await service[request]({
      groupId: r.groupId('a/1.jpg'),
      offset: 0,
      limit: 9,
    });
    await service.close();
    expect(rows.map(({ id }) => id)).toEqual(['a/1.jpg', 'ccc/1.jpg'].map(r.fileId));
  },
);

test('marks are refused while their scan runs', async () => {
  const engine = openEngine();
  const { scan, finished } = engine.start();
  expect(() => readMarks(engine.library, scan.id)).toThrow('still running');
  await finished;
});
