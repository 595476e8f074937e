import { useEffect, type ReactNode } from 'react';
import type { ScanOverview } from '../../shared/review.ts';
import { CompareScreen } from '../features/review/compare/compare-screen.tsx';
import { FoldersView } from '../features/folders/folders-view.tsx';
import { OverviewView } from '../features/overview/overview-view.tsx';
import { ScanProgress } from '../features/scanning/scan-progress.tsx';
import { dismissMarkingNotice } from '../state/marking.ts';
import { useReview } from '../state/review.ts';
import { BottomBar } from '../features/review/bottom-bar.tsx';
import { FfmpegNotice } from '../features/review/ffmpeg-notice.tsx';
import { OverviewBand } from '../features/overview/overview-band.tsx';
import { GroupBrowser } from '../features/review/group-browser.tsx';
import { NoGroups } from '../features/review/no-groups.tsx';
import { Sidebar } from '../features/review/sidebar.tsx';
import { SkippedList } from '../features/review/skipped-list.tsx';
import { UnfinishedBanner } from '../features/review/unfinished-banner.tsx';
import './review-screen.css';

function View({ overview }: { overview: ScanOverview }): ReactNode {
  const view = useReview((review) => review.view);
  const { dismissed, match } = useReview((review) => review.filters);
  if (view === 'skipped') return <SkippedList scan={overview.scan} />;
  if (view === 'folders') return <FoldersView overview={overview} />;
  if (view === 'overview') return <OverviewView overview={overview} />;
  return overview.totals.length === 0 && !dismissed && match !== 'similar' ? (
    <NoGroups overview={overview} />
  ) : (
    <GroupBrowser overview={overview} band={<OverviewBand overview={overview} />} />
  );
}

export function ReviewScreen({ overview, running }: { overview: ScanOverview; running: boolean }): ReactNode {
  const comparing = useReview((review) => review.comparing);
  useEffect(() => dismissMarkingNotice, []);
  return (
    <>
      {running ? <ScanProgress layout="strip" /> : <UnfinishedBanner scan={overview.scan} />}
      {!running && !comparing && <FfmpegNotice scan={overview.scan} />}
      {comparing ? (
        <CompareScreen {...comparing} />
      ) : (
        <div className="review-screen">
          <Sidebar overview={overview} />
          <main>
            <View overview={overview} />
          </main>
        </div>
      )}
      <BottomBar overview={overview} running={running} />
    </>
  );
}
