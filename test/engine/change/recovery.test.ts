import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import { openCli } from '../../support/cli.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { failure, withHook } from '../../support/system-calls.ts';
import { worded } from '../../support/worded.ts';
import { PAIR, siteWith } from './site.ts';

/** Sends the process a signal when it is about to name its second copy. */
const SIGNAL_AT_SECOND_COPY = `
  const fs = require('node:fs'), { linkSync } = fs;
  let copies = 0;
  fs.linkSync = (from, to) => {
    if (String(from).endsWith('.tmp') && ++copies === 2) {
      fs.writeFileSync('pid', String(process.pid));
      process.kill(process.pid, process.env.SIGNAL);
    }
    linkSync(from, to);
  };`;

function copying(signal: string) {
  const files = { 'card/a': 'one', 'card/b': 'two', 'disk/x': 'x', 'hook.cjs': SIGNAL_AT_SECOND_COPY };
  const cli = openCli(writeTree(scratch(), files));
  const ended = cli.shell(
    `SIGNAL=${signal} NODE_OPTIONS='-r ./hook.cjs' twinsift missing card --in disk --no-versions --copy-to out`,
  );
  const copied = () => fs.readdirSync(join(cli.cwd, 'out/card')).sort();
  return { cli, ended, copied };
}

const HALF_DONE = [expect.stringMatching(/^\.twinsift-.*\.tmp$/), 'a'];

test('the next start removes the temporary file of a killed copy, and Undo leaves whole copies', async () => {
  const { cli, ended, copied } = copying('SIGKILL');
  await ended;
  expect(copied()).toEqual(HALF_DONE);
  const [history, unused] = await Promise.all([cli.run('history'), openCli().run('history')]);
  expect(history).toEqual(unused);
  expect(copied()).toEqual(['a']);
  expect(await cli.run('undo')).toEqual(await openCli().run('undo'));
  expect(fs.readFileSync(join(cli.cwd, 'out/card/a'), 'utf8')).toBe('one');
});

test('another start leaves the temporary file of a running copy', async () => {
  const { cli, ended, copied } = copying('SIGSTOP');
  const readPid = () => Number(fs.readFileSync(join(cli.cwd, 'pid'), 'utf8'));
  await expect.poll(readPid, { timeout: 60_000 }).toBeGreaterThan(0);
  try {
    expect((await cli.run('history')).status).toBe(0);
    expect(copied()).toEqual(HALF_DONE);
  } finally {
    process.kill(readPid(), 'SIGCONT');
  }
  await ended;
  expect(copied()).toEqual(['a', 'b']);
});

/** Every call fails once the copy has been renamed, as if the process had died there. */
function leaveHalfDone(site: ReturnType<typeof siteWith>) {
  const plan = site.plan(site.marks(PAIR), 'delete');
  let isDead = false;
  const die = (call: string) => {
    if (isDead) throw failure('EIO');
    isDead = call === 'rename';
  };
  expect(() => withHook(die, () => site.carryOut(plan))).toThrow();
  expect(Object.keys(site.files())).toEqual(['a.jpg']);
}

test.each(['before', 'after'])(
  'History shows a clean-up that died %s the engine started as recovered, by another thread',
  async (when) => {
    const site = siteWith();
    const before = site.tree();
    if (when === 'before') leaveHalfDone(site);
    const service = createService(site.dataDir, () => {});
    onTestFinished(service.close);
    if (when === 'after') leaveHalfDone(site);
    const calls: string[] = [];
    const listed = withHook(
      (call) => void calls.push(call),
      () => service['list-cleanups'](),
    );
    expect(calls.filter((call) => ['link', 'rename', 'unlink', 'commit'].includes(call))).toEqual([]);
    expect(await listed).toMatchObject([{ state: 'interrupted', refused: 1 }]);
    expect(site.tree()).toEqual(before);
    const { rows } = await service['list-entries']({ cleanupId: 1, offset: 0, limit: 1 });
    expect(worded(rows)).toMatchObject([{ reason: 'the clean-up was interrupted' }]);
  },
);

test('a file that could not be put back at once keeps its first reason', () => {
  const site = siteWith();
  const plan = site.plan(site.marks(PAIR), 'delete');
  let isAside = false;
  withHook(
    (call) => {
      if (isAside && (call === 'link' || call === 'rename')) throw failure('EIO');
      if (isAside && call === 'commit') fs.rmSync(site.at('a.jpg'), { force: true });
      isAside ||= call === 'rename';
    },
    () => {
      site.carryOut(plan);
      expect(site.reasons()).toMatch(
        /^the copy to keep changed [^;]*; the next start tries again to put it back from [^;]*error$/,
      );
    },
  );
  expect(site.reasons()).toBe('the copy to keep changed or went away at that moment');
  expect(site.files()).toEqual({ 'old/b.jpg': 'one' });
});
