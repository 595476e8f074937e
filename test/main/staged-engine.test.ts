import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { stageApp, stageModules } from '../../scripts/package/stage.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../shared/scan.ts';
import { picture } from '../support/pictures.ts';
import { scratch, writeTree } from '../support/scratch.ts';

/** The app is staged outside the checkout, so its engine can load only the modules that are shipped with it. */
async function startStagedEngine() {
  const [app, dataDir] = [scratch(), scratch()];
  stageApp(app);
  await stageModules(app, { platform: process.platform, arch: process.arch });
  const engine = fork(join(app, 'main/engine.cjs'), [dataDir], {
    execArgv: ['--require', join(ROOT, 'test/support/parent-port.cjs')],
    env: { ...process.env, NODE_PATH: '' },
    serialization: 'advanced',
  });
  const ended = once(engine, 'exit');
  onTestFinished(async () => void (engine.kill(), await ended));
  const messages = [];
  engine.on('message', (message) => messages.push(message));
  const received = (isIt) =>
    vi.waitUntil(() => (expect(engine.exitCode).toBeNull(), messages.find(isIt)), 100_000);
  let calls = 0;
  async function call(name, argument) {
    const id = ++calls;
    engine.send({ id, name, argument });
    const { outcome } = await received((message) => message.id === id);
    expect(outcome.error).toBeUndefined();
    return outcome.value;
  }
  return { call, event: async (name) => (await received((message) => message.name === name)).event };
}

test("the engine of this system's staged package hashes, decodes, cleans up and undoes", async () => {
  const photo = await picture(1, 480, 320).jpeg().toBuffer();
  const root = writeTree(scratch(), {
    'a.jpg': photo,
    'old/a copy.jpg': photo,
    'small.png': await picture(1, 480, 320).resize(300).png().toBuffer(),
    'coast.heic': readFileSync(join(ROOT, 'test/e2e/support/coast.heic')),
  });
  const copy = join(root, 'old/a copy.jpg');
  const { call, event } = await startStagedEngine();

  const { id: scanId } = await call('start-scan', {
    ...DEFAULT_SCAN_OPTIONS,
    roots: [root],
    match: 'similar',
  });
  expect(await event('scan-ended')).toMatchObject({ state: 'done' });
  const query = { scanId, match: null, kind: null, search: '', sort: 'saving' };
  const { rows } = await call('list-groups', { query, offset: 0, limit: 9 });
  expect(rows).toMatchObject([{ match: 'similar', isMixed: true, fileCount: 3, markedFiles: 1 }]);
  expect((await call('list-skips', { scanId, offset: 0, limit: 9 })).rows).toEqual([]);

  const plan = await call('plan-clean', { scanId, action: 'quarantine', removeEmptyFolders: false });
  const cleanup = await call('start-clean', { planId: plan.planId });
  expect([cleanup.files, existsSync(copy)]).toEqual([1, false]);
  expect(await call('undo-clean', { cleanupId: cleanup.id })).toMatchObject({ files: 1, refused: [] });
  expect(readFileSync(copy)).toEqual(photo);
});
