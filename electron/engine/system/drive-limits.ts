/** What a drive will refuse, found out without changing it. */
import { accessSync, constants, statfsSync } from 'node:fs';
import { hasStrayBytes } from '../../../shared/path-text.ts';
import { reason } from '../../../shared/reason.ts';
import { errorCode, UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';
import { readAttribute } from './attributes.ts';
import type { Mount } from './mounts.ts';

const WITHOUT_HARD_LINKS = /^(v?fat|msdos|exfat|webdav|davfs|fuse\.(rclone|gcsfuse|gvfsd-fuse|curlftpfs))$/;

/** False where it is sure that none can be made. FUSE drivers for disks are for NTFS, which says so, or exFAT. */
export const mayHardLink = ({ type, point }: Mount): boolean =>
  type === 'fuseblk'
    ? readAttribute(point, 'system.ntfs_attrib') !== undefined
    : !WITHOUT_HARD_LINKS.test(type);

export const checkWritable = (folder: string): void =>
  accessSync(toNative(folder), constants.W_OK | constants.X_OK);

/** FAT, exFAT and NTFS drivers answer a name that they cannot hold with errors that mean other things. */
export function explainedByName(error: unknown, path: string): unknown {
  const isOdd = hasStrayBytes(path) || /["*:<>?|\\\p{Cc}]/u.test(path);
  return process.platform !== 'win32' && isOdd && ['ENOENT', 'EINVAL', 'EILSEQ'].includes(errorCode(error))
    ? new UserError(reason('name-unsupported'))
    : error;
}

/** By their numbers in statfs(2): ext2 to ext4, tmpfs, FAT, exFAT, F2FS, ramfs, FUSE, NTFS. */
const WITHOUT_REFLINKS = new Set([
  0xef53, 0x01021994, 0x4d44, 0x2011bab0, 0xf2f52010, 0x858458f6, 0x65735546, 0x7366746e,
]);

/** False where it is sure that none can be made, so that a plan can say so. Node makes them on Linux alone. */
export function mayReflink(folder: string): boolean {
  return process.platform === 'linux' && !WITHOUT_REFLINKS.has(statfsSync(toNative(folder)).type);
}
