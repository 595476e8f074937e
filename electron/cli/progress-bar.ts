import type { BackupProgress } from '../../shared/backup.ts';
import type { WorkProgress } from '../../shared/clean.ts';
import { countOf, formatBytes, formatCount, formatDuration } from '../../shared/format.ts';
import { message } from '../../shared/messages/message.ts';
import { shareDone } from '../../shared/progress.ts';
import { word } from '../../shared/reason.ts';
import type { ScanProgress } from '../../shared/scan.ts';

const BAR_WIDTH = 16;

type Progress = ScanProgress | WorkProgress;

const WORK_LABELS: Record<WorkProgress['work'], string> = {
  plan: 'Checking the files',
  clean: 'Cleaning up',
  undo: 'Bringing files back',
  empty: 'Emptying the quarantine',
};

/** Never as wide as the terminal: a line that wraps cannot be drawn over. */
function progressLine(progress: Progress, columns: number): string {
  const { files, totalFiles } = progress;
  const { bytesPerSecond = 0, secondsLeft = null } = 'stage' in progress ? progress : {};
  const share = shareDone(progress);
  const bar = '█'.repeat(Math.round((share ?? 0) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const parts = [
    'stage' in progress ? message(`stage.${progress.stage}`) : WORK_LABELS[progress.work],
    share !== null && `${bar} ${Math.floor(share * 100)}%`,
    secondsLeft !== null && `${formatDuration(secondsLeft)} left`,
    totalFiles ? `${formatCount(files)} of ${countOf(totalFiles, 'file')}` : countOf(files, 'file'),
    bytesPerSecond > 0 && `${formatBytes(bytesPerSecond)}/s`,
  ].filter(Boolean);
  while (parts.length > 1 && parts.join('  ').length >= columns) parts.pop();
  return parts.join('  ');
}

function backupLine({ stage, files, totalFiles, bytes, totalBytes }: BackupProgress): string {
  const counted = totalFiles
    ? `${formatCount(files)} of ${countOf(totalFiles, 'file')}`
    : countOf(files, 'file');
  return `${word(stage)}  ${counted}${totalBytes ? `  ${formatBytes(bytes)} of ${formatBytes(totalBytes)}` : ''}`;
}

/** Draws on standard error, and only if that is a terminal that can redraw a line. Null clears it. */
export function drawProgress(progress: Progress | BackupProgress | null): void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return;
  const columns = stderr.columns || 80;
  const line =
    progress &&
    ('scanId' in progress || 'work' in progress ? progressLine(progress, columns) : backupLine(progress));
  stderr.write(`\r${(line ?? '').slice(0, columns - 1)}\x1b[K`);
}
