import type { Command } from 'commander';
import { createControl } from '../engine/base/control.ts';
import type { CLEAN_JOBS } from '../engine/jobs/clean/jobs.ts';
import { runCleanJob } from '../engine/jobs/clean/thread.ts';
import { tell } from './exit.ts';
import { dataDirOf } from './library.ts';
import { openProgressBar } from './progress-bar.ts';

type Jobs = typeof CLEAN_JOBS;

/** Runs a job with a progress bar. The signal stops it between files. */
export async function runJob<Name extends keyof Jobs>(
  command: Command,
  signal: AbortSignal,
  name: Name,
  argument: Parameters<Jobs[Name]>[0],
): Promise<ReturnType<Jobs[Name]>> {
  signal.throwIfAborted();
  const control = createControl();
  const cancel = (): void => control.cancel();
  signal.addEventListener('abort', cancel);
  const bar = openProgressBar();
  try {
    const setting = { dataDir: dataDirOf(command), control, notify: tell, onProgress: bar.show };
    return await runCleanJob(name, argument, setting);
  } finally {
    signal.removeEventListener('abort', cancel);
    bar.clear();
  }
}
