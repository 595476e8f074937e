import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { showView } from '../../state/review.ts';
import { WasteChart } from './waste-chart.tsx';
import './overview.css';

export function OverviewView({ overview }: { overview: ScanOverview }): ReactNode {
  const showGroups = (
    <button className="button small" onClick={() => showView('groups')}>
      {message('overview.show-these-groups')}
    </button>
  );
  return (
    <section className="overview-view" aria-label={message('tabs.overview')}>
      <h2>{message('overview.title')}</h2>
      <p className="muted">{message('overview.lead')}</p>
      <WasteChart overview={overview} after={showGroups} />
    </section>
  );
}
