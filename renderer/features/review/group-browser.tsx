import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { Callout } from '../../ui/callout.tsx';
import { useReview } from '../../state/review.ts';
import { FilterChips } from './filter-chips.tsx';
import { GroupDetail } from './group-detail.tsx';
import { GroupList } from './group-list.tsx';
import { GroupToolbar } from './group-toolbar.tsx';
import { StrictnessSlider } from './look-alike-bar.tsx';
import './group-browser.css';

interface Props {
  overview: ScanOverview;
  /** The overview in small, shown above groups that waste space. */
  band: ReactNode;
}

export function GroupBrowser({ overview, band }: Props): ReactNode {
  const filters = useReview((review) => review.filters);
  const chosen = useReview((review) => review.chosen);
  // Look-alikes and related files start unmarked, and their own controls need the room.
  const listsWaste = !filters.dismissed && filters.match !== 'similar' && filters.match !== 'related';
  return (
    <div className="group-browser">
      <div className="group-column">
        {overview.scan.state !== 'running' && listsWaste && band}
        <GroupToolbar />
        <FilterChips />
        {filters.match === 'similar' && <StrictnessSlider scan={overview.scan} />}
        {filters.match === 'related' && <Callout tone="info">{message('review.related-note')}</Callout>}
        {/* Only through a search or a sort do the old rows stay up until the new ones have come. */}
        <GroupList key={JSON.stringify({ ...filters, search: '', sort: '' })} overview={overview} />
      </div>
      <section className="detail-column" aria-label={message('review.chosen-group')}>
        {chosen && <GroupDetail key={chosen.id} group={chosen} />}
      </section>
    </div>
  );
}
