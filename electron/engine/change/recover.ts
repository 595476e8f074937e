/** Brings to an end whatever the journal shows to be half done. */
import { reason } from '../../../shared/reason.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import { isCopying } from '../store/journal/history.ts';
import { record, type Journal } from '../store/journal/journal.ts';
import {
  entryById,
  interruptCleanups,
  unfinishedEntries,
  unfinishedMoves,
} from '../store/journal/queries.ts';
import { flushEnded } from './batches.ts';
import { openDrives } from './drives.ts';
import { OPERATIONS, placeOperation, tidy } from './operations/actions.ts';
import { recoverAddition } from './operations/add-file.ts';
import { recoverCopies } from './operations/copy.ts';
import { recoverRepair } from './operations/repair.ts';
import { restoreSidecars } from './operations/write-sidecar.ts';
import { openPlaces } from './places.ts';

/** Only while the lock is held: then no clean-up that the journal calls running is alive. */
export function recover(journal: Journal): void {
  recoverMoves(journal);
  if (unfinishedEntries(journal).length > 0) recoverEntries(journal);
  restoreSidecars(journal);
  interruptCleanups(journal);
  recoverCopies(journal);
}

export function finishMoves(journal: Journal, entry: number): void {
  for (const move of unfinishedMoves(journal, entry)) placeOperation(isCopying(move)).recover(move, journal);
}

export function recoverMoves(journal: Journal, onlyEntry?: number): void {
  for (const id of new Set(unfinishedMoves(journal, onlyEntry).map(({ entry }) => entry))) {
    try {
      const drives = openDrives(journal, openPlaces([]));
      const [entry] = drives.locate(() => entryById(journal, id));
      if (entry && drives.isHere(entry)) finishMoves(journal, id);
    } catch {
      // The keeper has at least one of its two names. The next start tries again.
    }
  }
}

function recoverEntries(journal: Journal): void {
  const drives = openDrives(journal, openPlaces([]));
  const entries = drives.locate(() => unfinishedEntries(journal));
  const stages = new Map(entries.map((entry) => [entry, entry.state]));
  const reached = entries.filter((entry) => {
    try {
      if (!drives.isSurelyHere(entry)) throw new UserError(reason('drive-unplugged'));
      if (entry.action === 'gather') recoverAddition(entry, journal);
      else if (entry.action === 'repair') recoverRepair(entry);
      else OPERATIONS[entry.action].recover(entry, journal);
      return true;
    } catch (error) {
      entry.reason = reasonOf(error);
      return false;
    }
  });
  flushEnded(reached, (entry) =>
    entry.state === 'refused' ? 'intended' : (stages.get(entry) ?? entry.state),
  );
  tidy(reached);
  record(journal, entries);
}
