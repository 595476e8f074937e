import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { blockDevice } from '../../../electron/engine/system/devices.ts';
import { isUncPath, parseMountList } from '../../../electron/engine/system/mounts.ts';
import { needs } from '../../support/needs.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

test.each([
  ['ata1/block/sda', '1', 'ATA', 'spinning'],
  ['ata1/block/sda', '0', 'ATA', 'flash'],
  ['ata1/block/sda', '1', 'QEMU', 'flash'],
  ['host0/block/sda', '1', 'VMware', 'flash'],
  ['virtio1/block/vda', '1', '0x1af4', 'flash'],
  ['virtual/block/loop0', '1', '', 'flash'],
  ['usb2/block/sdb', '1', 'Bridge', 'auto'],
])('%s with rotational %s by %s is %s, also behind a partition and LVM', (disk, flag, vendor, kind) => {
  needs('/proc');
  const sys = writeTree(scratch(), {
    [`${disk}/queue/rotational`]: `${flag}\n`,
    [`${disk}/device/vendor`]: vendor,
    [`${disk}/part1/partition`]: '1',
    'dm-0/queue/rotational': '1',
  });
  mkdirSync(join(sys, 'dm-0/slaves'));
  symlinkSync(join(sys, disk, 'part1'), join(sys, 'dm-0/slaves/part1'), 'junction');
  for (const link of [disk, `${disk}/part1`, 'dm-0'])
    expect(blockDevice(join(sys, link))).toEqual({ name: disk.split('/').at(-1), kind });
});

test('shares are told from local paths on Windows and macOS', () => {
  const paths = ['\\\\nas\\photos', '\\\\?\\UNC\\nas\\photos', '\\\\?\\C:\\photos', 'C:\\photos'];
  expect(paths.map(isUncPath)).toEqual([true, true, false, false]);
  const list = '/dev/disk3s1 on / (apfs, local)\n//me@nas/p on /Volumes/My (old) photos (smbfs, nodev)\n';
  expect(Object.fromEntries([...parseMountList(list)].map(([point, { type }]) => [point, type]))).toEqual({
    '/': 'apfs',
    '/Volumes/My (old) photos': 'smbfs',
  });
});
