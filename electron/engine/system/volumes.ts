/** Where a volume is mounted, and what tells it from another that is mounted there later. */
import { closeSync, constants, existsSync, openSync, readdirSync, statfsSync, statSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { lineage, toNative } from '../base/paths.ts';
import { isDisk, mountOf, readMounts, type Mounts } from './mounts.ts';
import { childProcess } from './processes.ts';

export interface Volume {
  point: string;
  /** The best of its marks. */
  mark: string;
  /** Best first, each mark under which it may have been recorded: its serial number, `made …` and `size …`. */
  marks: string[];
  /** Only good until it is unplugged. */
  device: bigint;
}

const BY_UUID = '/dev/disk/by-uuid';

export const deviceOf = (path: string): bigint => statSync(toNative(path), { bigint: true }).dev;

/** Any two drives of one size share this kind of mark. */
export const isSizeMark = (mark: string): boolean => mark.startsWith('size ');

export const isSerial = (mark: string): boolean => !/^(size |made |$)/.test(mark);

function listedSerial(device: bigint): string | undefined {
  if (!existsSync(BY_UUID)) return undefined;
  return readdirSync(BY_UUID).find(
    (uuid) => statSync(join(BY_UUID, uuid), { bigint: true, throwIfNoEntry: false })?.rdev === device,
  );
}

/** Where udev has not listed it. Only those who may read the device can ask it; `-p` passes by blkid's cache. */
function probedSerial(point: string): string | undefined {
  const { source } = mountOf(readMounts(), point);
  const blkid = ['/usr/sbin/blkid', '/sbin/blkid'].find((path) => existsSync(path));
  if (!blkid || !source.startsWith('/dev/')) return undefined;
  try {
    // In a container, root may have the permission and still be refused. Starting blkid costs far more than finding that out.
    closeSync(openSync(source, constants.O_RDONLY | constants.O_NONBLOCK));
    const options = { encoding: 'utf8', timeout: 5000 } as const;
    return (
      childProcess().spawnSync(blkid, ['-p', '-s', 'UUID', '-o', 'value', source], options).stdout.trim() ||
      undefined
    );
  } catch {
    return undefined;
  }
}

function serialOf(point: string, device: bigint): string | undefined {
  // Windows gives the volume's serial number as the device.
  if (process.platform === 'win32') return String(device);
  return process.platform === 'linux' ? (listedSerial(device) ?? probedSerial(point)) : undefined;
}

function marksOf(point: string, device: bigint): Pick<Volume, 'mark' | 'marks'> {
  const { birthtimeNs, ctimeNs, ino } = statSync(toNative(point), { bigint: true });
  const { blocks, bsize } = statfsSync(toNative(point), { bigint: true });
  const serial = serialOf(point, device);
  // Where no birth time is kept, Node gives zero or the change time.
  const made = birthtimeNs > 0n && birthtimeNs !== ctimeNs ? `made ${birthtimeNs} ${ino}` : undefined;
  const size = `size ${blocks * bsize}`;
  return { mark: serial ?? made ?? size, marks: [serial, made, size].filter((mark) => mark !== undefined) };
}

/** Undefined if the path cannot be reached. */
export function volumeOf(path: string): Volume | undefined {
  try {
    const device = deviceOf(path);
    let point = path;
    for (const above of lineage(path)) {
      if (deviceOf(above) !== device) break;
      point = above;
    }
    return { point, device, ...marksOf(point, device) };
  } catch {
    return undefined;
  }
}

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
