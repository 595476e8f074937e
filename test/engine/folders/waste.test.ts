import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import { SLICE_GROUPS } from '../../../electron/engine/store/scans/waste.ts';
import type { GroupQuery } from '../../../shared/review.ts';
import { plantGroups } from '../../bench/planted-groups.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

const everything = (scanId: number): GroupQuery => ({
  scanId,
  match: null,
  kind: null,
  search: '',
  sort: 'saving',
});

function serve(dataDir: string) {
  const service = createService(dataDir, () => {});
  onTestFinished(() => service.close());
  return service;
}

test('a scan of several slices is added up whole and apart from other scans, and other requests go first', async () => {
  const [dataDir, root] = [scratch(), scratch()];
  for (const groups of [7, 2.5 * SLICE_GROUPS, 3]) plantGroups(dataDir, root, groups);
  const service = serve(dataDir);
  for (const { id: scanId, summary } of await service['list-scans']()) {
    let answered = false;
    const waste = Promise.resolve(service['get-waste']({ scanId, folder: null })).finally(
      () => (answered = true),
    );
    await service['list-groups']({ query: everything(scanId), offset: 0, limit: 1 });
    expect(answered).toBe(false);
    expect((await waste).parts).toEqual([
      {
        path: root,
        bytes: summary.reclaimableBytes,
        files: summary.files - summary.groups,
        hasFolders: true,
      },
    ]);
  }
});

test('the waste follows a new keeper, a dismissal, Undo and a clean-up, also when another program made them', async () => {
  const root = writeTree(scratch(), {
    'a/1.jpg': 'one',
    'b/1.jpg': 'one',
    'a/2.jpg': 'two!',
    'b/2.jpg': 'two!',
  });
  const engine = openEngine(root);
  const { id: scanId } = await engine.scan({ keep: [`prefer:${join(root, 'a')}`] });
  const [service, other] = [serve(engine.dataDir), serve(engine.dataDir)];
  const waste = async () =>
    (await service['get-waste']({ scanId, folder: root })).parts.map(({ path, bytes }) => [path, bytes]);
  const [a, b] = [join(root, 'a'), join(root, 'b')];
  const [two, one] = (await service['list-groups']({ query: everything(scanId), offset: 0, limit: 2 })).rows;

  expect(await waste()).toEqual([[b, 7]]);
  await other['set-keeper']({ fileId: two.files[1].id });
  expect(await waste()).toEqual([
    [a, 4],
    [b, 3],
  ]);
  await service['dismiss-group']({ groupId: one.id, dismissed: true });
  expect(await waste()).toEqual([[a, 4]]);
  await service['undo-marking']({ scanId });
  await service.mark({ scope: { groupId: one.id }, marked: false });
  expect(await waste()).toEqual([[a, 4]]);
  const { planId } = await other['plan-clean']({ scanId, action: 'delete', removeEmptyFolders: false });
  await other['start-clean']({ planId });
  expect(await waste()).toEqual([]);
});
