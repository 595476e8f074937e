import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Control } from '../base/control.ts';
import { Cancelled, receiveError, type SentError } from '../base/errors.ts';
import { keepBlakeLoaded } from './digest.ts';
import { entryPath } from './entry.ts';
import { endTuning } from './heap.ts';

export type JobName = keyof FileJobs;
export type JobArgument<Name extends JobName> = Parameters<FileJobs[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<FileJobs[Name]>>;

export interface JobRequest {
  id: number;
  name: JobName;
  argument: unknown;
  /** Of the job's `Control`. */
  memory: SharedArrayBuffer;
}

export type JobReply = { id: number; result: unknown } | ({ id: number } & SentError);

/** Past this many readers, one drive gives no more, and each thread costs memory. */
const MOST_THREADS = 8;

/** After Cancel, how long workers get to hand in what they finished. One stuck on a dead share is left. */
const CANCEL_GRACE_MS = 200;

/** What a file worker can be asked to do. The module of each job adds it here, and `workers/file-worker.ts` runs them. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface FileJobs {}

export interface Pool {
  /** How many it starts with. */
  threads: number;
  /** Runs on the idlest of those, or of the threads numbered in `among`, which start when first needed. */
  run<Name extends JobName>(
    name: Name,
    argument: JobArgument<Name>,
    among?: number[],
  ): Promise<JobResult<Name>>;
  /** Ends the job's threads, and the tuning of V8 that its walk began. */
  close: () => void;
}

interface Thread {
  worker: Worker;
  /** Jobs that it has not answered, whether or not anyone still waits for them. */
  owed: number;
  waiting: Map<number, { resolve(result: unknown): void; reject(error: unknown): void }>;
}

function rejectAll({ waiting }: Thread, error: unknown): void {
  for (const job of waiting.values()) job.reject(error);
  waiting.clear();
}

function startThread(): Thread {
  const worker = new Worker(entryPath('file-worker'), {
    // Workers make only short-lived garbage; V8's default lets each hoard several times this much of it.
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
    // As `useLibcAfter` needs. Nothing then closes the files of a thread that is ended within a job, so none is.
    trackUnmanagedFds: false,
  });
  const thread: Thread = { worker, owed: 0, waiting: new Map() };
  worker.on('message', (reply: JobReply) => {
    thread.owed--;
    const job = thread.waiting.get(reply.id);
    thread.waiting.delete(reply.id);
    if ('result' in reply) job?.resolve(reply.result);
    else job?.reject(receiveError(reply));
  });
  worker.on('error', (error) => rejectAll(thread, error));
  worker.on('exit', () => rejectAll(thread, new Error('a worker thread ended early')));
  return thread;
}

function endWhenIdle(thread: Thread): void {
  const end = (): void => void (thread.owed === 0 && thread.worker.terminate());
  thread.worker.on('message', end).unref();
  end();
}

const threadCount = (): number => Math.max(2, Math.min(availableParallelism(), MOST_THREADS));
const spare: Thread[] = [];

/** Starts the next pool's threads now, while this one is still loading code or opening the database. */
export function warmUp(): void {
  while (spare.length < threadCount()) {
    const thread = startThread();
    thread.worker.unref();
    spare.push(thread);
  }
}

/** The threads that touch files for one job. They start at once, to be ready when the work is. */
export function openPool(control: Control): Pool {
  const count = threadCount();
  const threads = Array.from({ length: count }, () => spare.pop() ?? startThread());
  for (const { worker } of threads) worker.ref();
  keepBlakeLoaded();
  const first = threads.map((_, number) => number);
  const load = (number: number): number => threads[number]?.waiting.size ?? 0;
  let lastId = 0;
  let wasCancelled = false;
  const watch = setInterval(() => {
    if (wasCancelled) threads.forEach((thread) => rejectAll(thread, new Cancelled()));
    wasCancelled = control.isCancelled();
  }, CANCEL_GRACE_MS / 2);

  return {
    threads: count,
    run(name, argument, among = first) {
      const number = among.reduce((idlest, other) => (load(other) < load(idlest) ? other : idlest));
      const thread = (threads[number] ??= startThread());
      const request: JobRequest = { id: ++lastId, name, argument, memory: control.memory };
      return new Promise((resolve, reject) => {
        thread.waiting.set(request.id, {
          resolve: resolve as (result: unknown) => void,
          reject: (error) => reject(control.isCancelled() ? new Cancelled() : (error as Error)),
        });
        thread.worker.postMessage(request);
        thread.owed++;
      });
    },
    close() {
      clearInterval(watch);
      // Not `for of`: numbers that were never needed are holes.
      threads.forEach(endWhenIdle);
      endTuning();
    },
  };
}
