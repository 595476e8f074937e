import type { JobProgress } from '../../shared/progress.ts';
import type { WorkProgress } from '../../shared/clean.ts';
import { formatBytes, formatDuration } from '../../shared/format.ts';
import { message } from '../../shared/messages/message.ts';
import { word } from '../../shared/messages/word.ts';
import { shareDone } from '../../shared/progress.ts';
import type { ScanProgress } from '../../shared/scan.ts';

const BAR_WIDTH = 16;

type Progress = ScanProgress | WorkProgress;

function filesDone({ files, totalFiles }: Progress | JobProgress): string {
  return totalFiles
    ? message('work.files-of', { count: files, total: totalFiles })
    : message('common.file-count', { count: files });
}

/** Never as wide as the terminal: a line that wraps cannot be drawn over. */
function progressLine(progress: Progress, columns: number): string {
  const { bytesPerSecond = 0, secondsLeft = null } = 'stage' in progress ? progress : {};
  const share = shareDone(progress);
  const bar = '█'.repeat(Math.round((share ?? 0) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const parts = [
    'stage' in progress
      ? message(`stage.${progress.stage}`)
      : message(progress.work === 'plan' ? 'terminal.checking' : `work.${progress.work}`),
    share !== null && `${bar} ${Math.floor(share * 100)}%`,
    secondsLeft !== null && message('terminal.time-left', { time: formatDuration(secondsLeft) }),
    filesDone(progress),
    bytesPerSecond > 0 && `${formatBytes(bytesPerSecond)}/s`,
  ].filter(Boolean);
  while (parts.length > 1 && parts.join('  ').length >= columns) parts.pop();
  return parts.join('  ');
}

function backupLine(progress: JobProgress): string {
  const { stage, bytes, totalBytes } = progress;
  const read = totalBytes && message('terminal.bytes-of', { bytes, total: totalBytes });
  return [word(stage), filesDone(progress), read].filter(Boolean).join('  ');
}

/** Draws on standard error, and only if that is a terminal that can redraw a line. Null clears it. */
export function drawProgress(progress: Progress | JobProgress | null): void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return;
  const columns = stderr.columns || 80;
  const line =
    progress &&
    ('scanId' in progress || 'work' in progress ? progressLine(progress, columns) : backupLine(progress));
  stderr.write(`\r${(line ?? '').slice(0, columns - 1)}\x1b[K`);
}
