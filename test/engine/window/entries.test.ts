import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { applyCleanupsToAll } from '../../../electron/engine/jobs/review/apply-cleanups.ts';
import { openLibrary } from '../../../electron/engine/store/library.ts';
import { markedOf } from '../../../shared/clean.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { openWindow } from '../../support/window-service.ts';

/** The same pixels, with a comment. */
const retagged = (photo: Buffer) =>
  Buffer.concat([photo.subarray(0, 2), Buffer.from('\xff\xfe\0\x06note', 'latin1'), photo.subarray(2)]);
const [PHOTO, OTHER] = [await jpeg(1, 600, 400), await jpeg(2, 600, 400)];
const SMALL = await picture(1, 600, 400).resize(300).jpeg().toBuffer();
/** A name begins with the photo that it shows. */
const TREE = {
  'a/one.jpg': PHOTO,
  'b/one.jpg': PHOTO,
  'b/one tagged.jpg': retagged(PHOTO),
  'c/one tagged.jpg': retagged(PHOTO),
  'a/one small.jpg': SMALL,
  'c/one small.jpg': SMALL,
  'a/two.jpg': OTHER,
  'c/two.jpg': OTHER,
};
const NAMES = Object.keys(TREE);
const sum = (list, key) => list.reduce((all, one) => all + one[key], 0);

const step = fc.tuple(
  fc.constantFrom('mark', 'unmark', 'keep', 'mark entry', 'unmark entry', 'folder', 'best', 'undo'),
  fc.constantFrom(...NAMES),
);

test('a photo is one entry with one keeper, and after any marking each number agrees with the disk', async () => {
  const root = writeTree(scratch(), TREE);
  const { service, scan, scanId, query, entries, fileId, entryId, overview, plan, nameOf } = openWindow(root);
  await scan({ match: 'similar' });
  expect(await entries()).toMatchObject([
    { match: 'similar', isMixed: true, fileCount: 6 },
    { match: 'identical', fileCount: 2 },
  ]);
  const act = {
    mark: async (name) => service.mark({ scope: { fileId: await fileId(name) }, marked: true }),
    unmark: async (name) => service.mark({ scope: { fileId: await fileId(name) }, marked: false }),
    keep: async (name) => service['set-keeper']({ fileId: await fileId(name) }),
    'mark entry': async (name) => service.mark({ scope: { groupId: await entryId(name) }, marked: true }),
    'unmark entry': async (name) => service.mark({ scope: { groupId: await entryId(name) }, marked: false }),
    folder: async (name) =>
      service.mark({ scope: { folderOfFileId: await fileId(name), up: 0 }, marked: true }),
    best: () => service.mark({ scope: { query: query({ match: 'similar' }) }, marked: true }),
    undo: async () => (await overview()).canUndoMarking && service['undo-marking']({ scanId: scanId() }),
  };

  const agrees = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 6 }), async (steps) => {
    await service.mark({ scope: { query: query() }, marked: false });
    for (const [name, file] of steps) await act[name](file);
    const shown = await entries();
    expect(shown.flatMap(({ files }) => files.map(nameOf)).sort()).toEqual(NAMES.toSorted());
    expect(shown.map(({ files }) => files[0].keep)).toEqual([true, true]);
    const marked = shown.flatMap(({ files }) => files.filter(({ keep }) => !keep));
    const figures = { files: marked.length, bytes: sum(marked, 'size') };
    const { totals } = await overview();
    expect({ files: sum(totals, 'markedFiles'), bytes: sum(totals, 'reclaimableBytes') }).toEqual(figures);
    expect({ files: sum(shown, 'markedFiles'), bytes: sum(shown, 'reclaimableBytes') }).toEqual(figures);
    expect((await service['get-waste']({ scanId: scanId(), folder: null })).bytes).toBe(figures.bytes);
    const listed = async () => (await service['list-scans']())[0].now;
    expect(await listed()).toEqual({ files: NAMES.length, markedBytes: figures.bytes });
    const onCards = [];
    for (const only of [{ match: 'similar' }, { match: 'related' }, { state: 'staying' }])
      onCards.push(
        ...(await service['list-groups']({ query: query(only), offset: 0, limit: 9 })).rows.map(
          ({ id }) => id,
        ),
      );
    expect(onCards).toEqual([...new Set(onCards)]);
    if (marked.length === 0) return;

    const planned = await plan();
    expect(markedOf(planned)).toMatchObject(figures);
    const cleanup = await service['start-clean']({ planId: planned.planId });
    const gone = NAMES.filter((name) => !fs.existsSync(join(root, name)));
    expect(await listed()).toEqual({ files: NAMES.length - gone.length, markedBytes: 0 });
    const { removedFiles } = await overview();
    await service['undo-clean']({ cleanupId: cleanup.id });
    expect(gone.sort()).toEqual(marked.map(nameOf).sort());
    expect([markedOf(cleanup), removedFiles]).toMatchObject([figures, figures.files]);
  });
  await fc.assert(agrees, { seed: 19, numRuns: 40, endOnFailure: true });
});

test("an earlier scan's figures follow a later one's clean-up and its Undo, or are withheld", async () => {
  const root = writeTree(scratch(), { 'a/1.jpg': 'one', 'b/1.jpg': 'one', 'a/2.jpg': 'other' });
  const { service, scan, plan, dataDir } = openWindow(root);
  await scan();
  await scan();
  const figures = async () => (await service['list-scans']()).map(({ now }) => now);
  expect(await figures()).toEqual(Array(2).fill({ files: 3, markedBytes: 3 }));

  const cleanup = await service['start-clean']({ planId: (await plan()).planId });
  const library = openLibrary(dataDir, () => {});
  onTestFinished(library.close);
  expect(applyCleanupsToAll(library, 0)).toContain(1);
  expect(await figures()).toEqual(Array(2).fill({ files: 2, markedBytes: 0 }));
  await service['undo-clean']({ cleanupId: cleanup.id });
  expect(await figures()).toEqual(Array(2).fill({ files: 3, markedBytes: 0 }));
});
