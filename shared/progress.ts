import type { Reason } from './reason.ts';
import type { ScanProgress } from './scan.ts';

export type Counts = Pick<ScanProgress, 'files' | 'totalFiles' | 'bytes' | 'totalBytes'>;

/** Of any long job but a scan or a clean-up. */
export interface JobProgress extends Counts {
  stage: Reason;
}

/** From 0 to 1, or null while the size of the work is not known. */
export function shareDone({ files, totalFiles, bytes, totalBytes }: Counts): number | null {
  if (totalBytes) return Math.min(1, bytes / totalBytes);
  return totalFiles ? Math.min(1, files / totalFiles) : null;
}
