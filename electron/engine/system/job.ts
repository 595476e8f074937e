import type { Reason } from '../../../shared/reason.ts';
import type { JobProgress } from '../../../shared/progress.ts';
import type { ScanProgress, ScanSummary, Stage } from '../../../shared/scan.ts';
import type { Control } from '../base/control.ts';
import type { Pool } from './worker-pool.ts';

/** The rate is that of the last few seconds, so it follows a move from one drive to another. */
const RATE_WINDOW_MS = 8000;
/** An estimate from less than this jumps about. */
const FIRST_ESTIMATE_MS = 1000;

type Reading = Omit<ScanProgress, 'scanId' | 'summary'>;

export interface Meter {
  /** With a total of bytes, the stage's bytes are those that the workers read, and those that `advance` says need no reading. */
  begin(stage: Stage, total?: { files: number | null; bytes?: number }): void;
  advance(files: number, bytes?: number): void;
  read(): Reading;
}

export function createMeter(control: Control, now: () => number = () => performance.now()): Meter {
  let stage: Stage = 'walk';
  let total: { files: number | null; bytes?: number } | undefined;
  let files = 0;
  let counted = 0;
  let readBefore = 0;
  let samples = [{ time: now(), files, bytes: 0, read: 0 }];

  return {
    begin(next, nextTotal) {
      [stage, total, files, counted, readBefore] = [next, nextTotal, 0, 0, control.bytesRead()];
      samples = [{ time: now(), files, bytes: 0, read: 0 }];
    },
    advance(moreFiles, moreBytes = 0) {
      files += moreFiles;
      counted += moreBytes;
    },
    read() {
      const paused = control.isPaused();
      const bytes =
        total?.bytes === undefined
          ? counted
          : Math.min(total.bytes, control.bytesRead() - readBefore + counted);
      // Listing reads no content, and neither does ruling a file out by its first bytes.
      const read =
        stage === 'walk' ? 0 : total?.bytes === undefined ? bytes : control.bytesRead() - readBefore;
      const latest = { time: now(), files, bytes, read };
      samples = paused
        ? [latest]
        : [...samples.filter(({ time }) => time > latest.time - RATE_WINDOW_MS), latest];
      const first = samples[0] ?? latest;
      const elapsed = latest.time - first.time;
      const [left, done] =
        total?.bytes === undefined
          ? [(total?.files ?? 0) - files, files - first.files]
          : [total.bytes - bytes, bytes - first.bytes];
      return {
        stage,
        paused,
        files,
        bytes,
        totalFiles: total?.files ?? null,
        totalBytes: total?.bytes ?? null,
        bytesPerSecond: elapsed > 0 ? (1000 * (read - first.read)) / elapsed : 0,
        secondsLeft:
          total && done > 0 && elapsed >= FIRST_ESTIMATE_MS ? (left * elapsed) / done / 1000 : null,
      };
    },
  };
}

/** The members of a job's open archives, by their paths. */
export interface Members {
  /** Undefined for any other file. */
  archiveOf(path: string): string | undefined;
  /** Throws if the member's archive has changed. */
  checkUnchanged(path: string): void;
  /**
   * Hands the tasks to `run` in batches, each once the members that it needs lie in temporary files, in one pass over
   * each archive. `onDisk` gives that file, or throws why there is none. Any other path it gives back as it is.
   */
  withFiles<Task>(
    tasks: Task[],
    pathsOf: (task: Task) => string[],
    run: (ready: Task[], onDisk: OnDisk) => Promise<void>,
  ): Promise<void>;
}

export type OnDisk = (path: string) => string;

/** What every stage of a scan works with. */
export interface Job {
  control: Control;
  pool: Pool;
  meter: Meter;
  /** What the walk counts. */
  summary: Pick<ScanSummary, 'files' | 'bytes' | 'emptyFiles' | 'notMedia' | 'excluded'>;
  /** Never walked: the database changes as it is read. */
  dataDir: string;
  skip(path: string, reason: Reason): void;
  /** While archives are open. */
  members?: Members;
  /** Told of each path that the user's globs or size limits leave out. */
  exclude?(path: string, reason: Reason): void;
}

/** How the caller stops the work and follows it. */
export interface Watch {
  control: Control;
  onProgress?: (progress: JobProgress) => void;
}
