import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { dated } from '../support/gathering.ts';
import { writeTree } from '../support/scratch.ts';

test('gather previews, needs a yes, reports each file, and is undone like a clean-up', async () => {
  const { cwd, run, json } = openCli();
  writeTree(cwd, { 'card/a.jpg': await dated(1, '2019:07:04 10:30:00'), 'old/x.rar': 'Rar!' });
  const target = join(cwd, 'lib', '2019', '07', 'a.jpg');
  const call = ['gather', 'card', '--into', 'lib'];
  const [unasked, unknown, preview] = await Promise.all([
    run(...call),
    run(...call, '-y', '--layout', '{yr}/{name}'),
    run(...call, '-n'),
  ]);
  expect([unasked.status, unknown.status, preview.status, existsSync(join(cwd, 'lib'))]).toEqual([
    2,
    2,
    0,
    false,
  ]);
  expect(preview.stdout).toMatch(
    /a\.jpg .*2019-07-04 10:30:00, from the file.*is free.*once it has been gathered/s,
  );

  const { status, stdout } = await run(...call, 'old', '--yes', '--format', 'json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    {
      ...{ version: 1, dryRun: false, cleanup: { id: 1, action: 'gather', files: 1 } },
      sources: [
        { safeToDelete: true, left: 0 },
        { safeToDelete: false, left: 1 },
      ],
      files: [
        { outcome: 'copied', target, reasonCode: 'gather.new' },
        { outcome: 'failed', target: null },
      ],
    },
  ]);
  expect([(await json('undo')).files, existsSync(target)]).toEqual([1, false]);
});
