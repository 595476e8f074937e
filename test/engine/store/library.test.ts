import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test, vi } from 'vitest';
import { openDatabase } from '../../../electron/engine/store/database.ts';
import { readOverview } from '../../../electron/engine/store/scans/queries.ts';
import { readGroups } from '../../../electron/engine/store/scans/results.ts';
import { forgetScan, listScans } from '../../../electron/engine/store/scans/scans.ts';
import { openCli } from '../../support/cli.ts';
import { needs } from '../../support/needs.ts';
import { matchingGroups, openEngine } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

async function scannedOnce() {
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'same', 'b.jpg': 'same' });
  await cli.json('scan', '.');
  return { cli, file: join(cli.dataDir, 'library.db') };
}

test.each([
  ['its header', 0],
  ['its tables', 4096],
])('a database with %s damaged is set aside and rebuilt, and the user is told', async (_, from) => {
  const { cli, file } = await scannedOnce();
  const damaged = readFileSync(file);
  noise(1, damaged.length).copy(damaged, from);
  writeFileSync(file, damaged);
  const { status, stdout, stderr } = await cli.run('scan', '.', '--format', 'json');
  expect([status, JSON.parse(stdout).summary.groups]).toEqual([0, 1]);
  expect(stderr).toContain('was damaged');
  const aside = readdirSync(cli.dataDir).find((name) => /^library\.db\.damaged-.*Z$/.test(name));
  expect(readFileSync(join(cli.dataDir, aside)).equals(damaged)).toBe(true);
});

test('a locked database is waited for', async () => {
  const { cli, file } = await scannedOnce();
  const other = new Sqlite(file).exec('BEGIN EXCLUSIVE');
  const { child, ended } = cli.start('scan', '.');
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  await vi.waitUntil(() => said.includes('Waiting'), 60_000);
  other.close();
  expect((await ended).status).toBe(0);
});

test('a newer database is refused, untouched', async () => {
  const { cli, file } = await scannedOnce();
  new Sqlite(file).exec('PRAGMA user_version = 999').close();
  const before = readFileSync(file);
  const { status, stderr } = await cli.run('scan', '.');
  expect(status).not.toBe(0);
  expect(stderr).toContain('newer Twinsift');
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('a data folder that cannot be made is refused', async () => {
  needs('/proc');
  const { stderr } = await openCli().run('scan', '.', '--data-dir', '/proc/none/here');
  expect(stderr).toContain('cannot open /proc/none/here');
});

test('several processes share a new database at once', async () => {
  const cli = openCli();
  for (let index = 0; index < 500; index++)
    writeTree(cli.cwd, { [`a/${index}.jpg`]: `${index}`, [`b/${index}.jpg`]: `${index}` });
  const reports = await Promise.all([1, 2, 3, 4].map(() => cli.json('scan', '.')));
  expect(reports.map(({ groups }) => groups.length)).toEqual([500, 500, 500, 500]);
});

test('migrations run in order from where a file stands, all or none', () => {
  const file = join(scratch(), 'test.db');
  const [first, second] = ['CREATE TABLE t (a); INSERT INTO t VALUES (1)', 'UPDATE t SET a = a + 1'];
  openDatabase(file, [first]).close();
  expect(() => openDatabase(file, [first, second, 'nonsense'])).toThrow('cannot open');
  const db = openDatabase(file, [first, second]);
  expect([db.prepare('SELECT a FROM t').pluck().get(), db.pragma('user_version', { simple: true })]).toEqual([
    2, 2,
  ]);
  db.close();
});

test('groups are searched as plain text, without case or accents, filtered and sorted', async () => {
  const { root, scan, library } = openEngine();
  writeTree(root, { 'Cafe\u0301/b.jpg': 'x', 'other/b.jpg': 'x', '100%/a.mp3': 'yy', "it's/a.mp3": 'yy' });
  const { id } = await scan();
  const kinds = (query) =>
    readGroups(
      library,
      matchingGroups(library, { scanId: id, match: null, kind: null, search: '', sort: 'saving', ...query }),
    ).map(({ kind }) => kind);
  expect(kinds({})).toEqual(['audio', 'image']);
  expect(kinds({ kind: 'image' })).toEqual(['image']);
  expect(['CAFÉ', 'cafe .JPG', '%', "'", 'b_jpg'].map((search) => kinds({ search }))).toEqual([
    ['image'],
    ['image'],
    ['audio'],
    ['audio'],
    [],
  ]);
  expect(readOverview(library, id).totals.map((total) => total.reclaimableBytes)).toEqual([2, 1]);

  forgetScan(library, id);
  expect([listScans(library), library.sql('SELECT * FROM files').all()]).toEqual([[], []]);
});
