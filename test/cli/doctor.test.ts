import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { treeOf } from '../support/cleaning.ts';
import { openCli } from '../support/cli.ts';
import { writeTree } from '../support/scratch.ts';

test('doctor tries a scan and each action, leaves nothing and names no file', async () => {
  const cli = openCli();
  const folder = writeTree(join(cli.cwd, 'Private holiday'), { 'secret.jpg': 'one' });
  const before = treeOf(folder);
  const found = await cli.json('doctor', folder);
  expect(found).toMatchObject({
    version: 1,
    versions: { Node: process.versions.node, SQLite: expect.stringMatching(/^3\./) },
    decoders: { libvips: expect.stringMatching(/^8\./), libheif: expect.stringMatching(/^1\./) },
    scanProblem: null,
  });
  const working = found.actions.filter(({ problem }) => problem === null).map(({ action }) => action);
  expect(working).toEqual(expect.arrayContaining(['trash', 'quarantine', 'hardlink', 'delete']));
  expect(treeOf(folder)).toEqual(before);
  expect((await cli.json('report', '--list')).scans).toEqual([]);
  expect((await cli.json('history')).cleanups).toEqual([]);

  fs.writeFileSync(join(folder, '.twinsift-quarantine'), 'in the way');
  const { stdout, status } = await cli.run('doctor', folder);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Quarantine +does not work: /);
  expect(stdout).toMatch(/Delete +works/);
  expect(stdout).not.toMatch(/secret|Private/);
});

test.each(['missing', 'file.jpg'])('doctor refuses %s as a folder', async (name) => {
  const cli = openCli();
  writeTree(cli.cwd, { 'file.jpg': 'one' });
  expect((await cli.run('doctor', name)).status).toBe(2);
});
