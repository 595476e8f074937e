import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { parentPort, Worker } from 'node:worker_threads';
import { reason, type Reason } from '../../../shared/reason.ts';
import { reasonOf, UserError } from '../base/errors.ts';

/** Jobs by name. Input and output cross a thread or process boundary, so both are plain data. */
export type JobTable = Record<string, (input: never) => Promise<unknown>>;

export interface JobRequest {
  name: string;
  input: unknown;
}

export type JobReply = { output: unknown } | { reason: Reason };

/**
 * Native code can only be contained by a process. Electron cannot fork with its `runAsNode` fuse off,
 * so there the decoders are WebAssembly, which a thread contains.
 */
export type Isolation = 'process' | 'thread';

/** One process or thread. It never keeps the program alive by itself. */
export interface Runner {
  send(request: JobRequest): void;
  /** Resolves when it is gone. */
  kill(): Promise<void>;
}

interface Listeners {
  onReply(reply: JobReply): void;
  /** May be called more than once. */
  onDeath(): void;
}

function startThread(entry: string, { onReply, onDeath }: Listeners): Runner {
  // Asking for the streams keeps the libraries' chatter out of the program's own output.
  const worker = new Worker(entry, { execArgv: [], stdout: true, stderr: true });
  worker.on('message', onReply).on('error', onDeath).on('exit', onDeath).unref();
  return {
    send: (request) => worker.postMessage(request),
    kill: async () => void (await worker.terminate()),
  };
}

function startProcess(entry: string, { onReply, onDeath }: Listeners): Runner {
  const child = fork(entry, {
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const gone = new Promise((resolve) => child.on('exit', resolve).on('error', resolve)).then(onDeath);
  child.on('message', onReply).unref();
  child.channel?.unref();
  return {
    send: (request) => void child.send(request),
    kill() {
      child.ref();
      child.kill('SIGKILL');
      return gone;
    },
  };
}

export function startRunner(isolation: Isolation, entry: string, listeners: Listeners): Runner {
  return (isolation === 'thread' ? startThread : startProcess)(entry, listeners);
}

export interface PoolOptions {
  isolation?: Isolation;
  size?: number;
  /** Milliseconds that one job may run. */
  timeLimit?: number;
  /** For a window, where the latest request is for what is on screen now. */
  newestFirst?: boolean;
}

type Output<Job> = Job extends (input: never) => Promise<infer Value> ? Value : never;

export interface ProcessPool<Jobs extends JobTable> {
  /** Rejects with a `UserError`. */
  run<Name extends keyof Jobs & string>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
  ): Promise<Output<Jobs[Name]>>;
  close(): Promise<void>;
}

interface Job {
  request: JobRequest;
  resolve(reply: JobReply): void;
}

interface Slot {
  runner: Runner;
  job?: Job;
  /** The job's time limit, which also keeps the program alive; or the wait before an idle runner is let go. */
  timer?: NodeJS.Timeout;
}

/** WebAssembly memory never shrinks, so ending an idle runner is the only way to give it back. */
const IDLE_LIMIT = 30_000;
const CLOSED = reason('decoder-closed');

/** Runners start on demand and take one job at a time, so a crash or a hang costs that job alone. */
export function openProcessPool<Jobs extends JobTable>(
  entry: string,
  options: PoolOptions = {},
): ProcessPool<Jobs> {
  const {
    isolation = process.versions.electron ? 'thread' : 'process',
    size = Math.min(4, availableParallelism()),
    timeLimit = 60_000,
  } = options;
  const slots = new Set<Slot>();
  const waiting: Job[] = [];
  const dying = new Set<Promise<unknown>>();
  let closed = false;

  function retire(slot: Slot, why: Reason): void {
    if (!slots.delete(slot)) return;
    clearTimeout(slot.timer);
    const death: Promise<unknown> = slot.runner.kill().then(() => dying.delete(death));
    dying.add(death);
    slot.job?.resolve({ reason: why });
    dispatch();
  }

  function finish(slot: Slot, reply: JobReply): void {
    if (!slots.has(slot)) return;
    clearTimeout(slot.timer);
    slot.job?.resolve(reply);
    slot.job = undefined;
    slot.timer = setTimeout(() => retire(slot, CLOSED), IDLE_LIMIT).unref();
    dispatch();
  }

  function addSlot(): Slot {
    const slot: Slot = {
      runner: startRunner(isolation, entry, {
        onReply: (reply) => finish(slot, reply),
        onDeath: () => retire(slot, reason('decoder-crashed')),
      }),
    };
    slots.add(slot);
    return slot;
  }

  function dispatch(): void {
    const idle = [...slots].find((slot) => !slot.job);
    const job = idle || slots.size < size ? waiting.shift() : undefined;
    if (!job) return;
    try {
      const slot = idle ?? addSlot();
      clearTimeout(slot.timer);
      slot.job = job;
      slot.timer = setTimeout(() => retire(slot, reason('decoding-timed-out')), timeLimit);
      slot.runner.send(job.request);
    } catch (error) {
      job.resolve({ reason: reason('decoder-not-started', { reason: reasonOf(error) }) });
      setImmediate(dispatch);
    }
  }

  return {
    async run(name, input) {
      if (closed) throw new UserError(CLOSED);
      const reply = await new Promise<JobReply>((resolve) => {
        waiting[options.newestFirst ? 'unshift' : 'push']({ request: { name, input }, resolve });
        dispatch();
      });
      if ('reason' in reply) throw new UserError(reply.reason);
      return reply.output as Output<Jobs[typeof name]>;
    },
    async close() {
      closed = true;
      for (const job of waiting.splice(0)) job.resolve({ reason: CLOSED });
      for (const slot of slots) retire(slot, CLOSED);
      await Promise.all(dying);
    },
  };
}

/** On a thread of its own, since a decoder stuck in a loop never hears that its parent was killed. */
const WATCHDOG = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 500);
`;

/** Answers the pool's requests, as a worker thread or as a child process. */
export function serve(jobs: JobTable): void {
  async function answer({ name, input }: JobRequest): Promise<JobReply> {
    try {
      const job = jobs[name];
      if (!job) throw new Error(`there is no job named ${name}`);
      return { output: await job(input as never) };
    } catch (error) {
      return { reason: reasonOf(error) };
    }
  }

  const port = parentPort;
  if (port) {
    port.on(
      'message',
      (request: JobRequest) => void answer(request).then((reply) => port.postMessage(reply)),
    );
    return;
  }
  process.on('message', (request: JobRequest) => void answer(request).then((reply) => process.send?.(reply)));
  // Not `exit`, which would wait for a decode in progress.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  // Ctrl-C reaches the whole process group. The parent decides what it means.
  process.on('SIGINT', () => undefined);
  new Worker(WATCHDOG, { eval: true, workerData: process.ppid }).unref();
}
