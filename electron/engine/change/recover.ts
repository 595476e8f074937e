/** Brings an entry that was left half done to an end. Whatever can still be taken back is taken back. */
import { basename, dirname, extname, join } from 'node:path';
import { isLink, isMove } from '../../../shared/clean.ts';
import { createControl } from '../base/control.ts';
import { sentenceOf, UserError } from '../base/errors.ts';
import { IN_PLACE, readMoves } from '../store/journal/history.ts';
import { record, type Journal, type JournalEntry } from '../store/journal/journal.ts';
import { isRegular, isSameInode, isUntouched, isUnwritten, stateOf, type FileState } from '../system/stat.ts';
import { flushEnded } from './batches.ts';
import { tidyQuarantine } from './destinations.ts';
import { discard, OCCUPIED, renameNoReplace, replaceWith } from './disk.ts';
import { openDrives, UNPLUGGED } from './drives.ts';
import { recoverMove } from './operations/move-keeper.ts';
import { openPlaces } from './places.ts';
import { equalBytes } from './verify.ts';

const UNSETTLED = "entries.state IN ('intended', 'held', 'undoing')";
const STUCK = '; the next start tries again to ';

/** Whether the file at the path has the bytes of the one set aside. Cancel must not stop a file's way back. */
function isEqual({ path, aside }: JournalEntry, there: FileState, ours: FileState): boolean {
  return (
    isRegular(there) &&
    there.size === ours.size &&
    equalBytes(aside, path, ours.size, createControl()) !== undefined &&
    isUntouched(there, stateOf(path))
  );
}

/** Returns the name that the file got, if another has taken its own. */
function putBack(entry: JournalEntry, ours: FileState): string | undefined {
  const { action, path, aside, temporary } = entry;
  const there = stateOf(path);
  if (there && !isSameInode(there, ours)) {
    // Our link gives way only when no bytes go with it.
    const keeper = stateOf(entry.keeper);
    const isSpare = isLink(action) && keeper && isSameInode(there, keeper);
    if (isSpare || (isLink(action) && isEqual(entry, there, ours))) replaceWith(aside, path);
    // A drive that copied when asked to move: the file never left.
    else if (isMove(action) && isUnwritten(entry, there) && isEqual(entry, there, ours)) discard(aside);
  }
  try {
    // A rename between two links to one file does nothing, so the second name may be left.
    if (stateOf(aside)) renameNoReplace(aside, path);
    return undefined;
  } catch (error) {
    if (sentenceOf(error) !== OCCUPIED) throw error;
  }
  // Its keeper was never confirmed, so it may be the last copy, and must not stay hidden or in the trash.
  const stem = [...basename(path, extname(path))].slice(0, 40).join('');
  const token = basename(temporary, '.new').replace('.twinsift-', '');
  const name = `${stem} (restored ${token})${[...extname(path)].slice(0, 10).join('')}`;
  renameNoReplace(aside, join(dirname(path), name));
  return name;
}

/**
 * Returns the file to its path and sets the entry's state. If the disk will not allow that now,
 * the entry stays unsettled, and the next start tries again.
 */
export function takeBack(entry: JournalEntry, reason: string): void {
  const { aside, temporary, label } = entry;
  entry.state = 'intended';
  let task = `put it back from ${aside}`;
  try {
    const ours = stateOf(aside);
    const name = ours && putBack(entry, ours);
    task = `remove ${label ?? temporary}`;
    discard(temporary);
    if (label) discard(label);
    entry.state = 'refused';
    entry.reason = name ? `${reason}; ${OCCUPIED}, so it is now ${name}` : reason;
  } catch (error) {
    entry.reason = `${reason}${STUCK}${task}, which failed: ${sentenceOf(error)}`;
  }
}

function recoverEntry(journal: Journal, entry: JournalEntry): void {
  const isAside = stateOf(entry.aside) !== undefined;
  // With nothing set aside, it was either finished or already put back.
  const isBack =
    !isAside &&
    !isLink(entry.action) &&
    isUnwritten(entry, stateOf(entry.path)) &&
    readMoves(journal, `entry = ? AND ${IN_PLACE}`, entry.id).length === 0;
  if (entry.state === 'undoing') {
    discard(entry.temporary);
    if (isBack && entry.label) discard(entry.label);
    Object.assign(entry, { state: isBack ? 'undone' : 'done', reason: null });
  } else if (entry.state === 'held' && !isAside && !isBack) {
    Object.assign(entry, { state: 'done', reason: null });
  } else {
    const cause = entry.reason?.includes(STUCK) ? entry.reason.split(STUCK)[0] : undefined;
    takeBack(entry, cause ?? 'the clean-up was interrupted');
  }
}

export function recoverMoves(journal: Journal): void {
  for (const { entry: id } of readMoves(journal, "moves.state IN ('moving', 'returning')")) {
    try {
      const drives = openDrives(journal, openPlaces([]));
      const [entry] = drives.entries('entries.id = ?', id);
      const [move] = readMoves(journal, 'entry = ?', id);
      if (entry && move && drives.isHere(entry)) recoverMove(journal, move);
    } catch {
      // The keeper has at least one of its two names. The next start tries again.
    }
  }
}

function settleEntries(journal: Journal): void {
  const drives = openDrives(journal, openPlaces([]));
  const entries = drives.entries(`${UNSETTLED} ORDER BY entries.id DESC`);
  const stages = new Map(entries.map((entry) => [entry, entry.state]));
  const reached = entries.filter((entry) => {
    try {
      if (!drives.isSurelyHere(entry)) throw new UserError(UNPLUGGED);
      recoverEntry(journal, entry);
      return true;
    } catch (error) {
      entry.reason = sentenceOf(error);
      return false;
    }
  });
  flushEnded(reached, (entry) =>
    entry.state === 'refused' ? 'intended' : (stages.get(entry) ?? entry.state),
  );
  tidyQuarantine(reached);
  record(journal, entries);
}

/** Only while the lock is held: then no clean-up that the journal calls running is alive. */
export function recover(journal: Journal): void {
  recoverMoves(journal);
  if (journal.sql(`SELECT 1 FROM entries WHERE ${UNSETTLED}`).get()) settleEntries(journal);
  if (journal.sql("SELECT 1 FROM cleanups WHERE state = 'running'").get()) {
    journal.sql("UPDATE cleanups SET state = 'interrupted' WHERE state = 'running'").run();
  }
}
