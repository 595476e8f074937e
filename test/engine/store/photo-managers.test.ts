import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { Cancelled, UserError } from '../../../electron/engine/base/errors.ts';
import { isLiveCatalog, usualCatalogs } from '../../../electron/engine/files/catalog-places.ts';
import { referrerOf } from '../../../electron/engine/files/names.ts';
import { connect } from '../../../electron/engine/store/database.ts';
import { readCatalog } from '../../../electron/engine/store/photo-managers/photo-managers.ts';
import { PHOTO_MANAGERS, type PhotoManager } from '../../../shared/metadata.ts';
import { needs } from '../../support/needs.ts';
import { writeCatalog, type CatalogContents } from '../../support/photo-managers.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

function library(...names: string[]) {
  const top = scratch();
  writeTree(top, Object.fromEntries(names.map((name) => [name, 'photo'])));
  const wanted = names.map((name) => ({ path: join(top, name), size: 5 }));
  const read = (catalog: string, control = createControl()) => readCatalog(catalog, wanted, control);
  const write = (app: PhotoManager, contents: Partial<CatalogContents> = {}, folder = scratch()) =>
    writeCatalog(app, folder, {
      root: join(top, 'Pictures'),
      pictures: [{ path: 'trip/a.jpg' }],
      ...contents,
    });
  function usedBy(catalog: string): string[] {
    const { used } = read(catalog)!;
    return names.filter((name) => used.has(join(top, name)));
  }
  return { top, read, write, usedBy };
}

function changed(catalog: string, sql: string): string {
  connect(catalog, 0).exec(sql).close();
  return catalog;
}

function setVariables(folder: string, ...names: string[]): void {
  for (const name of names) vi.stubEnv(name, folder);
  onTestFinished(() => void vi.unstubAllEnvs());
}

const A = 'Pictures/trip/a.jpg';

test.each(PHOTO_MANAGERS)('%s uses the file at its path, not a backup, and says what it knows', (app) => {
  const { top, read, write } = library(A, `Backup/${A}`);
  const said = {
    rating: 4,
    keywords: ['sea', 'été'],
    caption: 'A "b" <c>',
    latitude: -33.5,
    longitude: 151.25,
  };
  const [people, albums] = [['Ann'], ['Best']];
  const more = { lightroom: { people, albums }, digikam: { people }, darktable: {} }[app];
  expect(read(write(app, { pictures: [{ path: 'trip/a.jpg', ...said, people, albums }] }))).toEqual({
    app,
    used: new Map([[join(top, A), { ...said, ...more }]]),
  });
});

test.each(PHOTO_MANAGERS)('%s from another machine uses the longest tails, and no bare name', (app) => {
  const { write, usedBy } = library(`one/${A}`, `two/${A}`, 'old/trip/a.jpg', 'a.jpg', 'other/b.jpg');
  const pictures = [{ path: 'trip/A.JPG' }, { path: 'trip/b.jpg' }];
  expect(usedBy(write(app, { root: 'Q:\\Me\\Pictures', pictures }))).toEqual([`one/${A}`, `two/${A}`]);
});

test('a backup is not used though the file in use is not among those asked about', () => {
  const { top, write, usedBy } = library(`Backup/${A}`);
  writeTree(top, { [A]: 'photo' });
  expect(usedBy(write('digikam'))).toEqual([]);
});

test('size confirms a tail, except of a file that Lightroom may have written to', () => {
  const { write, usedBy } = library('x/trip/a.jpg', 'x/trip/b.nef', 'x/c.jpg', 'x/d.jpg');
  const pictures = [
    ...['trip/a.jpg', 'trip/b.nef', 'c.jpg'].map((path) => ({ path, size: 6 })),
    { path: 'd.jpg', size: 5 },
  ];
  expect(usedBy(write('digikam', { pictures }))).toEqual(['x/d.jpg']);
  expect(usedBy(write('lightroom', { pictures }))).toEqual(['x/trip/a.jpg', 'x/d.jpg']);
});

test('a path in another letter case or Unicode form means that file alone', () => {
  const { write, usedBy } = library('Pictures/été/é.jpg', 'Backup/Pictures/été/é.jpg');
  const pictures = [{ path: 'ÉTÉ/É.JPG'.normalize('NFD') }];
  expect(usedBy(write('darktable', { pictures }))).toEqual(['Pictures/été/é.jpg']);
});

