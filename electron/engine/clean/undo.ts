/** Brings files back: from where they were put, or else from a file that has their bytes. */
import { dirname } from 'node:path';
import { isLink, type Outcome } from '../../../shared/clean.ts';
import { UserError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { toStored } from '../platform/native-path.ts';
import { UNDOABLE } from '../store/history.ts';
import { placesOf } from '../store/journal-moves.ts';
import { readEntries, type JournalEntry } from '../store/journal.ts';
import { copyAs, discard, moveBack, OCCUPIED, replaceWith } from './change-files.ts';
import { eachEntry } from './each-entry.ts';
import { remakeFolders } from './empty-folders.ts';
import { returnKeeper } from './move-keeper.ts';
import { openPlaces, UNPLUGGED } from './places.ts';
import { isRegular, isUntouched, isUnwritten, stateOf } from './state.ts';
import { holdsBytes } from './verify.ts';
import type { Work } from './work.ts';

/** The keeper, or wherever the journal has seen these bytes since: a later clean-up may have moved it. */
function* sourcesOf({ journal }: Work, entry: JournalEntry): Generator<string> {
  yield* placesOf(journal, entry.keeper);
  const others = readEntries(
    journal,
    'hash = ? OR path IN (SELECT keeper FROM entries WHERE hash = ? UNION SELECT ?) ORDER BY entries.id DESC LIMIT 1000',
    entry.hash,
    entry.hash,
    toStored(entry.keeper),
  );
  for (const known of new Set(
    others.flatMap(({ keeper, path, aside }) => [keeper, path, aside]).filter(Boolean),
  ))
    yield* placesOf(journal, known);
}

/** Leaves a checked copy of the file under its temporary name. */
function rebuild(work: Work, entry: JournalEntry): void {
  if (entry.match !== 'identical') throw new UserError('it is no longer in the trash or the quarantine');
  for (const source of sourcesOf(work, entry)) {
    const state = stateOf(source);
    if (!state || !isRegular(state) || state.size !== entry.size) continue;
    discard(entry.temporary);
    copyAs(source, entry.temporary, entry, 'copy');
    if (holdsBytes(entry.temporary, entry, work.control)) return;
  }
  throw new UserError(
    `the copy that was kept has changed or gone; if it was moved, put it back at ${entry.keeper} and undo again`,
  );
}

function restore(work: Work, entry: JournalEntry): void {
  const { path, aside, temporary } = entry;
  const there = stateOf(path);
  if (stateOf(aside)) return moveBack(aside, path);
  if (!there) {
    rebuild(work, entry);
    return moveBack(temporary, path);
  }
  // It may be our link, or the file itself: put back by hand, or by an Undo that was interrupted.
  const isBack = entry.hash ? holdsBytes(path, entry, work.control) : isUnwritten(entry, there);
  if (!isBack) throw new UserError(isLink(entry.action) ? `the link was edited, or ${OCCUPIED}` : OCCUPIED);
  const isParted = there.links === 1 && there.mtime === entry.mtime && there.mode === entry.mode;
  if (entry.action !== 'hardlink' || isParted) return;
  rebuild(work, entry);
  if (!isUntouched(there, stateOf(path))) throw new UserError('it changed while it was being restored');
  replaceWith(temporary, path);
}

/** A whole clean-up, or some of its entries, each with the companions that went along. */
export function undo(work: Work, cleanupId: number, entryIds?: number[]): Outcome {
  const all = readEntries(work.journal, `cleanup = ? AND ${UNDOABLE} ORDER BY entries.id DESC`, cleanupId);
  const chosen = new Set(entryIds);
  const families = new Set(all.filter(({ id }) => chosen.has(id)).map(({ family }) => family));
  const entries = entryIds ? all.filter(({ family }) => families.has(family)) : all;

  const places = openPlaces([]);
  const remake = memoize((folder) => remakeFolders(work.journal, folder));

  return eachEntry(work, entries, { during: 'undoing', after: 'undone' }, (entry) => {
    // A copy made under an empty mount point would help no one.
    if (!places.isPluggedIn(entry)) throw new UserError(UNPLUGGED);
    remake(dirname(entry.path));
    const { state } = entry;
    try {
      returnKeeper(work.journal, entry);
      restore(work, entry);
      if (entry.label) discard(entry.label);
    } finally {
      // If the temporary file cannot be removed now, the entry stays unsettled for the next start.
      entry.state = 'undoing';
      discard(entry.temporary);
      entry.state = state;
    }
  });
}
