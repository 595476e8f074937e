import { dirname } from 'node:path';
import type { Outcome } from '../../../shared/clean.ts';
import { UserError } from '../base/errors.ts';
import { toStored } from '../base/paths.ts';
import { placesOf, QUARANTINED } from '../store/journal/history.ts';
import { readEntries, type JournalEntry } from '../store/journal/journal.ts';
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
import { KEEPER_UNPLUGGED, openDrives, UNPLUGGED } from './drives.ts';
import { openPlaces, type Places } from './places.ts';
import { checkApart } from './step.ts';
import { equalBytes, holdsBytes } from './verify.ts';

const EDITED = 'it was edited in the quarantine';

/** Throws unless the entry's keeper is as it was, or else the file that was kept when that was removed in turn. */
function checkSurvivor(
  { journal, control }: Work,
  entry: JournalEntry,
  held: FileState,
  places: Places,
  isKeeperAway: boolean,
): void {
  let fate = 'is gone';
  for (let link: JournalEntry | undefined = entry; link;) {
    const { id, keeperSize: size, keeperMtime: mtime, hash }: JournalEntry = link;
    const paths: string[] = placesOf(journal, link.keeper);
    for (const keeper of paths) {
      const state = stateOf(keeper);
      // A link to a folder could lead into the quarantine itself.
      if (state && isRegular(state) && !places.fleeting(realFolderAtAnyDepth(dirname(keeper)))) {
        const isAsKept = !hash
          ? isUnwritten({ size, mtime }, state)
          : hash === entry.hash
            ? state.size === size && equalBytes(entry.aside, keeper, size, control)
            : holdsBytes(keeper, link, control);
        if (isAsKept) {
          checkApart(places.identity, { ...held, path: entry.aside }, { ...state, path: keeper });
          flush(keeper);
          if (state.device !== held.device) flushFolder(dirname(keeper));
        }
        if (isAsKept && places.identity.isReadable(keeper) && isUntouched(state, stateOf(keeper))) return;
        fate = 'has changed';
      }
    }
    [link] = paths.flatMap((keeper) =>
      readEntries(
        journal,
        `path = ? AND entries.state IN ('done', 'emptied') AND entries.id > ? AND size = ? AND
       coalesce(hash = ?, mtime = ?) ORDER BY entries.id DESC LIMIT 1`,
        ...[toStored(keeper), id, size, hash, mtime],
      ),
    );
  }
  if (isKeeperAway) throw new UserError(KEEPER_UNPLUGGED);
  throw new UserError(`the copy that was kept ${fate}, so this may be the last`);
}

/** Time has passed since the clean-up, so each file is checked against its keeper once more. */
export function emptyQuarantine(work: Work, cleanupId: number | null): Outcome {
  const places = openPlaces([], true);
  const drives = openDrives(work.journal, places);
  const entries = drives.entries(
    `${QUARANTINED} AND cleanup = coalesce(?, cleanup) ORDER BY entries.id`,
    cleanupId,
  );
  return eachEntry(work, entries, { after: 'emptied' }, (entry) => {
    if (!drives.isSurelyHere(entry)) throw new UserError(UNPLUGGED);
    const state = stateOf(entry.aside);
    if (!state) return { freed: false };
    if (!isUnwritten(entry, state)) throw new UserError(EDITED);
    checkSurvivor(work, entry, state, places, drives.isKeeperAway(entry));
    if (!isUntouched(state, stateOf(entry.aside))) throw new UserError(EDITED);
    discard(entry.aside);
    return { freed: state.links === 1 };
  });
}
