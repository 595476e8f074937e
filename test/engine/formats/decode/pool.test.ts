import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openProcessPool } from '../../../../electron/engine/system/process-pool.ts';
import { needs } from '../../../support/needs.ts';
import { scratch } from '../../../support/scratch.ts';

const WORKER = join(import.meta.dirname, 'unruly-worker.ts');
const POOL = new URL('../../../../electron/engine/system/process-pool.ts', import.meta.url);

function open(options) {
  const pool = openProcessPool(WORKER, { size: 1, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

const program = (isolation, code) => [
  '--input-type=module',
  '-e',
  `import { openProcessPool } from '${POOL}'; const pool = openProcessPool(${JSON.stringify(WORKER)}, { isolation: '${isolation}' }); ${code}`,
];

describe.each(['process', 'thread'])('a pool of one %s', (isolation) => {
  test('a crash costs one job', async () => {
    const pool = open({ isolation });
    const [crash, next] = [pool.run('crash'), pool.run('pid')];
    await expect(crash).rejects.toThrow('the decoder crashed on this file');
    expect(await next).toBeGreaterThan(0);
  });

  test('a hang costs one job', async () => {
    const pool = open({ isolation });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const marker = join(scratch(), 'hanging');
    const [hang, next] = [pool.run('hang', marker).catch((error) => error.message), pool.run('pid')];
    await vi.waitFor(() => readFileSync(marker), { timeout: 30_000 });
    vi.advanceTimersByTime(60_000);
    expect(await hang).toBe('decoding took too long');
    expect(await next).toBeGreaterThan(0);
  });

  test('closing refuses running, waiting and later jobs', async () => {
    const pool = open({ isolation });
    const jobs = [pool.run('hang'), pool.run('pid')].map((job) => job.catch((error) => error.message));
    await pool.close();
    expect(await Promise.all(jobs)).toEqual(Array(2).fill('the decoder was closed'));
    await expect(pool.run('pid')).rejects.toThrow('closed');
  });

  test('sharp is WebAssembly only in a thread, and an idle pool lets the program end', () => {
    const code = `console.log(String(await pool.run('isWebAssembly')))`;
    const output = execFileSync(process.execPath, program(isolation, code), { encoding: 'utf8' });
    expect(output.trim()).toBe(String(isolation === 'thread'));
  });
});

test.each(['SIGKILL', 'SIGINT'])('a stuck decoder ends quietly when its parent gets %s', async (signal) => {
  needs('signals');
  const marker = join(scratch(), 'hanging');
  const parent = spawn(
    process.execPath,
    program('process', `await pool.run('hang', ${JSON.stringify(marker)})`),
    { detached: true },
  );
  let output = '';
  parent.stderr.on('data', (text) => (output += text));
  const pid = await vi.waitFor(() => readFileSync(marker, 'utf8').match(/\d+/)[0], { timeout: 30_000 });
  // A terminal sends Ctrl-C to the whole group.
  process.kill(signal === 'SIGINT' ? -parent.pid : parent.pid, signal);
  const state = () => spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim();
  await expect.poll(state, { timeout: 30_000 }).toMatch(/^(Z|$)/);
  expect(output).toBe('');
});
