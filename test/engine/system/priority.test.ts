import { once } from 'node:events';
import { getPriority } from 'node:os';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';

const MODULE = new URL('../../../electron/engine/system/priority.ts', import.meta.url);

test('a thread that gives way slows no other', async () => {
  const before = getPriority();
  const script = `import(${JSON.stringify(MODULE)}).then(({ giveWay }) => {
    giveWay();
    require('node:worker_threads').parentPort.postMessage(require('node:os').getPriority());
  })`;
  const [own] = await once(new Worker(script, { eval: true }), 'message');
  expect(own).toBe(process.platform === 'linux' ? Math.min(before + 5, 19) : before);
  expect(getPriority()).toBe(before);
});
