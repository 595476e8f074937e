import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createPackage } from '@electron/asar';
import { _electron } from '@playwright/test';
import { OUT, ROOT } from '../../scripts/checkout.mjs';
import { electronForTests } from '../../scripts/electron/runtime.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../shared/scan.ts';
import { expect, test } from './support/app.ts';
import { IN_ENGLISH } from './support/launch.ts';
import { writeCopies } from './support/library.ts';
import { firstGroupFiles, request } from './support/requests.ts';

/** Scans, checks, cleans and restores two copies of a real archive, one of them in a folder named like one. */
async function expectPlainFiles(app, folder: string, scratch: string) {
  writeCopies(scratch, 'packed', 'source/a.jpg', 'source/b.jpg');
  await createPackage(join(scratch, 'source'), join(scratch, 'made.asar'));
  const archive = readFileSync(join(scratch, 'made.asar'));
  const names = ['a.asar', 'folder.asar/b.asar'];
  const paths = names.map((name) => join(folder, name));
  writeCopies(folder, archive, ...names);

  const scan = await request(app, 'start-scan', { ...DEFAULT_SCAN_OPTIONS, roots: [folder], allFiles: true });
  expect((await firstGroupFiles(app)).map(({ path }) => path).sort()).toEqual(paths);
  await expect.poll(async () => (await request(app, 'list-scans'))[0].state).toBe('done');

  // What lies inside an archive is no backup.
  const check = { sources: [join(scratch, 'source')], backups: [folder], catalogs: [], versions: false };
  expect((await request(app, 'check-backup', check)).summary).toMatchObject({ missing: 2 });
  const ofArchive = { ...check, sources: [join(scratch, 'made.asar')] };
  expect((await request(app, 'check-backup', ofArchive)).summary).toMatchObject({ files: 1, missing: 0 });

  const options = { scanId: scan.id, action: 'delete', removeEmptyFolders: false };
  const { planId } = await request(app, 'plan-clean', options);
  const cleanup = await request(app, 'start-clean', { planId });
  expect(cleanup).toMatchObject({ files: 1, bytes: archive.length, refused: 0 });
  expect(paths.filter((path) => existsSync(path))).toHaveLength(1);
  await request(app, 'undo-clean', { cleanupId: cleanup.id });
  expect(paths.map((path) => readFileSync(path))).toEqual([archive, archive]);
}

test('an .asar is a plain file', async ({ app, folder, scratch }) => {
  await expectPlainFiles(app, folder, scratch);
});

test('an .asar is a plain file to an app that runs from one', async ({ folder, scratch, dataDir }) => {
  // Not app.asar, in which the offline Electron's build of SQLite would be refused.
  const packed = join(scratch, 'own.asar');
  await createPackage(OUT, packed);
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'), 'junction');
  const { executable, args, env } = await electronForTests();
  const electron = await _electron.launch({
    executablePath: executable,
    args: [...args.map((word) => (word === OUT ? packed : word)), '--data-dir', dataDir],
    env: { ...env, ...IN_ENGLISH },
  });
  try {
    const page = await electron.firstWindow();
    await page.waitForURL('twinsift://app/**');
    await expectPlainFiles({ page }, folder, scratch);
  } finally {
    await electron.close();
  }
});
