/** What comparing folders adds to a scan, and how quickly the map of waste answers. */
import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createControl } from '../../electron/engine/base/control.ts';
import { startScan } from '../../electron/engine/jobs/scan/scan.ts';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { readPairs } from '../../electron/engine/store/scans/folder-pairs.ts';
import { latestScan } from '../../electron/engine/store/scans/scans.ts';
import { awaitWaste } from '../../electron/engine/store/scans/waste.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../shared/scan.ts';
import { put } from './libraries.ts';
import { plantGroups } from './planted-groups.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const FOLDERS = 20_000;

/** Albums come in fives, far apart: an original, an identical one, a contained one, an overlapping one and one of its own. */
function albumPath(root: string, index: number): string {
  return join(root, `drive ${index % 7}`, `year ${index % 97}`, `album ${index}`);
}

function contentOf(index: number, file: number): Buffer {
  const role = index % 5;
  const isOwn = role === 4 || (role === 3 && file < 3);
  return Buffer.from(`album ${isOwn ? index : index - role} file ${role === 2 ? file % 5 : file}`.padEnd(40));
}

async function measure(folder: string, root: string, what: string): Promise<void> {
  settle(folder);
  async function scan(folders: boolean) {
    const library = openLibrary(mkdtempSync(join(folder, 'data')), console.error);
    const options = { ...DEFAULT_SCAN_OPTIONS, roots: [root], allFiles: true, folders };
    const started = performance.now();
    const { id, summary } = await startScan(library, options, createControl(), () => {}).finished;
    const seconds = (performance.now() - started) / 1000;
    assert.equal(summary.files, 10 * FOLDERS);
    const { rows } = readPairs(library, id);
    library.close();
    return { seconds, rows };
  }
  // The scan with folders goes first, so that warming up counts against it.
  const [compared, plain] = [await scan(true), await scan(false)];
  for (const relation of ['identical', 'contained', 'overlap'])
    assert.equal(
      compared.rows.filter((pair) => pair.relation === relation && pair.a.includes('album')).length,
      FOLDERS / 5,
    );
  note(what, { 'seconds without': plain.seconds, with: compared.seconds, pairs: compared.rows.length });
  atMost(`${what}, added by comparing folders`, compared.seconds - plain.seconds, 5, 's');
}

async function pairs(folder: string): Promise<void> {
  const root = join(folder, 'library');
  for (let index = 0; index < FOLDERS; index++)
    for (let file = 0; file < 10; file++)
      put(join(albumPath(root, index), `${file}.jpg`), contentOf(index, file));
  await measure(folder, root, '200,000 files in 20,000 folders');
  for (let index = 0; index < FOLDERS; index++)
    put(join(albumPath(root, index), '9.jpg'), Buffer.from('a logo'));
  await measure(folder, root, 'the same with one file in every folder');
}

async function waste(folder: string): Promise<void> {
  plantGroups(folder, '/library', 100_000);
  const library = openLibrary(folder, console.error);
  const { id, summary } = latestScan(library);
  for (const at of [null, '/library']) {
    const started = performance.now();
    assert.equal((await awaitWaste(library, id, at)).bytes, summary.reclaimableBytes);
    atMost(`map of waste at 100,000 groups, ${at ?? 'top'}`, performance.now() - started, 700, 'ms');
  }
  library.close();
}

export async function run(): Promise<void> {
  await inWorkspace(1.2e9, pairs);
  await inWorkspace(2e8, waste);
}
