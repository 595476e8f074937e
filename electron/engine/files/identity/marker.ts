/**
 * Tells whether two paths lead to one folder by making an empty folder in one, and removing it again.
 * A mount may answer any question from its cache, but it has to pass a change on.
 *
 * Besides change/disk.ts, only this module writes in users' folders: a scan needs it, so it lies below change/.
 * It makes and removes its own empty folders, puts back the times of the one that held them, and touches no file.
 */
import { mkdirSync, rmdirSync, statSync, utimesSync } from 'node:fs';
import { errorCode } from '../../base/errors.ts';
import { childPath, toNative } from '../../base/paths.ts';
import { stateOf } from '../../system/stat.ts';

export interface Side {
  folder: string;
  mayWrite: boolean;
  /** Whether it could deny a name that is there. */
  isCached: boolean;
}

export type Sighting = 'seen' | 'absent' | 'untested';

/** The error's code, or '' if there was none. */
function attempt(call: (path: string | Buffer) => void, path: string): string {
  try {
    call(toNative(path));
    return '';
  } catch (error) {
    return errorCode(error) || 'failed';
  }
}

function keepingTimes<Result>(sides: Side[], work: () => Result): Result {
  const before = sides
    .filter(({ mayWrite }) => mayWrite)
    .map(({ folder }) => [folder, statSync(toNative(folder))] as const);
  try {
    return work();
  } finally {
    for (const [folder, { atimeMs, mtimeMs }] of before)
      attempt((path) => utimesSync(path, atimeMs / 1000, mtimeMs / 1000), folder);
  }
}

function lookFor(name: string, { folder, mayWrite, isCached }: Side): Sighting {
  const marker = childPath(folder, name);
  if (stateOf(marker)) return 'seen';
  if (!isCached) return 'absent';
  if (!mayWrite) return 'untested';
  const failure = attempt(mkdirSync, marker);
  if (failure) return failure === 'EEXIST' ? 'seen' : 'untested';
  // rclone makes a folder that exists without complaint. Removing it here then takes the first one away.
  return attempt(rmdirSync, marker) ? 'untested' : 'absent';
}

/** False if it had gone already. rclone would then list it for minutes, unless it is made again and removed. */
function withdraw(marker: string): boolean {
  if (!attempt(rmdirSync, marker)) return true;
  const inner = childPath(marker, 'x');
  if (!attempt(mkdirSync, inner)) for (const path of [inner, marker]) attempt(rmdirSync, path);
  return false;
}

/** Whether a marker made in `from` shows in `to`. A pool may show it one way round and not the other. */
export function sendMarker(from: Side, to: Side): Sighting {
  if (!from.mayWrite) return 'untested';
  const name = `.twinsift-marker-${crypto.randomUUID().slice(-12)}`;
  const marker = childPath(from.folder, name);
  return keepingTimes(to.isCached ? [from, to] : [from], () => {
    if (attempt(mkdirSync, marker)) return 'untested';
    let sighting: Sighting = 'untested';
    try {
      sighting = lookFor(name, to);
    } finally {
      if (!withdraw(marker) && sighting === 'absent') sighting = to.isCached ? 'seen' : 'untested';
    }
    return sighting;
  });
}
