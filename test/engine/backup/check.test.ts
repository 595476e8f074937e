import { linkSync, mkdirSync, readFileSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { checkBackup } from '../../../electron/engine/jobs/backup/check.ts';
import { listScans } from '../../../electron/engine/store/scans/scans.ts';
import { openBackup } from '../../support/backup.ts';
import { jpeg } from '../../support/pictures.ts';
import { noise, writeTree } from '../../support/scratch.ts';

test('every file but litter counts, under any name, and the check is no scan', async () => {
  const { check, library } = openBackup({
    'card/DCIM/a.jpg': 'photo',
    'card/notes.txt': 'notes',
    'card/empty': '',
    'card/Mine.photoslibrary/x/.git/only': 'deep inside',
    'card/Mine.photoslibrary/kept': 'kept',
    'card/.DS_Store': 'litter',
    'card/DCIM/._a.jpg': 'litter',
    'card/Thumbs.db': 'litter',
    'card/.Trashes/501/.DS_Store': 'litter',
    'card/System Volume Information/IndexerVolumeGuid': 'litter',
    'disk/2020/renamed.bin': 'photo',
    'disk/Old.photoslibrary/originals/1': 'kept',
  });
  const result = await check(['card', 'card/Mine.photoslibrary/x']);
  expect(result.names).toEqual(['card/Mine.photoslibrary/x/.git/only', 'card/empty', 'card/notes.txt']);
  expect(result.summary).toMatchObject({ files: 5, backedUp: 2, missing: 3, missingBytes: 16, unknown: 0 });
  expect(listScans(library)).toEqual([]);
});

test('only sizes that both sides have are read, and only once', async () => {
  const { check } = openBackup({
    'card/a': 'same',
    'card/b': 'unique',
    'card/c': 'unique',
    'disk/a': 'same',
    'disk/b': 'other size',
  });
  expect((await check()).summary.bytesRead).toBe(8);
  expect((await check()).summary).toMatchObject({ bytesRead: 0, backedUp: 1 });
});

test('one byte between equal ends is a difference, also with the time put back', async () => {
  const bytes = noise(1, 300_000);
  const { check, at } = openBackup({ 'card/film': bytes, 'disk/film': bytes });
  utimesSync(at('disk/film'), 1e9, 1e9);
  expect((await check()).names).toEqual([]);
  bytes[150_000] ^= 1;
  writeFileSync(at('disk/film'), bytes);
  utimesSync(at('disk/film'), 1e9, 1e9);
  expect((await check()).names).toEqual(['card/film']);
});

test('a file is never its own backup', async () => {
  const { check, at } = openBackup({
    'disk/card/a': 'one',
    'disk/card/in/a': 'one',
    'disk/card/b': 'two',
    'disk/card/c': 'three',
    'disk/c': 'three',
  });
  linkSync(at('disk/card/b'), at('disk/hard'));
  symlinkSync(at('disk/card/a'), at('disk/soft'));
  symlinkSync(at('disk/card'), at('alias'));
  const overlapping = await check(['disk/card'], ['disk', 'alias']);
  expect(overlapping.names).toEqual(['disk/card/a', 'disk/card/b', 'disk/card/in/a']);
  expect(overlapping.notes[0]).toMatch(/shares with the source itself/);
  expect((await check(['alias'], ['disk/card'])).summary.backedUp).toBe(0);
  const nested = await check(['disk/card'], ['disk/card/in']);
  expect(nested.names).toEqual(['disk/card/b', 'disk/card/c', 'disk/card/in/a']);
  expect(nested.notes[0]).toMatch(/lies inside the source/);
});

test("a copy in the backup's trash does not count, even if that is named", async () => {
  const { check } = openBackup({
    'card/a': 'one',
    'disk/.Trash-1000/files/a': 'one',
    'disk/.trashed-1-a': 'one',
    'disk/.twinsift-quarantine/a': 'one',
  });
  expect((await check(['card'], ['disk', 'disk/.Trash-1000/files'])).names).toEqual(['card/a']);
});

test('what was not examined is listed', async () => {
  const { check, at } = openBackup({
    'card/.Trashes/501/a.jpg': 'one',
    'card/.trashed-1-b.jpg': 'two',
    'card/.trash notes.txt': 'three',
    'disk/a': 'same',
  });
  symlinkSync('/nowhere', at('card/link'));
  const { skips, names, summary } = await check();
  expect(skips).toEqual({
    'card/.Trashes': 'trash folder',
    'card/.trashed-1-b.jpg': "in a phone's trash",
    'card/link': 'symbolic link, not followed',
  });
  expect(names).toEqual(['card/.trash notes.txt']);
  expect(summary.unknown).toBe(Object.keys(skips).length);
});

test('a retagged or smaller version is named, and the file is still missing', async () => {
  const [tagged, large] = [await jpeg(1), await jpeg(2, 640, 480)];
  const comment = Buffer.from('\xff\xfe\x00\x07hello', 'latin1');
  const { check, at } = openBackup({
    'card/tagged.jpg': Buffer.concat([tagged.subarray(0, 2), comment, tagged.subarray(2)]),
    'card/large.jpg': large,
    'card/new.jpg': await jpeg(3),
    'card/broken.jpg': 'no picture',
    'disk/plain.jpg': tagged,
    'disk/small.jpg': await sharp(large).resize(320).jpeg().toBuffer(),
  });
  const { missing, summary } = await check(['card'], ['disk'], [], true);
  expect(missing.map(({ version }) => version)).toEqual([
    undefined,
    { path: at('disk/small.jpg'), difference: expect.stringMatching(/^a smaller version/) },
    undefined,
    { path: at('disk/plain.jpg'), difference: 'a retagged version' },
  ]);
  expect(summary).toMatchObject({ missing: 4, withVersion: 2, unknown: 0 });
});

test('a cancelled check gives no answer', async () => {
  const { library, at } = openBackup({ 'card/a': 'one', 'disk/a': 'one' });
  const control = createControl();
  const checking = checkBackup(
    library,
    { sources: [at('card')], backups: [at('disk')], catalogs: [], versions: false },
    { control },
  );
  control.cancel();
  await expect(checking).rejects.toThrow('cancelled');
});

test('the answer equals brute force on random trees, links and catalogs', { timeout: 120_000 }, async () => {
  const FOLDERS = ['a', 'a/in', 'a/in/x.app', 'b', 'b/in', 'b/.Trash', 'c'];
  const large = noise(7, 140_000);
  const CONTENTS = [
    '',
    'one',
    'two',
    'three',
    large,
    Buffer.from(large).fill(0, 70_000, 70_001),
    noise(8, 140_000),
  ];
  const roots = fc.uniqueArray(fc.constantFrom('a', 'a/in', 'b', 'b/in', 'c', '.'), {
    minLength: 1,
    maxLength: 2,
  });
  const file = fc.record({
    folder: fc.constantFrom(...FOLDERS),
    content: fc.constantFrom(...CONTENTS),
    how: fc.constantFrom('plain', 'plain', 'plain', 'link', 'litter'),
  });
  const { root, at, check, record } = openBackup();
  let run = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(file, { minLength: 8, maxLength: 24 }),
      roots,
      roots,
      fc.boolean(),
      async (files, sources, backups, byCatalog) => {
        const top = (name: string) => (name === '.' ? `${run}` : `${run}/${name}`);
        run++;
        const names = FOLDERS.map((folder) => top(`${folder}/seed`));
        for (const name of names) writeTree(root, { [name]: name });
        files.forEach(({ folder, content, how }, index) => {
          const name = top(`${folder}/${how === 'litter' ? '._' : ''}${index}`);
          mkdirSync(dirname(at(name)), { recursive: true });
          if (how === 'link') linkSync(at(names[names.length - 1]), at(name));
          else writeFileSync(at(name), content);
          if (how !== 'litter') names.push(name);
        });
        const under = (folders: string[]) =>
          names.filter(
            (name) =>
              !name.includes('.Trash') && folders.some((folder) => name.startsWith(`${top(folder)}/`)),
          );
        const own = new Set(under(sources).map((name) => statSync(at(name)).ino));
        const copies = under(backups).filter((name) => !own.has(statSync(at(name)).ino));
        const isBelow = (folder, source) =>
          folder !== source && (source === '.' || folder.startsWith(`${source}/`));
        const nested = under(
          backups
            .slice(Number(byCatalog))
            .filter((folder) => sources.some((source) => isBelow(folder, source))),
        );
        const rest = new Set(
          under(sources).flatMap((name) => (nested.includes(name) ? [] : statSync(at(name)).ino)),
        );
        const inner = nested.filter((name) => !rest.has(statSync(at(name)).ino));
        const expected = under(sources).filter(
          (name) =>
            ![...copies, ...(nested.includes(name) ? [] : inner)].some((copy) =>
              readFileSync(at(copy)).equals(readFileSync(at(name))),
            ),
        );
        if (byCatalog) await record(`run ${run}`, top(backups[0]));
        const result = await check(
          sources.map(top),
          backups.slice(Number(byCatalog)).map(top),
          byCatalog ? [`run ${run}`] : [],
        );
        expect(result.names).toEqual(expected.sort());
        expect(result.summary.backedUp).toBe(under(sources).length - expected.length);
      },
    ),
    { seed: 7, numRuns: 25, endOnFailure: true },
  );
});
