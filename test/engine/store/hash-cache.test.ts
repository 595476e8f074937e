import { renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { listScans } from '../../../electron/engine/store/scans/scans.ts';
import { openCli } from '../../support/cli.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, writeTree } from '../../support/scratch.ts';
import { writeEndlessFilms, writeSparse } from '../../support/sparse.ts';

const PAIRS = {
  'a.jpg': noise(1, 200_000),
  'b.jpg': noise(1, 200_000),
  'c.jpg': noise(2, 200_000),
  'd.jpg': 'same',
  'e.jpg': 'same',
};

/** At this size the pairs take a good while to read, so that a scan can be stopped between them. */
function writeFilms(root, size = 400_000_000) {
  for (let film = 1; film <= 6; film++)
    for (const copy of 'ab') writeSparse(join(root, `${film}${copy}.mkv`), size, { 9: film });
  return { size, total: 12 * size };
}

test('an unchanged rescan reads nothing and finds the same', async () => {
  const { root, scan } = openEngine();
  writeTree(root, PAIRS);
  const [first, second] = [await scan(), await scan()];
  expect(first.summary.bytesRead).toBeGreaterThan(400_000);
  expect(second).toMatchObject({ names: first.names, summary: { ...first.summary, bytesRead: 0 } });
  expect((await scan({ useCache: false })).summary.bytesRead).toBe(first.summary.bytesRead);
  expect((await scan({ hash: 'sha256' })).groups[0].hash).not.toBe(first.groups[0].hash);
});

test('an edit with the size and the time put back is noticed', async () => {
  const { root, scan } = openEngine();
  writeTree(root, PAIRS);
  const setTime = () => utimesSync(join(root, 'e.jpg'), 1e9, 1e9);
  setTime();
  await scan();
  writeFileSync(join(root, 'e.jpg'), 'edit');
  setTime();
  expect((await scan()).names).toEqual([['a.jpg', 'b.jpg']]);
});

test('two files that swap names are noticed', async () => {
  const { root, scan } = openEngine();
  writeTree(root, PAIRS);
  await scan();
  for (const [from, to] of ['bt', 'cb', 'tc']) renameSync(join(root, `${from}.jpg`), join(root, `${to}.jpg`));
  expect((await scan()).names).toEqual([
    ['a.jpg', 'c.jpg'],
    ['d.jpg', 'e.jpg'],
  ]);
});

test('a folder that keeps changing is packed again, and keeps its hashes', async () => {
  const { root, scan, library } = openEngine();
  writeTree(root, PAIRS);
  for (let round = 10; round < 21; round++) {
    writeTree(root, { 'e.jpg': `no${round}` });
    await scan();
  }
  expect(library.sql('SELECT count(*) FROM hashes').pluck().get()).toBeLessThan(9);
  expect(await scan()).toMatchObject({ names: [['a.jpg', 'b.jpg']], summary: { bytesRead: 0 } });
});

test('a damaged cache row is not believed', async () => {
  const { root, scan, library } = openEngine();
  writeTree(root, { 'a.jpg': 'one', 'b.jpg': 'two' });
  await scan();
  const records = library.sql<Buffer>('SELECT records FROM hashes').pluck().get();
  library.sql('UPDATE hashes SET records = ?').run(records.fill(0, 50, 82).fill(0, 132));
  expect(await scan()).toMatchObject({ names: [], summary: { bytesRead: 6 } });
});

test('groups can be read while the scan goes on; it pauses; and after Cancel the next goes on from there', async () => {
  const { root, start, read, scan } = openEngine();
  const { size, total } = writeFilms(root);
  const first = start({}, ({ summary }) => first.control.pause(summary.groups > 0));
  await vi.waitUntil(() => first.control.isPaused(), 60_000);
  await setTimeout(200);
  const readAtPause = first.control.bytesRead();
  await setTimeout(200);
  expect(first.control.bytesRead()).toBe(readAtPause);
  const sofar = read(first.scan.id);
  expect(sofar.state).toBe('running');
  expect(sofar.groups.length).toBeGreaterThan(0);

  first.control.cancel();
  expect((await first.finished).state).toBe('cancelled');
  const { summary } = await scan();
  expect(summary.groups).toBe(6);
  expect(summary.bytesRead).toBeLessThan(total - 2 * size * sofar.groups.length + 1e6);
});

test('a killed scan keeps its saved hashes, and shows as interrupted', async () => {
  const cli = openCli();
  // Flash reads short films first. The endless ones then keep the scan running, however late the kill comes.
  const { size, total } = writeFilms(cli.cwd, 20_000_000);
  writeEndlessFilms(join(cli.cwd, 'endless'));
  const { library, scan } = openEngine(cli.cwd, cli.dataDir);
  const { child, ended } = cli.start('scan', '.', '--drive', 'flash');
  await vi.waitUntil(() => listScans(library)[0]?.summary.groups, { timeout: 60_000, interval: 10 });
  child.kill('SIGKILL');
  await ended;
  expect(listScans(library)[0].state).toBe('interrupted');
  rmSync(join(cli.cwd, 'endless'), { recursive: true });
  const { summary } = await scan();
  expect(summary.groups).toBe(6);
  expect(summary.bytesRead).toBeLessThan(total - 2 * size + 1e6);
});

test("a file's last record is the one that counts, even if an earlier one has its stamp", async () => {
  const { root, scan, library } = openEngine();
  writeTree(root, { 'a.jpg': 'one', 'b.jpg': 'two' });
  await scan();
  const { names, records } = library.sql<Record<string, Buffer>>('SELECT names, records FROM hashes').get();
  for (const at of [0, 82]) records[at + 16] ^= 1;
  library
    .sql('INSERT INTO hashes SELECT NULL, folder, algorithm, names, ?, ? FROM hashes')
    .run(records, crc32(records, crc32(names)));
  expect((await scan()).summary.bytesRead).toBe(6);
});

test('a record counts for its own name alone, in whatever order a row has them', async () => {
  const { root, scan, library } = openEngine();
  const names = ['a.jpg', 'a.jpg.jpg', 'b.jpg', 'é.jpg', 'c.jpg'];
  writeTree(root, Object.fromEntries(names.map((name, at) => [name, `no${at % 3}`])));
  const first = await scan();
  const row = library.sql<Record<string, Buffer>>('SELECT names, records FROM hashes').get();
  const saved = String(row.names)
    .split('/')
    .map((name, at) => ({ name, record: row.records.subarray(82 * at, 82 * (at + 1)) }));
  expect(saved).toHaveLength(5);
  const renames = {
    kept: (name) => name,
    longer: (name) => `${name}x`,
    shorter: (name) => name.slice(0, -1),
    other: (name) => `x${name.slice(1)}`,
  };
  const fates = fc.array(fc.constantFrom('kept', ...Object.keys(renames)), { minLength: 5, maxLength: 5 });
  const orders = fc.oneof(fc.constant(saved), fc.shuffledSubarray(saved, { minLength: 1 }));
  await fc.assert(
    fc.asyncProperty(orders, fates, async (entries, fates) => {
      const names = Buffer.from(entries.map(({ name }, at) => renames[fates[at]](name)).join('/'));
      const records = Buffer.concat(entries.map(({ record }) => record));
      library.sql('DELETE FROM hashes WHERE id > 1').run();
      library
        .sql('UPDATE hashes SET names = ?, records = ?, checksum = ?')
        .run(names, records, crc32(records, crc32(names)));
      const believed = entries.filter((_, at) => fates[at] === 'kept').length;
      expect(await scan()).toMatchObject({ names: first.names, summary: { bytesRead: 3 * (5 - believed) } });
    }),
    { seed: 2026, numRuns: 16 },
  );
});
