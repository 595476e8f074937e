/** Hard links and reflinks: the link is made under a temporary name, and renamed over the copy. */
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { memoize } from '../../base/collections.ts';
import { UserError } from '../../base/errors.ts';
import type { JournalEntry } from '../../store/journal/journal.ts';
import { isAcl, readAttributes, type ExtendedAttributes } from '../../system/attributes.ts';
import { mayHardLink, mayReflink } from '../../system/drive-limits.ts';
import { isSameInode, isUntouched, isUnwritten, stateOf, type FileState } from '../../system/stat.ts';
import { checkRemovable, copyAs, discard, hardLink, replaceWith } from '../disk.ts';
import type { Places } from '../places.ts';
import { warn, warnOfLostAttributes } from '../step.ts';
import type { Removal, RemovalOperation } from './operation.ts';
import {
  besideFile,
  CHANGED,
  equalsAside,
  noteAttributes,
  recoverRemoval,
  restore,
  takeBack,
  verifyRemoval,
} from './removal.ts';

const link: Omit<RemovalOperation, 'checker' | 'apply' | 'undo'> = {
  keepsFile: false,
  keepsPath: true,
  destinations: () => besideFile,
  verify: (removal) => verifyRemoval(removal, { isFinal: true }),
  takeBack: (entry, why) => takeBack(entry, why, dropLink),
  commit: ({ aside }) => discard(aside),
  recover: (entry, journal) => recoverRemoval(link, entry, journal),
};

export const hardlink: RemovalOperation = {
  ...link,
  checker(_, places) {
    const checkHardLinks = hardLinkCheck(places);
    return (step) => {
      const volume = places.volume(dirname(step.path));
      checkHardLinks(volume);
      if (places.volume(dirname(step.keeper)) !== volume)
        throw new UserError(reason('keeper-on-other-mount'));
      const copy = { ...step.state, attributes: readAttributes(step.path) };
      const keeper = { ...step.keeperState, attributes: readAttributes(step.keeper) };
      checkNotWidened(copy, keeper);
      if (grantsMore(copy, keeper)) warn(step, 'attributes', reason('link-narrows-access'));
      warnOfLostAttributes(step, copy.attributes, keeper.attributes);
    };
  },
  apply(removal) {
    const { keeper, temporary } = removal.entry;
    const proof = removal.proof!;
    replace(removal, (attributes) => {
      hardLink(keeper, temporary);
      checkNotWidened(
        { ...proof.state, attributes },
        { ...proof.keeperState, attributes: readAttributes(temporary) },
      );
    });
    // Our own link has moved the keeper's change time. Noting that spares a second reading of a large file.
    const linked = stateOf(keeper);
    if (isUnwritten(proof.keeperState, linked) && linked.inode === proof.keeperState.inode)
      proof.keeperState = linked;
  },
  undo(entry, context) {
    const there = restore(entry, context, reason('link-edited'));
    if (!there || (there.links === 1 && there.mtime === entry.mtime && there.mode === entry.mode)) return;
    context.rebuild(entry);
    if (!isUntouched(there, stateOf(entry.path))) throw new UserError(reason('changed-during-undo'));
    replaceWith(entry.temporary, entry.path, entry.keeper);
  },
};

export const reflink: RemovalOperation = {
  ...link,
  checker(_, places) {
    const checkHardLinks = hardLinkCheck(places);
    // An overlay writes to its first layer.
    const hasReflinks = memoize((volume) =>
      [volume, ...places.identity.backingOf(volume).slice(0, 1)].every(mayReflink),
    );
    return ({ path }) => {
      const volume = places.volume(dirname(path));
      if (!hasReflinks(volume)) throw new UserError(reason('no-reflinks'));
      checkHardLinks(volume);
    };
  },
  apply(removal) {
    const { entry, proof } = removal;
    replace(removal, () =>
      copyAs(entry.keeper, entry.temporary, { ...proof!.state, attributes: entry.attributes }, 'reflink'),
    );
  },
  // A reflink is a file of its own already, with the copy's mode and times.
  undo: (entry, context) => void restore(entry, context, reason('link-edited')),
};

/** Both kinds need one, to set the copy aside. */
function hardLinkCheck({ identity }: Places): (volume: string) => void {
  const hasHardLinks = memoize((volume) => mayHardLink(identity.mountOf(volume)));
  return (volume) => {
    if (!hasHardLinks(volume)) throw new UserError(reason('no-hard-links'));
  };
}

/** `make` is given the copy's attributes, and leaves the link under the temporary name. */
function replace({ entry, proof }: Removal, make: (attributes?: ExtendedAttributes) => void): void {
  const { path, aside, temporary } = entry;
  // A folder that takes new names but gives none up would keep both of ours.
  checkRemovable(path);
  // A second name for the old file, so that it outlives the rename.
  hardLink(path, aside);
  make(noteAttributes(entry));
  if (!isUnwritten(proof!.state, stateOf(path))) throw new UserError(CHANGED);
  replaceWith(temporary, path, aside);
  // A rename between two links to one file leaves both.
  discard(temporary);
}

/** Our link gives way only when no bytes go with it. */
function dropLink(entry: JournalEntry, there: FileState, ours: FileState): void {
  const keeper = stateOf(entry.keeper);
  if ((keeper && isSameInode(there, keeper)) || equalsAside(entry, there, ours))
    replaceWith(entry.aside, entry.path, entry.keeper);
}

interface Access extends Pick<FileState, 'mode' | 'uid' | 'gid'> {
  attributes?: ExtendedAttributes;
}

/** Reading and writing, by the group and by others. An owner can always give itself more. */
const [GROUP, OTHERS] = [0o060, 0o006];

function grantsMore(a: Access, b: Access): boolean {
  const groupIsSpecial = [a, b].some(({ mode }) => (mode & GROUP) >> 3 !== (mode & OTHERS));
  return (
    (a.mode & ~b.mode & (GROUP | OTHERS)) !== 0 ||
    (a.uid !== b.uid && a.uid !== 0) ||
    (a.gid !== b.gid && groupIsSpecial)
  );
}

/** A hard link has the keeper's owner, mode and ACL. */
function checkNotWidened(copy: Access, keeper: Access): void {
  if (grantsMore(keeper, copy)) throw new UserError(reason('link-widens-access'));
  const [ours, theirs] = [copy.attributes, keeper.attributes];
  if (
    ours &&
    theirs &&
    Object.keys({ ...ours, ...theirs }).some((name) => isAcl(name) && ours[name] !== theirs[name])
  )
    throw new UserError(reason('link-changes-acl'));
}
