import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { reasonOf } from '../../../electron/engine/base/errors.ts';
import { openPool } from '../../../electron/engine/system/worker-pool.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

test.each([
  ['gone', 'not-found'],
  ['short', 'shorter-than-listed'],
])("a worker's error keeps its reason: %s", async (name, code) => {
  const root = writeTree(scratch(), { short: 'x' });
  const pool = openPool(createControl());
  onTestFinished(pool.close);
  const error = await pool.run('whole-hash', { path: join(root, name), size: 2 }).catch((thrown) => thrown);
  expect(codeOf(reasonOf(error))).toBe(code);
});
