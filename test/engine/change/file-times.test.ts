import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSite } from '../../support/cleaning.ts';
import { openCli } from '../../support/cli.ts';
import { needs } from '../../support/needs.ts';
import { scratch } from '../../support/scratch.ts';

const NAMES = ['a.jpg', 'b.jpg', 'c.jpg', 'd.jpg'];

test.each([
  { programs: ['perl', 'touch'], started: ['perl'] },
  { programs: ['touch'], started: ['touch', 'touch', 'touch'] },
])('with $programs, Undo restores nanoseconds by starting $started', async ({ programs, started }) => {
  needs('nanoseconds');
  const cli = openCli();
  const site = openSite(cli.cwd, Object.fromEntries(NAMES.map((name) => [name, 'one'])));
  NAMES.forEach((name, at) => execFileSync('touch', ['-d', `@1500000000.12345678${at + 1}`, site.at(name)]));
  const before = site.tree();
  site.clean([NAMES], 'delete');

  const bin = scratch();
  for (const name of programs) {
    const real = execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim();
    const script = `#!/bin/sh\necho ${name} >> ${bin}/log\nexec ${real} "$@"\n`;
    fs.writeFileSync(join(bin, name), script, { mode: 0o755 });
  }
  expect(await cli.shell(`PATH=${bin} twinsift undo --data-dir data`)).toMatchObject({ status: 0 });
  expect(site.tree()).toEqual(before);
  expect(fs.readFileSync(join(bin, 'log'), 'utf8').trim().split('\n')).toEqual(started);
});
