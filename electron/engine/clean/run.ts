import { Worker } from 'node:worker_threads';
import type { WorkProgress } from '../../../shared/clean.ts';
import { Cancelled, UserError } from '../errors.ts';
import { keepBlakeLoaded } from '../hash/digest.ts';
import type { Notify } from '../store/database.ts';
import type { Control } from '../threads/control.ts';
import { entryPath } from '../threads/entry.ts';
import { answerStreams, type StreamsQuestion } from './ask-streams.ts';
import type { CLEAN_JOBS } from './work.ts';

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
  { result: unknown } | { notice: string } | { failure: string } | { cancelled: true };

export interface JobSetting {
  dataDir: string;
  control: Control;
  notify: Notify;
  onProgress: (progress: WorkProgress) => void;
}

const TICK_MS = 150;

/** Runs `plan`, `clean`, `undo` or `empty` on its own thread. Cancel stops it between files, never within one. */
export function runCleanJob<Name extends keyof Jobs>(
  name: Name,
  argument: Parameters<Jobs[Name]>[0],
  { dataDir, control, notify, onProgress }: JobSetting,
): Promise<ReturnType<Jobs[Name]>> {
  const counts = new Float64Array(new SharedArrayBuffer(32));
  const workerData: CleanRequest = { name, argument, dataDir, memory: control.memory, counts };
  const readBefore = control.bytesRead();
  const timer = setInterval(() => {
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
  return new Promise<ReturnType<Jobs[Name]>>((resolve, reject) => {
    const worker = new Worker(entryPath('clean-worker'), { workerData });
    keepBlakeLoaded();
    worker
      .on('message', (message: CleanMessage | StreamsQuestion) => {
        if ('streamsOf' in message)
          void answerStreams(message, control).then((answer) => worker.postMessage(answer));
        else if ('notice' in message) notify(message.notice);
        else if ('result' in message) resolve(message.result as ReturnType<Jobs[Name]>);
        else reject('failure' in message ? new UserError(message.failure) : new Cancelled());
      })
      .on('error', reject)
      .on('exit', () => reject(new Error('the clean-up thread ended early')));
  }).finally(() => clearInterval(timer));
}
