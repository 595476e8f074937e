import type { BackupProgress } from '../../shared/backup.ts';
import { countOf, formatBytes, formatCount } from '../../shared/format.ts';
import { word } from '../../shared/reason.ts';
import { createControl } from '../engine/base/control.ts';
import type { Watch } from '../engine/system/job.ts';
import { interruptible } from './interrupt.ts';

function progressText({ stage, files, totalFiles, bytes, totalBytes }: BackupProgress): string {
  const counted = totalFiles
    ? `${formatCount(files)} of ${countOf(totalFiles, 'file')}`
    : countOf(files, 'file');
  return `${word(stage)}  ${counted}${totalBytes ? `  ${formatBytes(bytes)} of ${formatBytes(totalBytes)}` : ''}`;
}

/** Runs a check, a copy or a catalog's work so that Ctrl-C stops it, with progress on a terminal. */
export function watched<Result>(stopped: string, work: (watch: Watch) => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  const draw = (line: string): void => {
    if (stderr.isTTY && process.env.TERM !== 'dumb')
      stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  };
  return interruptible(stopped, (signal) => {
    const control = createControl();
    signal.addEventListener('abort', () => control.cancel());
    return work({ control, onProgress: (progress) => draw(progressText(progress)) }).finally(() => draw(''));
  });
}
