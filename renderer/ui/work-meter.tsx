import type { ReactNode } from 'react';
import type { JobProgress } from '../../shared/progress.ts';
import { formatBytes } from '../../shared/format.ts';
import { message } from '../../shared/messages/message.ts';
import { facts } from './text/labels.ts';
import './progress-bar.css';
import './work-meter.css';

export type Counts = Omit<JobProgress, 'stage'>;

/** Files and bytes count equally: one film and a thousand icons both take time. */
function percentOf({ files, totalFiles, bytes, totalBytes }: Counts): number | undefined {
  const shares = [totalFiles ? files / totalFiles : [], totalBytes ? bytes / totalBytes : []].flat();
  if (shares.length === 0) return undefined;
  return Math.min(100, Math.round((100 * shares.reduce((sum, share) => sum + share)) / shares.length));
}

function countsText({ files, totalFiles, bytes, totalBytes }: Counts): string {
  return facts(
    totalFiles
      ? message('work.files-of', { count: files, total: totalFiles })
      : message('common.file-count', { count: files }),
    totalBytes
      ? message('common.part-of', { part: formatBytes(bytes), whole: formatBytes(totalBytes) })
      : bytes > 0
        ? formatBytes(bytes)
        : '',
  );
}

export function WorkMeter({ stage, counts }: { stage?: string; counts: Counts | null }): ReactNode {
  const percent = counts ? percentOf(counts) : undefined;
  return (
    <div className="work-meter">
      {stage && <p role="status">{stage}</p>}
      <div
        className="progress-bar"
        role="progressbar"
        aria-label={message('work.progress')}
        aria-valuenow={percent}
      >
        <div style={percent === undefined ? undefined : { width: `${percent}%` }} />
      </div>
      <p className="muted">
        {counts && (counts.totalFiles || counts.files || counts.bytes)
          ? countsText(counts)
          : message('common.starting')}
      </p>
    </div>
  );
}
