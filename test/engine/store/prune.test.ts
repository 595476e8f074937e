import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { chooseKeeper } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { applyKeepRules, markFiles } from '../../../electron/engine/jobs/review/marking.ts';
import { pruneIfDue } from '../../../electron/engine/store/prune.ts';
import { listScans } from '../../../electron/engine/store/scans/scans.ts';
import { openScanWriter } from '../../../electron/engine/store/scans/writer.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../shared/scan.ts';
import { picture } from '../../support/pictures.ts';
import { openEngine } from '../../support/scanning.ts';
import { writeTree } from '../../support/scratch.ts';

/** A scanned tree, with a fact for each file. */
async function scanned() {
  const engine = openEngine();
  const { root, library } = engine;
  const files = { 'home/a.jpg': 'one', 'home/b.jpg': 'one', 'home/c.jpg': 'two', 'card/in/d.jpg': 'two' };
  writeTree(root, files);
  const first = await engine.scan();
  const addFact = (kind, name, bytes = 1) =>
    library
      .sql("INSERT INTO facts (kind, path, stamp, body) VALUES (?, ?, x'', zeroblob(?))")
      .run(kind, join(root, name), bytes);
  for (const name of Object.keys(files)) addFact('picture 9', name);
  const column = (source) => library.db.prepare(source).pluck().all();
  return {
    ...engine,
    ...{ first, addFact, column },
    remove: (name) => fs.rmSync(join(root, name), { recursive: true }),
    age: () => library.db.exec('UPDATE chores SET done = 0'),
    prune: (budgetMs = Infinity, control = createControl()) =>
      pruneIfDue(library, first.id, first.options, control, budgetMs),
    cached: () => ({
      hashes: column('SELECT names FROM hashes')
        .flatMap((names) => String(names).split('/'))
        .sort()
        .join(' '),
      facts: column('SELECT substr(path, -5) FROM facts ORDER BY 1').join(' '),
    }),
  };
}

const ALL = { hashes: 'a.jpg b.jpg c.jpg d.jpg', facts: 'a.jpg b.jpg c.jpg d.jpg' };
const LEFT = { hashes: 'a.jpg b.jpg', facts: 'a.jpg b.jpg' };

test('a scan prunes vanished files and folders only when that is due, and the rest stays cached', async () => {
  const { remove, scan, cached, age, notices } = await scanned();
  remove('card');
  remove('home/c.jpg');
  await scan();
  expect(cached()).toEqual(ALL);
  age();
  await scan();
  expect(cached()).toEqual(LEFT);
  expect((await scan()).summary).toMatchObject({ groups: 1, bytesRead: 0 });
  expect(notices).toEqual([]);
});

test.each([
  ['leaves an empty mount point', 'card/in', ''],
  ['takes its mount point along', 'card', "INSERT INTO volumes VALUES (@card, 'card', 0)"],
  ['gives its mount point to another', 'card', 'INSERT INTO volumes SELECT point, @card, 0 FROM volumes'],
])('an unplugged drive that %s keeps its cache', async (_, gone, seenBefore) => {
  const { root, library, remove, cached, age, prune, notices } = await scanned();
  if (seenBefore) library.sql(seenBefore).run({ card: join(root, 'card') });
  remove(gone);
  age();
  await prune();
  expect([cached(), notices]).toEqual([ALL, []]);
});

test('pruning stops at Cancel and when its time is up, and goes on from there', async () => {
  const { remove, cached, age, prune } = await scanned();
  remove('card');
  remove('home/c.jpg');
  age();
  const control = createControl();
  control.cancel();
  await prune(Infinity, control);
  expect(cached()).toEqual(ALL);
  await prune(0);
  expect(cached().facts).toBe(ALL.facts);
  for (let turn = 0; turn < 12; turn++) await prune(0);
  expect(cached()).toEqual(LEFT);
});

test('old versions and unused headers go, and the file shrinks each time', async () => {
  const { library, dataDir, first, addFact, column, age, prune } = await scanned();
  const { hash } = first.groups[0];
  for (const key of [hash, 'ab'.repeat(32)])
    library.sql("INSERT OR REPLACE INTO media VALUES (?, '{}')").run(key);
  addFact('picture 10', 'home/a.jpg');
  addFact('picture key 1', 'home/a.jpg');
  for (let round = 0; round < 2; round++) {
    addFact('picture 2', 'home/a.jpg', 5_000_000);
    library.db.pragma('wal_checkpoint(TRUNCATE)');
    age();
    await prune();
    expect(fs.statSync(join(dataDir, 'library.db')).size).toBeLessThan(500_000);
  }
  expect(column('SELECT kind FROM facts ORDER BY 1')).toEqual(['picture 10', 'picture key 1']);
  expect(column('SELECT hash FROM media')).toEqual([hash]);
});

test('the latest 20 scans stay, with older ones that are running or were marked', async () => {
  const { library, scan, column, notices } = await scanned();
  const marked = await scan();
  chooseKeeper(library, marked.groups[0].files[1].id);
  const running = openScanWriter(library, DEFAULT_SCAN_OPTIONS).scanId;
  for (let count = 0; count < 25; count++) openScanWriter(library, DEFAULT_SCAN_OPTIONS).save('done');
  const last = await scan();
  expect(listScans(library).map(({ id }) => id)).toEqual([
    ...Array.from({ length: 20 }, (_, back) => last.id - back),
    running,
    marked.id,
  ]);
  for (const table of ['groups', 'choices'])
    expect(column(`SELECT DISTINCT scan FROM ${table} ORDER BY 1`)).toEqual([marked.id, last.id]);
  expect([column('SELECT count(*) FROM files'), notices]).toEqual([[8], []]);
});

test('the list of scans counts a file that is marked at two levels once', async () => {
  const { root, library, scan } = openEngine();
  await picture(3, 900, 600).toFile(join(root, 'best.jpg'));
  const { size } = await picture(3, 900, 600).resize(600).toFile(join(root, 'small.jpg'));
  fs.copyFileSync(join(root, 'small.jpg'), join(root, 'copy.jpg'));
  const { id, groups } = await scan({ match: 'similar' });
  applyKeepRules(library, id, [`prefer:${groups.find(({ match }) => match === 'identical').files[1].path}`]);
  const query = { scanId: id, match: 'similar', kind: null, search: '', sort: 'saving' };
  markFiles(library, { scope: { query }, marked: true });
  expect(library.sql('SELECT sum(marked) FROM choices').pluck().get()).toBe(2);
  expect(listScans(library)[0].summary.reclaimableBytes).toBe(size);
});
