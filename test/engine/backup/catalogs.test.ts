import {
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { toNative } from '../../../electron/engine/base/paths.ts';
import {
  importCatalog,
  MAX_CATALOG_BYTES,
  renderCatalog,
  type ImportOptions,
} from '../../../electron/engine/jobs/backup/catalog-file.ts';
import { recordCatalog } from '../../../electron/engine/jobs/backup/record-catalog.ts';
import {
  listCatalogs,
  removeCatalog,
  withCatalogs,
} from '../../../electron/engine/store/catalogs/catalogs.ts';
import { openBackup } from '../../support/backup.ts';
import { openSite } from '../../support/cleaning.ts';
import { has } from '../../support/needs.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch } from '../../support/scratch.ts';
import { worded } from '../../support/worded.ts';

function openCatalogs(files: Record<string, string> = {}) {
  const backup = openBackup(files);
  const { library, at } = backup;
  const take = (options: ImportOptions = {}) =>
    withCatalogs(library, (store) => importCatalog(store, at('file'), options, createControl()));
  return {
    ...backup,
    take,
    list: () => withCatalogs(library, listCatalogs),
    exported: (name: string) => withCatalogs(library, (store) => [...renderCatalog(store, name)].join('')),
    imported: (content: string | Buffer, options?: ImportOptions) => (
      writeFileSync(at('file'), content),
      take(options)
    ),
  };
}

test('a catalog answers for a drive that is away, and the result says so', async () => {
  const { record, check, at, library } = openCatalogs({
    'card/a': 'one',
    'card/b': 'two',
    'card/c': 'six',
    'drive/x': 'one',
    'drive/y': 'two',
    'disk/z': 'two',
  });
  const { catalog } = await record('Drive', 'drive');
  rmSync(at('drive'), { recursive: true });
  const result = await check(['card'], ['disk'], ['Drive']);
  expect(result.names).toEqual(['card/c']);
  expect(result.summary).toMatchObject({ backedUp: 2, onlyInCatalog: 1 });
  expect(result.catalogs).toEqual([{ catalog, files: [{ path: at('card/a'), size: 3 }] }]);
  await withCatalogs(library, (store) => removeCatalog(store, 'Drive'));
  await expect(check(['card'], [], ['Drive'])).rejects.toThrow('there is no catalog named "Drive"');
});

test('a catalog does not vouch for the folder that it was made of, wherever that is now', async () => {
  const { record, check, at } = openCatalogs({
    'drive/card/a': 'one',
    'drive/card/twin': 'one',
    'drive/card/b': 'two',
    'drive/card/c': 'six',
    'drive/c': 'six',
    'drive/d': 'ten',
  });
  await record('Drive', 'drive');
  rmSync(at('drive/card/twin'));
  renameSync(at('drive/d'), at('drive/card/d'));
  expect((await check(['drive/card'], [], ['Drive'])).names).toEqual([
    'drive/card/a',
    'drive/card/b',
    'drive/card/d',
  ]);
  renameSync(at('drive'), at('moved'));
  expect((await check(['moved/card'], [], ['Drive'])).names).toEqual([
    'moved/card/a',
    'moved/card/b',
    'moved/card/d',
  ]);
});

test('a refresh at another mount point reads only what changed', async () => {
  const { record, check, at, list } = openCatalogs({
    'drive/same': 'unchanged',
    'drive/edited': 'old',
    'drive/gone': 'gone',
    'card/a': 'old',
    'card/b': 'new',
    'card/c': 'gone',
  });
  utimesSync(at('drive/edited'), 1e9, 1e9);
  await record('Drive', 'drive');
  renameSync(at('drive'), at('mount'));
  writeFileSync(at('mount/edited'), 'new');
  utimesSync(at('mount/edited'), 1e9, 1e9);
  rmSync(at('mount/gone'));
  expect(await record('Drive', 'mount')).toMatchObject({ bytesRead: 3, filesBefore: 3 });
  expect(await list()).toMatchObject([{ root: at('mount'), files: 2 }]);
  expect((await check(['card'], [], ['Drive'])).names).toEqual(['card/a', 'card/c']);
});

test('an empty mount point, another drive or Cancel leaves a catalog as it was', async () => {
  const { record, at, exported } = openCatalogs({ 'drive/a': 'one', 'other/b': 'two' });
  await record('Drive', 'drive');
  const before = await exported('Drive');
  mkdirSync(at('mount'));
  await expect(record('Drive', 'mount')).rejects.toThrow(/is the drive plugged in/);
  await expect(record('Drive', 'other')).rejects.toThrow(/has none of its files/);
  const control = createControl();
  const recording = record('Drive', 'other', control);
  control.cancel();
  await expect(recording).rejects.toThrow('cancelled');
  expect(await exported('Drive')).toBe(before);
});

test('an export comes back exactly on another machine, and replaces nothing unasked', async () => {
  const odd = has('any name') ? '"a",\n<script>😀\u2028' : "'a',😀\u2028";
  const nas = openCatalogs({ [`drive/${odd}`]: 'one', 'drive/empty': '' });
  writeFileSync(toNative(nas.at(has('byte names') ? 'drive/\udce9t\udce9' : 'drive/été')), 'two');
  const { catalog } = await nas.record('NAS', 'drive');
  const file = await nas.exported('NAS');
  const laptop = openCatalogs({ 'card/a': 'two', 'card/b': 'new' });
  expect(await laptop.imported(file)).toEqual(catalog);
  expect(await laptop.exported('NAS')).toBe(file);
  expect((await laptop.check(['card'], [], ['NAS'])).names).toEqual(['card/b']);
  await expect(laptop.imported(file)).rejects.toThrow(/"NAS" is already here/);
  await laptop.imported(Buffer.from(`\ufeff${file.replaceAll('\n', '\r\n')}`, 'utf16le'), {
    name: 'Redirected',
  });
  await laptop.imported(file, { replace: true });
  expect(await laptop.list()).toMatchObject([
    { name: 'NAS', files: 3 },
    { name: 'Redirected', files: 3 },
  ]);
});

test('a damaged, cut-off, newer or oversized file is refused and changes nothing', async () => {
  const { record, exported, imported, take, at, list } = openCatalogs({ 'drive/a': 'one', 'drive/b': 'two' });
  await record('Drive', 'drive');
  const file = await exported('Drive');
  const [head, first, second, end] = file.split('\n');
  const faults: [string | Buffer, RegExp][] = [
    ['', /it is empty/],
    ['{"version":1,"groups":[]}', /not a Twinsift catalog/],
    [file.slice(0, 50), /first line is damaged/],
    [file.slice(0, -120), /cut off at line 3/],
    [[head, first, second].join('\n'), /it is cut off/],
    [[head, first, end].join('\n'), /at line 3/],
    [[head, first, first, end].join('\n'), /damaged/],
    [file.replace('"size":3', '"size":4'), /checksum does not match/],
    [file.replace('"version":1', '"version":2'), /a newer Twinsift/],
    [file + file, /goes on after its end/],
    [gzipSync(file), /compressed/],
    ['x'.repeat(1e6), /a line is too long/],
  ];
  for (const [content, reason] of faults)
    await expect(imported(content, { replace: true })).rejects.toThrow(reason);
  truncateSync(at('file'), MAX_CATALOG_BYTES + 1);
  await expect(take({ replace: true })).rejects.toThrow(/larger than 2 GB/);
  expect([await exported('Drive'), (await list()).length]).toEqual([file, 1]);
});

test('a damaged database of catalogs is set aside, and the user is told', async () => {
  const { dataDir, list, notices } = openCatalogs();
  writeFileSync(join(dataDir, 'catalogs.db'), 'not a database'.repeat(500));
  expect(await list()).toEqual([]);
  expect(worded(notices)).toEqual([expect.stringMatching(/catalogs was damaged/)]);
});

test('a catalog entry is never the surviving copy of a clean-up', async () => {
  const site = openSite(scratch(), { 'drive/a.jpg': 'photo', 'card/a.jpg': 'photo' });
  const { library, scan } = openEngine(site.root, site.dataDir);
  await recordCatalog(library, { name: 'Drive', root: site.at('drive') }, { control: createControl() });
  const marks = site.marks([['drive/a.jpg', 'card/a.jpg']]);
  const earlier = site.plan(marks, 'delete');
  rmSync(site.at('drive'), { recursive: true });
  expect((await scan()).groups).toEqual([]);
  expect(site.plan(marks, 'delete').rounds.flat()).toEqual([]);
  site.carryOut(earlier);
  expect(site.reasons()).toMatch(/the copy to keep has changed or gone/);
  expect(readFileSync(site.at('card/a.jpg'), 'utf8')).toBe('photo');
});
