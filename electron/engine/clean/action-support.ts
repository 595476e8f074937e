/** Whether a drive can take an action, so that the plan gives the true cause beforehand. It only looks. */
import { dirname } from 'node:path';
import type { Action } from '../../../shared/clean.ts';
import { UserError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { mayReflink, NO_REFLINKS } from '../platform/reflinks.ts';
import { trashOf } from '../platform/trash.ts';
import type { Places } from './places.ts';
import type { Step } from './step.ts';

export const NO_TRASH = 'this drive has no trash; the quarantine works there';

/** Returns the check of one step. It throws a refusal, or adds to the step's warnings. */
export function actionCheck(action: Action, _roots: string[], places: Places): (step: Step) => void {
  const hasTrash = memoize((volume) => trashOf(volume, places.volume) !== undefined);
  const hasReflinks = memoize(mayReflink);
  return ({ path }) => {
    if (action === 'trash' && !hasTrash(places.volume(dirname(path)))) throw new UserError(NO_TRASH);
    if (action === 'reflink' && !hasReflinks(dirname(path))) throw new UserError(NO_REFLINKS);
  };
}
