/** Moves a keeper into the place of a removed file, and back. Each move is in the journal before it begins. */
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { recordMove, type Move } from '../../store/journal/history.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { movesOf } from '../../store/journal/queries.ts';
import { isSameInode, isUnwritten, stateOf } from '../../system/stat.ts';
import { discard, flushFolder, renameNoReplace } from '../disk.ts';
import { remakeFolders } from '../empty-folders.ts';
import { checkMovable } from '../take-place.ts';
import type { UndoContext } from './operation.ts';
import { checkFree, checkReturnable, giveUp, type PlaceOperation } from './place.ts';

export const moveKeeper: PlaceOperation = {
  verify({ step, places }) {
    if (!isUnwritten(step.keeperState, stateOf(step.keeper)))
      throw new UserError(reason('changed-before-move'));
    checkMovable(step, places);
    checkFree(step.keeperMovesTo!);
  },
  apply({ journal, step, entry: { id, cleanup, keeperSize: size } }) {
    const [source, target] = [step.keeper, step.keeperMovesTo!];
    carry(
      journal,
      { entry: id, cleanup, part: 0, source, target, size, state: 'moving' },
      source,
      target,
      'moved',
    );
  },
  recover: recoverMove,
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

function returnKeeper(entry: JournalEntry, { journal }: UndoContext): void {
  const [move] = movesOf(journal, entry.id);
  if (move?.state !== 'moved') return;
  const { source, target } = move;
  checkReturnable(entry, move);
  if (!isUnwritten({ size: entry.keeperSize, mtime: entry.keeperMtime }, stateOf(target)))
    return giveUp(journal, entry, move);
  if (stateOf(source)) throw new UserError(reason('keeper-path-occupied'));
  try {
    remakeFolders(journal, dirname(source));
    carry(journal, { ...move, state: 'returning' }, target, source, 'back');
  } catch (error) {
    throw new UserError(reason('keeper-not-returned', { reason: reasonOf(error) }));
  }
}
