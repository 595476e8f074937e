import { execFileSync } from 'node:child_process';
import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { createControl } from '../../../../electron/engine/base/control.ts';
import { closeLongFolders } from '../../../../electron/engine/base/paths.ts';
import { allFiles, buildTable, sizeOf } from '../../../../electron/engine/files/file-table.ts';
import { createHashTable } from '../../../../electron/engine/files/hash-table.ts';
import { listFolders } from '../../../../electron/engine/files/list-folders.ts';
import { compareLists } from '../../../../electron/engine/match/exact/compare-lists.ts';
import { hashSideBySide } from '../../../../electron/engine/match/exact/side-by-side.ts';
import { createMeter } from '../../../../electron/engine/system/job.ts';
import { needs } from '../../../support/needs.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../../support/scratch.ts';
import { writeSparse } from '../../../support/sparse.ts';

function changed(size, at?) {
  const bytes = noise(size, size);
  if (at !== undefined) bytes[at] ^= 1;
  return bytes;
}

test.each([1024, 1025, 4097, 131_072, 131_073, 262_144, 262_145, 786_432])(
  'at %i bytes, one changed byte counts wherever it lies, and the hashes are those of reading one by one',
  async (size) => {
    const root = scratch();
    const edges = [0, 511, 512, 3583, 3584, 4096, 65_536, 262_143, 262_144, size >> 1, size - 1];
    const places = [undefined, ...new Set(edges.filter((at) => at < size))];
    for (const at of places)
      for (const copy of 'ab') writeTree(root, { [`${copy}/${at}.jpg`]: changed(size, at) });
    const found = [];
    for (const drive of ['flash', 'spinning'] as const) {
      const { scan } = openEngine(root);
      const { names, groups } = await scan({ drive });
      expect(names).toEqual(places.map((at) => [`a/${at}.jpg`, `b/${at}.jpg`]).sort());
      expect((await scan({ drive })).summary.bytesRead).toBe(0);
      found.push(groups.map(({ hash }) => hash));
    }
    expect(found[0]).toEqual(found[1]);
  },
);

test('a pair that needed no partial hash is still joined by a later copy', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a.jpg': changed(400_000), 'b.jpg': changed(400_000) });
  await scan();
  writeTree(root, { 'c.jpg': changed(400_000), 'd.jpg': changed(400_000, 0) });
  expect((await scan()).names).toEqual([['a.jpg', 'b.jpg', 'c.jpg']]);
  expect((await scan()).summary.bytesRead).toBe(0);
});

test("an earlier release's checksum of a small file is not compared with today's", async () => {
  const { root, scan, library } = openEngine();
  writeTree(root, { 'a.jpg': noise(1, 9000), 'b.jpg': noise(2, 9000), 'c.jpg': noise(3, 9000) });
  await scan();
  const { names, records } = library.sql<Record<string, Buffer>>('SELECT names, records FROM hashes').get();
  // As it wrote them: marked as a partial hash, with twelve zeros before the checksum.
  for (let at = 0; at < records.length; at += 82)
    records
      .fill(1, at + 32, at + 33)
      .fill(0, at + 34, at + 46)
      .fill(at, at + 46, at + 50);
  library.sql('UPDATE hashes SET records = ?, checksum = ?').run(records, crc32(records, crc32(names)));
  writeTree(root, { 'd.jpg': noise(1, 9000) });
  expect((await scan()).names).toEqual([['a.jpg', 'd.jpg']]);
});

/** One folder, with the worker's half run on this thread. */
async function hashFolder(root, { afterWalk = () => {} } = {}) {
  const control = createControl();
  const rules = { allFiles: true, minSize: 0, maxSize: null, exclude: [], stopAt: new Map() };
  const table = buildTable([await listFolders({ tasks: [{ folder: root }], rules }, control)]);
  const lists = [...Map.groupBy(allFiles(table), (file) => sizeOf(table, file)).values()];
  afterWalk();
  async function run(_name, argument) {
    const result = compareLists(argument, control);
    return result;
  }
  const job = { control, meter: createMeter(control), pool: { threads: 2, run } };
  const hashing = { job, table, hashes: createHashTable(table.count, 'blake3'), options: { drive: 'flash' } };
  const settled = [];
  const left = await hashSideBySide(hashing, lists, async (done) => void settled.push(...done));
  const { partial, full } = hashing.hashes;
  for (const file of left.flat()) expect([partial.known[file], full.known[file]]).toEqual([0, 0]);
  expect([...settled, ...left].sort()).toEqual(lists.sort());
  return { settled, left, progress: job.meter.read() };
}

test.each([200_000, 600_000])('a sound list of %i bytes a file is hashed in one go', async (size) => {
  const files = { a: changed(size), b: changed(size), c: changed(size, size >> 1), d: changed(size, 4000) };
  expect((await hashFolder(writeTree(scratch(), files))).left).toEqual([]);
});

test.each(['a', 'b'])(
  'a file that is no longer the one listed, %s, gets not even a partial hash',
  async (name) => {
    const root = writeTree(scratch(), { a: changed(400_000), b: changed(400_000) });
    const afterWalk = () => void writeTree(root, { [name]: changed(400_001) });
    expect((await hashFolder(root, { afterWalk })).settled).toEqual([]);
  },
);

test('hashes reach the cache during a pause', async () => {
  const { root, start, library } = openEngine();
  for (let file = 0; file < 400; file++) writeSparse(join(root, `${file}.jpg`), 30e6 + (file >> 1), {});
  const { control, finished } = start({}, ({ summary }) => control.pause(summary.groups > 0));
  await vi.waitUntil(() => library.sql('SELECT 1 FROM hashes').get(), 60_000);
  expect(control.isPaused()).toBe(true);
  control.cancel();
  await finished;
});

const openUnder = (root) =>
  readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).startsWith(root);
    } catch {
      return false;
    }
  });

test('neither a failure nor Cancel leaves a file open, as /proc shows', async () => {
  needs('/proc');
  const { root, start } = openEngine();
  for (let file = 0; file < 400; file++) writeSparse(join(root, `${file}.jpg`), 30e6 + (file >> 1), {});
  const { control, finished } = start();
  await vi.waitUntil(() => openUnder(root).length > 0, { timeout: 60_000, interval: 1 });
  for (let file = 1; file < 200; file += 2) rmSync(join(root, `${file}.jpg`));
  await vi.waitUntil(() => control.bytesRead() > 0, { timeout: 60_000, interval: 1 });
  control.cancel();
  expect((await finished).state).toBe('cancelled');
  await vi.waitUntil(() => openUnder(root).length === 0, 10_000);
});

test("workers leave no folder open after a path past Linux's limit", async () => {
  needs('Linux path limit');
  const { root, scan } = openEngine();
  const before = readdirSync('/proc/self/fd').length;
  const deep = 'n'.repeat(200);
  execFileSync(
    'bash',
    ['-ec', `for i in $(seq 25); do mkdir ${deep}; cd ${deep}; done; echo same | tee a.jpg > b.jpg`],
    { cwd: root },
  );
  expect((await scan()).groups).toHaveLength(1);
  // This thread keeps a few of its own.
  closeLongFolders();
  await vi.waitUntil(() => readdirSync('/proc/self/fd').length <= before, 10_000);
});