test('links to folders and to files are followed', () => {
  needs('symlinks');
  const { top, write, usedBy } = library('disk/trip/a.jpg', 'store/123.jpg', `Backup/${A}`);
  symlinkSync(join(top, 'disk'), join(top, 'Pictures'), 'junction');
  symlinkSync(join(top, 'store/123.jpg'), join(top, 'disk/trip/b.jpg'));
  const pictures = [{ path: 'trip/a.jpg' }, { path: 'trip/b.jpg' }];
  expect(usedBy(write('lightroom', { pictures }))).toEqual(['disk/trip/a.jpg', 'store/123.jpg']);
});

test('Lightroom finds a moved root from the catalog, with the sidecars beside each file', () => {
  const { top, write, usedBy } = library(
    'new/trip/a.nef',
    'new/trip/a.jpg',
    `Backup/${A}`,
    'Backup/trip/a.xmp',
  );
  const pictures = [{ path: 'trip/a.nef', sidecars: 'JPG,xmp' }];
  const catalog = write('lightroom', { pictures, relativeRoot: '../new/' }, join(top, 'catalog'));
  expect(usedBy(catalog)).toEqual(['new/trip/a.nef', 'new/trip/a.jpg']);
});

test('digiKam finds a share at its mount path, and does not use what it has trashed', () => {
  const { top, write, usedBy } = library(A, `Backup/${A}`);
  const catalog = write('digikam', {
    root: '/Pictures',
    volume: `networkshareid:?mountpath=${encodeURIComponent(top)}`,
  });
  expect(usedBy(catalog)).toEqual([A]);
  expect(usedBy(changed(catalog, 'UPDATE Images SET status = 3'))).toEqual([]);
});

test('virtual copies are united, and a version without some columns is read', () => {
  const { read, write } = library(A);
  const pictures = [3, 1].map((rating) => ({ path: 'trip/a.jpg', rating, keywords: ['x', `k${rating}`] }));
  const older = 'ALTER TABLE AgLibraryKeyword DROP keywordType; DROP TABLE AgLibraryIPTC';
  expect([...read(changed(write('lightroom', { pictures }), older))!.used.values()]).toEqual([
    { rating: 3, keywords: ['x', 'k3', 'k1'] },
  ]);
});

test('a catalog that is held locked is read with its log, and nothing is left anywhere', () => {
  const { read, write } = library(A);
  const [catalog, temporary] = [write('lightroom'), scratch()];
  const db = connect(catalog, 0);
  onTestFinished(() => void db.close());
  db.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; UPDATE Adobe_images SET rating = 5');
  const state = () =>
    readdirSync(dirname(catalog)).map((name) => [name, readFileSync(join(dirname(catalog), name), 'hex')]);
  const before = state();
  setVariables(temporary, 'TMPDIR', 'TEMP', 'TMP');
  expect([...read(catalog)!.used.values()]).toEqual([{ rating: 5 }]);
  const control = createControl();
  control.cancel();
  expect(() => read(catalog, control)).toThrow(Cancelled);
  expect(state()).toEqual(before);
  expect(readdirSync(temporary)).toEqual([]);
});

test('half-done work is rolled back in the copy, and a file that the journal names stays', () => {
  const { top, read, write } = library(A);
  const catalog = write('lightroom');
  const db = connect(catalog, 0);
  db.exec(`PRAGMA cache_size = 1; BEGIN; UPDATE Adobe_images SET rating = 5;
    UPDATE AgLibraryIPTC SET caption = zeroblob(300000)`);
  const crashed = join(top, 'crashed.lrcat');
  for (const part of ['', '-journal']) writeFileSync(crashed + part, readFileSync(catalog + part));
  db.close();
  const name = Buffer.from(join(top, A));
  const trailer = Buffer.from('0000000000000000d9d505f920a163d7', 'hex');
  trailer.writeUInt32BE(name.length);
  trailer.writeUInt32BE(
    name.reduce((sum, byte) => sum + byte),
    4,
  );
  appendFileSync(`${crashed}-journal`, Buffer.concat([Buffer.alloc(4), name, trailer]));
  expect([...read(crashed)!.used.values()]).toEqual([{}]);
  expect(existsSync(join(top, A))).toBe(true);
});

test('a catalog that changes while it is copied is copied again, but not for ever', () => {
  const { read, write } = library(A);
  const catalog = write('digikam');
  let time = 1e9;
  const changing = (times: number) => ({
    ...createControl(),
    checkpoint: () => void (times-- > 0 && utimesSync(catalog, time, (time += 10))),
  });
  expect(read(catalog, changing(1))!.used.size).toBe(1);
  expect(() => read(catalog, changing(Infinity))).toThrow('kept changing');
});

