/** Undoes a clean-up, last file first. */
import { dirname } from 'node:path';
import type { Outcome } from '../../../shared/clean.ts';
import { reason } from '../../../shared/reason.ts';
import { memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import { placesOf } from '../store/journal/history.ts';
import type { JournalEntry } from '../store/journal/journal.ts';
import { entriesOfContent, pendingEntries, undoableEntries } from '../store/journal/queries.ts';
import { sidecarsAt } from '../store/journal/sidecars.ts';
import { isRegular, stateOf } from '../system/stat.ts';
import { eachEntry, type Work } from './batches.ts';
import { copyAs, discard, writeNew } from './disk.ts';
import { openDrives, removeSpentTags, type Drives } from './drives.ts';
import { remakeFolders } from './empty-folders.ts';
import { OPERATIONS } from './operations/actions.ts';
import { additionUndoer } from './operations/add-file.ts';
import { copyKeeper } from './operations/copy-keeper.ts';
import { moveKeeper } from './operations/move-keeper.ts';
import type { UndoContext } from './operations/operation.ts';
import { undoRepair } from './operations/repair.ts';
import { restoreSidecars } from './operations/write-sidecar.ts';
import { openPlaces } from './places.ts';
import { finishMoves } from './recover.ts';
import { holdsBytes } from './verify.ts';

/** A whole clean-up, or some of its entries, each with the companions that went along. */
export function undo(work: Work, cleanupId: number, entryIds?: number[]): Outcome {
  const drives = openDrives(work.journal, openPlaces([]));
  const all = drives.locate(() => undoableEntries(work.journal, cleanupId));
  const chosen = new Set(entryIds);
  const families = new Set(all.filter(({ id }) => chosen.has(id)).map(({ family }) => family));
  const entries = entryIds ? all.filter(({ family }) => families.has(family)) : all;

  const context: UndoContext = { ...work, rebuild: rebuilder(work, drives), edited: [] };
  const remake = memoize((folder) => remakeFolders(work.journal, folder));
  const places = openPlaces([], true);
  const owners = new Map(
    entries.flatMap((entry) => (entry.companion ? [] : [[entry.family, entry] as const])),
  );
  const takeBack = additionUndoer(work, entries);

  const outcome = eachEntry(work, entries, { during: 'undoing', after: 'undone' }, (entry) => {
    // A copy made under an empty mount point, or on another drive, would help no one.
    if (!drives.isHere(entry)) throw new UserError(reason('drive-unplugged'));
    if (entry.action === 'gather') return takeBack(entry);
    remake(dirname(entry.path));
    if (entry.action === 'repair') return undoRepair(entry, work, places);
    const { state } = entry;
    try {
      // Companions come back first, but not while a keeper cannot leave the place of their file.
      const owner = (entry.companion && owners.get(entry.family)) || entry;
      finishMoves(work.journal, owner.id);
      for (const taking of [moveKeeper, copyKeeper]) taking.undo(owner, context);
      OPERATIONS[entry.action].undo(entry, context);
    } finally {
      // If the temporary file cannot be removed now, the entry stays unfinished for the next start.
      entry.state = 'undoing';
      discard(entry.temporary);
      entry.state = state;
    }
  });
  const edited = [...context.edited, ...restoreSidecars(work.journal)];
  if (edited.length > 0) outcome.editedSidecars = edited.map((path) => ({ path }));
  removeSpentTags(work.journal, cleanupId);
  const pending = entryIds ? [] : pendingEntries(work.journal, cleanupId);
  for (const entry of pending) {
    outcome.refused.push({ path: entry.path, reason: entry.reason ?? reason('drive-unplugged') });
    if (entry.companion) outcome.refusedAlong = (outcome.refusedAlong ?? 0) + 1;
  }
  return outcome;
}

/** Returns what leaves a checked copy of a file under its temporary name. Each content is searched for once. */
function rebuilder(work: Work, drives: Drives): UndoContext['rebuild'] {
  /** Null once the search has failed. */
  const found = new Map<string, string | null>();
  function copyFrom(source: string, entry: JournalEntry): boolean {
    const state = stateOf(source);
    if (!state || !isRegular(state) || state.size !== entry.size) return false;
    discard(entry.temporary);
    copyAs(source, entry.temporary, entry, 'copy');
    return holdsBytes(entry.temporary, entry, work.control);
  }
  return (entry) => {
    if (entry.match !== 'identical') throw new UserError(reason('no-longer-stored'));
    const content = `${entry.hash} ${entry.keeper}`;
    const known = found.get(content);
    if (known && copyFrom(known, entry)) return;
    for (const source of known === null ? [] : sourcesOf(work, entry))
      if (copyFrom(source, entry)) return void found.set(content, source);
    // A later clean-up may have written to the sidecar that was this one's equal.
    for (const { earlier } of sidecarsAt(work.journal, entry.keeper)) {
      if (earlier?.bytes.length !== entry.size) continue;
      discard(entry.temporary);
      writeNew(entry.temporary, earlier.bytes, entry);
      if (holdsBytes(entry.temporary, entry, work.control)) return;
    }
    found.set(content, null);
    if (drives.isKeeperAway(entry)) throw new UserError(reason('keeper-drive-unplugged'));
    throw new UserError(reason('no-source-to-rebuild', { path: entry.keeper }));
  };
}

/** The keeper, or wherever the journal has seen these bytes since: a later clean-up may have moved it. */
function* sourcesOf({ journal }: Work, entry: JournalEntry): Generator<string> {
  yield* placesOf(journal, entry.keeper);
  const known = entriesOfContent(journal, entry).flatMap(({ keeper, path, aside }) => [keeper, path, aside]);
  for (const path of new Set(known.filter(Boolean))) yield* placesOf(journal, path);
}
