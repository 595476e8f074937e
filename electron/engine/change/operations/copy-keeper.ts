/**
 * Brings a keeper from another drive into the library, as a copy in the place of a removed file. The keeper itself stays.
 * The copy is made and checked before that file goes, so a full or failing drive leaves the library as it was.
 */
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { recordMove, type Move } from '../../store/journal/history.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { entryById } from '../../store/journal/queries.ts';
import { readAttributes } from '../../system/attributes.ts';
import { isRegular, isUnwritten, stateOf } from '../../system/stat.ts';
import { copyAs, discard, flushFolder, renameNoReplace } from '../disk.ts';
import { openPlaces } from '../places.ts';
import { checkApart } from '../step.ts';
import { equalBytes } from '../verify.ts';
import type { Removal, UndoContext } from './operation.ts';

/** Leaves the copy under the entry's temporary name, with the keeper's times and the access of the file that it replaces. */
export function prepareCopy(journal: Journal, { step, entry, control }: Removal): void {
  const { keeper, keeperState, state } = step;
  recordMove(journal, {
    entry: entry.id,
    cleanup: entry.cleanup,
    source: keeper,
    target: step.keeperMovesTo!,
    state: 'copying',
  });
  if (!isUnwritten(keeperState, stateOf(keeper))) throw new UserError(reason('keeper-changed-since-plan'));
  const { atime, mtime } = keeperState;
  copyAs(
    keeper,
    entry.temporary,
    { ...state, atime, mtime, attributes: readAttributes(entry.path) ?? null },
    'copy',
  );
  if (
    stateOf(entry.temporary)?.size !== keeperState.size ||
    !equalBytes(entry.temporary, keeper, keeperState.size, control)
  )
    throw new UserError(reason('copy-read-back-differs'));
}

function recordEnd(journal: Journal, move: Move, state: Move['state']): void {
  flushFolder(dirname(move.target));
  recordMove(journal, { ...move, state });
}

/** Once the file whose place it takes has gone. */
export function nameCopy(journal: Journal, move: Move, { temporary }: JournalEntry): void {
  recordMove(journal, { ...move, state: 'naming' });
  renameNoReplace(temporary, move.target);
  recordEnd(journal, move, 'copied');
}

export function recoverCopy(move: Move, journal: Journal): void {
  const [entry] = entryById(journal, move.entry);
  discard(entry!.temporary);
  const isThere = move.state !== 'copying' && stateOf(move.target)?.size === entry!.keeperSize;
  recordEnd(journal, move, isThere ? 'copied' : 'back');
}

/** Removes the copy, but only while the keeper is another file with its very bytes. Returns false if it is edited or gone. */
export function discardCopy(entry: JournalEntry, move: Move, { journal, control }: UndoContext): boolean {
  const { keeper, keeperSize: size, keeperMtime: mtime } = entry;
  const [copy, original] = [stateOf(move.target), stateOf(keeper)];
  if (!copy || !isRegular(copy) || copy.size !== size) return false;
  if (!isUnwritten({ size, mtime }, original))
    throw new UserError(reason('gather.source-gone', { path: keeper }));
  checkApart(openPlaces([], true).identity, { ...copy, path: move.target }, { ...original, path: keeper });
  if (!equalBytes(move.target, keeper, size, control)) return false;
  if (!isUnwritten(copy, stateOf(move.target))) return false;
  recordMove(journal, { ...move, state: 'discarding' });
  discard(move.target);
  recordEnd(journal, move, 'back');
  return true;
}
