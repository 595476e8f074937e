import { statfsSync } from 'node:fs';
import { toNative } from './native-path.ts';

export const NO_REFLINKS = 'this drive cannot make reflinks';

/** By their numbers in statfs(2): ext2 to ext4, tmpfs, FAT, exFAT, F2FS, ramfs, FUSE, NTFS. */
const WITHOUT_REFLINKS = new Set([
  0xef53, 0x01021994, 0x4d44, 0x2011bab0, 0xf2f52010, 0x858458f6, 0x65735546, 0x7366746e,
]);

/** False where it is sure that none can be made, so that a plan can say so. Node makes them on Linux alone. */
export function mayReflink(folder: string): boolean {
  return process.platform === 'linux' && !WITHOUT_REFLINKS.has(statfsSync(toNative(folder)).type);
}
