/** The refusals that rest on which file a path leads to. */
import type { MarkedFile } from '../../../shared/clean.ts';
import { UserError } from '../errors.ts';
import { HOW_TO_SETTLE, type Identity, type PathState } from '../identity/same-file.ts';
import type { Places } from './places.ts';
import type { FileState } from './state.ts';

/** Throws unless the keeper is known to be another file, and the copy's path to lead to one file only. */
export function checkApart(identity: Identity, copy: PathState, keeper: PathState): void {
  const sameness = identity.compare(copy, keeper);
  if (sameness === 'unknown')
    throw new UserError(`it and the copy to keep may be one file, seen through a mount; ${HOW_TO_SETTLE}`);
  if (sameness !== 'different') throw new UserError('it and the copy to keep are one file');
  if (identity.originsOf(copy).length > 1)
    throw new UserError(
      "several of the pool's drives have a file at this path, and all would go; scan the drives in place of the pool",
    );
}

export function checkUnprotected(file: MarkedFile, state: FileState, places: Places): void {
  const isProtected = file.protected || places.isProtected(file.path, state);
  if (isProtected === 'unknown')
    throw new UserError(`it may be a protected file, seen through a mount; ${HOW_TO_SETTLE}`);
  if (isProtected) throw new UserError('it is protected');
}
