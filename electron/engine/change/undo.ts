/** Brings files back: from where they were put, or else from a file that has their bytes. */
import { dirname } from 'node:path';
import { isLink, type Outcome } from '../../../shared/clean.ts';
import { memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import { toStored } from '../base/paths.ts';
import { PENDING, placesOf, UNDOABLE } from '../store/journal/history.ts';
import { readEntries, type JournalEntry } from '../store/journal/journal.ts';
import { isRegular, isUntouched, isUnwritten, stateOf } from '../system/stat.ts';
import { eachEntry, type Work } from './batches.ts';
import { copyAs, discard, OCCUPIED, renameNoReplace, replaceWith } from './disk.ts';
import { KEEPER_UNPLUGGED, openDrives, removeSpentTags, UNPLUGGED, type Drives } from './drives.ts';
import { remakeFolders } from './empty-folders.ts';
import { returnKeeper } from './operations/move-keeper.ts';
import { openPlaces } from './places.ts';
import { holdsBytes } from './verify.ts';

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

type Rebuild = (entry: JournalEntry) => void;

/** Returns what leaves a checked copy of a file under its temporary name. Each content is searched for once. */
function rebuilder(work: Work, drives: Drives): Rebuild {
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
    if (entry.match !== 'identical') throw new UserError('it is no longer in the trash or the quarantine');
    const content = `${entry.hash} ${entry.keeper}`;
    const known = found.get(content);
    if (known && copyFrom(known, entry)) return;
    for (const source of known === null ? [] : sourcesOf(work, entry))
      if (copyFrom(source, entry)) return void found.set(content, source);
    found.set(content, null);
    if (drives.isKeeperAway(entry)) throw new UserError(KEEPER_UNPLUGGED);
    throw new UserError(
      `the copy that was kept has changed or gone; if it was moved, put it back at ${entry.keeper} and undo again`,
    );
  };
}

function restore(work: Work, entry: JournalEntry, rebuild: Rebuild): void {
  const { path, aside, temporary } = entry;
  const there = stateOf(path);
  if (stateOf(aside)) return renameNoReplace(aside, path);
  if (!there) {
    rebuild(entry);
    return renameNoReplace(temporary, path);
  }
  // It may be our link, or the file itself: put back by hand, or by an Undo that was interrupted.
  const isBack = entry.hash ? holdsBytes(path, entry, work.control) : isUnwritten(entry, there);
  if (!isBack) throw new UserError(isLink(entry.action) ? `the link was edited, or ${OCCUPIED}` : OCCUPIED);
  const isParted = there.links === 1 && there.mtime === entry.mtime && there.mode === entry.mode;
  if (entry.action !== 'hardlink' || isParted) return;
  rebuild(entry);
  if (!isUntouched(there, stateOf(path))) throw new UserError('it changed while it was being restored');
  replaceWith(temporary, path);
}

/** A whole clean-up, or some of its entries, each with the companions that went along. */
export function undo(work: Work, cleanupId: number, entryIds?: number[]): Outcome {
  const drives = openDrives(work.journal, openPlaces([]));
  const all = drives.entries(`cleanup = ? AND ${UNDOABLE} ORDER BY entries.id DESC`, cleanupId);
  const chosen = new Set(entryIds);
  const families = new Set(all.filter(({ id }) => chosen.has(id)).map(({ family }) => family));
  const entries = entryIds ? all.filter(({ family }) => families.has(family)) : all;

  const rebuild = rebuilder(work, drives);
  const remake = memoize((folder) => remakeFolders(work.journal, folder));

  const outcome = eachEntry(work, entries, { during: 'undoing', after: 'undone' }, (entry) => {
    // A copy made under an empty mount point, or on another drive, would help no one.
    if (!drives.isHere(entry)) throw new UserError(UNPLUGGED);
    remake(dirname(entry.path));
    const { state } = entry;
    try {
      returnKeeper(work.journal, entry);
      restore(work, entry, rebuild);
      if (entry.label) discard(entry.label);
    } finally {
      // If the temporary file cannot be removed now, the entry stays unsettled for the next start.
      entry.state = 'undoing';
      discard(entry.temporary);
      entry.state = state;
    }
  });
  removeSpentTags(work.journal, cleanupId);
  const pending = entryIds ? [] : readEntries(work.journal, `cleanup = ? AND ${PENDING}`, cleanupId);
  for (const { path, reason } of pending) outcome.refused.push({ path, reason: reason ?? UNPLUGGED });
  return outcome;
}
