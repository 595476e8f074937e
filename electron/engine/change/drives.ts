/** Knows a drive by what it is: records it before a clean-up, and finds it again wherever it is mounted. */
import { randomBytes } from 'node:crypto';
import { dirname, join, relative } from 'node:path';
import { reason } from '../../../shared/reason.ts';
import { memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import { isWithin } from '../base/paths.ts';
import {
  addDrive,
  driveById,
  drivesAt,
  drivesWithSpentTags,
  moveDrive,
  type Drive,
} from '../store/journal/drives.ts';
import { dataDirOf, type Journal, type JournalEntry } from '../store/journal/journal.ts';
import { isUnwritten, realFolder, stateOf } from '../system/stat.ts';
import { haveSameMark, isSizeMark, isUnmarked, possiblePoints, traitsOf } from '../system/volumes.ts';
import { makeTag, removeTag } from './disk.ts';
import type { Places } from './places.ts';

function exists(path: string): boolean {
  try {
    return stateOf(path) !== undefined;
  } catch {
    return false;
  }
}

/** The system's drive and the journal's own cannot have been swapped, so they need no tag. */
const isFixed = (journal: Journal, places: Places, point: string): boolean =>
  point === '/' || point === places.volume(realFolder(dataDirOf(journal)));

function driveTest(journal: Journal, places: Places): (drive: Drive, point: string) => boolean {
  const traitsAt = memoize((point) => traitsOf(places.identity.mounts, point));
  return (drive, point) => {
    if (drive.tag) return exists(join(point, drive.tag));
    const now = traitsAt(point);
    if (!now) return false;
    const isAlike =
      isUnmarked(drive) && now.root === drive.root && now.marks.find(isSizeMark) === drive.marks[0];
    return (
      haveSameMark(drive, now) ?? (point === drive.point && (isAlike || isFixed(journal, places, point)))
    );
  };
}

/** The journal's ids for the drive that is mounted there now. */
export function knownDrives(journal: Journal, places: Places, point: string): number[] {
  const isAt = driveTest(journal, places);
  return drivesAt(journal, point)
    .filter(
      (drive) => (drive.tag || !isUnmarked(drive) || isFixed(journal, places, point)) && isAt(drive, point),
    )
    .map(({ id }) => id);
}

interface DriveRecorder {
  /** For a drive that is about to change. `base` takes its tag if its top folder will not. */
  changing(point: string, base: string): number;
  /** A keeper's drive is not written to. */
  reading(point: string): number;
}

export function driveRecorder(journal: Journal, places: Places): DriveRecorder {
  const [changed, read] = [new Map<string, number>(), new Map<string, number>()];

  function idOf(point: string, tagFolders: string[]): number {
    const traits = traitsOf(places.identity.mounts, point);
    if (!traits) throw new UserError(reason('either-drive-silent'));
    const [known] = knownDrives(journal, places, point);
    if (known) return known;
    const name = `.twinsift-drive-${randomBytes(6).toString('hex')}`;
    const needsTag = isUnmarked(traits) && !isFixed(journal, places, point);
    const tag = needsTag ? tagFolders.map((folder) => join(folder, name)).find(makeTag) : undefined;
    return addDrive(journal, { ...traits, point, tag: tag ? relative(point, tag) : null });
  }
  const once = (ids: Map<string, number>, point: string, tagFolders: string[]): number =>
    ids.get(point) ?? (ids.set(point, idOf(point, tagFolders)).get(point) as number);

  return {
    changing: (point, base) => once(changed, point, [point, base]),
    reading: (point) => changed.get(point) ?? once(read, point, []),
  };
}

export interface Drives {
  /** The entries that `read` gives, spelled as their drives and their keepers' are mounted now. */
  locate(read: () => JournalEntry[]): JournalEntry[];
  /** Whether the entry's paths lead to the drive that it was made on. */
  isHere(entry: JournalEntry): boolean;
  /** As `isHere`, for concluding something from a file's absence. */
  isSurelyHere(entry: JournalEntry): boolean;
  isKeeperAway(entry: JournalEntry): boolean;
}

export function openDrives(journal: Journal, places: Places): Drives {
  const isAt = driveTest(journal, places);
  const { mounts } = places.identity;

  const presence = memoize((id): 'here' | 'swapped' | 'unseen' => {
    const drive = driveById(journal, Number(id));
    if (!drive) return 'unseen';
    if (isAt(drive, drive.point)) return 'here';
    const point = possiblePoints(mounts, drive).find((other) => isAt(drive, other));
    if (point) return (moveDrive(journal, drive, point), 'here');
    const other = traitsOf(mounts, drive.point);
    return other && haveSameMark(drive, other) === false ? 'swapped' : 'unseen';
  });

  function isHere(entry: JournalEntry): boolean {
    if (entry.drive === null) return places.isPluggedIn(entry);
    const found = presence(String(entry.drive));
    // No other drive has a file of that name, so it stands in for a tag that was removed.
    return found === 'here' || (found === 'unseen' && exists(entry.aside));
  }

  /** Version 1 of the journal recorded no drive, so what lies there has to show it. */
  const showsItself = (entry: JournalEntry): boolean =>
    isFixed(journal, places, entry.volume) ||
    exists(entry.action === 'quarantine' ? dirname(entry.aside) : entry.aside) ||
    isUnwritten(entry, stateOf(entry.path)) ||
    (isWithin(entry.keeper, entry.volume) &&
      isUnwritten({ size: entry.keeperSize, mtime: entry.keeperMtime }, stateOf(entry.keeper)));

  return {
    locate(read) {
      const ids = read().flatMap((entry) => [entry.drive, entry.keeperDrive]);
      for (const id of new Set(ids)) if (id !== null) presence(String(id));
      return ids.length > 0 ? read() : [];
    },
    isHere,
    isSurelyHere: (entry) => isHere(entry) && (entry.drive !== null || showsItself(entry)),
    isKeeperAway: ({ drive, keeperDrive }) =>
      keeperDrive !== null && keeperDrive !== drive && presence(String(keeperDrive)) !== 'here',
  };
}

/** Takes the tag off each of this clean-up's drives that the journal will not have to find again. */
export function removeSpentTags(journal: Journal, cleanup: number): void {
  for (const { point, tag } of drivesWithSpentTags(journal, cleanup)) if (tag) removeTag(join(point, tag));
}
