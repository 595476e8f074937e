import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import * as calls from '../../../electron/engine/system/file-calls.ts';
import { hasGlibc } from '../../support/glibc.ts';
import { needs } from '../../support/needs.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { writeSparse } from '../../support/sparse.ts';

// Under Wine the files share a process, in which an earlier one has loaded the calls with the plain `fs`.
vi.hoisted(() => vi.resetModules());
vi.mock('node:fs', { spy: true });
calls.useLibcAfter(0);

const plain = ({ mode, nlink, size, blocks, dev, stamp }) =>
  [mode, nlink, size, blocks, dev, ...stamp].map(BigInt);
function byNode(path: string) {
  const { mode, nlink, size, blocks, dev, ino, mtimeNs, ctimeNs } = fs.lstatSync(path, { bigint: true });
  return [mode, nlink, size, blocks, dev, BigInt.asIntN(64, ino), size, mtimeNs, ctimeNs];
}

test("Node's calls are spared with glibc 2.28 or later, and made anywhere else", () => {
  const path = join(writeTree(scratch(), { a: 'abc' }), 'a');
  vi.clearAllMocks();
  const stamp = calls.lstat(path).stamp.slice();
  const fd = calls.openFile(path, fs.constants.O_RDONLY);
  calls.readAt(fd, Buffer.alloc(3), 0, 3, 0);
  calls.hasStamp(fd, stamp, 0);
  calls.closeFile(fd);
  for (const call of [fs.lstatSync, fs.openSync, fs.readSync, fs.fstatSync, fs.closeSync])
    expect(call).toHaveBeenCalledTimes(hasGlibc('2.28') ? 0 : 1);
});

test('every kind of entry, size and time is told as Node tells it', () => {
  needs('Linux calls');
  const root = writeTree(scratch(), { plain: 'abc', 'é 😀\n': 'x', 'folder/a': '', early: '', late: '' });
  writeSparse(join(root, 'huge'), 2 ** 33 + 5, {});
  const script = `mkfifo pipe; ln plain second; ln -s plain link
    touch -d @-1000.25 early; touch -d @5102444800.123456789 late`;
  execFileSync('sh', ['-ec', script], { cwd: root });
  // The last two are on other devices.
  for (const path of [...fs.readdirSync(root).map((name) => join(root, name)), '/dev', '/sys'])
    expect(plain(calls.lstat(path)), path).toEqual(byNode(path));
});

test('any time is told to the nanosecond', () => {
  needs('Linux calls');
  const path = join(writeTree(scratch(), { a: '' }), 'a');
  const examples: [number, number][] = [
    [0, 0],
    [2 ** 31, 1],
    [2 ** 32 - 1, 1e9 - 1],
    [2 ** 32, 0],
  ];
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.nat(1e9 - 1), (seconds, nanoseconds) => {
      execFileSync('touch', ['-d', `@${seconds}.${String(nanoseconds).padStart(9, '0')}`, path]);
      expect(plain(calls.lstat(path))).toEqual(byNode(path));
    }),
    { seed: 1, numRuns: 50, examples },
  );
});

test('an open file loses its stamp with any bit of its size or times, but not of its inode', () => {
  const path = join(writeTree(scratch(), { a: 'abc' }), 'a');
  const { ino, size, mtimeNs, ctimeNs } = fs.lstatSync(path, { bigint: true });
  const fd = calls.openFile(path, fs.constants.O_RDONLY);
  for (let part = 0; part < 4; part++) {
    for (let bit = 0n; bit < 64n; bit++) {
      const stamps = BigInt64Array.of(0n, 0n, 0n, 0n, ino, size, mtimeNs, ctimeNs);
      stamps[4 + part] ^= 1n << bit;
      expect(calls.hasStamp(fd, stamps, 1)).toBe(part === 0);
    }
  }
  calls.closeFile(fd);
});

test('a file is read within the bounds of the buffer, kept from child processes, and closed', () => {
  needs('Linux calls');
  const path = join(writeTree(scratch(), { a: 'abcdef' }), 'a');
  const fd = calls.openFile(path, fs.constants.O_RDONLY);
  const target = Buffer.from('....');
  expect([calls.readAt(fd, target, 0, 2, 4), calls.readAt(fd, target, 2, 1, 0)]).toEqual([2, 1]);
  expect(target.toString()).toBe('efa.');
  expect(() => calls.readAt(fd, target, 0, 5, 0)).toThrow(/out of range/);
  const flags = /flags:\s+(\d+)/.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8'))[1];
  expect(Number.parseInt(flags, 8) & 0o2000000).not.toBe(0);
  calls.closeFile(fd);
  expect(() => fs.fstatSync(fd)).toThrow(/EBADF/);
});

test("failures have Node's errors, and a name that is not text finds its own file", () => {
  needs('Linux calls');
  const root = scratch();
  execFileSync('sh', ['-c', "printf stray > $(printf 'a\\377'); printf mended > a\ufffd"], { cwd: root });
  expect(calls.lstat(join(root, 'a\udcff')).size).toBe(5);
  expect(() => calls.lstat(join(root, 'gone'))).toThrow(/ENOENT/);
  expect(() => calls.openFile(join(root, 'gone'), fs.constants.O_RDONLY)).toThrow(/ENOENT/);
  const [file, folder] = [join(root, 'a\udcff'), root].map((path) =>
    calls.openFile(path, fs.constants.O_RDONLY),
  );
  expect(fs.fstatSync(file).size).toBe(5);
  expect(() => calls.readAt(folder, Buffer.alloc(1), 0, 1, 0)).toThrow(/EISDIR/);
  [file, folder].forEach(calls.closeFile);
});
