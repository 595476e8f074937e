import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createControl } from '../../../../electron/engine/base/control.ts';
import { allFiles, buildTable, pathOf } from '../../../../electron/engine/files/file-table.ts';
import { listFolders } from '../../../../electron/engine/files/list-folders.ts';
import { readByDrive } from '../../../../electron/engine/match/exact/schedule.ts';
import { DRIVE_KINDS } from '../../../../shared/scan.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, otherVolume, scratch, writeTree } from '../../../support/scratch.ts';

/** A folder of `count` files, and the batches in which they are read as that kind of drive. */
async function readAs(drive, count, read = async (_batch) => {}) {
  const root = writeTree(scratch(), Object.fromEntries(Array.from({ length: count }, (_, at) => [at, 'x'])));
  const rules = { allFiles: true, minSize: 0, maxSize: null, exclude: [], stopAt: new Map() };
  const table = buildTable([await listFolders({ tasks: [{ folder: root }], rules }, createControl())]);
  const [inodes, threads] = [[], new Set()];
  await readByDrive({ job: { pool: { threads: 2 } }, table, options: { drive } }, [allFiles(table)], {
    cost: () => 1,
    read(batch, readers) {
      for (const file of batch) inodes.push(statSync(pathOf(table, file), { bigint: true }).ino);
      for (const reader of readers) threads.add(reader);
      return read(batch);
    },
  });
  return { inodes, threads };
}

test('a spinning disk has one reader, which reads each file once, in inode order', async () => {
  const { inodes, threads } = await readAs('spinning', 600);
  expect(threads.size).toBe(1);
  expect(new Set(inodes).size).toBe(600);
  expect(inodes.map(Number)).toEqual(inodes.map(Number).sort((a, b) => a - b));
});

test('after a failure, the rest of the files are not read', async () => {
  let asked = 0;
  async function fail(batch) {
    asked += batch.length;
    throw new Error('gone');
  }
  await expect(readAs('share', 1500, fail)).rejects.toThrow('gone');
  expect(asked).toBeLessThan(1500);
});

test.each(DRIVE_KINDS)('copies on two real devices are found as %s', async (kind) => {
  const { root, scan } = openEngine();
  const memory = otherVolume();
  expect(statSync(memory).dev).not.toBe(statSync(root).dev);
  writeTree(root, { 'a.jpg': noise(1, 200_000), 'b.jpg': 'same', 'c.jpg': 'this' });
  writeTree(memory, { 'a.jpg': noise(1, 200_000), 'b.jpg': 'same', 'c.jpg': 'that' });
  const { groups } = await scan({ roots: [root, memory], drive: kind });
  expect(groups.map(({ files }) => files.map(({ path }) => path).sort())).toEqual(
    ['a.jpg', 'b.jpg'].map((name) => [join(memory, name), join(root, name)].sort()),
  );
});
