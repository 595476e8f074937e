/** What the two ways of taking a removed file's place share: moving the keeper there, and copying it. */
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { recordMove, type Move } from '../../store/journal/history.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { laterCleanupOf } from '../../store/journal/queries.ts';
import { isUnwritten, stateOf } from '../../system/stat.ts';
import type { Places } from '../places.ts';
import type { Step } from '../step.ts';
import type { Operation } from './operation.ts';

interface PlaceTask {
  journal: Journal;
  step: Step;
  /** Of the file whose place it is. */
  entry: JournalEntry;
  places: Places;
}

/** `undo` runs before the entry's own file comes back, and does nothing for an entry that the other way served. */
export type PlaceOperation = Required<Operation<PlaceTask, Move>>;

export function checkFree(target: string): void {
  if (stateOf(target)) throw new UserError(reason('keeper-name-taken'));
}

/** The keeper leaves only for a file that can come back. */
export function checkReturnable(entry: JournalEntry, { target }: Move): void {
  if (isUnwritten(entry, stateOf(entry.path))) return;
  if (entry.match !== 'identical' && !stateOf(entry.aside)) throw new UserError(reason('no-longer-stored'));
  if (target !== entry.path && stateOf(entry.path)) throw new UserError(reason('path-occupied'));
}

/** For a file that is edited or gone from its new path. Throws if that stands in the way of Undo. */
export function giveUp(journal: Journal, entry: JournalEntry, move: Move): void {
  const id = laterCleanupOf(journal, move.cleanup, move.target);
  if (id !== undefined) throw new UserError(reason('keeper-moved-again', { id }));
  if (move.target === entry.path && stateOf(move.target)) throw new UserError(reason('moved-keeper-changed'));
  recordMove(journal, { ...move, state: 'lost' });
}
