/**
 * Brings a keeper and its companions into the library as copies, in the place of a removed file. The originals stay.
 * The copies are made and checked before that file goes, so a full or failing drive leaves the library as it was.
 */
import { basename, dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { childPath } from '../../base/paths.ts';
import { recordMove, type Move } from '../../store/journal/history.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { entryById, laterCleanupOf, movesOf } from '../../store/journal/queries.ts';
import { readAttributes } from '../../system/attributes.ts';
import { isRegular, isUnwritten, stateOf, type FileState } from '../../system/stat.ts';
import { copyAs, discard, flushFolder, renameNoReplace } from '../disk.ts';
import { openPlaces } from '../places.ts';
import { checkApart, type Step } from '../step.ts';
import { equalBytes } from '../verify.ts';
import type { Removal, UndoContext } from './operation.ts';
import { checkFree, checkReturnable, giveUp, type PlaceOperation } from './place.ts';

export const copyKeeper: PlaceOperation = {
  verify({ step, entry }) {
    for (const [{ target }] of copiesOf(step, entry)) checkFree(target);
  },
  apply({ journal, step, entry }) {
    // The keeper last, so that it is never in the library without its companions.
    for (const [move] of copiesOf(step, entry).reverse()) {
      recordMove(journal, { ...move, state: 'naming' });
      renameNoReplace(temporaryOf(entry, move), move.target);
      recordEnd(journal, move, 'copied');
    }
  },
  recover(move, journal) {
    const [entry] = entryById(journal, move.entry);
    discard(temporaryOf(entry!, move));
    const there = move.state === 'copying' ? undefined : stateOf(move.target);
    recordEnd(journal, move, there?.size === move.size ? 'copied' : 'back');
  },
  undo: discardCopies,
};

/** Each with its source as the plan saw it. The keeper is first. */
function copiesOf(step: Step, { id, cleanup }: JournalEntry): [Move, FileState][] {
  const keeper = { source: step.keeper, target: step.keeperMovesTo!, state: step.keeperState };
  return [keeper, ...(step.brings ?? [])].map(({ source, target, state }, part) => [
    { entry: id, cleanup, part, source, target, size: state.size, state: 'copying' },
    state,
  ]);
}

const temporaryOf = ({ temporary }: JournalEntry, { part }: Move): string =>
  part === 0 ? temporary : temporary.replace(/\.new$/, `_${part}.new`);

/** Leaves each copy under a temporary name, with its source's times and the access of the file that is replaced. */
export function prepareCopies(journal: Journal, { step, entry, control }: Removal): void {
  const attributes = readAttributes(entry.path) ?? null;
  for (const [move, planned] of copiesOf(step, entry)) {
    const [{ source, target }, { size, atime, mtime }] = [move, planned];
    const temporary = temporaryOf(entry, move);
    if (target !== entry.path) checkFree(target);
    recordMove(journal, move);
    if (!isUnwritten(planned, stateOf(source))) throw new UserError(reason('keeper-changed-since-plan'));
    copyAs(source, temporary, { ...step.state, atime, mtime, attributes }, 'copy');
    if (stateOf(temporary)?.size !== size || !equalBytes(temporary, source, size, control))
      throw new UserError(reason('copy-read-back-differs'));
  }
  const { path: target, from: source } = step.newSidecar ?? {};
  if (target && source && dirname(source) === dirname(step.keeper)) {
    const part = 1 + (step.brings?.length ?? 0);
    recordMove(journal, {
      entry: entry.id,
      cleanup: entry.cleanup,
      part,
      source,
      target,
      size: 0,
      state: 'as-sidecar',
    });
  }
}

function recordEnd(journal: Journal, move: Move, state: Move['state']): void {
  flushFolder(dirname(move.target));
  recordMove(journal, { ...move, state });
}

/** The entry follows its keeper's drive to another mount point. */
const sourceOf = (entry: JournalEntry, move: Move): string =>
  childPath(dirname(entry.keeper), basename(move.source));

function sourceGone(journal: Journal, { cleanup }: Move, source: string): UserError {
  const id = laterCleanupOf(journal, cleanup, source);
  return new UserError(
    id === undefined
      ? reason('gather.source-gone', { path: source })
      : reason('original-removed-later', { id }),
  );
}

/** The copy as it is, if its source is another file with its very bytes. Throws if the source is gone or has changed. */
function spareCopy(
  entry: JournalEntry,
  move: Move,
  { journal, control }: UndoContext,
): FileState | undefined {
  const { part, target, size } = move;
  const source = sourceOf(entry, move);
  const [copy, original] = [stateOf(target), stateOf(source)];
  if (!copy || !isRegular(copy) || copy.size !== size) return undefined;
  // The journal has the keeper's time, and not its companions'.
  const mtime = part === 0 ? entry.keeperMtime : (original?.mtime ?? 0n);
  if (!isUnwritten({ size, mtime }, original)) throw sourceGone(journal, move, source);
  checkApart(openPlaces([], true).identity, { ...copy, path: target }, { ...original, path: source });
  return equalBytes(target, source, size, control) ? copy : undefined;
}

/** A companion that was edited in the library stays there. */
function discardCopies(entry: JournalEntry, context: UndoContext): void {
  const { journal, edited } = context;
  const all = movesOf(journal, entry.id);
  const moves = all.filter(({ state }) => state === 'copied');
  if (moves.length === 0) return;
  checkReturnable(entry, all[0]!);
  for (const move of all.filter(({ state, target }) => state === 'as-sidecar' && stateOf(target)))
    if (!stateOf(sourceOf(entry, move))) throw sourceGone(journal, move, sourceOf(entry, move));
  const spare = moves.map((move) => spareCopy(entry, move, context));
  for (const [index, move] of moves.entries()) {
    const [checked, now] = [spare[index], stateOf(move.target)];
    if (checked && isUnwritten(checked, now)) {
      recordMove(journal, { ...move, state: 'discarding' });
      discard(move.target);
      recordEnd(journal, move, 'back');
    } else {
      giveUp(journal, entry, move);
      if (now) edited.push(move.target);
    }
  }
}
