/** Tests of what the other window tests rely on. */
import { expect, test } from './support/app.ts';

test('code for the main process waits for the task at hand, and its answer outlives a collection', async ({
  app,
}) => {
  await app.electron.evaluate(() => {
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
    const collect = process.getBuiltinModule('node:vm').runInNewContext('gc');
    setTimeout(() => {
      globalThis.busy = true;
      for (const end = Date.now() + 1000; Date.now() < end;) collect();
      globalThis.busy = false;
    }, 50);
  });
  await expect.poll(() => app.electron.evaluate(() => globalThis.busy), { intervals: [100] }).toBeDefined();
  expect(await app.electron.evaluate(() => globalThis.busy)).toBe(false);
});
