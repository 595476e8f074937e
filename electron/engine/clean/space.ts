/** The space that a clean-up gives back. */
import type { Step } from './step.ts';

/** Sets `freesNothing` on the steps whose bytes stay in use. */
export function noteSharedSpace(steps: Step[]): void {
  for (const step of steps) if (step.state.links > 1) step.freesNothing = true;
}
