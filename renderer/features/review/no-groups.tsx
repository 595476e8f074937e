import { CircleCheck, CircleDashed, FolderSearch, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { showHistory } from '../../state/history.ts';
import { attempt } from '../../ui/notify.ts';
import { editScan, startScan } from '../../state/session.ts';
import { useStrayFocus } from './use-stray-focus.ts';

function wording({
  scan: { state, summary },
  removedFiles,
  dismissedGroups,
}: ScanOverview): Parameters<typeof EmptyState>[0] {
  if (removedFiles > 0) {
    return {
      icon: Sparkles,
      title: message('review.all-cleaned-up'),
      text: message('review.cleaned-up', { count: removedFiles }),
    };
  }
  if (dismissedGroups > 0) {
    return {
      icon: CircleCheck,
      title: message('review.nothing-left-to-review'),
      text: message('review.all-dismissed'),
    };
  }
  if (state !== 'done') {
    return {
      icon: CircleDashed,
      title: message('review.none-so-far'),
      text: message('review.scan-unfinished'),
    };
  }
  const passedOver = summary.skipped + summary.notMedia + summary.excluded;
  const more = passedOver > 0 ? ` ${message('review.see-skipped')}` : '';
  return summary.files === 0
    ? {
        icon: FolderSearch,
        title: message('review.nothing-to-compare'),
        text: message('review.no-files') + more,
      }
    : {
        icon: CircleCheck,
        title: message('common.no-duplicates'),
        text: message('review.no-copies', { count: summary.files, bytes: summary.bytes }) + more,
      };
}

export function NoGroups({ overview }: { overview: ScanOverview }): ReactNode {
  const { scan, removedFiles } = overview;
  const view = useStrayFocus<HTMLDivElement>();
  return (
    <EmptyState ref={view} {...wording(overview)}>
      {removedFiles > 0 && (
        <button className="button" onClick={() => showHistory()}>
          {message('review.show-history')}
        </button>
      )}
      <button className="button" onClick={() => editScan(scan)}>
        {message('common.change-folders-or-options')}
      </button>
      {scan.state === 'done' && scan.summary.notMedia > 0 && (
        <button
          className="button"
          onClick={() => attempt(() => startScan({ ...scan.options, allFiles: true }))}
        >
          {message('review.scan-all-files')}
        </button>
      )}
    </EmptyState>
  );
}
