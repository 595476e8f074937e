/** Where a volume is mounted, and what tells it from another that is mounted there later. */
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readdirSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { mountOf, readMounts } from './mounts.ts';
import { toNative } from './native-path.ts';
import { lineage } from './paths.ts';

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
    accessSync(source, constants.R_OK);
    const options = { encoding: 'utf8', timeout: 5000 } as const;
    return spawnSync(blkid, ['-p', '-s', 'UUID', '-o', 'value', source], options).stdout.trim() || undefined;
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
