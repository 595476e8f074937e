/** Moves a keeper into the place of a removed file, and back. Each move is in the journal before it begins. */
import { dirname } from 'node:path';
import { sentenceOf, UserError } from '../../base/errors.ts';
import { toStored } from '../../base/paths.ts';
import { IN_PLACE, readMoves, recordMove, UNDOABLE, type Move } from '../../store/journal/history.ts';
import { readEntries, type Journal, type JournalEntry } from '../../store/journal/journal.ts';
import { isSameInode, isUnwritten, stateOf } from '../../system/stat.ts';
import type { Removal } from '../act.ts';
import { discard, flushFolder, OCCUPIED, renameNoReplace } from '../disk.ts';
import { remakeFolders } from '../empty-folders.ts';
import type { Places } from '../places.ts';
import { checkMovable, NAME_TAKEN } from '../step.ts';

function recordEnd(journal: Journal, move: Move): void {
  for (const path of [move.source, move.target]) flushFolder(dirname(path));
  recordMove(journal, move);
}

/** Finds out how far a move got. One that stopped halfway, with both names, ends at the old name. */
export function recoverMove(journal: Journal, move: Move): void {
  const [atSource, atTarget] = [stateOf(move.source), stateOf(move.target)];
  if (atSource && atTarget && atTarget.links > 1 && isSameInode(atSource, atTarget)) {
    discard(move.target);
    move.state = 'back';
  } else if (move.state === 'moving') move.state = atTarget && !atSource ? 'moved' : 'back';
  else move.state = atSource && !atTarget ? 'back' : 'moved';
  recordEnd(journal, move);
}

function carry(journal: Journal, move: Move, from: string, to: string, arrived: Move['state']): void {
  recordMove(journal, move);
  try {
    renameNoReplace(from, to);
  } catch (error) {
    recoverMove(journal, move);
    if (move.state !== arrived) throw error;
  }
  recordEnd(journal, { ...move, state: arrived });
}

/** Only once every removal has ended, so that none finds its keeper gone. */
export function moveKeeper(journal: Journal, { step, entry }: Removal, places: Places): void {
  const { keeper: source, keeperMovesTo: target } = step;
  if (!target || entry.state !== 'done') return;
  if (!isUnwritten(step.keeperState, stateOf(source))) throw new UserError('it has changed or gone');
  checkMovable(step, places);
  if (stateOf(target)) throw new UserError(NAME_TAKEN);
  const { id, cleanup } = entry;
  carry(journal, { entry: id, cleanup, source, target, state: 'moving' }, source, target, 'moved');
}

/** Throws if a later clean-up has taken the keeper away, and can bring it back. */
function checkNotTakenLater(journal: Journal, { cleanup, target }: Move): void {
  const later =
    readMoves(journal, `source = ? AND cleanup > ? AND ${IN_PLACE}`, toStored(target), cleanup)[0] ??
    readEntries(journal, `path = ? AND cleanup > ? AND ${UNDOABLE}`, toStored(target), cleanup)[0];
  if (later)
    throw new UserError(`the copy that took its place was moved again; undo clean-up ${later.cleanup} first`);
}

/** Before the entry's own file comes back. */
export function returnKeeper(journal: Journal, entry: JournalEntry): void {
  const [move] = readMoves(journal, 'entry = ?', entry.id);
  if (!move) return;
  if (move.state === 'moving' || move.state === 'returning') recoverMove(journal, move);
  if (move.state !== 'moved') return;
  const { source, target } = move;
  // The keeper leaves only for a file that can come back.
  if (!isUnwritten(entry, stateOf(entry.path))) {
    if (entry.match !== 'identical' && !stateOf(entry.aside))
      throw new UserError('it is no longer in the trash or the quarantine');
    if (target !== entry.path && stateOf(entry.path)) throw new UserError(OCCUPIED);
  }
  const there = stateOf(target);
  const isThere = there !== undefined;
  if (!isUnwritten({ size: entry.keeperSize, mtime: entry.keeperMtime }, there)) {
    checkNotTakenLater(journal, move);
    if (isThere && target === entry.path)
      throw new UserError(
        'the copy that took its place has changed since; rename that file, then undo again',
      );
    return recordMove(journal, { ...move, state: 'lost' });
  }
  if (stateOf(source))
    throw new UserError('the copy that took its place cannot go back, as another file is at its old path');
  try {
    remakeFolders(journal, dirname(source));
    carry(journal, { ...move, state: 'returning' }, target, source, 'back');
  } catch (error) {
    throw new UserError(`the copy that took its place could not be moved back: ${sentenceOf(error)}`);
  }
}