test("another program's database is no catalog, and a broken one is refused", () => {
  const { top, read, write } = library(A);
  expect(read(changed(join(top, 'library.db'), 'CREATE TABLE images (id)'))).toBeUndefined();
  writeTree(top, { 'secret.lrcat': noise(1, 8192), 'empty.lrcat': '' });
  for (const name of ['secret.lrcat', 'empty.lrcat'])
    expect(() => read(join(top, name))).toThrow('not an SQLite database');
  expect(() => read(join(top, 'none.lrcat'))).toThrow(UserError);
  const cut = write('lightroom');
  truncateSync(cut, statSync(cut).size / 2);
  expect(() => read(cut)).toThrow('is damaged');
  const untagged = write('darktable');
  writeTree(dirname(untagged), { 'data.db': 'text' });
  expect(() => read(untagged)).toThrow('tags in data.db');
});

test('a huge catalog is refused before it is copied', () => {
  needs('Linux calls');
  const { read, write } = library(A);
  const catalog = write('digikam');
  truncateSync(catalog, 17e9);
  expect(() => read(catalog)).toThrow('larger than 16 GB');
});

const COUNT = 'WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n';

test.each<[PhotoManager, string, string]>([
  [
    'darktable',
    'is missing, or',
    `DROP TABLE images; CREATE VIEW images AS ${COUNT}) SELECT id, 1 film_id, 'a' filename FROM n`,
  ],
  [
    'darktable',
    'is missing, or',
    'DROP TABLE images; CREATE TRIGGER images DELETE ON film_rolls BEGIN SELECT 1; END',
  ],
  [
    'darktable',
    'is missing, or',
    'DROP TABLE images; CREATE VIRTUAL TABLE images USING fts5(id, film_id, filename)',
  ],
  ['darktable', 'is missing, or', 'ALTER TABLE images DROP flags; ALTER TABLE images ADD flags AS (id + 1)'],
  ['darktable', 'is missing, or', 'ALTER TABLE images DROP filename'],
  ['digikam', 'contain each other', 'UPDATE Tags SET pid = 3 - id'],
  ['lightroom', 'contain each other', 'UPDATE AgLibraryCollection SET parent = id_local'],
  [
    'darktable',
    'repeats itself',
    `ALTER TABLE meta_data DROP value; INSERT INTO meta_data ${COUNT} LIMIT 500) SELECT id, 3 FROM n;
      ALTER TABLE meta_data ADD value DEFAULT '${'x'.repeat(5000)}'`,
  ],
])('a hostile catalog of %s is refused: %s (%#)', (app, words, sql) => {
  const { read, write } = library(A);
  expect(() => read(changed(write(app), sql))).toThrow(words);
});

test('catalogs are known by name, and found in their usual places without the backups', () => {
  const names = ['A.LRCAT', 'DigiKam4.db', 'library.db', 'a.lrcat-wal', '._a.lrcat', 'my-library.db'];
  expect(names.filter((name) => referrerOf(name) && isLiveCatalog(name, 'data'))).toEqual(names.slice(0, 3));
  const home = scratch();
  setVariables(home, 'HOME', 'USERPROFILE', 'OneDrive');
  setVariables(join(home, 'config'), 'XDG_CONFIG_HOME', 'LOCALAPPDATA');
  expect(usualCatalogs()).toEqual([]);
  const catalogs = [
    'Pictures/Lightroom/A.lrcat',
    'Pictures/Lightroom/B/B.lrcat',
    'Pictures/digikam4.db',
    'my data/digikam4.db',
    'config/darktable/library.db',
    ...(process.platform === 'linux'
      ? [
          '.var/app/org.darktable.Darktable/config/darktable/library.db',
          'snap/darktable/current/.config/darktable/library.db',
        ]
      : []),
  ];
  const backup = 'Pictures/Lightroom/Backups/2024-05-01 0930/A.lrcat';
  writeTree(home, {
    ...Object.fromEntries([...catalogs, backup].map((name) => [name, ''])),
    'config/digikamrc': '[Database Settings]\r\nDatabase Name[$e]=$HOME/my data/\r\n',
  });
  expect(usualCatalogs().sort()).toEqual(catalogs.map((name) => join(home, name)).sort());
  expect([...catalogs, backup].filter((path) => !isLiveCatalog(path, home))).toEqual([backup]);
});
