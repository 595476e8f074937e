/** What stays the same about a drive from one plugging-in to the next, and where else it may be mounted. */
import { join, posix, sep } from 'node:path';
import { isDisk, mountOf, type Mounts } from './mounts.ts';
import { isSerial, isSizeMark, volumeOf } from './volumes.ts';

export interface Traits {
  root: string;
  type: string;
  marks: string[];
}

/** These store when their top folder was made. FAT and exFAT give the time of mounting instead. */
const KEEPS_BIRTH = /^(ext[34]|xfs|btrfs|zfs|bcachefs|f2fs|ntfs3|hfs|apfs|tmpfs|overlay)$/;
const REMOTE = /^(\/\/|[^/:]+:)/;

/** Undefined if the folder cannot be reached. */
export function traitsOf(mounts: Mounts, point: string): Traits | undefined {
  const volume = volumeOf(point);
  if (!volume) return undefined;
  const mount = mountOf(mounts, point);
  const { type, source } = mount;
  const marks = volume.marks.flatMap((mark) => {
    if (isSerial(mark)) return `serial ${mark}`;
    // mkfs.ext4 notes whole seconds, which drives that were formatted together share.
    const isTelling = KEEPS_BIRTH.test(type) && !/0{9} /.test(mark);
    return isSizeMark(mark) || isTelling ? mark : [];
  });
  if (REMOTE.test(source) && !isDisk(mount) && type !== 'fuse.mergerfs') marks.push(`share ${source}`);
  const root = posix.join(mount.root, point.slice(mount.point.length).replaceAll(sep, '/'));
  return { root, type, marks };
}

/** Whether the best kind of mark that both have is equal. Undefined if they have none but size in common. */
export function haveSameMark(a: Traits, b: Traits): boolean | undefined {
  for (const kind of ['serial ', 'made ', 'share ']) {
    const [ours, theirs] = [a, b].map(({ marks }) => marks.find((mark) => mark.startsWith(kind)));
    // One share has many addresses.
    if (ours && theirs) return ours === theirs ? a.root === b.root : kind === 'serial ' ? false : undefined;
  }
  return undefined;
}

export const isUnmarked = ({ marks }: Traits): boolean => marks.every(isSizeMark);

/** Only mounts of its own kind: asking a share that has gone can hang. */
export function possiblePoints(mounts: Mounts, { root, type }: Traits): string[] {
  if (process.platform === 'win32')
    return type === 'smb3'
      ? []
      : Array.from('CDEFGHIJKLMNOPQRSTUVWXYZ', (letter) => join(`${letter}:\\`, root));
  // These do not outlast their mount, and those mounted at start-up share a birth time.
  if (type === 'tmpfs' || type === 'overlay') return [];
  return [...mounts.values()].flatMap((mount) => {
    const below = posix.relative(mount.root, root);
    const isAlike = mount.type === type || (isDisk(mount) && isDisk({ ...mount, type }));
    return isAlike && below.split('/')[0] !== '..' ? join(mount.point, below) : [];
  });
}
