/** A mergerfs pool that preserves paths moves or links a file only into a folder that its own drive has. */
import { chmodSync, chownSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { openLocations } from '../identity/locations.ts';
import { toNative } from './native-path.ts';
import { lineage } from './paths.ts';

/** Gives the file's drive that folder of the pool, as mergerfs does under its other policies. False if it cannot. */
export function cloneFolderFor(file: string, folder: string): boolean {
  const locations = openLocations();
  const mount = locations.mountOf(file);
  if (mount.type !== 'fuse.mergerfs' || locations.mountOf(folder) !== mount) return false;
  const branch = locations.backingOf(file).findIndex((path) => existsSync(toNative(path)));
  const missing: [shown: string, real: string][] = [];
  for (const shown of lineage(folder)) {
    const real = locations.backingOf(shown)[branch];
    if (!real || shown === dirname(mount.point)) return false;
    if (existsSync(toNative(real))) break;
    missing.unshift([shown, real]);
  }
  for (const [shown, real] of missing) {
    const { mode, uid, gid } = statSync(toNative(shown));
    mkdirSync(toNative(real), 0o700);
    if (process.getuid?.() === 0) chownSync(toNative(real), uid, gid);
    chmodSync(toNative(real), mode & 0o7777);
  }
  return missing.length > 0;
}
