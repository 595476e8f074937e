import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { blake3 } from '@napi-rs/blake-hash';
import { expect, test } from 'vitest';
import { inspectFile } from '../../../electron/engine/jobs/inspect.ts';
import { openCli } from '../../support/cli.ts';
import { needs } from '../../support/needs.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';
import { writeSparse } from '../../support/sparse.ts';

const hex = (algorithm, bytes) =>
  (algorithm === 'blake3' ? blake3(bytes) : createHash(algorithm).update(bytes).digest()).toString('hex');

test('one different byte between equal ends keeps files apart', async () => {
  const { root, scan } = openEngine();
  const changed = noise(1, 300_000);
  changed[150_000] ^= 1;
  writeTree(root, { 'a.jpg': noise(1, 300_000), 'b.jpg': changed, 'c.jpg': noise(1, 300_000) });
  expect((await scan()).names).toEqual([['a.jpg', 'c.jpg']]);
});

test('a file with a unique size is never read', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a.jpg': noise(1, 10), 'b.jpg': noise(1, 500_000) });
  expect((await scan()).summary).toMatchObject({ files: 2, bytes: 500_010, bytesRead: 0, groups: 0 });
});

test.each(['blake3', 'md5', 'sha1', 'sha256'] as const)(
  '%s is right at the sizes where reading changes',
  async (hash) => {
    const { root, scan } = openEngine();
    const sizes = [600_001, 262_144, 131_073, 131_072, 65_536, 1];
    for (const size of sizes)
      writeTree(root, { [`${size}a.jpg`]: noise(size, size), [`${size}b.jpg`]: noise(size, size) });
    expect((await scan({ hash })).groups.map((group) => group.hash)).toEqual(
      sizes.map((size) => hex(hash, noise(size, size))),
    );
    for (const size of sizes) {
      const bytes = noise(size, size);
      const ends =
        size > 131_072 ? Buffer.concat([bytes.subarray(0, 65_536), bytes.subarray(-65_536)]) : bytes;
      expect(await inspectFile(join(root, `${size}a.jpg`), hash)).toMatchObject({
        partialMd5: hex('md5', ends),
        hash: hex(hash, bytes),
      });
    }
  },
);

test('two 25 GB files that differ in their last byte are told apart after less than 1 MiB', async () => {
  const { root, scan } = openEngine();
  const size = 25e9;
  writeSparse(join(root, 'a.mkv'), size, { [size - 1]: 1 });
  writeSparse(join(root, 'b.mkv'), size, { [size - 1]: 2 });
  expect((await scan()).summary).toMatchObject({ files: 2, groups: 0, bytesRead: 4 * 65_536 });
});

test('a byte past 4 GiB counts', async () => {
  needs('time');
  const { root, scan } = openEngine();
  const size = 2 ** 32 + 1_000_000;
  for (const [name, byte] of [
    ['a', 1],
    ['b', 1],
    ['c', 2],
  ] as const) {
    writeSparse(join(root, `${name}.mkv`), size, { [2 ** 32 + 5]: byte });
  }
  const { names, summary } = await scan();
  expect(names).toEqual([['a.mkv', 'b.mkv']]);
  expect(summary.reclaimableBytes).toBe(size);
});

test('empty files are counted and never grouped; thousands of copies make one group', async () => {
  const { root, scan } = openEngine();
  for (let index = 0; index < 5000; index++)
    writeTree(root, { [`empty${index}.jpg`]: '', [`copy${index}.jpg`]: 'same' });
  const { summary, groups } = await scan();
  expect(summary).toMatchObject({ files: 10_000, emptyFiles: 5000, groups: 1, reclaimableBytes: 4 * 4999 });
  expect(new Set(groups[0].files.map((file) => file.path)).size).toBe(5000);
});

test('a wrong extension, a cut-off JPEG and a false header still match exactly', async () => {
  const { root, scan } = openEngine();
  const png = Buffer.from('89504e470d0a1a0a0000000d49484452000186a0000186a00802000000aaaaaaaa', 'hex');
  const cutOff = Buffer.from('ffd8ffe1400045786966', 'hex');
  writeTree(root, { 'huge.jpg': png, 'huge.mp3': png, 'cut.jpg': cutOff, 'cut2.JPG': cutOff });
  const { groups } = await scan();
  expect(
    groups.map(({ kind, files }) => [kind, files.length, files[0].media.format, files[0].media.width]),
  ).toEqual([
    ['image', 2, 'png', 100_000],
    ['image', 2, 'jpeg', undefined],
  ]);
});

test('a path past the limit of the system is found', async () => {
  needs('Linux path limit');
  const cli = openCli();
  const deep = 'n'.repeat(200);
  await cli.shell(
    `printf same > top.jpg; for i in $(seq 45); do mkdir ${deep}; cd ${deep}; done; printf same > deep.jpg`,
  );
  const { groups, skipped } = await cli.json('scan', '.');
  expect(skipped).toEqual([]);
  expect(groups[0].files.map((file) => file.path)).toEqual([
    join(cli.cwd, 'top.jpg'),
    `${cli.cwd}${`/${deep}`.repeat(45)}/deep.jpg`,
  ]);
});

test('groups come largest saving first, in the same order on every run', async () => {
  const root = scratch();
  for (let index = 0; index < 60; index++) {
    for (const folder of 'abc'.slice(index % 2))
      writeTree(root, { [`${folder}/${index}.jpg`]: noise(index, 100 + (index % 3)) });
  }
  const [first, second] = [await openEngine(root).scan(), await openEngine(root).scan()];
  const paths = ({ groups }) => groups.map(({ files }) => files.map(({ path }) => path));
  expect(paths(second)).toEqual(paths(first));
  const savings = first.groups.map((group) => group.reclaimableBytes);
  expect(savings).toEqual(savings.toSorted((a, b) => b - a));
});
