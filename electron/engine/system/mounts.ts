/** The system's table of mounts, and what each kind of mount can be trusted for. */
import { readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { fromNative, lineage } from '../base/paths.ts';
import { childProcess } from './processes.ts';

export interface Mount {
  point: string;
  type: string;
  /** What was mounted: a device, a share, a folder, or any name that a FUSE program chose. */
  source: string;
  /** Equal for all mounts of one filesystem. */
  filesystem: string;
  /** The folder of that filesystem which shows at the mount point. A bind mount has one below the top. */
  root: string;
  options: string[];
}

/** By mount point. */
export type Mounts = Map<string, Mount>;

/** Filesystems that hold their files themselves. `fuseblk` is a FUSE driver for a disk, such as ntfs-3g. */
const DISK =
  /^(ext[234]|xfs|btrfs|zfs|bcachefs|f2fs|jfs|reiserfs|nilfs2|v?fat|msdos|exfat|ntfs3?|fuseblk|hfs(plus)?|apfs|udf|iso9660|cd9660|squashfs|erofs|tmpfs|ramfs|rootfs)$/;

export const isDisk = ({ type }: Mount): boolean => DISK.test(type);

/** FAT and exFAT number their files anew at each mount, and a FUSE driver does not say what it drives. */
export const hasStableInodes = (mount: Mount): boolean =>
  isDisk(mount) && !/fat|msdos|fuseblk/.test(mount.type);

export const showsClones = ({ type }: Mount): boolean => /^(btrfs|xfs|bcachefs|ocfs2)$/.test(type);

/** Windows does not tell us whether a disk, a pool or a FUSE program is behind a letter. */
export const DRIVE_LETTER = 'drive letter';

/** Roots are real paths, in which Windows spells a mapped drive as the share behind it. */
export const isUncPath = (path: string): boolean => /^\\\\(\?\\UNC\\|[^?.])/i.test(path);

const unescaped = (field = ''): string =>
  field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));

/** See proc_pid_mountinfo(5). */
export function parseMounts(mountinfo: string): Mounts {
  const mounts: Mounts = new Map();
  for (const line of mountinfo.split('\n')) {
    const fields = line.split(' ');
    const [, , filesystem = '', root, point] = fields;
    const [type, source, options = ''] = fields.slice(fields.indexOf('-', 6) + 1);
    if (!point || !type) continue;
    mounts.set(unescaped(point), {
      point: unescaped(point),
      type,
      source: unescaped(source),
      filesystem,
      root: unescaped(root),
      options: options.split(',').map(unescaped),
    });
  }
  return mounts;
}

/** Lines of mount(8) on macOS: `//me@nas/photos on /Volumes/photos (smbfs, nodev)`. */
export function parseMountList(list: string): Mounts {
  return new Map(
    Array.from(
      list.matchAll(/^(.+?) on (\/.*) \((\w+)[^(]*\)$/gm),
      ([, source = '', point = '', type = '']) => [
        point,
        { point, type, source, filesystem: point, root: '/', options: [] },
      ],
    ),
  );
}

/** Empty on Windows, and where the table cannot be read. */
export function readMounts(): Mounts {
  try {
    if (process.platform === 'linux') return parseMounts(fromNative(readFileSync('/proc/self/mountinfo')));
    if (process.platform === 'darwin')
      return parseMountList(childProcess().execFileSync('/sbin/mount', { encoding: 'utf8', timeout: 2000 }));
  } catch {
    // Every path then counts as one on a mount of unknown kind.
  }
  return new Map();
}

/** The mount that holds an absolute path. */
export function mountOf(mounts: Mounts, path: string): Mount {
  for (const above of lineage(path)) {
    const mount = mounts.get(above);
    if (mount) return mount;
  }
  const point = parse(path).root;
  const type = process.platform !== 'win32' ? 'unknown' : isUncPath(point) ? 'smb3' : DRIVE_LETTER;
  return { point, type, source: point, filesystem: point.toLowerCase(), root: '/', options: [] };
}
