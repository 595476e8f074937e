/** A clean-up thread takes a tenth of a second to start, so one waits where a job is likely to follow. */
import { Worker } from 'node:worker_threads';
import { entryPath } from '../../system/entry.ts';

const WAITS_MS = 30_000;

let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

export function takeThread(): Worker {
  const waiting = idle;
  idle = undefined;
  clearTimeout(waiting?.timer);
  return waiting?.worker.removeAllListeners('error') ?? new Worker(entryPath('clean-worker'));
}

/** It does not keep the process alive. */
export function keepThread(worker: Worker): void {
  const end = (): void => {
    if (idle?.worker === worker) idle = undefined;
    void worker.terminate();
  };
  void idle?.worker.terminate();
  idle = { worker, timer: setTimeout(end, WAITS_MS).unref() };
  worker.removeAllListeners('message').removeAllListeners('error').removeAllListeners('exit');
  worker.on('error', end).unref();
}

/** Starts one now, while this thread is still loading code or reading a report. */
export const warmUpCleaning = (): void => keepThread(takeThread());
