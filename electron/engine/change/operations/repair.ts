/**
 * Puts a good copy in a damaged file's place. The copy is written beside it and read back, the damaged file gets a second
 * name in the quarantine, and one rename swaps them, so the path always holds one or the other, whole.
 * In the entry, `size` and `mtime` are the damaged file's, and `keeperSize` and `hash` the good copy's.
 */
import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { createControl, type Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { originsOf } from '../../store/journal/origins.ts';
import { isSameInode, isUnwritten, stateOf } from '../../system/stat.ts';
import {
  copyAs,
  discard,
  flush,
  flushFolder,
  hardLink,
  makeFolder,
  renameNoReplace,
  replaceWith,
} from '../disk.ts';
import type { Places } from '../places.ts';
import { equalBytes, holdsBytes } from '../verify.ts';

const holdsGoodBytes = (path: string, { keeperSize, hash }: JournalEntry, control: Control): boolean =>
  holdsBytes(path, { size: keeperSize, hash }, control);

/** A hard link where the drive has them, and else a copy. */
export function keepDamaged(entry: JournalEntry, control: Control): void {
  const { path, aside } = entry;
  makeFolder(dirname(aside), 0o700);
  try {
    hardLink(path, aside);
  } catch {
    copyAs(path, aside, entry, 'copy');
    if (!equalBytes(path, aside, entry.size, control)) throw new UserError(reason('copy-read-back-differs'));
  }
}

/** Ends a repair that was stopped, by what the disk shows. It may itself be stopped, and run again. */
export function endRepair(entry: JournalEntry, why: Reason): void {
  const { path, aside, temporary } = entry;
  const control = createControl();
  const kept = entry.state === 'held' ? stateOf(aside) : undefined;
  // A drive without a journal of its own can lose both names in a power cut.
  if (kept && !stateOf(path) && holdsGoodBytes(temporary, entry, control)) renameNoReplace(temporary, path);
  const there = stateOf(path);
  const isStillThere = kept && there && isSameInode(kept, there);
  const isSwapped = kept && !isStillThere && (!stateOf(temporary) || holdsGoodBytes(path, entry, control));
  // Before the temporary file, whose absence would say that the swap was made.
  if (kept && !isSwapped && (isStillThere || isUnwritten(entry, there))) discard(aside);
  discard(temporary);
  Object.assign(entry, isSwapped ? { state: 'done', reason: null } : { state: 'refused', reason: why });
}

export function recoverRepair(entry: JournalEntry): void {
  if (entry.state !== 'undoing') return endRepair(entry, reason('repair.interrupted'));
  const [kept, there] = [stateOf(entry.aside), stateOf(entry.path)];
  if (kept && there && isSameInode(kept, there)) discard(entry.aside);
  const isBack = !stateOf(entry.aside) && there && !holdsGoodBytes(entry.path, entry, createControl());
  entry.state = isBack ? 'undone' : 'done';
}

/** The good bytes leave the path, so they must still be where they came from. */
function checkSource(entry: JournalEntry, journal: Journal, places: Places, control: Control): void {
  const [origin] = originsOf(journal, entry.id);
  const path = origin && !origin.hasSameBytes ? origin.path : entry.keeper;
  const [source, repaired] = [stateOf(path), stateOf(entry.path)];
  const isThere =
    origin?.hasSameBytes === false ? isUnwritten(origin, source) : holdsGoodBytes(path, entry, control);
  const sameness =
    source && repaired && places.identity.compare({ ...source, path }, { ...repaired, path: entry.path });
  if (!source || !isThere || (sameness !== 'different' && sameness !== 'linked'))
    throw new UserError(reason('repair.source-gone', { path }));
  flush(path, source);
  flushFolder(dirname(path));
}

export function undoRepair(
  entry: JournalEntry,
  { journal, control }: { journal: Journal; control: Control },
  places: Places,
): void {
  const { path, aside } = entry;
  const [kept, repaired] = [stateOf(aside), stateOf(path)];
  if (!kept) throw new UserError(reason('no-longer-stored'));
  if (!repaired) return renameNoReplace(aside, path);
  const edited = new UserError(reason('repair.edited-since', { name: basename(path) }));
  if (places.isIndirect(dirname(path)) || !holdsGoodBytes(path, entry, control)) throw edited;
  checkSource(entry, journal, places, control);
  const now = stateOf(path);
  if (!isUnwritten(repaired, now) || now.ctime !== repaired.ctime) throw edited;
  replaceWith(aside, path, aside);
}
