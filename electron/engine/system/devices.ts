/** What kind of drive a device number stands for, as far as the system can be believed. */
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { DriveKind } from '../../../shared/scan.ts';
import { isUncPath, mountOf, readMounts } from './mounts.ts';

export interface Device {
  /** Equal for the partitions of one disk. */
  name: string;
  /** `auto` where it cannot be told. */
  kind: DriveKind;
}

const SHARE =
  /^(nfs4?|cifs|smb3|smbfs|afpfs|webdav|davfs|9p|afs|ceph|lustre|fuse\.(sshfs|rclone|s3fs|gcsfuse|glusterfs|gvfsd-fuse|curlftpfs|smbnetfs))$/;
const VIRTUAL_NAME = /^(vd|xvd|loop|nbd|rbd|zram|ram)/;
const VIRTUAL_MAKE = /qemu|vmware|vbox|virtual|msft|xen|google|amazon/i;

function readText(...parts: string[]): string {
  const file = join(...parts);
  return existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
}

/** The whole disks under a folder of sysfs, through partitions, device-mapper and RAID. */
function disksUnder(link: string): string[] {
  const folder = realpathSync.native(link);
  if (existsSync(join(folder, 'partition'))) return disksUnder(dirname(folder));
  const slaves = join(folder, 'slaves');
  const below = existsSync(slaves) ? readdirSync(slaves) : [];
  return below.length > 0 ? below.flatMap((name) => disksUnder(join(slaves, name))) : [folder];
}

function kindOfDisk(disk: string): DriveKind {
  if (readText(disk, 'queue/rotational') !== '1') return 'flash';
  const make = `${readText(disk, 'device/vendor')} ${readText(disk, 'device/model')}`;
  if (VIRTUAL_NAME.test(basename(disk)) || /\/virtio\d/.test(disk) || VIRTUAL_MAKE.test(make)) return 'flash';
  // Many USB bridges claim to spin whatever is behind them.
  return /\/usb\d/.test(disk) ? 'auto' : 'spinning';
}

/** `link` is a block device's folder in sysfs. */
export function blockDevice(link: string): Device {
  const disks = [...new Set(disksUnder(link))].sort();
  const kinds = disks.map(kindOfDisk);
  const kind = kinds.includes('spinning') ? 'spinning' : kinds.includes('auto') ? 'auto' : 'flash';
  return { name: disks.map((disk) => basename(disk)).join('+'), kind };
}

/** `major:minor`, unpacked as makedev(3) packs it. */
function numbersOf(device: bigint): string {
  const major = ((device >> 8n) & 0xfffn) | ((device >> 32n) & 0xfffff000n);
  return `${major}:${(device & 0xffn) | ((device >> 12n) & 0xffffff00n)}`;
}

/** `folder` is any folder on the device. */
export function identifyDevice(device: bigint, folder: string): Device {
  const name = String(device);
  if (process.platform === 'win32') return { name, kind: isUncPath(folder) ? 'share' : 'auto' };
  try {
    const block = `/sys/dev/block/${numbersOf(device)}`;
    if (existsSync(block)) return blockDevice(block);
    const { type, source } = mountOf(readMounts(), folder);
    if (SHARE.test(type)) return { name, kind: 'share' };
    // Btrfs gives its files a device number of its own, so the disk is found by what was mounted.
    if (type === 'btrfs') return blockDevice(join('/sys/class/block', basename(realpathSync.native(source))));
    return { name, kind: type === 'tmpfs' ? 'flash' : 'auto' };
  } catch {
    return { name, kind: 'auto' };
  }
}
