/** Ends and takes back the adding of a file to a library. `adding.ts` does the adding, a batch at a time. */
import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import { createControl } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import { childPath, lineage } from '../../base/paths.ts';
import { getCleanup } from '../../store/journal/history.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { madeFoldersOf, originsOf } from '../../store/journal/origins.ts';
import { isUnwritten, stateOf, toMilliseconds } from '../../system/stat.ts';
import type { Work } from '../batches.ts';
import { discard, removeIfEmpty } from '../disk.ts';
import { openPlaces } from '../places.ts';
import { holdsBytes } from '../verify.ts';

/** An entry that only added facts to a sidecar which the library had. `write-sidecar.ts` takes those back. */
const isAmendment = (entry: JournalEntry): boolean => entry.sidecar !== null;

export function removeMadeFolders(journal: Journal, entry: JournalEntry): void {
  [...lineage(dirname(entry.path))].slice(0, madeFoldersOf(journal, entry.id)).every(removeIfEmpty);
}

export function recoverAddition(entry: JournalEntry, journal: Journal): void {
  discard(entry.temporary);
  if (entry.state === 'undoing') entry.state = stateOf(entry.path) ? 'done' : 'undone';
  // Only an entry that is `held` has a hash, and only then can its file have been named.
  else if (entry.hash && holdsBytes(entry.path, entry, createControl())) entry.state = 'done';
  else Object.assign(entry, { state: 'refused', reason: reason('gather.interrupted') });
  if (entry.state !== 'done') removeMadeFolders(journal, entry);
}

/** Returns what takes one of these entries back. A photo, its partners and its sidecars go together or stay together. */
export function additionUndoer(
  { journal, control }: Work,
  entries: JournalEntry[],
): (entry: JournalEntry) => void {
  const places = openPlaces([], true);
  const families = new Map<number, JournalEntry[]>();
  for (const entry of entries) append(families, entry.family, entry);
  const started = entries[0] ? getCleanup(journal, entries[0].cleanup).started : 0;

  function obstacleTo(entry: JournalEntry, family: JournalEntry[]): Reason | undefined {
    const { path } = entry;
    const state = stateOf(path);
    if (!state) return undefined;
    const edited = reason('gather.edited-since', { name: basename(path) });
    if (places.isIndirect(dirname(path)) || (!isAmendment(entry) && !holdsBytes(path, entry, control)))
      return edited;
    for (const { name } of places.companions(path)) {
      const beside = childPath(dirname(path), name);
      const isEdit = /\.(xmp|aae|pp3|dop|on1)$/i.test(name) && !family.some((one) => one.path === beside);
      if (isEdit && toMilliseconds(stateOf(beside)?.ctime ?? 0n) >= started) return edited;
    }
    for (const origin of originsOf(journal, entry.id)) {
      const now = stateOf(origin.path);
      const sameness = now && places.identity.compare({ ...now, path: origin.path }, { ...state, path });
      const isThere = origin.hasSameBytes
        ? holdsBytes(origin.path, entry, control)
        : isUnwritten(origin, now);
      if (!isThere || (sameness !== 'different' && sameness !== 'linked'))
        return reason('gather.source-gone', { path: origin.path });
    }
    return undefined;
  }

  const obstacles = new Map<number, Reason | undefined>();
  return (entry) => {
    const family = families.get(entry.family)!;
    if (!obstacles.has(entry.family))
      obstacles.set(entry.family, family.map((one) => obstacleTo(one, family)).find(Boolean));
    const obstacle = obstacles.get(entry.family);
    if (obstacle) throw new UserError(obstacle);
    if (isAmendment(entry)) return;
    discard(entry.path);
    removeMadeFolders(journal, entry);
  };
}
