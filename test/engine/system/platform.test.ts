import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromNative, pathBytes } from '../../../electron/engine/base/paths.ts';
import { mayReflink } from '../../../electron/engine/system/drive-limits.ts';
import { parseMounts } from '../../../electron/engine/system/mounts.ts';
import { isCloudMount, isPlaceholder } from '../../../electron/engine/system/placeholders.ts';

test('any bytes survive the trip through a string', () => {
  const piece = fc.oneof(
    fc.uint8Array(),
    fc.string({ unit: 'binary' }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) =>
      pathBytes(fromNative(Buffer.concat(pieces))).equals(Buffer.concat(pieces)),
    ),
    { seed: 12, numRuns: 500 },
  );
});

test('a file with a size and no blocks is a placeholder on Windows and macOS, and sparse on Linux', () => {
  const hollow = { size: 3_000_000, blocks: 0 };
  expect(
    (['win32', 'darwin', 'linux'] as const).map((platform) => isPlaceholder('/p/a.jpg', hollow, platform)),
  ).toEqual([true, true, false]);
  expect(isPlaceholder('/p/a.jpg', { ...hollow, blocks: 5860 }, 'darwin')).toBe(false);
  expect(isPlaceholder('C:\\p\\icon.png', { size: 500, blocks: 0 }, 'win32')).toBe(false);
  expect(isPlaceholder('C:\\OneDrive\\icon.png', { size: 500, blocks: 0 }, 'win32')).toBe(true);
});

test('cloud drives are told from other mounts', () => {
  const mounts = parseMounts(
    '29 1 8:2 / / rw shared:1 - ext4 /dev/sda2 rw\n90 29 0:51 / /mnt/My\\040Drive rw - fuse.rclone drive: rw\n',
  );
  expect([...mounts].map(([point, { type }]) => [point, isCloudMount(type)])).toEqual([
    ['/', false],
    ['/mnt/My Drive', true],
  ]);
});

test('a filesystem that is known to have no reflinks is told apart', () => {
  expect(mayReflink('/dev/shm')).toBe(false);
});
