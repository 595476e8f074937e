import { parentPort } from 'node:worker_threads';
import { useLibcAfter } from '../platform/file-calls.ts';
import { closeLongFolders } from '../platform/long-path.ts';
import { giveWay } from '../platform/priority.ts';
import { createControl } from './control.ts';
import { FILE_JOBS, type JobReply, type JobRequest } from './file-jobs.ts';

/** Loading takes 7 ms, which about this many files repay. */
useLibcAfter(200);

/** In a long run of small files, the engine's thread has more to store than an equal share of two cores allows. */
const GIVE_WAY_AFTER = 10;
let compared = 0;

async function answer({ id, name, argument, memory }: JobRequest): Promise<JobReply> {
  if (name === 'side-by-side' && ++compared === GIVE_WAY_AFTER) giveWay();
  try {
    return { id, result: await FILE_JOBS[name](argument as never, createControl(memory)) };
  } catch (error) {
    return { id, error };
  } finally {
    closeLongFolders();
  }
}

parentPort?.on('message', (request: JobRequest) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
