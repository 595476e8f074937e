import { hashBatch } from '../hash/hash-batch.ts';
import { compareLists } from '../hash/side-by-side-batch.ts';
import { listFolders } from '../walk/list-folders.ts';
import type { Control } from './control.ts';

/** Loads a job's code when it is first asked for, so that a scan for exact copies starts no slower for it. */
function lazily<Argument, Result>(
  load: () => Promise<(argument: Argument, control: Control) => Result>,
): (argument: Argument, control: Control) => Promise<Result> {
  return async (argument, control) => (await load())(argument, control);
}

/** What a file worker can be asked to do. Each takes its argument and the job's `Control`. */
export const FILE_JOBS = {
  list: listFolders,
  hash: hashBatch,
  'side-by-side': compareLists,
  checkpoint: lazily(async () => (await import('../store/checkpoint.ts')).checkpoint),
  describe: lazily(async () => (await import('../scan/describe-batch.ts')).describeBatch),
  payload: lazily(async () => (await import('../match/same-content/read-batch.ts')).readPayloadBatch),
  'whole-hash': lazily(async () => (await import('../hash/whole-hash.ts')).wholeHash),
  hear: lazily(async () => (await import('../match/sound/frames.ts')).hear),
  clones: lazily(async () => (await import('../platform/clones.ts')).findClones),
  'compare-pictures': lazily(
    async () => (await import('../match/pictures/compare-batch.ts')).comparePictureBatch,
  ),
};

export type JobName = keyof typeof FILE_JOBS;
export type JobArgument<Name extends JobName> = Parameters<(typeof FILE_JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof FILE_JOBS)[Name]>>;

export interface JobRequest {
  id: number;
  name: JobName;
  argument: unknown;
  /** Of the job's `Control`. */
  memory: SharedArrayBuffer;
}

export type JobReply = { id: number; result: unknown } | { id: number; error: unknown };
