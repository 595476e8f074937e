import { useEffect, type ReactNode } from 'react';
import type { ScanOverview } from '../../shared/review.ts';
import { CompareScreen } from '../features/review/compare/compare-screen.tsx';
import { FoldersView } from '../features/folders/folders-view.tsx';
import { OverviewView } from '../features/overview/overview-view.tsx';
import { ScanProgress } from '../features/scanning/scan-progress.tsx';
import { dismissMarkingNotice } from '../state/marking.ts';
import { useReview } from '../state/review.ts';
import { BottomBar } from '../features/review/bottom-bar.tsx';
import { ArchiveNotice } from '../features/review/archive-notice.tsx';
import { FfmpegNotice } from '../features/review/ffmpeg-notice.tsx';
import { Sources } from '../features/overview/sources.tsx';
import { AlbumsView } from '../features/review/albums-view.tsx';
import { GroupBrowser } from '../features/review/group-browser.tsx';
import { NoGroups } from '../features/review/no-groups.tsx';
import { ResultTabs } from '../features/review/result-tabs.tsx';
import { SummaryView } from '../features/review/summary/summary-view.tsx';
import { SkippedList } from '../features/review/skipped-list.tsx';
import { UnfinishedBanner } from '../features/review/unfinished-banner.tsx';
import './review-screen.css';

function View({ overview }: { overview: ScanOverview }): ReactNode {
  const view = useReview((review) => review.view);
  const { dismissed, match } = useReview((review) => review.filters);
  if (view === 'skipped') return <SkippedList scan={overview.scan} />;
  if (view === 'folders') return <FoldersView overview={overview} />;
  if (view === 'overview') return <OverviewView overview={overview} />;
  if (view === 'albums') return <AlbumsView overview={overview} />;
  const isEmpty = overview.totals.length === 0;
  if (view === 'summary' && !isEmpty)
    return <SummaryView overview={overview} sources={<Sources overview={overview} />} />;
  return isEmpty && (view === 'summary' || (!dismissed && match !== 'similar')) ? (
    <NoGroups overview={overview} />
  ) : (
    <GroupBrowser overview={overview} />
  );
}

export function ReviewScreen({ overview, running }: { overview: ScanOverview; running: boolean }): ReactNode {
  const comparing = useReview((review) => review.comparing);
  useEffect(() => dismissMarkingNotice, []);
  return (
    <>
      {running ? <ScanProgress layout="strip" /> : <UnfinishedBanner scan={overview.scan} />}
      {!running && !comparing && <FfmpegNotice scan={overview.scan} />}
      {!running && !comparing && <ArchiveNotice scan={overview.scan} />}
      {comparing ? (
        <CompareScreen {...comparing} />
      ) : (
        <div className="review-screen">
          <ResultTabs overview={overview} />
          <main>
            <View overview={overview} />
          </main>
        </div>
      )}
      <BottomBar overview={overview} running={running} />
    </>
  );
}
