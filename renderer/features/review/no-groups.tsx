import { CircleCheck, CircleDashed, FolderSearch, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf, formatBytes } from '../../../shared/format.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { showHistory } from '../../state/history.ts';
import { attempt } from '../../ui/notify.ts';
import { editScan, startScan } from '../../state/session.ts';

function wording({
  scan: { state, summary },
  removedFiles,
  dismissedGroups,
}: ScanOverview): Parameters<typeof EmptyState>[0] {
  if (removedFiles > 0) {
    return {
      icon: Sparkles,
      title: 'All cleaned up',
      text: `${countOf(removedFiles, 'extra copy is', 'extra copies are')} dealt with, and none that this scan found is left. History can undo it if you change your mind.`,
    };
  }
  if (dismissedGroups > 0) {
    return {
      icon: CircleCheck,
      title: 'Nothing left to review',
      text: 'Every group that was found is under Not duplicates.',
    };
  }
  if (state !== 'done') {
    return {
      icon: CircleDashed,
      title: 'No copies found so far',
      text: 'The scan did not get to its end, so these folders may still hold some.',
    };
  }
  const passedOver = summary.skipped + summary.notMedia + summary.excluded;
  const more = passedOver > 0 ? ' Skipped shows what was not compared.' : '';
  return summary.files === 0
    ? {
        icon: FolderSearch,
        title: 'Nothing to compare',
        text: `These folders hold no files of the kinds and sizes you chose.${more}`,
      }
    : {
        icon: CircleCheck,
        title: 'No duplicates',
        text: `Twinsift found no copies among ${countOf(summary.files, 'file')} (${formatBytes(summary.bytes)}).${more}`,
      };
}

export function NoGroups({ overview }: { overview: ScanOverview }): ReactNode {
  const { scan, removedFiles } = overview;
  return (
    <EmptyState {...wording(overview)}>
      {removedFiles > 0 && (
        <button className="button" onClick={() => showHistory()}>
          Show History
        </button>
      )}
      <button className="button" onClick={() => editScan(scan)}>
        Change folders or options
      </button>
      {scan.state === 'done' && scan.summary.notMedia > 0 && (
        <button
          className="button"
          onClick={() => attempt(() => startScan({ ...scan.options, allFiles: true }))}
        >
          Scan all files
        </button>
      )}
    </EmptyState>
  );
}
