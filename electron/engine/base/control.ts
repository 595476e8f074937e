/** How a front end starts, stops and follows a job. */
import { setImmediate, setTimeout } from 'node:timers/promises';
import { Cancelled, type Notify } from './errors.ts';

const RUNNING = 0;
const PAUSED = 1;
const CANCELLED = 2;

/** The one stop signal of a job. It lives in shared memory, so a busy thread sees it between two reads. */
export interface Control {
  readonly memory: SharedArrayBuffer;
  cancel(): void;
  pause(paused: boolean): void;
  /** For work that cannot poll. Only a `cancel` on this thread is heard. Returns the function that stops listening. */
  onCancel(listener: () => void): () => void;
  isCancelled(): boolean;
  isPaused(): boolean;
  /** For worker threads: blocks while paused, and throws `Cancelled` once cancelled. */
  checkpoint(): void;
  /** The same for the thread that answers requests. It lets waiting messages through first. */
  yieldOrCancel(): Promise<void>;
  countRead(bytes: number): void;
  /** File content read so far, by all threads. */
  bytesRead(): number;
}

export function createControl(memory = new SharedArrayBuffer(16)): Control {
  const state = new Int32Array(memory, 0, 1);
  const read = new BigInt64Array(memory, 8, 1);
  const is = (wanted: number): boolean => Atomics.load(state, 0) === wanted;
  const listeners = new Set<() => void>();
  return {
    memory,
    onCancel(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    cancel() {
      Atomics.store(state, 0, CANCELLED);
      Atomics.notify(state, 0);
      for (const listener of listeners) listener();
    },
    pause(paused) {
      Atomics.compareExchange(state, 0, paused ? RUNNING : PAUSED, paused ? PAUSED : RUNNING);
      Atomics.notify(state, 0);
    },
    isCancelled: () => is(CANCELLED),
    isPaused: () => is(PAUSED),
    checkpoint() {
      if (is(RUNNING)) return;
      while (is(PAUSED)) Atomics.wait(state, 0, PAUSED);
      if (is(CANCELLED)) throw new Cancelled();
    },
    async yieldOrCancel() {
      await setImmediate();
      while (is(PAUSED)) await setTimeout(50);
      if (is(CANCELLED)) throw new Cancelled();
    },
    countRead: (bytes) => void Atomics.add(read, 0, BigInt(bytes)),
    bytesRead: () => Number(Atomics.load(read, 0)),
  };
}

/**
 * Keeps up to `width` tasks going, until `next` has none and none is left that could give it more.
 * After a failure it starts no more and waits for the rest, so nothing runs on behind the caller's back.
 */
export async function drain(width: number, next: () => Promise<void> | undefined): Promise<void> {
  const running = new Set<Promise<void>>();
  const failures: unknown[] = [];
  let wake = (): void => {};
  for (;;) {
    while (failures.length === 0 && running.size < width) {
      const task: Promise<void> | undefined = next()
        ?.catch((error: unknown) => void failures.push(error))
        .then(() => {
          if (task) running.delete(task);
          wake();
        });
      if (!task) break;
      running.add(task);
    }
    if (running.size === 0) break;
    await new Promise<void>((resolve) => (wake = resolve));
  }
  if (failures.length > 0) throw failures[0];
}

export interface Caller {
  dataDir: string;
  notify: Notify;
}

/** Runs the long part of a job, with the front end's ways to stop it and to show its progress. */
export type Watcher<Progress> = <Result>(
  work: (watch: { control: Control; onProgress: (progress: Progress) => void }) => Promise<Result>,
) => Promise<Result>;
