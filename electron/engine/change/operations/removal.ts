/**
 * The steps that all removals share, in the order of their use.
 *
 * The keeper is confirmed after the copy has left its path. So of two clean-ups that each keep what the
 * other removes, at least one finds its keeper missing and puts its file back, with no lock between them.
 */
import { basename, dirname, extname, join } from 'node:path';
import { codeOf } from '../../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { createControl } from '../../base/control.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { childPath } from '../../base/paths.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import { isPlaceTaken } from '../../store/journal/queries.ts';
import { readAttributes, type ExtendedAttributes } from '../../system/attributes.ts';
import {
  isRegular,
  isSameInode,
  isUntouched,
  isUnwritten,
  realFolderAtAnyDepth,
  stateOf,
  type FileState,
} from '../../system/stat.ts';
import { discard, flush, moveAside, renameNoReplace } from '../disk.ts';
import { checkApart, type Step } from '../step.ts';
import { equalBytes, holdsBytes, verify } from '../verify.ts';
import type { Destination, Removal, RemovalOperation, UndoContext } from './operation.ts';

export const CHANGED = reason('changed-during-removal');
const KEEPER_CHANGED = reason('keeper-changed-during-removal');

export const besideFile = ({ path }: Step, token: string): Destination => ({
  stored: childPath(dirname(path), `.twinsift-${token}.old`),
});

/** `isFinal`: the keeper is about to be the only copy, so it must be on the disk. */
export function verifyRemoval(removal: Removal, { isFinal }: { isFinal: boolean }): void {
  const { step, entry, identity, control } = removal;
  const { path, keeper } = entry;
  if (realFolderAtAnyDepth(dirname(path)) !== dirname(path)) throw new UserError(reason('copy-behind-link'));
  const proof = (removal.proof = verify(step, control));
  entry.hash = proof.hash;
  if (realFolderAtAnyDepth(dirname(keeper)) !== dirname(keeper)) throw new UserError(KEEPER_CHANGED);
  checkApart(identity, { ...proof.state, path }, { ...proof.keeperState, path: keeper });
  if (isFinal) proof.keeperState = flush(keeper, proof.keeperState);
  if (!isUntouched(proof.state, stateOf(path))) throw new UserError(CHANGED);
  if (!isUntouched(proof.keeperState, stateOf(keeper))) throw new UserError(KEEPER_CHANGED);
}

export function setAside({ entry, proof }: Removal): void {
  moveAside(entry.path, entry.aside);
  if (isUnwritten(proof!.state, stateOf(entry.path))) throw new UserError(reason('move-left-file'));
  noteAttributes(entry);
}

/** Under the name that it has when set aside, which can be asked about where its own may not be. */
export function noteAttributes(entry: JournalEntry): ExtendedAttributes | undefined {
  const attributes = readAttributes(entry.aside);
  if (attributes && Object.keys(attributes).length > 0) entry.attributes = attributes;
  return attributes;
}

/** Throws unless what is set aside is what was verified, and its keeper is still in place. */
export function confirm({ entry, proof, identity, control }: Removal): void {
  if (!proof || !isUnwritten(proof.state, stateOf(entry.aside))) throw new UserError(CHANGED);
  if (!identity.isReadable(entry.keeper)) throw new UserError(KEEPER_CHANGED);
  if (isUntouched(proof.keeperState, stateOf(entry.keeper))) return;
  // A link made or removed by this batch moves the change time, but so does an edit whose time was put back.
  const now = stateOf(entry.keeper);
  const isStillEqual =
    entry.match === 'identical' &&
    isUnwritten(proof.keeperState, now) &&
    equalBytes(entry.aside, entry.keeper, entry.size, control) === proof.hash &&
    isUntouched(now, stateOf(entry.keeper));
  if (!isStillEqual) throw new UserError(KEEPER_CHANGED);
}

/** Called when another file is at the entry's path. It may drop one of the two, if no bytes go with it. */
type DropSpare = (entry: JournalEntry, there: FileState, ours: FileState) => void;

/**
 * Returns the file to its path and sets the entry's state. If the disk will not allow that now,
 * the entry stays unfinished, and the next start tries again.
 */
