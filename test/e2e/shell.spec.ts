import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_SCAN_OPTIONS } from '../../shared/scan.ts';
import { worded } from '../support/worded.ts';
import { expect, test } from './support/app.ts';
import { firstGroupFiles, request } from './support/requests.ts';
import { button, notices } from './support/screens.ts';

function writeCopies(folder, names, content = 'the same bytes') {
  const paths = names.map((name) => join(folder, name));
  for (const path of paths) writeFileSync(path, content);
  return paths;
}

const pathsOf = (files) => files.map(({ path }) => path).sort();

test('a folder named at launch is scanned, once', async ({ launch, folder, dataDir }) => {
  const paths = writeCopies(folder, ['a.jpg', 'b.jpg']);
  const app = await launch({ args: [folder] });
  expect(pathsOf(await firstGroupFiles(app))).toEqual(paths);
  expect(await request(app, 'take-launch-folders')).toEqual([]);
  expect(await request(app, 'list-scans')).toHaveLength(1);
  expect(await app.electron.evaluate(({ app }) => app.getPath('userData'))).toBe(join(dataDir, 'window'));
});

test('when the engine dies, its requests fail, the page is told, and another answers', async ({ app }) => {
  test.skip(process.platform === 'win32', 'Windows has no signal that holds a process still.');
  await request(app, 'list-scans');
  process.kill(await app.enginePid(), 'SIGSTOP');
  const outcome = await app.page.evaluateHandle(() => ({
    told: new Promise((resolve) => window.twinsift.on('engine-restarted', () => resolve(true))),
    pending: window.twinsift.request('list-scans').catch((error) => error.message),
  }));
  await request(app, 'take-launch-folders'); // Answered in order, so the other request is now waiting.
  await app.killEngine();

  expect(worded(await outcome.evaluate(({ told, pending }) => Promise.all([told, pending])))).toEqual([
    true,
    'The engine stopped unexpectedly. Try again.',
  ]);
  expect(await request(app, 'list-scans')).toEqual([]);
});

test('an engine that keeps dying is not started over and over', async ({ app }) => {
  const listScans = () => request(app, 'list-scans').catch(String);
  await expect(async () => {
    if (Array.isArray(await listScans())) await app.killEngine();
    expect(String(await listScans())).toContain('The engine keeps stopping');
  }).toPass({ intervals: [50] });
  expect(await app.enginePid()).toBeUndefined();
});

test('media opens in its program, and a file that is gone says so', async ({ launch, folder }) => {
  writeCopies(folder, ['a.jpg', 'b.jpg']);
  const app = await launch({ args: [folder] });
  const [first, second] = await firstGroupFiles(app);
  await request(app, 'open-file', { fileId: first.id });
  await request(app, 'show-in-folder', { fileId: second.id });
  rmSync(first.path);
  await expect(request(app, 'open-file', { fileId: first.id })).rejects.toThrow('no such file');
  expect(await app.shellCalls()).toEqual([
    { call: 'openPath', path: first.path },
    { call: 'showItemInFolder', path: second.path },
  ]);
});

for (const [what, names, content] of [
  ['by name', ['a.exe', 'a.desktop', 'a.sh', 'a.jpg.bat', 'a'], 'the same bytes'],
  ['by content', ['a.jpg', 'b.mp4'], '#!/bin/sh\ntrue\n'],
]) {
  test(`files that are programs ${what} are shown in their folder, not opened`, async ({ app, folder }) => {
    writeCopies(folder, names, content);
    await request(app, 'start-scan', { ...DEFAULT_SCAN_OPTIONS, roots: [folder], allFiles: true });
    const files = await firstGroupFiles(app);
    expect(files).toHaveLength(names.length);
    for (const { id } of files) await request(app, 'open-file', { fileId: id });
    expect(await app.shellCalls()).toEqual(files.map(({ path }) => ({ call: 'showItemInFolder', path })));
  });
}

test('a name that is not UTF-8 is explained, and its folder can be shown', async ({ launch, folder }) => {
  test.skip(process.platform !== 'linux', 'Only Linux allows such names.');
  for (const name of ['\xe9.jpg', '\xe8.jpg']) {
    writeFileSync(Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')]), 'the same bytes');
  }
  const app = await launch({ args: [folder] });
  const [{ id: fileId }] = await firstGroupFiles(app);
  await expect(request(app, 'open-file', { fileId })).rejects.toThrow('not valid text');
  await request(app, 'show-in-folder', { fileId });
  expect(await app.shellCalls()).toEqual([{ call: 'openPath', path: folder }]);
});

test('a report goes where the dialog says, and nowhere when it is cancelled', async ({
  launch,
  folder,
  scratch,
}) => {
  writeCopies(folder, ['a.jpg', 'b.jpg']);
  const app = await launch({ args: [folder] });
  await firstGroupFiles(app);
  const [{ id: scanId }] = await request(app, 'list-scans');
  expect(await request(app, 'export-report', { scanId, format: 'json' })).toBeNull();

  const report = join(scratch, 'report.json');
  await app.answerSaveDialog(report);
  expect(await request(app, 'export-report', { scanId, format: 'json' })).toBe(report);
  expect(existsSync(report)).toBe(true);
  await request(app, 'show-last-export');
  expect(await app.shellCalls()).toEqual([{ call: 'showItemInFolder', path: report }]);
});

test('a folder named at launch that is not there is told, and is not left on the list', async ({
  launch,
  folder,
}) => {
  const { page } = await launch({ args: [join(folder, 'gone')] });
  await expect(notices(page)).toContainText('gone');
  await expect(button(page, 'Find duplicates')).toHaveCount(0);
});
