import { parentPort } from 'node:worker_threads';
import { createControl } from '../base/control.ts';
import { Cancelled, reasonOf } from '../base/errors.ts';
import { recheckWith } from '../change/recheck.ts';
import { CLEAN_JOBS } from '../jobs/clean/jobs.ts';
import type { CleanMessage, CleanRequest } from '../jobs/clean/thread.ts';

const send = (message: CleanMessage): void => parentPort?.postMessage(message);

function run({ name, argument, dataDir, memory, counts }: CleanRequest): void {
  recheckWith(dataDir);
  try {
    const result = CLEAN_JOBS[name](argument as never, {
      dataDir,
      control: createControl(memory),
      notify: (notice) => send({ notice }),
      report: ({ files, totalFiles, bytes, totalBytes }) =>
        counts.set([files, totalFiles, bytes, totalBytes]),
    });
    send({ result });
  } catch (error) {
    send(error instanceof Cancelled ? { cancelled: true } : { failure: reasonOf(error) });
  }
}

// An answer about streams may still arrive after its job was cancelled.
parentPort?.on('message', (message: CleanRequest | object) => 'name' in message && run(message));
