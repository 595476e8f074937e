import { constants, getPriority, setPriority } from 'node:os';

/** A thread this much nicer gets a quarter of a core that it shares. */
const STEPS = 5;

/**
 * Lets other threads go before this one, for the rest of its life. Only Linux keeps a priority for each
 * thread (see setpriority(2)); elsewhere the call would slow the whole process.
 */
export function giveWay(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.min(getPriority() + STEPS, constants.priority.PRIORITY_LOW));
  } catch {
    // A sandbox may refuse, which costs only a little time.
  }
}
