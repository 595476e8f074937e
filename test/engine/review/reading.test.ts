import { expect, onTestFinished, test } from 'vitest';
import { applyCleanups } from '../../../electron/engine/jobs/review/apply-cleanups.ts';
import { readMarks } from '../../../electron/engine/jobs/window/clean.ts';
import { groupPages } from '../../../electron/engine/jobs/window/review.ts';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import { touchScan } from '../../../electron/engine/store/review/choices.ts';
import { readOnlyIn, readPairs, readSides } from '../../../electron/engine/store/scans/folder-pairs.ts';
import { readOverview } from '../../../electron/engine/store/scans/queries.ts';
import { readFile, readFiles, readResult } from '../../../electron/engine/store/scans/results.ts';
import {
  getScan,
  latestScan,
  listScans,
  scannedFolders,
} from '../../../electron/engine/store/scans/scans.ts';
import { awaitWaste } from '../../../electron/engine/store/scans/waste.ts';
import { openCli } from '../../support/cli.ts';
import { writeTree } from '../../support/scratch.ts';
import { library as scannedTree } from './scanned-tree.ts';

/** The bytes that can go, as each read gives them on a connection that cannot write. */
async function readAll(library, scanId) {
  library.db.pragma('query_only = ON');
  const result = readResult(library, scanId);
  const [group] = [...result.groups()];
  const { id, path } = group.files[0];
  expect([...result.paths()][0].paths[0]).toBe(path);
  expect([...result.skips()]).toEqual([]);
  expect([readFile(library, id).path, readFiles(library, group.id, 0, 1).rows[0].path]).toEqual([path, path]);
  expect(scannedFolders(library, [path]).roots).toEqual(result.scan.options.roots);
  const [pair] = readPairs(library, scanId).rows;
  expect(readOnlyIn(library, readSides(library, pair.id, 'a'), 0, 9).total).toBe(0);

  const sum = (rows, field) => rows.reduce((all, row) => all + row[field], 0);
  const query = { scanId, match: null, kind: null, search: 'jpg', sort: 'saving' };
  const marked = [...readMarks(library, scanId).groups].flatMap(({ files }) =>
    files.filter(({ keep }) => !keep),
  );
  const scans = [result.scan, getScan(library, scanId), latestScan(library), ...listScans(library)];
  const answers = [
    ...scans.map(({ summary }) => summary.reclaimableBytes),
    sum(readOverview(library, scanId).totals, 'reclaimableBytes'),
    sum(groupPages()(library, query, 0, 9).rows, 'reclaimableBytes'),
    sum(marked, 'size'),
  ];
  const waste = (await awaitWaste(library, scanId, null)).bytes;
  library.db.pragma('query_only = OFF');
  return { marked: [...new Set(answers)], waste };
}

test('no read writes, whether totals are missing or out of date or the journal has news', async () => {
  const tree = scannedTree({ 'a/1.jpg': 'one', 'a/2.jpg': 'second', 'b/1.jpg': 'one', 'b/2.jpg': 'second' });
  await tree.scan({ folders: true });
  const [{ library }, scanId] = [tree.engine, tree.scanId()];
  expect(await readAll(library, scanId)).toEqual({ marked: [9], waste: 9 });

  tree.mark({ fileId: tree.file('b/1.jpg').id }, false);
  touchScan(library, scanId);
  expect(await readAll(library, scanId)).toEqual({ marked: [6], waste: 6 });

  tree.clean();
  expect(await readAll(library, scanId)).toEqual({ marked: [6], waste: 6 });
  applyCleanups(library);
  expect(await readAll(library, scanId)).toEqual({ marked: [0], waste: 0 });
});

test("the command's clean-up and Undo show in a window that is open, and in the next report", async () => {
  const cli = openCli();
  writeTree(cli.cwd, { 'photos/a.jpg': 'same', 'photos/b.jpg': 'same' });
  // The window and the command each have a scan, so that neither brings the other's up to date.
  await cli.json('scan', 'photos');
  await cli.run('scan', 'photos', '--output', 'scan.json');
  const service = createService(cli.dataDir, () => {});
  onTestFinished(() => service.close());
  const groups = async () => [
    (await service['get-overview']({ scanId: 1 })).scan.summary.groups,
    (await cli.json('report')).groups.length,
  ];
  expect(await groups()).toEqual([1, 1]);
  await cli.json('clean', 'scan.json', '--action', 'quarantine', '--yes');
  expect(await groups()).toEqual([0, 0]);
  await cli.json('undo', '1');
  expect(await groups()).toEqual([1, 1]);
});
