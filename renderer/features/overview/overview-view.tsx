import type { ReactNode } from 'react';
import type { ScanOverview } from '../../../shared/review.ts';
import { showView } from '../../state/review.ts';
import { WasteChart } from './waste-chart.tsx';
import './overview.css';

export function OverviewView({ overview }: { overview: ScanOverview }): ReactNode {
  const showGroups = (
    <button className="button small" onClick={() => showView('groups')}>
      Show these groups
    </button>
  );
  return (
    <section className="overview-view" aria-label="Overview">
      <h2>Where the wasted space is</h2>
      <p className="muted">
        Extra exact copies, and whatever else is marked. Choose a folder to look inside.
      </p>
      <WasteChart overview={overview} after={showGroups} />
    </section>
  );
}
