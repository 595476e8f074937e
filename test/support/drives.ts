/** Real drives and mounts in a scratch folder. They need root, loop devices and FUSE; each is undone when its test ends. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { leaveOut } from './needs.ts';

const PROGRAMS =
  'mergerfs bindfs rclone mount.exfat-fuse mkfs.exfat ntfs-3g mkfs.ntfs mkfs.xfs xfs_io mkfs.ext4 losetup setfattr setfacl';

function obstacle(): string | undefined {
  if (process.platform !== 'linux') return 'they need Linux';
  if (process.getuid?.() !== 0) return 'they need root';
  if (!fs.existsSync('/dev/fuse') || !fs.existsSync('/dev/loop-control'))
    return 'they need FUSE and loop devices';
  if (spawnSync('unshare', ['--mount', 'true']).status !== 0) return 'this system does not allow mounting';
  const lacking = PROGRAMS.split(' ').filter((name) => spawnSync('which', [name]).status !== 0);
  return lacking.length > 0 ? `they need ${lacking.join(', ')}` : undefined;
}

const why = obstacle();
if (why && process.env.TWINSIFT_NEED_DRIVES) throw new Error(`The tests on real drives cannot run: ${why}.`);

/** `test`, for one that mounts. */
export const testOnDrives = test.extend({
  drives: [
    // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern.
    ({}, use) => (why ? leaveOut(`tests on real drives mount them, and ${why}`) : use(undefined)),
    { auto: true },
  ],
});

export const sh = (program: string, ...args: string[]) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }).trim();

/** By the table, since a drive that was shut down answers no question. */
export const isMounted = (point: string) =>
  fs.readFileSync('/proc/self/mountinfo', 'utf8').includes(` ${point.replaceAll(' ', '\\040')} r`);

export function unmount(point: string): void {
  if (isMounted(point) && spawnSync('umount', [point]).status !== 0) sh('umount', '--lazy', point);
}

/** Cleanups run last first, so this one runs before the scratch folder is removed. */
function mountAt(point: string, mount: () => void): string {
  if (!fs.existsSync(point)) fs.mkdirSync(point, { recursive: true });
  onTestFinished(() => unmount(point));
  mount();
  return point;
}

export const bind = (folder: string, point: string) =>
  mountAt(point, () => sh('mount', '--bind', folder, point));

export const bindfs = (folder: string, point: string, ...options: string[]) =>
  mountAt(point, () => sh('bindfs', ...options, folder, point));

export const mergerfs = (branches: string[], point: string, options = 'minfreespace=1M') =>
  mountAt(point, () => sh('mergerfs', '-o', options, branches.join(':'), point));

/** The upper and work folders lie beside the mount point. */
export function overlay(lower: string, point: string): string {
  const [upper, work] = ['upper', 'work'].map((name) => `${point}-${name}`);
  for (const folder of [upper, work]) fs.mkdirSync(folder, { recursive: true });
  const options = `lowerdir=${lower},upperdir=${upper},workdir=${work}`;
  return mountAt(point, () => sh('mount', '-t', 'overlay', 'overlay', '-o', options, point));
}

/** `remote` is a local folder, or a backend over local folders such as `:union,upstreams=…:`. */
export function rclone(remote: string, point: string, ...options: string[]): string {
  return mountAt(point, () => {
    spawn('rclone', ['mount', '--config', '', remote, point, ...options], { stdio: 'ignore' }).unref();
    for (let tries = 0; !isMounted(point); tries++) {
      if (tries === 600) throw new Error('rclone did not mount');
      sh('sleep', '0.05');
    }
  });
}

const FORMATS = {
  exfat: { megabytes: 32, make: ['mkfs.exfat'], mount: ['mount.exfat-fuse'] },
  ntfs: { megabytes: 32, make: ['mkfs.ntfs', '-FQ'], mount: ['ntfs-3g'] },
  'case-blind ntfs': {
    megabytes: 32,
    make: ['mkfs.ntfs', '-FQ'],
    mount: ['lowntfs-3g', '-o', 'ignore_case'],
  },
  ext4: { megabytes: 64, make: ['mkfs.ext4', '-q'], mount: ['mount'] },
  xfs: { megabytes: 320, make: ['mkfs.xfs', '-q'], mount: ['mount'] },
};

/** An empty drive in a sparse file of the folder, not yet plugged in. */
export function newDrive(folder: string, name: string, format: keyof typeof FORMATS) {
  const { megabytes, make, mount } = FORMATS[format];
  const image = join(folder, `${name}.img`);
  fs.writeFileSync(image, '');
  fs.truncateSync(image, megabytes << 20);
  sh(make[0], ...make.slice(1), image);
  // mkfs.ntfs gives all that it makes within one second the same serial number.
  if (format === 'ntfs') sh('ntfslabel', `--new-serial=${randomBytes(8).toString('hex')}`, image);
  const device = sh('losetup', '--find', '--show', image);
  onTestFinished(() => void spawnSync('losetup', ['--detach', device]));
  const isHeld = () => {
    try {
      return void fs.closeSync(fs.openSync(device, fs.constants.O_RDONLY | fs.constants.O_EXCL));
    } catch {
      return true;
    }
  };
  return {
    device,
    /** A FUSE driver still writes for a moment after it was unmounted. */
    plugIn(point = join(folder, name), ...options: string[]) {
      const isServed = () => spawnSync('pgrep', ['-f', `${mount[0]} .*${device} `]).status === 0;
      for (let tries = 0; tries < 100 && (isHeld() || isServed()); tries++) sh('sleep', '0.05');
      return mountAt(point, () => sh(mount[0], ...mount.slice(1), ...options, device, point));
    },
  };
}
