import { chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../support/cli.ts';
import { has } from '../support/needs.ts';
import { noise, writeTree } from '../support/scratch.ts';

test(
  '`missing` succeeds only when all was examined and nothing is missing',
  { timeout: 60_000 },
  async () => {
    const { cwd, run, json } = openCli();
    writeTree(cwd, { 'card/a.txt': 'one', 'card/b': 'two', 'disk/b': 'two' });
    const first = await run('missing', 'card', '--in', 'disk', '--copy-to', 'disk', '--format', 'json');
    expect(first).toMatchObject({ status: 1, stderr: expect.stringMatching(/copied and verified 1 file/) });
    expect(JSON.parse(first.stdout).missing).toEqual([
      { path: join(cwd, 'card/a.txt'), size: 3, copiedTo: join(cwd, 'disk/card/a.txt') },
    ]);
    expect(await json('missing', 'card', '--in', 'disk')).toMatchObject({
      version: 1,
      summary: { backedUp: 2 },
      missing: [],
      skipped: [],
    });
    if (!has('symlinks')) return;
    symlinkSync('a.txt', join(cwd, 'card/link'));
    expect(await run('missing', 'card', '--in', 'disk', '--format', 'fdupes')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/could not be examined/),
    });
  },
);

const TWINSIFT = '"$TWINSIFT_NODE" "$TWINSIFT_MAIN"';
const mounted = (mounts: string) =>
  `unshare --map-root-user --mount bash -c '${mounts} && exec "$@"' -- ${TWINSIFT}`;

test('a bind mount of the source is no backup, and no place for copies', { timeout: 60_000 }, async () => {
  const { cwd, shell } = openCli();
  writeTree(cwd, { 'card/a': 'one', 'disk/view/.DS_Store': '' });
  const missing = `${mounted('mount --bind card disk/view')} missing card --in disk`;
  expect(await shell(`${missing} --format fdupes`)).toMatchObject({ status: 1, stdout: `${cwd}/card/a\n` });
  expect(await shell(`${missing} --copy-to disk/view/new`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/inside the source/),
  });
});

test('what cannot be read is neither backed up nor a backup', async () => {
  const { cwd, shell } = openCli();
  writeTree(cwd, {
    'card/a': 'one',
    'card/b': 'four',
    'card/shut/c': 'one',
    'disk/a': 'one',
    'disk/b': 'four',
  });
  for (const name of ['card/a', 'card/shut', 'disk/b']) chmodSync(join(cwd, name), 0);
  // In a user namespace of its own, even root is refused.
  const { status, stdout } = await shell(`unshare --user ${TWINSIFT} missing card --in disk --format json`);
  chmodSync(join(cwd, 'card/shut'), 0o700);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    summary: { backedUp: 0, unknown: 2 },
    missing: [{ path: join(cwd, 'card/b') }],
    skipped: [{ reason: 'permission denied' }, { reason: 'permission denied' }],
  });
});

test('a full disk refuses the file that does not fit, and leaves none of it', async () => {
  const { cwd, shell } = openCli();
  writeTree(cwd, { 'card/large': noise(1, 300_000), 'card/small': 'one', 'disk/x': 'x', 'out/.keep': '' });
  const script = `mount -t tmpfs -o size=128k none out && "$@" >/dev/null; ls -A out/card`;
  const { stdout, stderr } = await shell(
    `unshare --map-root-user --mount bash -c '${script}' -- ${TWINSIFT} missing card --in disk --copy-to out`,
  );
  expect(stderr).toMatch(/not copied: .*large \(the disk is full\)/);
  expect(stdout).toBe('small\n');
});

test.for([
  [['missing', 'card'], /--in PATH/],
  [['missing', 'card', '--in', 'typo'], /cannot read typo/],
  [['missing', 'card', '--in-catalog', 'typo'], /no catalog named/],
  [['missing', 'card', '--in', '.', '--copy-to', 'card/in'], /inside the source/],
  [['catalog', 'import', 'card/a'], /not a Twinsift catalog/],
] as const)('%j is a bad call', async ([words, reason]) => {
  const { cwd, run } = openCli();
  writeTree(cwd, { 'card/a': 'one' });
  expect(await run(...words)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(reason) });
});

test('one machine hashes and another compares', { timeout: 60_000 }, async () => {
  const nas = openCli();
  const laptop = openCli(nas.cwd);
  writeTree(nas.cwd, { 'share/a': 'one', 'card/b': 'one' });
  await nas.run('catalog', 'add', 'share', '--name', 'NAS');
  writeFileSync(join(nas.cwd, 'nas.jsonl'), (await nas.run('catalog', 'export', 'NAS')).bytes);
  expect((await laptop.run('catalog', 'import', 'nas.jsonl', '--name', 'Attic')).status).toBe(0);
  expect((await laptop.json('catalog', 'list')).catalogs).toMatchObject([{ name: 'Attic', files: 1 }]);
  expect(await laptop.run('missing', 'card', '--in-catalog', 'Attic')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Only the catalog "Attic"/),
  });
  expect((await laptop.run('missing', 'share', '--in-catalog', 'Attic')).status).toBe(1);
});
