import { once } from 'node:events';
import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { needs } from '../support/needs.ts';
import { scratch, writeTree } from '../support/scratch.ts';

const pair = () => openCli(writeTree(scratch(), { 'a.jpg': 'same', 'b.jpg': 'same' }));

/** Its report is several times what a pipe holds. */
function crowd() {
  const names = Array.from({ length: 2000 }, (_, at) => `${'n'.repeat(200)}${at}.jpg`);
  return openCli(writeTree(scratch(), Object.fromEntries(names.map((name) => [name, 'same']))));
}

/** Two sparse films that take far longer to compare than any test waits. */
function endless() {
  const cli = openCli(writeTree(scratch(), { 'a.mp4': '', 'b.mp4': '' }));
  for (const name of ['a.mp4', 'b.mp4']) truncateSync(join(cli.cwd, name), 500e9);
  return cli;
}

describe("with Linux's devices, pipes and signals", () => {
  beforeEach(() => needs('/proc'));

  test.each(['--output /dev/full', '> /dev/full'])('a full disk (%s) gives one line', async (output) => {
    const { status, stderr } = await pair().shell(`twinsift scan . ${output}`);
    expect(stderr).toMatch(/^twinsift: cannot write .+: the disk is full\n$/);
    expect(status).toBe(1);
  });

  test('a write that fails halfway leaves the older report and nothing else', async () => {
    const cli = crowd();
    const folder = writeTree(scratch(), { 'out.json': 'old' });
    await cli.run('scan', '.');
    const { status, stderr } = await cli.shell(`ulimit -f 200; twinsift report -o '${folder}/out.json'`);
    expect(stderr).toMatch(/^twinsift: cannot write .+ too large for this disk\n$/);
    expect(status).toBe(1);
    expect(readdirSync(folder)).toEqual(['out.json']);
    expect(readFileSync(join(folder, 'out.json'), 'utf8')).toBe('old');
  });

  test('a folder that takes no files is found out before the scan', async () => {
    const cli = pair();
    expect((await cli.run('scan', '.', '--output', '/proc/report.json')).status).toBe(2);
    expect(readdirSync(cli.dataDir)).toEqual([]);
  });

  test.each(['', '--output /dev/stdout'])('a closed pipe ends the command quietly %s', async (flags) => {
    const outcome = await crowd().shell(`twinsift scan . --format json ${flags} | head -1`);
    expect(outcome).toMatchObject({ status: 0, stdout: '{\n', stderr: '' });
  });

  test.each([
    'echo before > log; twinsift scan . -f fdupes -o /dev/stdout >> log; cat log',
    'echo before > log; twinsift scan . -f fdupes -o /dev/fd/3 3>> log; cat log',
    'echo before; mkfifo fifo; cat fifo & twinsift scan . -f fdupes -o fifo; wait; test -p fifo',
  ])('what is not a plain file is written through: %s', async (line) => {
    const { status, stdout } = await pair().shell(line);
    expect(stdout).toMatch(/^before\n\/.*\.jpg\n\/.*\.jpg\n\n$/);
    expect(status).toBe(0);
  });

  test('arguments need not be UTF-8', async () => {
    const cli = pair();
    const line = `d=$'caf\\xe9'; mkdir $d; mv *.jpg $d; twinsift scan $d -f json -o $d/$d && cat $d/$d`;
    const report = JSON.parse((await cli.shell(line)).stdout);
    expect(report.rootsBase64).toEqual([Buffer.from(join(cli.cwd, 'café'), 'latin1').toString('base64')]);
    expect(report.groups).toHaveLength(1);
  });

  test('the working folder need not be UTF-8', async () => {
    const line = `d=$'caf\\xe9'; mkdir -p $d/new; mv a.jpg $d; mv b.jpg $d/new; cd $d`;
    const { stdout } = await pair().shell(`${line}; twinsift scan . --keep prefer:new -o out && cat out`);
    expect(stdout).toMatch(/keep +\S+caf\\xe9\/new\/b\.jpg/);
  });

  test('a terminal shows a bar, and Ctrl-C ends the scan cleanly', async () => {
    const cli = endless();
    const { child, ended } = cli.startOnTerminal('scan . --output out.json');
    let shown = '';
    while (!/Comparing contents {2}[█░]{16} \d+%/.test(shown)) shown += (await once(child.stdout, 'data'))[0];
    child.stdin.write('\x03');
    const { status, stdout } = await ended;
    expect(stdout).toMatch(/twinsift: scan stopped; the hashes found so far are kept[^\n]*\n$/);
    expect(status).toBe(130);
    expect(readdirSync(cli.cwd)).toEqual(['a.mp4', 'b.mp4']);
    expect((await cli.run('report', '1', '--format', 'fdupes')).stderr).toContain('the scan was cancelled');
  });

  test('SIGINT ends a report that is waiting for its reader', async () => {
    const { child, ended } = crowd().start('scan', '.', '--format', 'json');
    await once(child.stdout, 'data');
    child.stdout.pause();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      status: 130,
      stderr: expect.stringMatching(/^twinsift: stopped.*\n$/),
    });
  });
});
