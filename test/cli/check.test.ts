import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cut } from '../support/checking.ts';
import { openCli } from '../support/cli.ts';
import { jpeg } from '../support/pictures.ts';
import { writeTree } from '../support/scratch.ts';

test('check reports damage, names a catalog, needs a yes to repair, and is undone like a clean-up', async () => {
  const { cwd, run, json } = openCli();
  const photo = await jpeg(1, 600, 400);
  writeTree(cwd, { 'lib/a.jpg': photo, 'old/b.jpg': photo });
  const [path, goodCopy] = [join(cwd, 'lib', 'a.jpg'), join(cwd, 'old', 'b.jpg')];
  expect([
    (await run('check', 'lib')).status,
    (await run('catalog', 'add', 'old', '--name', 'Archive')).status,
  ]).toEqual([0, 0]);
  writeFileSync(path, cut(photo));
  const [text, csv, html, unasked] = await Promise.all(
    [[], ['-f', 'csv'], ['-f', 'html'], ['--repair']].map((more) =>
      run('check', 'lib', '--no-stand-ins', ...more),
    ),
  );
  expect([text.status, unasked.status]).toEqual([1, 2]);
  for (const { stdout } of [text, csv, html]) expect(stdout).toMatch(/a\.jpg.*ends before.*Archive/s);

  const { status, stdout } = await run('check', 'lib', '--in', 'old', '--repair', '--yes', '-f', 'json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    { version: 1, damaged: [{ path, damage: 'cut-off', goodCopy, repaired: true }], skipped: [] },
  ]);
  expect((await json('undo')).files).toBe(1);
});
