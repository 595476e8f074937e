import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import * as calls from '../../../electron/engine/system/file-calls.ts';
import { hasGlibc } from '../../support/glibc.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { writeSparse } from '../../support/sparse.ts';

vi.mock('node:fs', { spy: true });
calls.useLibcAfter(0);

const FIELDS = ['mode', 'nlink', 'size', 'blocks', 'ino', 'mtimeNs', 'ctimeNs', 'dev'];
const plain = (stats) => FIELDS.map((field) => BigInt.asIntN(64, BigInt(stats[field])));
const byNode = (path: string) => plain(fs.lstatSync(path, { bigint: true }));
const onLinux = test.runIf(process.platform === 'linux');

test("Node's calls are spared with glibc 2.28 or later, and made anywhere else", () => {
  const path = join(writeTree(scratch(), { a: 'abc' }), 'a');
  vi.clearAllMocks();
  calls.lstat(path);
  const fd = calls.openFile(path, fs.constants.O_RDONLY);
  calls.readAt(fd, Buffer.alloc(3), 0, 3, 0);
  calls.fstat(fd);
  calls.closeFile(fd);
  for (const call of [fs.lstatSync, fs.openSync, fs.readSync, fs.fstatSync, fs.closeSync])
    expect(call).toHaveBeenCalledTimes(hasGlibc('2.28') ? 0 : 1);
});

onLinux('every kind of entry, size and time is told as Node tells it', () => {
  const root = writeTree(scratch(), { plain: 'abc', 'é 😀\n': 'x', 'folder/a': '', early: '', late: '' });
  writeSparse(join(root, 'huge'), 2 ** 33 + 5, {});
  const script = `mkfifo pipe; ln plain second; ln -s plain link
    touch -d @-1000.25 early; touch -d @5102444800.123456789 late`;
  execFileSync('sh', ['-ec', script], { cwd: root });
  // The last two are on other devices.
  for (const path of [...fs.readdirSync(root).map((name) => join(root, name)), '/dev', '/sys'])
    expect(plain(calls.lstat(path)), path).toEqual(byNode(path));
});

onLinux('a file is read within the bounds of the buffer, kept from child processes, and closed', () => {
  const path = join(writeTree(scratch(), { a: 'abcdef' }), 'a');
  const fd = calls.openFile(path, fs.constants.O_RDONLY);
  const target = Buffer.from('....');
  expect([calls.readAt(fd, target, 0, 2, 4), calls.readAt(fd, target, 2, 1, 0)]).toEqual([2, 1]);
  expect(target.toString()).toBe('efa.');
  expect(() => calls.readAt(fd, target, 0, 5, 0)).toThrow(/out of range/);
  expect(plain(calls.fstat(fd))).toEqual(byNode(path));
  const flags = /flags:\s+(\d+)/.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8'))[1];
  expect(Number.parseInt(flags, 8) & 0o2000000).not.toBe(0);
  calls.closeFile(fd);
  expect(() => calls.fstat(fd)).toThrow(/EBADF/);
});

onLinux("failures have Node's errors, and a name that is not text finds its own file", () => {
  const root = scratch();
  execFileSync('sh', ['-c', "printf stray > $(printf 'a\\377'); printf mended > a\ufffd"], { cwd: root });
  expect(calls.lstat(join(root, 'a\udcff')).size).toBe(5n);
  expect(() => calls.lstat(join(root, 'gone'))).toThrow(/ENOENT/);
  expect(() => calls.openFile(join(root, 'gone'), fs.constants.O_RDONLY)).toThrow(/ENOENT/);
  const [file, folder] = [join(root, 'a\udcff'), root].map((path) =>
    calls.openFile(path, fs.constants.O_RDONLY),
  );
  expect(calls.fstat(file).size).toBe(5n);
  expect(() => calls.readAt(folder, Buffer.alloc(1), 0, 1, 0)).toThrow(/EISDIR/);
  [file, folder].forEach(calls.closeFile);
});
