import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openCli } from '../support/cli.ts';
import { has, needs } from '../support/needs.ts';
import { writeTree } from '../support/scratch.ts';
import { TO_TRASH, TRASH } from '../support/trash-words.ts';

const FILES = { 'p/a.jpg': 'same', 'p/old/b.jpg': 'same', 'p/old/c.jpg': 'same' };

/** A hand-written report with the contract's fields alone. Its first file is kept. */
function withReport(tree: Record<string, string> = FILES) {
  const cli = openCli();
  writeTree(cli.cwd, tree);
  const files = Object.keys(tree).map((name, at) => {
    const path = join(cli.cwd, name);
    return { path, size: 4, modified: statSync(path).mtime, keep: at === 0, protected: false, reason: '' };
  });
  const report = { version: 1, roots: [join(cli.cwd, 'p')], groups: [{ match: 'identical', files }] };
  writeFileSync(join(cli.cwd, 'r.json'), JSON.stringify(report));
  return { ...cli, present: () => Object.keys(tree).filter((name) => existsSync(join(cli.cwd, name))) };
}

test('a dry run shows the plan and changes nothing, and off a terminal so does a call without --yes', async () => {
  const cli = withReport();
  const { child, ended } = cli.start('clean', '-', '--dry-run');
  child.stdin.end(readFileSync(join(cli.cwd, 'r.json')));
  const dry = await ended;
  expect(dry.status).toBe(0);
  // Only where Twinsift knows of clones can it tell that the space will come back.
  expect(dry.stdout).toContain(
    `Move 2 files ${TO_TRASH} (8 B). ${has('reflinks') ? '' : 'Up to '}8 B comes back once you empty the ${TRASH}.`,
  );
  expect(await cli.run('clean', 'r.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--yes'),
  });
  expect(cli.present()).toHaveLength(3);
  expect([...readdirSync(cli.dataDir), ...readdirSync(cli.home)]).toEqual([]);
});

test('files go to the trash, and come back one by one or all together', async () => {
  const cli = withReport();
  const { cleanup } = await cli.json('clean', 'r.json', '--yes', '--remove-empty-folders');
  expect(cleanup).toMatchObject({ id: 1, files: 2, removedFolders: 1 });
  if (has('FreeDesktop trash')) expect(readdirSync(join(cli.home, 'data/Trash/files'))).toHaveLength(2);
  expect(cli.present()).toEqual(['p/a.jpg']);
  expect(await cli.json('undo', '--file', 'p/old/c.jpg')).toMatchObject({ files: 1, cleanups: [1] });
  expect(cli.present()).toEqual(['p/a.jpg', 'p/old/c.jpg']);
  expect((await cli.json('history', '1')).entries).toMatchObject([{ state: 'done' }, { state: 'undone' }]);
  expect((await cli.run('undo')).stdout).toContain('Brought back 1 file');
  expect(cli.present()).toHaveLength(3);
  expect(await cli.run('undo')).toMatchObject({ status: 2, stderr: 'twinsift: there is nothing to undo\n' });
});

