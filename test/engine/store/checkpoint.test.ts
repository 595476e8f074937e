import { existsSync, rmSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkpoint } from '../../../electron/engine/store/checkpoint.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

test.each([
  [3e6, true],
  [1e5, false],
])('after a scan, a log of %d bytes is copied by a worker: %s', async (bytes, isCopied) => {
  const { library, scan } = openEngine(writeTree(scratch(), { 'a.jpg': 'one', 'b.jpg': 'one' }));
  library.sql("INSERT INTO skips VALUES (0, zeroblob(?), 'large')").run(BigInt(bytes));
  expect((await scan()).names).toEqual([['a.jpg', 'b.jpg']]);
  await library.checkpoint;
  expect(statSync(library.db.name).size > bytes).toBe(isCopied);
});

test('a checkpoint makes no database where one has been set aside', () => {
  const { library } = openEngine();
  library.close();
  rmSync(library.db.name);
  expect(() => checkpoint(library.db.name)).toThrow('unable to open');
  expect(existsSync(library.db.name)).toBe(false);
});
