import { parentPort, Worker } from 'node:worker_threads';
import { reasonOf } from '../base/errors.ts';
import type { JobReply, JobRequest, JobTable } from './process-pool.ts';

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
