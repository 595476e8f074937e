/** Runs the jobs of jobs.ts on the clean-up thread. */
import type { WorkProgress } from '../../../../shared/clean.ts';
import type { Reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, UserError, type Notify } from '../../base/errors.ts';
import { answerStreams, type StreamsQuestion } from '../../change/recheck.ts';
import { keepBlakeLoaded } from '../../system/digest.ts';
import { keepThread, takeThread } from './idle-thread.ts';
import type { CLEAN_JOBS } from './jobs.ts';

type Jobs = typeof CLEAN_JOBS;

export interface CleanRequest {
  name: keyof Jobs;
  argument: unknown;
  dataDir: string;
  memory: SharedArrayBuffer;
  /** Shared: files done, files in all, bytes done, bytes in all. */
  counts: Float64Array;
}

export type CleanMessage =
  { result: unknown } | { notice: Reason } | { failure: Reason } | { cancelled: true };

export interface JobSetting {
  dataDir: string;
  control: Control;
  notify: Notify;
  onProgress: (progress: WorkProgress) => void;
}

const TICK_MS = 150;

/** Cancel stops a job between files, never within one. */
export function runCleanJob<Name extends keyof Jobs>(
  name: Name,
  argument: Parameters<Jobs[Name]>[0],
  { dataDir, control, notify, onProgress }: JobSetting,
): Promise<ReturnType<Jobs[Name]>> {
  const counts = new Float64Array(new SharedArrayBuffer(32));
  const request: CleanRequest = { name, argument, dataDir, memory: control.memory, counts };
  const readBefore = control.bytesRead();
  const timer = setInterval(() => {
    if (name === 'recover' || name === 'rehearse') return;
    const [files = 0, totalFiles = 0, bytes = 0, totalBytes = 0] = counts;
    const read = control.bytesRead() - readBefore;
    onProgress({
      work: name,
      files,
      totalFiles,
      totalBytes,
      bytes: Math.min(totalBytes, Math.max(bytes, read)),
    });
  }, TICK_MS);
  const worker = takeThread();
  keepBlakeLoaded();
  let hasPlanned = false;
  return new Promise<ReturnType<Jobs[Name]>>((resolve, reject) => {
    worker
      .on('message', (message: CleanMessage | StreamsQuestion) => {
        if ('streamsOf' in message)
          void answerStreams(message, control).then((answer) => worker.postMessage(answer));
        else if ('notice' in message) notify(message.notice);
        else if ('result' in message) {
          hasPlanned = name === 'plan';
          resolve(message.result as ReturnType<Jobs[Name]>);
        } else reject('failure' in message ? new UserError(message.failure) : new Cancelled());
      })
      .on('error', reject)
      .on('exit', () => reject(new Error('the clean-up thread ended early')))
      .postMessage(request);
    worker.ref();
  }).finally(() => {
    clearInterval(timer);
    // A clean-up mostly follows its plan.
    if (hasPlanned) keepThread(worker);
    else void worker.terminate();
  });
}
