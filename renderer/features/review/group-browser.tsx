import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { Callout } from '../../ui/callout.tsx';
import { useReview } from '../../state/review.ts';
import { FilterChips } from './filter-chips.tsx';
import { GroupDetail } from './group-detail.tsx';
import { GroupFilters } from './group-filters.tsx';
import { GroupList } from './group-list.tsx';
import { GroupToolbar } from './group-toolbar.tsx';
import { StrictnessSlider } from './look-alike-bar.tsx';
import './group-browser.css';

export function GroupBrowser({ overview }: { overview: ScanOverview }): ReactNode {
  const { filters, chosen, layout } = useReview(
    useShallow(({ filters, chosen, layout }) => ({ filters, chosen, layout })),
  );
  return (
    <div className="group-browser" data-layout={layout}>
      <div className="group-column">
        <GroupToolbar />
        <GroupFilters overview={overview} />
        <FilterChips />
        {filters.match === 'similar' && <StrictnessSlider overview={overview} />}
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
