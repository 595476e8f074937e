import { parentPort } from 'node:worker_threads';
import { createControl, type Control } from '../base/control.ts';
import { sendError } from '../base/errors.ts';
import { closeLongFolders } from '../base/paths.ts';
import { listFolders } from '../files/list-folders.ts';
import { useLibcAfter } from '../system/file-calls.ts';
import type { JobArgument, JobName, JobReply, JobRequest, JobResult } from '../system/worker-pool.ts';

/** Loads a job's code when it is first asked for, so that a scan pays only for what it does. */
function lazily<Argument, Result>(
  load: () => Promise<(argument: Argument, control: Control) => Result>,
): (argument: Argument, control: Control) => Promise<Awaited<Result>> {
  return async (argument, control): Promise<Awaited<Result>> => await (await load())(argument, control);
}

/** What a file worker can be asked to do. Each takes its argument and the job's `Control`. */
export const FILE_JOBS = {
  list: listFolders,
  hash: lazily(async () => (await import('../match/exact/hash-batch.ts')).hashBatch),
  'side-by-side': lazily(async () => (await import('../match/exact/compare-lists.ts')).compareLists),
  describe: lazily(async () => (await import('../formats/describe.ts')).describeBatch),
  payload: lazily(async () => (await import('../match/same-content/read-batch.ts')).readPayloadBatch),
  embedded: lazily(async () => (await import('../match/metadata-batch.ts')).readEmbeddedBatch),
  sidecars: lazily(async () => (await import('../match/metadata-batch.ts')).readSidecarBatch),
  'photo-manager': lazily(
    async () => (await import('../store/photo-managers/photo-managers.ts')).readCatalogJob,
  ),
  'whole-hash': lazily(async () => (await import('../system/read.ts')).wholeHash),
  examine: lazily(async () => (await import('../formats/integrity/examine.ts')).examineBatch),
  heads: lazily(async () => (await import('../match/surviving-bytes.ts')).readHeads),
  survivors: lazily(async () => (await import('../match/surviving-bytes.ts')).compareSurvivors),
  hear: lazily(async () => (await import('../match/sound/frames.ts')).hear),
  checkpoint: lazily(async () => (await import('../store/checkpoint.ts')).checkpoint),
  clones: lazily(async () => (await import('../system/clones.ts')).findClones),
  'compare-pictures': lazily(
    async () => (await import('../match/pictures/small-copy.ts')).compareSmallCopies,
  ),
} satisfies {
  [Name in JobName]: (
    argument: JobArgument<Name>,
    control: Control,
  ) => JobResult<Name> | Promise<JobResult<Name>>;
};

/** Loading takes 7 ms, which about this many files repay. */
useLibcAfter(1000);

async function answer({ id, name, argument, memory }: JobRequest): Promise<JobReply> {
  try {
    return { id, result: await FILE_JOBS[name](argument as never, createControl(memory)) };
  } catch (error) {
    return { id, ...sendError(error) };
  } finally {
    closeLongFolders();
  }
}

parentPort?.on('message', (request: JobRequest) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
