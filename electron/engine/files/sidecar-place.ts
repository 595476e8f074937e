/** Where the facts that are carried to a file are written. */
import { dirname } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import { childPath, pathBytes } from '../base/paths.ts';
import { checkWritable } from '../system/drive-limits.ts';
import { isRegular, stateOf } from '../system/stat.ts';
import type { Companion } from './companions.ts';

const LONGEST_NAME = 255;
const OWNER_MAY_WRITE = 0o200;

/** Its own XMP sidecar if it has one, and else the name that most programs look for. */
export function sidecarOf(path: string, companions: Companion[]): string {
  const own =
    companions.find(({ role }) => role === '.*.xmp') ??
    companions.find(({ role, shared }) => role === '.xmp' && !shared);
  return own ? childPath(dirname(path), own.name) : `${path}.xmp`;
}

/** No music player reads a sidecar, so what a song's tags say cannot be carried. */
export function takesSidecarAt(path: string, sidecar: string): boolean {
  if (!['image', 'video'].includes(kindByName(path))) return false;
  if (pathBytes(sidecar.slice(childPath(dirname(sidecar), '').length)).length > LONGEST_NAME) return false;
  try {
    checkWritable(dirname(path));
    const there = stateOf(sidecar);
    return !there || (isRegular(there) && (there.mode & OWNER_MAY_WRITE) !== 0);
  } catch {
    return false;
  }
}

export const takesSidecar = (path: string, companions: Companion[]): boolean =>
  takesSidecarAt(path, sidecarOf(path, companions));
