import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatCount } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { showView, useReview, type View } from '../../state/review.ts';
import { rescan } from '../../state/session.ts';
import { sumTotals } from '../../state/totals.ts';
import { attempt } from '../../ui/notify.ts';
import './result-tabs.css';

export function ResultTabs({ overview: { scan, totals } }: { overview: ScanOverview }): ReactNode {
  const view = useReview((review) => review.view);
  const { entries, reviewed } = sumTotals(totals);
  const hasMusic =
    view === 'albums' || totals.some(({ kind, match }) => kind === 'audio' && match !== 'related');
  const tabs: [View, count?: number][] = [
    ['summary'],
    ['groups', entries],
    ...(hasMusic ? [['albums'] satisfies [View]] : []),
    ['overview'],
    ['folders'],
    ['skipped', scan.summary.skipped],
  ];
  return (
    <nav className="result-tabs" aria-label={message('tabs.title')}>
      {tabs.map(([one, count]) => (
        <button
          key={one}
          className="result-tab"
          aria-current={view === one}
          onClick={({ currentTarget }) => {
            // So that a list, once it has come, takes the keyboard.
            if (one === 'groups' && view !== one) currentTarget.blur();
            showView(one);
          }}
        >
          {message(`tabs.${one}`)} {count ? <span className="badge">{formatCount(count)}</span> : null}
        </button>
      ))}
      {entries > 0 && (
        <p className="review-progress muted small-text">
          <progress aria-hidden="true" value={reviewed} max={entries} />
          {message('review.progress', { reviewed, entries })}
        </p>
      )}
      {scan.state !== 'running' && (
        <button
          className="button quiet small"
          title={message('review.rescan-hint')}
          onClick={() => attempt(() => rescan(scan.id))}
        >
          <RefreshCw size={14} /> {message('review.rescan')}
        </button>
      )}
    </nav>
  );
}
