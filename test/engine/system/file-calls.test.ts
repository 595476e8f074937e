import { execFileSync } from 'node:child_process';
import { constants, lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromNative, toNative } from '../../../electron/engine/base/paths.ts';
import * as calls from '../../../electron/engine/system/file-calls.ts';
import { loadLibc, parseEntries } from '../../../electron/engine/system/libc.ts';
import { hasGlibc } from '../../support/glibc.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { writeSparse } from '../../support/sparse.ts';

const hasCalls = hasGlibc('2.30');

const plain = ({ mode, nlink, size, blocks, halves }) =>
  [mode, nlink, size, blocks, ...new BigInt64Array(halves.buffer)].map(BigInt);
function byNode(path) {
  const { mode, nlink, size, blocks, ino, mtimeNs, ctimeNs, dev } = lstatSync(toNative(path), {
    bigint: true,
  });
  return [mode, nlink, size, blocks, BigInt.asIntN(64, ino), size, mtimeNs, ctimeNs, dev];
}

test("the C library's calls are found on Linux with glibc 2.30 or later, and nowhere else", () => {
  expect(loadLibc() !== undefined).toBe(hasCalls);
});

test('a listing that fails halfway is not taken for the whole', () => {
  const lengths = [24, -1];
  const oneRecord = (target) => {
    target.fill(0).write('\x18\x00\x08a', 16, 'latin1');
    return lengths.shift() ?? 0;
  };
  expect(parseEntries(oneRecord)).toBeUndefined();
  lengths.push(24, 24);
  expect(parseEntries(oneRecord)).toEqual({ names: ['a', 'a'], types: Array(2).fill(constants.S_IFREG) });
});

describe.runIf(hasCalls)("glibc's calls, which other systems lack", () => {
  calls.useLibcAfter(0);

  test('say of every kind of entry what Node says', () => {
    const root = writeTree(scratch(), { plain: 'abc', 'é 😀\n': 'x', 'folder/a': '', late: '' });
    writeSparse(join(root, 'huge'), 2 ** 33 + 5, {});
    symlinkSync('plain', join(root, 'link'));
    const script = 'mkfifo pipe; ln plain second; touch -d @4102444800.123456789 late';
    execFileSync('sh', ['-ec', script], { cwd: root });
    const libc = loadLibc();
    // Other devices, so other numbers to pack.
    for (const [folder, names] of [
      [root, readdirSync(root)],
      ['/', ['dev', 'sys']],
    ] as const) {
      const held = libc.openFolder(folder);
      for (const name of names)
        expect(plain(libc.lstat(held, name)), name).toEqual(byNode(join(folder, name)));
      libc.close(held);
    }
  });

  test('list the names and types that Node lists, however many and whatever their bytes', () => {
    const root = writeTree(scratch(), { '...': '', '..a': '', '.b': '', 'folder/a': '', 'é 😀\n': '' });
    execFileSync('sh', ['-ec', 'mkfifo pipe; ln -s folder link; mkdir empty'], { cwd: root });
    const byte = fc.integer({ min: 1, max: 255 }).filter((code) => code !== 0x2f);
    const name = fc.array(byte, { minLength: 3, maxLength: 255, size: 'max' });
    for (const bytes of fc.sample(name, { seed: 1, numRuns: 700 }))
      writeFileSync(Buffer.concat([Buffer.from(`${root}/`), Buffer.from(bytes)]), '');
    const expected = readdirSync(root, 'buffer')
      .map(fromNative)
      .map((name) => [name, lstatSync(toNative(`${root}/${name}`)).mode & constants.S_IFMT] as const);

    const libc = loadLibc();
    const { names, types } = libc.list(root);
    expect(names).toHaveLength(708);
    expect(new Map(names.map((name, at) => [name, types[at]]))).toEqual(new Map(expected));
    expect(libc.list(join(root, 'empty'))).toEqual({ names: [], types: [] });
    // Opening a pipe must not wait for a writer.
    for (const other of ['pipe', '...', 'gone']) expect(libc.list(join(root, other))).toBeUndefined();
  });

  test('give any time to the nanosecond, by themselves from 1970 to 2106', () => {
    const root = writeTree(scratch(), { a: '' });
    const [libc, held, path] = [loadLibc(), calls.holdFolder(root, 1), join(root, 'a')];
    const examples: [number, number][] = [
      [-1000, 25e7],
      [0, 0],
      [2 ** 31, 1],
      [2 ** 32 - 1, 1e9 - 1],
      [2 ** 32, 0],
    ];
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.nat(1e9 - 1), (seconds, nanoseconds) => {
        execFileSync('touch', ['-d', `@${seconds}.${String(nanoseconds).padStart(9, '0')}`, path]);
        expect(plain(calls.statEntry(held, 'a', path))).toEqual(byNode(path));
        // A filesystem may clamp the time that it is given.
        const kept = lstatSync(path, { bigint: true }).mtimeNs;
        expect(libc.lstat(held, 'a') !== undefined).toBe(kept >= 0n && kept < 2n ** 32n * 10n ** 9n);
      }),
      { seed: 1, numRuns: 100, examples },
    );
    calls.closeFile(held);
  });

  test('read, pass no descriptor to a child, and close', () => {
    const path = join(writeTree(scratch(), { a: 'abcdef' }), 'a');
    const fd = calls.openFile(path, constants.O_RDONLY);
    const target = Buffer.from('....');
    expect([calls.readAt(fd, target, 0, 2, 4), calls.readAt(fd, target, 2, 1, 0)]).toEqual([2, 1]);
    expect(target.toString()).toBe('efa.');
    expect(() => calls.readAt(fd, target, 0, 5, 0)).toThrow(/out of range/);
    expect(plain(calls.statOpen(fd))).toEqual(byNode(path));
    const flags = Number.parseInt(
      /flags:\s+(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8'))[1],
      8,
    );
    expect(flags & 0o2000000).not.toBe(0);
    calls.closeFile(fd);
    expect(() => calls.statOpen(fd)).toThrow(/EBADF/);
  });

  test("leave failures, and names that are not text, to Node's", () => {
    const root = scratch();
    execFileSync('sh', ['-c', "printf stray > $(printf 'a\\377'); printf mended > a\ufffd"], { cwd: root });
    const held = calls.holdFolder(root, 1);
    expect(held).toBeGreaterThanOrEqual(0);
    expect(calls.statEntry(held, 'a\udcff', join(root, 'a\udcff')).size).toBe(5);
    expect(() => calls.statEntry(held, 'gone', join(root, 'gone'))).toThrow(/ENOENT/);
    expect(() => calls.listFolder(join(root, 'gone'))).toThrow(/ENOENT/);
    expect(() => calls.openFile(join(root, 'gone'), constants.O_RDONLY)).toThrow(/ENOENT/);
    const fd = calls.openFile(join(root, 'a\udcff'), constants.O_RDONLY);
    expect(calls.statOpen(fd).size).toBe(5);
    expect(() => calls.readAt(held, Buffer.alloc(1), 0, 1, 0)).toThrow(/EBADF/);
    [fd, held].forEach(calls.closeFile);
  });
});
