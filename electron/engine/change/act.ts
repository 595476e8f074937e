/**
 * One file's removal, in two halves with a journal commit between them. `hold` verifies the file and sets
 * it aside, which can be taken back. `release` is the point of no return.
 *
 * The keeper is looked at after the copy has left its path. So of two clean-ups that each keep what the
 * other removes, at least one finds its keeper missing and puts its file back, with no lock between them.
 */
import { dirname } from 'node:path';
import { isLink, isMove } from '../../../shared/clean.ts';
import type { Control } from '../base/control.ts';
import { UserError } from '../base/errors.ts';
import type { Identity } from '../files/identity/same-file.ts';
import type { JournalEntry } from '../store/journal/journal.ts';
import { readAttributes, type ExtendedAttributes } from '../system/attributes.ts';
import { checkRemovable } from '../system/drive-limits.ts';
import { isUntouched, isUnwritten, realFolderAtAnyDepth, stateOf } from '../system/stat.ts';
import { checkNotWidened } from './action-support.ts';
import type { Destination } from './destinations.ts';
import { copyAs, discard, flush, hardLink, moveAside, replaceWith, writeNote } from './disk.ts';
import { checkApart, type Step } from './step.ts';
import { equalBytes, verify, type Proof } from './verify.ts';

export interface Removal {
  step: Step;
  destination: Destination;
  entry: JournalEntry;
  proof?: Proof;
}

const CHANGED = 'it changed while it was being removed';
const KEEPER_CHANGED = 'the copy to keep changed or went away at that moment';

/** Under the name that it has when set aside, which can be asked about where its own may not be. */
function noteAttributes(entry: JournalEntry): ExtendedAttributes | undefined {
  const attributes = readAttributes(entry.aside);
  if (attributes && Object.keys(attributes).length > 0) entry.attributes = attributes;
  return attributes;
}

/** `noted` holds the quarantines' notes that this batch has written. */
export function hold(removal: Removal, identity: Identity, noted: Set<string>, control: Control): void {
  const { step, destination, entry } = removal;
  const { path, keeper, action, aside, temporary } = entry;
  if (realFolderAtAnyDepth(dirname(path)) !== dirname(path))
    throw new UserError('it is now reached through a link');
  const proof = (removal.proof = verify(step, control));
  entry.hash = proof.hash;
  if (realFolderAtAnyDepth(dirname(keeper)) !== dirname(keeper)) throw new UserError(KEEPER_CHANGED);
  checkApart(identity, { ...proof.state, path }, { ...proof.keeperState, path: keeper });
  if (!isMove(action)) flush(keeper);
  if (!isUntouched(proof.state, stateOf(path))) throw new UserError(CHANGED);
  if (!isUntouched(proof.keeperState, stateOf(keeper))) throw new UserError(KEEPER_CHANGED);

  if (isLink(action)) {
    // A folder that takes new names but gives none up would keep both of ours.
    checkRemovable(path);
    // A second name for the old file, so that it outlives the rename.
    hardLink(path, aside);
    const attributes = noteAttributes(entry);
    if (action === 'hardlink') {
      hardLink(keeper, temporary);
      checkNotWidened(
        { ...proof.state, attributes },
        { ...proof.keeperState, attributes: readAttributes(temporary) },
      );
    } else copyAs(keeper, temporary, { ...proof.state, attributes: entry.attributes }, 'reflink');
    if (!isUnwritten(proof.state, stateOf(path))) throw new UserError(CHANGED);
    replaceWith(temporary, path);
    // A rename between two links to one file leaves both.
    discard(temporary);
    // Our own link has moved the keeper's change time. Noting that spares a second reading of a large file.
    const linked = action === 'hardlink' ? stateOf(keeper) : undefined;
    if (isUnwritten(proof.keeperState, linked) && linked.inode === proof.keeperState.inode)
      proof.keeperState = linked;
  } else {
    const { note, label } = destination;
    if (note && !noted.has(note.path)) writeNote(note.path, note.content);
    if (note) noted.add(note.path);
    if (label) writeNote(label.path, label.content);
    moveAside(path, aside);
    if (isUnwritten(proof.state, stateOf(path)))
      throw new UserError('the drive reported the move as done, but the file is still there');
    noteAttributes(entry);
  }
  entry.state = 'held';
}

/** Throws unless what is set aside is what was verified, and its keeper is still in place. */
export function confirm({ entry, proof }: Removal, identity: Identity, control: Control): void {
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

export function release({ entry }: Removal): void {
  if (!isMove(entry.action)) discard(entry.aside);
  entry.state = 'done';
}
