/** What the engine's jobs get from the terminal: the data folder, notices, Ctrl-C and a progress bar. */
import type { Command } from 'commander';
import type { Reason } from '../../shared/reason.ts';
import { createControl, type Caller, type Control } from '../engine/base/control.ts';
import { dataDir } from '../engine/base/data-dir.ts';
import { tell } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { drawProgress } from './progress-bar.ts';

export function callerOf(command: Command): Caller {
  return { dataDir: dataDir(command.optsWithGlobals<{ dataDir?: string }>().dataDir), notify: tell };
}

type Work<Result> = (watch: { control: Control; onProgress: typeof drawProgress }) => Promise<Result>;

/** Runs work with a progress bar, until the signal stops it. */
export function withProgress<Result>(signal: AbortSignal, work: Work<Result>): Promise<Result> {
  const control = createControl();
  signal.addEventListener('abort', () => control.cancel());
  return work({ control, onProgress: drawProgress }).finally(() => drawProgress(null));
}

/** Runs work with a progress bar. Ctrl-C stops it, and ends the command with `stopped`. */
export function watcher(stopped: Reason) {
  return <Result>(work: Work<Result>): Promise<Result> =>
    interruptible(stopped, (signal) => withProgress(signal, work));
}
