/** Deletes quarantined files for good, but never one that may be the last copy. */
import { dirname } from 'node:path';
import type { Outcome } from '../../../shared/clean.ts';
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { placesOf } from '../store/journal/history.ts';
import type { JournalEntry } from '../store/journal/journal.ts';
import { quarantinedEntries, removalOfKeeper } from '../store/journal/queries.ts';
import {
  isRegular,
  isUntouched,
  isUnwritten,
  realFolderAtAnyDepth,
  stateOf,
  type FileState,
} from '../system/stat.ts';
import { eachEntry, type Work } from './batches.ts';
import { discard, flush, flushFolder } from './disk.ts';
import { openDrives } from './drives.ts';
import { checkStillCarried } from './operations/write-sidecar.ts';
import { openPlaces, type Places } from './places.ts';
import { checkApart } from './step.ts';
import { equalBytes, holdsBytes } from './verify.ts';

const EDITED = reason('edited-in-quarantine');

/** Throws unless the entry's keeper is as it was, or else the file that was kept when that was removed in turn. */
function checkSurvivor(
  { journal, control }: Work,
  entry: JournalEntry,
  held: FileState,
  places: Places,
  isKeeperAway: boolean,
): void {
  let hasChanged = false;
  // What stands for a damaged file is its repaired self, or else the good copy that this was made from.
  const isRepair = entry.action === 'repair';
  for (let link: JournalEntry | undefined = entry; link;) {
    const { keeperSize: size, keeperMtime: mtime, hash }: JournalEntry = link;
    const keepers: string[] = isRepair && link === entry ? [entry.path, entry.keeper] : [link.keeper];
    const paths = keepers.flatMap((keeper) => placesOf(journal, keeper));
    for (const keeper of paths) {
      let state = stateOf(keeper);
      // A link to a folder could lead into the quarantine itself.
      if (state && isRegular(state) && !places.unsafeLocationReason(realFolderAtAnyDepth(dirname(keeper)))) {
        const isAsKept = !hash
          ? isUnwritten({ size, mtime }, state)
          : hash === entry.hash && !isRepair
            ? state.size === size && equalBytes(entry.aside, keeper, size, control)
            : holdsBytes(keeper, link === entry ? { size, hash } : link, control);
        if (isAsKept) {
          checkApart(places.identity, { ...held, path: entry.aside }, { ...state, path: keeper });
          state = flush(keeper, state);
          if (state.device !== held.device) flushFolder(dirname(keeper));
        }
        if (isAsKept && places.identity.isReadable(keeper) && isUntouched(state, stateOf(keeper))) return;
        hasChanged = true;
      }
    }
    const current: JournalEntry = link;
    [link] = paths.flatMap((keeper) => removalOfKeeper(journal, current, keeper) ?? []);
  }
  if (isKeeperAway) throw new UserError(reason('keeper-drive-unplugged'));
  throw new UserError(reason(hasChanged ? 'maybe-last-keeper-changed' : 'maybe-last-keeper-gone'));
}

/** Time has passed since the clean-up, so each file is checked against its keeper once more. */
export function emptyQuarantine(work: Work, cleanupId: number | null): Outcome {
  const places = openPlaces([], true);
  const drives = openDrives(work.journal, places);
  const entries = drives.locate(() => quarantinedEntries(work.journal, cleanupId));
  return eachEntry(work, entries, { after: 'emptied' }, (entry) => {
    if (!drives.isSurelyHere(entry)) throw new UserError(reason('drive-unplugged'));
    const state = stateOf(entry.aside);
    if (!state) return { freed: false };
    if (!isUnwritten(entry, state)) throw new UserError(EDITED);
    checkSurvivor(work, entry, state, places, drives.isKeeperAway(entry));
    checkStillCarried(work.journal, entry);
    if (!isUntouched(state, stateOf(entry.aside))) throw new UserError(EDITED);
    discard(entry.aside);
    return { freed: state.links === 1 };
  });
}
