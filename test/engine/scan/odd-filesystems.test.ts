import { chmodSync, chownSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { openCli } from '../../support/cli.ts';
import { needs } from '../../support/needs.ts';
import { namesOf } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';
import { nameBelow } from '../../support/slashes.ts';

const PRELOAD = fileURLToPath(new URL('../../support/odd-filesystem.cjs', import.meta.url));
const SWAP = fileURLToPath(new URL('../../support/swapped-folder.cjs', import.meta.url));

/** `setting` is variables, or a shell's words to put before the command. */
async function scanWith(cli, setting, flags = '') {
  const words = `scan . --format json ${flags}`.trim();
  const { stdout, stderr } = await (typeof setting === 'string'
    ? cli.shell(`${setting} "$TWINSIFT_NODE" "$TWINSIFT_MAIN" ${words}`)
    : cli.runWith(setting, ...words.split(' ')));
  expect(stdout, stderr).not.toBe('');
  const { groups, skipped, summary } = JSON.parse(stdout);
  const skips = Object.fromEntries(skipped.map(({ path, reason }) => [nameBelow(cli.cwd, path), reason]));
  return { names: namesOf(cli.cwd, groups), skips, summary };
}

const odd = (cli, inodes = '') =>
  scanWith(cli, { ODD_INODES: inodes, NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}` });

test.each([5000, 200_000])(
  'files of %i bytes that fail or come back short are skipped, never grouped',
  async (size) => {
    const cli = openCli();
    const faults = ['ioerror', 'nothing', 'edited', 'vanished', 'trickle'];
    for (const fault of faults)
      writeTree(cli.cwd, { [`a-${fault}.jpg`]: noise(fault, size), [`b-${fault}.jpg`]: noise(fault, size) });
    const { names, skips } = await odd(cli);
    expect(names).toEqual([['a-trickle.jpg', 'b-trickle.jpg']]);
    for (const copy of 'ab') {
      expect(skips).toMatchObject({
        [`${copy}-ioerror.jpg`]: 'the drive gave an input/output error',
        [`${copy}-nothing.jpg`]: 'shorter than its listed size',
        [`${copy}-edited.jpg`]: 'changed while it was being read',
        [`${copy}-vanished.jpg`]: 'the drive is no longer there',
      });
    }
  },
);

test.each(['0', '7', 'huge'])(
  'with inode numbers %s, different files stay different, also in the cache',
  async (inodes) => {
    const cli = openCli();
    writeTree(cli.cwd, { 'a/x.jpg': 'one', 'b/x.jpg': 'two', 'c/x.jpg': 'one', 'a/y.jpg': 'six' });
    expect(await odd(cli, inodes)).toMatchObject({
      names: [['a/x.jpg', 'c/x.jpg']],
      summary: { files: 4, skipped: 0 },
    });
    expect(await odd(cli, inodes)).toMatchObject({
      names: [['a/x.jpg', 'c/x.jpg']],
      summary: { bytesRead: 0 },
    });
  },
);

test('a drive that vanishes is listed, and the scan goes on', async () => {
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'same', 'b.jpg': 'same', 'usb-unplugged/c.jpg': 'same' });
  expect(await odd(cli)).toMatchObject({
    names: [['a.jpg', 'b.jpg']],
    skips: { 'usb-unplugged': 'the drive is no longer there' },
  });
});

test('a folder or file that may not be read is listed, and the scan goes on', async () => {
  needs('modes');
  const cli = openCli();
  writeTree(cli.cwd, { 'a.jpg': 'same', 'b.jpg': 'same', 'secret.jpg': 'same' });
  mkdirSync(join(cli.cwd, 'locked'), 0);
  chmodSync(join(cli.cwd, 'secret.jpg'), 0);
  const isRoot = process.getuid?.() === 0;
  // Another user's file also refuses to be opened without updating its access time.
  if (isRoot) chownSync(join(cli.cwd, 'b.jpg'), 65_534, 65_534);
  const asUser = isRoot ? 'setpriv --bounding-set=-dac_override,-dac_read_search,-fowner' : '';
  expect(await scanWith(cli, asUser)).toMatchObject({
    names: [['a.jpg', 'b.jpg']],
    skips: { locked: 'permission denied', 'secret.jpg': 'permission denied' },
  });
});

test('a bind mount of a folder or of a file is no copy', async () => {
  const cli = openCli();
  writeTree(cli.cwd, { 'a/x.jpg': 'first', 'b/.keep': '', 'y.jpg': 'second', 'z.jpg': '' });
  const mounted = `unshare --map-root-user --mount bash -c 'mount --bind a b && mount --bind y.jpg z.jpg && exec "$@"' --`;
  const { names, skips, summary } = await scanWith(cli, mounted);
  expect(names).toEqual([]);
  expect(summary).toMatchObject({ files: 2, reclaimableBytes: 0 });
  expect(Object.keys(skips)).toEqual(['b/x.jpg', 'z.jpg']);
});

test('under a low limit on open files, a crowd of one size is read file by file', async () => {
  const cli = openCli();
  for (let file = 0; file < 40; file++) writeTree(cli.cwd, { [`${file}.jpg`]: noise(file >> 1, 500) });
  const { names, skips, summary } = await scanWith(cli, 'ulimit -n 56;');
  expect([names.length, skips, summary.bytesRead]).toEqual([20, {}, 40 * 500]);
});

test('a share is read whole under a low limit on open files', async () => {
  const cli = openCli();
  for (let file = 0; file < 600; file++) writeTree(cli.cwd, { [`${file}.jpg`]: noise(file >> 1, 500) });
  const { names, skips } = await scanWith(cli, 'ulimit -n 64;', '--drive share');
  expect([names.length, skips]).toEqual([300, {}]);
});

test.each(['flash', 'spinning'])(
  'a folder that is swapped in mid-scan, and back, hides no copy from the next scan of a %s drive',
  async (drive) => {
    const cli = openCli();
    const same = noise(1, 5000);
    writeTree(cli.cwd, { 'a.jpg': same, 'photos/b.jpg': same, 'c.jpg': noise(2, 5000) });
    const other = writeTree(scratch(), { 'b.jpg': noise(3, 5000) });
    const swapping = { SWAPPED_IN: other, NODE_OPTIONS: `--require ${JSON.stringify(SWAP)}` };
    const first = await scanWith(cli, swapping, `--drive ${drive}`);
    expect((await scanWith(cli, {}, `--drive ${drive}`)).names).toEqual([['a.jpg', 'photos/b.jpg']]);
    expect(first.skips).toEqual({ 'photos/b.jpg': expect.stringContaining('changed') });
  },
);
