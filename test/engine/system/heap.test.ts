import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const source = (name) => JSON.stringify(new URL(`../../../electron/engine/${name}.ts`, import.meta.url));

test('the best compiler, spared during a job, is back when its pool closes', () => {
  const script = `(async () => {
    const { spareEffort } = await import(${source('system/heap')});
    const { openPool } = await import(${source('system/worker-pool')});
    const { createControl } = await import(${source('base/control')});
    const states = [%IsTurbofanEnabled()];
    const pool = openPool(createControl());
    spareEffort();
    states.push(%IsTurbofanEnabled());
    pool.close();
    console.log(JSON.stringify([...states, %IsTurbofanEnabled()]));
  })()`;
  const output = execFileSync(process.execPath, ['--allow-natives-syntax', '-e', script], {
    encoding: 'utf8',
  });
  expect(JSON.parse(output)).toEqual([true, false, true]);
});
