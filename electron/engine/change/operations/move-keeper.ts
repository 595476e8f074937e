/** Moves a keeper into the place of a removed file, and back. Each move is in the journal before it begins. */
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { isCopying, recordMove, type Move } from '../../store/journal/history.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { laterCleanupOf, moveOf, unfinishedMoves } from '../../store/journal/queries.ts';
import { isSameInode, isUnwritten, stateOf } from '../../system/stat.ts';
import { discard, flushFolder, renameNoReplace } from '../disk.ts';
import { remakeFolders } from '../empty-folders.ts';
import type { Places } from '../places.ts';
import { checkMovable, type Step } from '../step.ts';
import { discardCopy, nameCopy, recoverCopy } from './copy-keeper.ts';
import type { Operation, UndoContext } from './operation.ts';

interface MoveTask {
  journal: Journal;
  step: Step;
  /** Of the file whose place it is. */
  entry: JournalEntry;
  places: Places;
}

export const moveKeeper: Required<Operation<MoveTask, Move>> = {
  verify({ step, places }) {
    // A copy has been made and checked by now.
    if (!step.isKeeperCopied) {
      if (!isUnwritten(step.keeperState, stateOf(step.keeper)))
        throw new UserError(reason('changed-before-move'));
      checkMovable(step, places);
    }
    if (stateOf(step.keeperMovesTo!)) throw new UserError(reason('keeper-name-taken'));
  },
  apply({ journal, step, entry }) {
    const [source, target] = [step.keeper, step.keeperMovesTo!];
    const move: Move = { entry: entry.id, cleanup: entry.cleanup, source, target, state: 'moving' };
    if (step.isKeeperCopied) nameCopy(journal, move, entry);
    else carry(journal, move, source, target, 'moved');
  },
  recover: (move, journal) => (isCopying(move) ? recoverCopy : recoverMove)(move, journal),
  undo: returnKeeper,
};

function recordEnd(journal: Journal, move: Move): void {
  for (const path of [move.source, move.target]) flushFolder(dirname(path));
  recordMove(journal, move);
}

/** Finds out how far a move got. One that stopped halfway, with both names, ends at the old name. */
function recoverMove(move: Move, journal: Journal): void {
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
    recoverMove(move, journal);
    if (move.state !== arrived) throw error;
  }
  recordEnd(journal, { ...move, state: arrived });
}

/** Before the entry's own file comes back. */
function returnKeeper(entry: JournalEntry, context: UndoContext): void {
  const { journal } = context;
  for (const unfinished of unfinishedMoves(journal, entry.id)) moveKeeper.recover(unfinished, journal);
  const move = moveOf(journal, entry.id);
  if (move?.state !== 'moved' && move?.state !== 'copied') return;
  const { source, target } = move;
  // The keeper leaves only for a file that can come back.
  if (!isUnwritten(entry, stateOf(entry.path))) {
    if (entry.match !== 'identical' && !stateOf(entry.aside)) throw new UserError(reason('no-longer-stored'));
    if (target !== entry.path && stateOf(entry.path)) throw new UserError(reason('path-occupied'));
  }
  const there = stateOf(target);
  const isThere = there !== undefined;
  if (isCopying(move) && discardCopy(entry, move, context)) return;
  if (isCopying(move) || !isUnwritten({ size: entry.keeperSize, mtime: entry.keeperMtime }, there)) {
    const id = laterCleanupOf(journal, move);
    if (id !== undefined) throw new UserError(reason('keeper-moved-again', { id }));
    if (isThere && target === entry.path) throw new UserError(reason('moved-keeper-changed'));
    return recordMove(journal, { ...move, state: 'lost' });
  }
  if (stateOf(source)) throw new UserError(reason('keeper-path-occupied'));
  try {
    remakeFolders(journal, dirname(source));
    carry(journal, { ...move, state: 'returning' }, target, source, 'back');
  } catch (error) {
    throw new UserError(reason('keeper-not-returned', { reason: reasonOf(error) }));
  }
}