export function takeBack(entry: JournalEntry, why: Reason, dropSpare?: DropSpare): void {
  const { aside, temporary, label } = entry;
  entry.state = 'intended';
  let isBack = false;
  try {
    const ours = stateOf(aside);
    const name = ours && putBack(entry, ours, dropSpare);
    isBack = true;
    discard(temporary);
    if (label) discard(label);
    entry.state = 'refused';
    entry.reason = name ? reason('put-back-renamed', { reason: why, name }) : why;
  } catch (error) {
    const causes = { reason: why, reasons: [reasonOf(error)] };
    entry.reason = isBack
      ? reason('retry-remove', { ...causes, path: label ?? temporary })
      : reason('retry-put-back', { ...causes, path: aside });
  }
}

/** Returns the name that the file got, if another has taken its own. */
function putBack(entry: JournalEntry, ours: FileState, dropSpare?: DropSpare): string | undefined {
  const { path, aside, temporary } = entry;
  const there = stateOf(path);
  if (there && !isSameInode(there, ours)) dropSpare?.(entry, there, ours);
  try {
    // A rename between two links to one file does nothing, so the second name may be left.
    if (stateOf(aside)) renameNoReplace(aside, path);
    return undefined;
  } catch (error) {
    if (codeOf(reasonOf(error)) !== 'path-occupied') throw error;
  }
  // Its keeper was never confirmed, so it may be the last copy, and must not stay hidden or in the trash.
  const stem = [...basename(path, extname(path))].slice(0, 40).join('');
  const token = basename(temporary, '.new').replace('.twinsift-', '');
  const name = `${stem} (restored ${token})${[...extname(path)].slice(0, 10).join('')}`;
  renameNoReplace(aside, join(dirname(path), name));
  return name;
}

/** Whether the file at the path has the bytes of the one set aside. Cancel must not stop a file's way back. */
export function equalsAside({ path, aside }: JournalEntry, there: FileState, ours: FileState): boolean {
  return (
    isRegular(there) &&
    there.size === ours.size &&
    equalBytes(aside, path, ours.size, createControl()) !== undefined &&
    isUntouched(there, stateOf(path))
  );
}

/** Whatever can still be taken back is taken back. */
export function recoverRemoval(
  operation: Pick<RemovalOperation, 'keepsPath' | 'takeBack'>,
  entry: JournalEntry,
  journal: Journal,
): void {
  const isAside = stateOf(entry.aside) !== undefined;
  // With nothing set aside, it was either finished or already put back.
  const isBack =
    !isAside &&
    !operation.keepsPath &&
    isUnwritten(entry, stateOf(entry.path)) &&
    !isPlaceTaken(journal, entry.id);
  if (entry.state === 'undoing') {
    discard(entry.temporary);
    if (isBack && entry.label) discard(entry.label);
    Object.assign(entry, { state: isBack ? 'undone' : 'done', reason: null });
  } else if (entry.state === 'held' && !isAside && !isBack) {
    Object.assign(entry, { state: 'done', reason: null });
  } else operation.takeBack(entry, firstCause(entry.reason) ?? reason('cleanup-interrupted'));
}

/** Why a file was to be taken back, if an earlier try failed. */
function firstCause(stored: Reason | null): Reason | undefined {
  if (!stored) return undefined;
  const code = codeOf(stored);
  if (code === 'retry-put-back' || code === 'retry-remove')
    return (JSON.parse(stored) as [string, { reason: Reason }])[1].reason;
  // Version 0.1.0 stored one sentence.
  const end = code === 'other' ? stored.indexOf('; the next start tries again to ') : -1;
  return end < 0 ? undefined : (stored.slice(0, end) as Reason);
}

/**
 * Brings a file back from where it was put, or else from a file that has its bytes.
 * If the path holds those bytes already, it changes nothing and returns what is there.
 */
export function restore(
  entry: JournalEntry,
  { control, rebuild }: UndoContext,
  occupied = reason('path-occupied'),
): FileState | undefined {
  const { path, aside, temporary } = entry;
  const there = stateOf(path);
  if (stateOf(aside)) return void renameNoReplace(aside, path);
  if (!there) {
    rebuild(entry);
    return void renameNoReplace(temporary, path);
  }
  // It may be our link, or the file itself: put back by hand, or by an Undo that was interrupted.
  const isBack = entry.hash ? holdsBytes(path, entry, control) : isUnwritten(entry, there);
  if (!isBack) throw new UserError(occupied);
  return there;
}
