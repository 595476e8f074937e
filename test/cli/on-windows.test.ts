/** What only Windows asks of the command. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { isAlive, killTree } from '../../electron/engine/system/processes.ts';
import { searchGroups } from '../../electron/engine/store/scans/queries.ts';
import { library } from '../engine/review/scanned-tree.ts';
import { openSite } from '../support/cleaning.ts';
import { openCli } from '../support/cli.ts';
import { scratch, writeTree } from '../support/scratch.ts';
import { withHook } from '../support/system-calls.ts';

beforeEach(({ skip }) =>
  skip(process.platform !== 'win32', 'it is about Windows: see `npm run test:windows`'),
);

async function scanned() {
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'one', 'Photos/2019/Copy.jpg': 'one' });
  await cli.run('scan', '.', '-o', 'report.json');
  return { cli, copy: join(cli.cwd, 'Photos', '2019', 'Copy.jpg') };
}

test("a file in the Recycle Bin has Windows' own name and record, and Undo takes its path in any case", async () => {
  const { cli, copy } = await scanned();
  const { stdout } = await cli.run('clean', 'report.json', '--yes');
  expect(stdout).toContain('Moved 1 file to the Recycle Bin');
  expect(stdout).not.toMatch(/trash/i);
  const [{ stored }] = (await cli.json('history', '1')).entries;
  expect(basename(stored)).toMatch(/^\$R[A-Z\d]{6}\.jpg$/);
  const record = join(dirname(stored), basename(stored).replace('$R', '$I'));
  expect(fs.readFileSync(record).subarray(28).toString('utf16le')).toBe(`${copy}\0`);
  expect((await cli.run('undo', '--file', copy.toUpperCase())).status).toBe(0);
  expect([copy, stored, record].map((path) => fs.existsSync(path))).toEqual([true, false, false]);
});

/** Policies hold for all programs at once, so the site is told them in place of the registry. */
test.each([
  ['NoRecycleFiles    REG_DWORD    0x1', 'switched off'],
  ['RecycleBinSize    REG_DWORD    0x0', 'no room'],
])('the plan puts nothing into a bin that Windows would purge: %s', (value, words) => {
  const site = openSite(scratch(), { 'a.jpg': 'one', 'b.jpg': 'one' });
  const programs = process.getBuiltinModule('node:child_process');
  const { spawnSync } = programs;
  onTestFinished(() => void (programs.spawnSync = spawnSync));
  programs.spawnSync = (path, ...rest) =>
    path.endsWith('reg.exe') ? { status: 0, stdout: `Key\r\n    ${value}\r\n` } : spawnSync(path, ...rest);
  const plan = site.plan(site.marks([['a.jpg', 'b.jpg']]), 'trash');
  expect(plan.summary).toMatchObject({ files: 0, withoutTrash: 1 });
  expect(plan.refused[0].reason).toContain(words);
});

test.each([0o666, 0o444])('a keeper of mode %o is flushed through a handle that may write', (mode) => {
  const site = openSite(scratch(), { 'a.jpg': 'one', 'b.jpg': 'one' });
  fs.chmodSync(site.at('a.jpg'), mode);
  const calls: string[] = [];
  const cleanup = withHook(
    (call, [path, flags]) => void calls.push(call === 'open' ? `${basename(path)} ${flags}` : call),
    () => site.clean([['a.jpg', 'b.jpg']], 'delete'),
  );
  expect(cleanup).toMatchObject({ files: 1, refused: 0 });
  expect(calls.indexOf('a.jpg r+')).toBeGreaterThan(0);
  expect(calls.slice(calls.indexOf('a.jpg r+'), calls.indexOf('rename'))).toContain('fsync');
  expect(fs.statSync(site.at('a.jpg')).mode & 0o777).toBe(mode);
});

test.each([0o666, 0o444])('a hard link to a read-only keeper, in place of mode %o, is undone', (mode) => {
  const site = openSite(scratch(), { 'a.jpg': 'one', 'b.jpg': 'one' });
  fs.chmodSync(site.at('a.jpg'), 0o444);
  fs.chmodSync(site.at('b.jpg'), mode);
  const before = site.tree();
  expect(site.clean([['a.jpg', 'b.jpg']], 'hardlink')).toMatchObject({ files: 1, refused: 0 });
  expect(site.undo()).toMatchObject({ files: 1, refused: [] });
  expect(site.tree()).toEqual(before);
});

test('a home folder, wildcards and an escaped quote are understood', async () => {
  const { cli } = await scanned();
  writeTree(cli.home, { 'Pictures/a.jpg': 'one' });
  const files = async (...paths: string[]) => (await cli.json('scan', ...paths)).summary.files;
  expect(await files('~\\Pictures')).toBe(1);
  expect(await files(join(cli.cwd, '*.JPG'), 'Photos\\*\\c*.jpg')).toBe(2);
  expect(await files(`${cli.cwd}\\Photos"`)).toBe(1);
});

test('a path is excluded with or without its drive, in any case', async () => {
  const { cli, copy } = await scanned();
  for (const glob of [dirname(copy).toLowerCase(), dirname(copy).slice(parse(copy).root.length - 1)])
    expect((await cli.json('scan', '.', '--exclude', glob)).summary.files).toBe(1);
});

test('a search takes either slash', async () => {
  const lib = library({ 'a.jpg': 'one', '2019/raw/a.jpg': 'one' });
  await lib.scan();
  const [{ id }] = lib.engine.read(lib.scanId()).groups;
  const finds = (search: string) => searchGroups(lib.engine.library, { scanId: lib.scanId(), search })(id);
  expect(['2019/raw', '2019\\raw', '2020/raw'].map(finds)).toEqual([true, true, false]);
});

test('ending a shim ends the program that it started', async () => {
  const worker = 'console.log(process.pid); setInterval(() => console.log(), 50)';
  const start = `require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(worker)}], { stdio: 'inherit', detached: true })`;
  const shim = spawn(process.execPath, ['-e', start], { stdio: ['ignore', 'pipe', 'ignore'] });
  const pid = Number.parseInt(String(await once(shim.stdout, 'data')));
  killTree(shim);
  await once(shim, 'close');
  await expect.poll(() => isAlive(pid), { timeout: 20_000 }).toBe(false);
});
