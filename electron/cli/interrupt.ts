import type { Reason } from '../../shared/reason.ts';
import { Interrupted } from './exit.ts';

/** By the shell's custom, 128 and the signal's number. */
const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
const SIGNALS = Object.keys(STATUSES) as (keyof typeof STATUSES)[];

/** How long work may take to stop. A read from a dead drive, or a write to a FIFO, may never return. */
const GRACE_MS = 5000;

/** Runs work that Ctrl-C asks to stop. The signal's reason is an `Interrupted` that says `stopped`. */
export async function interruptible<T>(
  stopped: Reason,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const stopListening = (): void => SIGNALS.forEach((name) => process.off(name, onSignal));
  // It stays in place after the first signal, since npm passes on one that the terminal has already sent.
  const onSignal = (name: keyof typeof STATUSES): void => {
    controller.abort(new Interrupted(stopped, STATUSES[name]));
    setTimeout(() => {
      stopListening();
      process.kill(process.pid, name);
    }, GRACE_MS).unref();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    const value = await work(controller.signal);
    controller.signal.throwIfAborted();
    return value;
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    if (!controller.signal.aborted) stopListening();
  }
}