test('what is refused, in the plan or at the last moment, is listed and ends with status 1', async () => {
  const cli = withReport({ ...FILES, 'p/old/c.jpg': 'diff', 'p/safe/d.jpg': 'same' });
  const { status, stdout } = await cli.run(
    'clean',
    'r.json',
    '-y',
    '--action',
    'delete',
    '--protect',
    'p/safe',
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/c\.jpg {2}\(it differs/);
  expect(stdout).toContain('d.jpg  (it is protected)');
  expect(cli.present()).toEqual(['p/a.jpg', 'p/old/c.jpg', 'p/safe/d.jpg']);
  writeFileSync(join(cli.cwd, 'p/old/b.jpg'), 'a new file');
  expect((await cli.run('undo')).status).toBe(1);
  expect(readFileSync(join(cli.cwd, 'p/old/b.jpg'), 'utf8')).toBe('a new file');
});

test("a CSV takes its scan's folders, and emptying the quarantine is a step of its own", async () => {
  const cli = withReport({ 'p/in/a.jpg': 'same', 'p/in/b.jpg': 'same', 'p/in/safe/c.jpg': 'same' });
  await cli.run('scan', 'p', '--protect', 'p/in/safe');
  const rows = ['a.jpg;WAHR', 'b.jpg;FALSCH', 'safe/c.jpg;FALSCH'].map((row) => `1;${cli.cwd}/p/in/${row}\n`);
  writeFileSync(join(cli.cwd, 'r.csv'), `group;path;keep\n${rows.join('')}`);
  expect((await cli.run('clean', 'r.csv', '-y', '--action', 'quarantine')).stdout).toContain(
    'it is protected',
  );
  expect((await cli.run('quarantine', 'empty')).status).toBe(2);
  expect(readdirSync(join(cli.cwd, 'p'))).toEqual(['.twinsift-quarantine', 'in']);
  expect(await cli.json('quarantine', 'empty', '--yes')).toMatchObject({ files: 1, freedBytes: 4 });
  expect(readdirSync(join(cli.cwd, 'p'))).toEqual(['in']);
});

test('one unclear row stops the whole report, and so does a mistyped folder to protect', async () => {
  const cli = withReport();
  const rows = ['a.jpg,1', 'old/b.jpg,0', 'old/c.jpg,perhaps'].map((row) => `1,${cli.cwd}/p/${row}\n`);
  writeFileSync(join(cli.cwd, 'r.csv'), `group,path,keep\n${rows.join('')}`);
  expect(await cli.run('clean', 'r.csv', '--yes')).toMatchObject({
    status: 2,
    stderr: 'twinsift: cannot use r.csv: line 4: keep is "perhaps"; write true or false\n',
  });
  expect((await cli.run('clean', 'r.json', '--yes', '--protect', 'p/odl')).status).toBe(2);
  expect(cli.present()).toHaveLength(3);
});

test.each([
  ['y', 0, 1],
  ['', 1, 3],
])('on a terminal it shows the plan and asks; %j ends with %i', async (answer, status, left) => {
  needs('Linux tools');
  const cli = withReport();
  const { child, ended } = cli.startOnTerminal('clean r.json');
  for (let shown = ''; !shown.includes('[y/N]');) shown += String(await once(child.stdout, 'data'));
  child.stdin.write(`${answer}\n`);
  expect(await ended).toMatchObject({ status, stdout: expect.stringContaining('once you empty the Trash') });
  expect(cli.present()).toHaveLength(left);
});

/** Enough that one batch is done, and the clean-up still running, when the signal comes. Each file takes far longer on Windows. */
const MANY = process.platform === 'win32' ? 420 : 3000;

async function signalledMidway(signal: NodeJS.Signals) {
  const cli = withReport(
    Object.fromEntries(Array.from({ length: MANY }, (_, at) => [`p/${at}.jpg`, 'same'])),
  );
  const { child, ended } = cli.start('clean', 'r.json', '--yes', '--action', 'quarantine');
  await vi.waitUntil(() => !existsSync(join(cli.cwd, `p/${(MANY * 2) / 3}.jpg`)), {
    interval: 1,
    timeout: 30_000,
  });
  child.kill(signal);
  return { cli, ...(await ended) };
}

test('Ctrl-C stops between files, with a true summary', async () => {
  needs('signals');
  const { cli, status, stdout } = await signalledMidway('SIGINT');
  expect(status).toBe(130);
  expect(stdout).toContain('It was stopped before the end.');
  expect(stdout.replaceAll(',', '')).toContain(`Moved ${MANY - cli.present().length} file`);
});

test('any command settles a killed clean-up, which can then be undone', async () => {
  const { cli } = await signalledMidway('SIGKILL');
  await cli.run('report', '--list');
  const { openJournal } = await import('../../electron/engine/store/journal/journal.ts');
  const journal = openJournal(cli.dataDir, () => {});
  expect(journal.sql('SELECT state FROM cleanups').pluck().all()).toEqual(['interrupted']);
  journal.close();
  expect((await cli.run('undo')).status).toBe(0);
  expect(cli.present()).toHaveLength(MANY);
});
