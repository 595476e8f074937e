/** What becomes of a copy's permissions and attributes when only the keeper's are left. It only looks. */
import { dirname, join } from 'node:path';
import { isLink, type Action } from '../../../shared/clean.ts';
import { memoize } from '../base/collections.ts';
import { sentenceOf, UserError } from '../base/errors.ts';
import { QUARANTINE_FOLDER } from '../files/passed-over.ts';
import { isAcl, isPersonal, readAttributes, type ExtendedAttributes } from '../system/attributes.ts';
import {
  checkRemovable,
  checkWritable,
  mayHardLink,
  mayReflink,
  NO_HARD_LINKS,
  NO_REFLINKS,
} from '../system/drive-limits.ts';
import { isDirectory, stateOf, type FileState } from '../system/stat.ts';
import { trashOf } from '../system/trash.ts';
import { baseFinder, type Places } from './places.ts';
import { warn, type Step } from './step.ts';

export interface Access extends Pick<FileState, 'mode' | 'uid' | 'gid'> {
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
export function checkNotWidened(copy: Access, keeper: Access): void {
  if (grantsMore(keeper, copy))
    throw new UserError(
      'a link would open it to more people, as the copy to keep has another owner or wider permissions',
    );
  const [ours, theirs] = [copy.attributes, keeper.attributes];
  if (
    ours &&
    theirs &&
    Object.keys({ ...ours, ...theirs }).some((name) => isAcl(name) && ours[name] !== theirs[name])
  )
    throw new UserError('a link could open it to more people, as the copy to keep has another ACL');
}

export const isNarrowed = (copy: Access, keeper: Access): boolean => grantsMore(copy, keeper);

/** The names of the copy's tags, comments and ACL that the keeper lacks. */
export const lostAttributes = (copy: ExtendedAttributes = {}, keeper: ExtendedAttributes = {}): string[] =>
  Object.keys(copy).filter((name) => (isPersonal(name) || isAcl(name)) && copy[name] !== keeper[name]);

// Whether a drive can take an action, so that the plan gives the true cause beforehand. It only looks.

export const NO_TRASH = 'this drive has no trash; the quarantine works there';

function obstacleToQuarantine(base: string): string | undefined {
  const quarantine = join(base, QUARANTINE_FOLDER);
  try {
    const there = stateOf(quarantine);
    if (there && !isDirectory(there)) throw new UserError('a file or a link has its name');
    return void checkWritable(there ? quarantine : base);
  } catch (error) {
    return `the quarantine cannot be made in ${base}: ${sentenceOf(error)}`;
  }
}

function checkAttributes(step: Step, action: Action): void {
  const copy = { ...step.state, attributes: readAttributes(step.path) };
  if (action === 'delete' && lostAttributes(copy.attributes).length === 0) return;
  const keeper = { ...step.keeperState, attributes: readAttributes(step.keeper) };
  if (action === 'hardlink') {
    checkNotWidened(copy, keeper);
    if (isNarrowed(copy, keeper))
      warn(step, 'attributes', 'it takes the narrower permissions of the copy to keep');
  }
  const lost = lostAttributes(copy.attributes, keeper.attributes).map((name) =>
    isAcl(name) ? 'ACL' : `attribute ${name}`,
  );
  if (lost.length > 0) warn(step, 'attributes', `the copy to keep lacks its ${lost.sort().join(', ')}`);
}

/** Returns the check of one step. It throws a refusal, or adds to the step's warnings. */
export function actionCheck(action: Action, roots: string[], places: Places): (step: Step) => void {
  const { identity } = places;
  const baseOf = baseFinder(roots, places);
  const hasTrash = memoize((volume) => trashOf(volume, places.volume) !== undefined);
  const hasHardLinks = memoize((volume) => mayHardLink(identity.mountOf(volume)));
  // An overlay writes to its first layer.
  const hasReflinks = memoize((volume) =>
    [volume, ...identity.backingOf(volume).slice(0, 1)].every(mayReflink),
  );
  const obstacleIn = memoize(obstacleToQuarantine);
  const open = new Set<string>();

  return (step) => {
    const folder = dirname(step.path);
    const volume = places.volume(folder);
    if (!open.has(folder)) checkRemovable(step.path);
    open.add(folder);
    if (action === 'quarantine' || (action === 'trash' && !hasTrash(volume))) {
      const obstacle = obstacleIn(baseOf(folder));
      if (action === 'trash')
        throw new UserError(obstacle ? `this drive has no trash, and ${obstacle}` : NO_TRASH);
      if (obstacle) throw new UserError(obstacle);
    }
    if (action === 'reflink' && !hasReflinks(volume)) throw new UserError(NO_REFLINKS);
    if (isLink(action) && !hasHardLinks(volume)) throw new UserError(NO_HARD_LINKS);
    if (action === 'hardlink' && places.volume(dirname(step.keeper)) !== volume)
      throw new UserError('the copy to keep is reached through another mount, and no link can cross that');
    if (action === 'hardlink' || action === 'delete') checkAttributes(step, action);
  };
}
