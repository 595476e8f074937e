/** Memory cards and cameras, known by the DCIM folder at their top. */
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { toNative } from '../base/paths.ts';
import { isDisk, readMounts } from './mounts.ts';

const REMOVABLE = /^\/(media|run\/media|mnt|Volumes)\//;

/** Disks only, where the system says so: a share that is down would hold the answer up. */
function volumes(): string[] {
  if (process.platform === 'win32') return [...'DEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`);
  const mounts = [...readMounts().values()];
  return mounts.filter((mount) => isDisk(mount) && REMOVABLE.test(mount.point)).map(({ point }) => point);
}

export async function findCards(): Promise<string[]> {
  const cards: string[] = [];
  // In turn, so that drives which do not answer hold one of Node's four file threads at most.
  for (const volume of volumes()) {
    const stats = await stat(toNative(join(volume, 'DCIM'))).catch(() => undefined);
    if (stats?.isDirectory()) cards.push(volume);
  }
  return cards;
}
