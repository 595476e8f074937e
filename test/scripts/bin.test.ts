import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { needs } from '../support/needs.ts';
import { scratch, writeTree } from '../support/scratch.ts';

/** How to start the command on a Node that claims Node 20's API, with this code in place of the built CLI. */
function onOldNode(cli, ...args) {
  const out = writeTree(scratch(), {
    'main/cli.cjs': cli,
    'old.cjs': "Object.defineProperty(process.versions, 'napi', { value: '9' });",
  });
  return [
    process.execPath,
    ['--require', join(out, 'old.cjs'), join(ROOT, 'bin/twinsift.cjs'), ...args],
    { env: { ...process.env, TWINSIFT_OUT: out }, input: 'typed' },
  ];
}

test('on an old Node it moves to a new one, with arguments, streams and exit status intact', () => {
  const cli = `
    console.log(JSON.stringify([process.versions.napi >= 10, ...process.argv.slice(2)]));
    console.error(require('node:fs').readFileSync(0, 'utf8'));
    process.exitCode = 2;`;
  const { status, stdout, stderr } = spawnSync(...onOldNode(cli, '-a b', ''));
  expect(JSON.parse(stdout)).toEqual([true, '-a b', '']);
  expect(String(stderr)).toBe('typed\n');
  expect(status).toBe(2);
});

test.each([
  ['handles', "process.on('SIGINT', () => process.exit(130));", [130, null]],
  ['dies of', '', [null, 'SIGINT']],
])('the caller sees the same ending when the new Node %s a signal', async (_how, handler, ending) => {
  needs('signals');
  const child = spawn(...onOldNode(`${handler} console.log('ready'); setTimeout(() => {}, 60_000);`));
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual(ending);
});
