/** The space that a clean-up gives back. */
import { findClones } from '../platform/clones.ts';
import type { Control } from '../threads/control.ts';
import { warn, type Step } from './step.ts';

/** Sets `freesNothing` on the steps whose bytes stay in use. `freesAtMost`: more may be clones, which their drive does not show. */
export function noteSharedSpace(steps: Step[], control?: Control): { freesAtMost: boolean } {
  const { shared, isUnsure } = findClones(
    steps.filter(({ state }) => state.links <= 1).map(({ path }) => path),
    control,
  );
  for (const step of steps) {
    const isLinked = step.state.links > 1;
    if (!isLinked && !shared.has(step.path)) continue;
    step.freesNothing = true;
    warn(
      step,
      'shared-space',
      `it shares its space with ${isLinked ? 'another hard link' : 'a clone or snapshot'}`,
    );
  }
  return { freesAtMost: isUnsure };
}
