import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { needs } from '../support/needs.ts';
import { picture } from '../support/pictures.ts';
import { scratch, writeTree } from '../support/scratch.ts';

const MINUTES = 60_000;
const NOT_SOURCE = ['node_modules', 'out', 'dist', '.git', 'test', 'docs'];

/** As in a user's shell: without the checkout's programs, and without what npm tells its scripts. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|TWINSIFT_|NODE_COMPILE)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
};

async function run(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env })).stdout.trim();
}

async function oldestNode(folder) {
  if ((await run(folder, 'node', '--version')).startsWith('v20.'))
    return run(folder, 'node', '-p', 'process.execPath');
  await run(folder, 'npm', 'install', '--prefix', folder, 'node@20');
  return join(folder, 'node_modules/node/bin/node');
}

async function expectToScan(command) {
  const photo = await picture(1, 480, 320).jpeg().toBuffer();
  const small = await picture(1, 480, 320).resize(300).png().toBuffer();
  const heic = fs.readFileSync(join(ROOT, 'test/e2e/support/coast.heic'));
  for (const node of [await oldestNode(scratch()), process.execPath]) {
    const home = writeTree(scratch(), {
      'p/a.jpg': photo,
      'p/b.jpg': photo,
      'p/c.png': small,
      'p/d.heic': heic,
    });
    const { stdout } = await promisify(execFile)(
      command,
      ['scan', 'p', '--match', 'similar', '--format', 'json', '--data-dir', 'data'],
      { cwd: home, env: { ...env, PATH: dirname(node) } },
    );
    const { groups, skipped } = JSON.parse(stdout);
    expect(groups.map(({ match, files }) => [match, files.length])).toEqual([
      ['identical', 2],
      ['similar', 2],
    ]);
    expect(skipped).toEqual([]);
  }
}

test(
  'the command installs from a tarball and from a git URL, and scans on Node 20 and later',
  { timeout: 10 * MINUTES },
  async () => {
    needs('developer tools', 'shell', 'time');
    const [source, fromGit, fromTarball] = [scratch(), scratch(), scratch()];
    for (const name of fs.readdirSync(ROOT).filter((name) => !NOT_SOURCE.includes(name)))
      fs.cpSync(join(ROOT, name), join(source, name), { recursive: true });
    const git = (...args) =>
      run(source, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args);
    await git('init');
    await git('add', '.');
    await git('commit', '--no-gpg-sign', '--no-verify', '-m', 'Source');

    await run(fromGit, 'npm', 'install', '--global', '--prefix', fromGit, `git+${pathToFileURL(source)}`);
    await expectToScan(join(fromGit, 'bin/twinsift'));

    const tarball = await run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', fromTarball);
    await run(fromTarball, 'npm', 'install', '--global', '--prefix', fromTarball, `./${tarball}`);
    await expectToScan(join(fromTarball, 'bin/twinsift'));
  },
);
