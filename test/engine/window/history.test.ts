import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { openPreviewIds } from '../../../electron/engine/jobs/window/preview-ids.ts';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import {
  beginCleanup,
  NO_FILE,
  openJournal,
  record,
} from '../../../electron/engine/store/journal/journal.ts';
import { searchEntries } from '../../../electron/engine/store/journal/listing.ts';
import { markedOf } from '../../../shared/clean.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

const ALL = { offset: 0, limit: 500 };

async function planned(files: Record<string, string | Buffer>) {
  const root = writeTree(scratch(), files);
  const engine = openEngine(root);
  const { id: scanId } = await engine.scan();
  const service = createService(engine.dataDir, () => {});
  onTestFinished(() => service.close());
  const { totals } = await service['get-overview']({ scanId });
  const plan = await service['plan-clean']({ scanId, action: 'quarantine', removeEmptyFolders: false });
  return { root, service, plan, marked: { files: totals[0].markedFiles, bytes: totals[0].markedBytes } };
}

test('the plan, the result, History and Undo count what Review marked, and companions apart', async () => {
  const photo = await sharp({ create: { width: 40, height: 30, channels: 3, background: 'teal' } })
    .jpeg()
    .toBuffer();
  const copies = ['a', 'b', 'c'].flatMap((folder) => [
    [`${folder}/zoo.jpg`, photo] as const,
    [`${folder}/zoo.aae`, 'edits'] as const,
  ]);
  const { service, plan, marked } = await planned(Object.fromEntries<string | Buffer>(copies));
  const along = { files: 2, bytes: 10 };
  expect(marked.files).toBe(2);
  expect(plan).toMatchObject({ files: 4, along, firstFiles: [{ companions: [{}] }, { companions: [{}] }] });
  expect(markedOf(plan)).toMatchObject(marked);

  const cleanup = await service['start-clean']({ planId: plan.planId });
  expect(cleanup).toMatchObject({ along: { ...along, undoable: 2 }, quarantined: { along } });
  expect(markedOf(cleanup)).toMatchObject(marked);
  const { total, rows } = await service['list-entries']({ cleanupId: cleanup.id, ...ALL });
  expect(total).toBe(2);
  expect(rows.map(({ companions }) => companions.map(({ path }) => basename(path)))).toEqual([
    ['zoo.aae'],
    ['zoo.aae'],
  ]);

  const fileId = rows[0].previewId!;
  expect(await service['file-path']({ fileId })).toBe(rows[0].stored);
  expect((await service.preview({ fileId, size: 'thumbnail' })).bytes.length).toBeGreaterThan(0);
  const outcome = await service['undo-clean']({ cleanupId: cleanup.id });
  expect(outcome.along).toMatchObject(along);
  expect(markedOf(outcome)).toMatchObject(marked);
  expect(await service['file-path']({ fileId })).toBe(rows[0].keeper);
});

test.each([
  [2, 4],
  [9, 1],
])('totals by folder add up to the plan, with %i folders of %i', async (folders, inner) => {
  const names = Array.from({ length: folders * inner }, (_, at) => [
    [`${at}.jpg`, `photo ${at}`],
    [`copies/${at % folders}/${at}/${at} copy.jpg`, `photo ${at}`],
  ]);
  const { plan, marked } = await planned(Object.fromEntries(names.flat()));
  const sum = (key: 'files' | 'bytes') => plan.folders.reduce((all, folder) => all + folder[key], 0);
  expect({ files: sum('files'), bytes: sum('bytes') }).toEqual(marked);
  expect(plan.folders.length).toBe(Math.min(folders, 6));
  expect(plan.folders.at(-1)!.path === null).toBe(folders > 6);
});

test('History is searched across clean-ups by words, which are only ever text', () => {
  const journal = openJournal(scratch(), () => {});
  onTestFinished(() => journal.close());
  const paths = ['/Été/Plage.jpg', '/ete/100%.jpg', "/it's/a_b.jpg", '/stray\udcff/plage.jpg', '/x/axb.jpg'];
  for (const path of paths) {
    const cleanup = beginCleanup(journal, 'trash');
    record(journal, [{ ...NO_FILE, cleanup, action: 'trash', family: 1, state: 'done', path }]);
  }
  const found = (search: string) =>
    searchEntries(journal, search, 0, 50).rows.map(({ path }) => paths.indexOf(path));
  expect(found('ÉTÉ')).toEqual([1, 0]);
  expect(found('PLAGE ete')).toEqual([0]);
  expect(found('%')).toEqual([1]);
  expect(found('a_b')).toEqual([2]);
  expect(found("it's")).toEqual([2]);
  expect(found("' OR 1 --")).toEqual([]);
  expect(found(' ')).toEqual([]);
  if (process.platform === 'linux') expect(found('plage')).toEqual([3, 0]);
  expect(searchEntries(journal, 'jpg', 4, 2)).toMatchObject({ total: 5, rows: [{ cleanup: { id: 1 } }] });
});

test('a preview id leads only to a file that it was given for, and the oldest are forgotten', async () => {
  const root = writeTree(scratch(), { a: 'a', b: 'b', c: 'c' });
  const { idOf, pathOf } = openPreviewIds(2);
  const [a, b, , c] = ['a', 'b', 'a', 'c'].map((name) => idOf(join(root, name)));
  expect(a).toBeGreaterThan(2 ** 40);
  expect(await pathOf(a)).toBe(join(root, 'a'));
  await expect(pathOf(b)).rejects.toThrow();
  await expect(openPreviewIds().pathOf(a)).rejects.toThrow();
  rmSync(join(root, 'c'));
  await expect(pathOf(c)).rejects.toThrow();
});
