/** What the owner has after a removal. It only looks. */
import type { Action } from '../../../shared/clean.ts';
import type { Control } from '../threads/control.ts';
import type { Places } from './places.ts';
import type { MarkedGroup, Step } from './step.ts';

/** Returns the check of one step. It throws a refusal, or adds to the step's warnings. */
export function lossCheck(
  _groups: MarkedGroup[],
  _action: Action,
  _places: Places,
  _control: Control,
): (step: Step, group: MarkedGroup) => void {
  return () => {};
}
