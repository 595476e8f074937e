import { parse } from 'csv-parse/sync';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { has } from '../support/needs.ts';
import { writeTree } from '../support/scratch.ts';

const [NAME, IN_HTML] = has('any name')
  ? ['<script>;=1+1', '&#60;script&#62;']
  : ['&script;=1+1', '&#38;script;'];
const FILES = { 'a/1': 'one', 'a/2': 'two!', [`${NAME}/x`]: 'one', [`${NAME}/y`]: 'two!', 'part/1': 'one' };
const COMMAND = '"$TWINSIFT_NODE" "$TWINSIFT_MAIN" folders . --format json';

test('pairs come in all five formats, and names stay text', async () => {
  const { cwd, run, json } = openCli();
  writeTree(cwd, FILES);
  const [a, b] = [join(cwd, 'a'), join(cwd, NAME)];
  expect(await json('folders', '.')).toMatchObject({
    version: 1,
    pairs: [
      { relation: 'identical', a, b, sharedFiles: 2, sharedBytes: 7, onlyInA: 0, onlyInB: 0 },
      { relation: 'contained', a: join(cwd, 'part'), b, sharedFiles: 1, onlyInA: 0, onlyInB: 1 },
    ],
  });
  const [text, csv, html, fdupes] = await Promise.all(
    ['text', 'csv', 'html', 'fdupes'].map((format) => run('folders', '.', '--format', format)),
  );
  expect(text.stdout).toContain('Pair 2: All of A is in B');
  expect(parse(csv.stdout, { bom: true, columns: true })[0]).toMatchObject({ a, b: b.replace(';', ";'") });
  expect(html.stdout).toContain(IN_HTML);
  expect(html.stdout).not.toMatch(/<script|https?:/);
  expect(fdupes.stdout).toBe(`${b}\n${a}\n\n`);
  expect(fdupes.stderr).toContain('leaves out 1 other pair');
});

test('a missing folder is a bad call', async () => {
  expect(await openCli().run('folders', 'absent')).toMatchObject({ status: 2, stdout: '' });
});

test('a file or folder that cannot be read makes the answer not known', async () => {
  const { cwd, shell } = openCli();
  writeTree(cwd, {
    'a/1': 'one',
    'a/2': 'two!',
    'a/shut/3': 'x',
    'b/1': 'one',
    'b/2': 'two!',
    'b/3': 'three',
  });
  for (const name of ['a/2', 'a/shut']) chmodSync(join(cwd, name), 0);
  // In a user namespace of its own, even root is refused.
  const { stdout } = await shell(`unshare --user ${COMMAND}`);
  chmodSync(join(cwd, 'a/shut'), 0o700);
  expect(JSON.parse(stdout).pairs).toMatchObject([{ relation: 'overlap', notKnown: true, unknownInA: 2 }]);
});

test('one folder seen through a bind mount is no pair', async () => {
  const { cwd, shell } = openCli();
  writeTree(cwd, { 'archive/a/1': 'one', 'archive/a/2': 'two!', 'archive/3': 'three', 'view/.DS_Store': '' });
  const mounted = `unshare --map-root-user --mount bash -c 'mount --bind archive/a view && exec "$@"' --`;
  const report = JSON.parse((await shell(`${mounted} ${COMMAND}`)).stdout);
  expect(report.skipped).toHaveLength(2);
  expect(report.pairs).toEqual([]);
});
