import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { run } from './programs.mjs';

export const WINDOW_LIBRARIES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1', 'fonts-dejavu-core'];
export const VIRTUAL_DISPLAY = ['xvfb', 'xauth'];
export const TEST_PACKAGES = ['jdupes', 'ffmpeg', 'btrfs-progs', 'binutils', 'libimage-exiftool-perl'];
export const WINE_PACKAGES = ['wine', 'wine64', 'binutils'];
/** For the tests on real drives, which only root can run. */
export const DRIVE_PACKAGES =
  'mergerfs bindfs rclone fuse3 exfat-fuse exfatprogs ntfs-3g xfsprogs e2fsprogs attr acl procps'.split(' ');

/**
 * Makes sure that Debian packages are there. As root it installs them; for anyone else it throws an
 * error that names the command to run. On other systems it can only say what is needed.
 */
export async function ensureSystemPackages(names: string[]): Promise<void> {
  if (!existsSync('/etc/debian_version')) {
    const needed =
      process.platform === 'linux' ? names : names.filter((name) => TEST_PACKAGES.includes(name));
    if (needed.length > 0) console.error(`This needs your system's equivalents of: ${needed.join(' ')}`);
    return;
  }
  const installed = installedPackages();
  if (names.every((name) => installed.has(name))) return;
  const root = process.getuid?.() === 0;
  if (root) await apt('update');
  const missing = names.filter((name) => !installed.has(name)).map(currentName);
  if (!root) throw new Error(`System packages are missing. Run: sudo apt-get install ${missing.join(' ')}`);
  console.error(`Installing system packages: ${missing.join(' ')}`);
  if ((await apt('install', '--yes', '--no-install-recommends', ...missing)) !== 0) {
    throw new Error(`apt-get could not install: ${missing.join(' ')}`);
  }
}

function apt(...args: string[]): Promise<number> {
  return run(['apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300', ...args], {
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

// Since Debian 13 and Ubuntu 24.04, some libraries have "t64" after their names.
function currentName(name: string): string {
  const renamed = spawnSync('apt-cache', ['show', `${name}t64`], { encoding: 'utf8' });
  return renamed.status === 0 && renamed.stdout ? `${name}t64` : name;
}

function installedPackages(): Set<string> {
  const format = '--showformat=${db:Status-Status} ${Package}\\n';
  const { stdout } = spawnSync('dpkg-query', ['--show', format], { encoding: 'utf8' });
  return new Set(stdout.match(/(?<=^installed )\S+/gm)?.map((name) => name.replace(/t64$/, '')));
}
