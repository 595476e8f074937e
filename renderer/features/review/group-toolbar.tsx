import { LayoutGrid, List } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { GROUP_SORTS } from '../../../shared/review.ts';
import { SearchField } from '../../ui/search-field.tsx';
import { setFilters, setLayout, useReview } from '../../state/review.ts';
import './group-toolbar.css';

function Search(): ReactNode {
  return (
    <SearchField
      label={message('review.search-names-and-folders')}
      value={useReview((review) => review.filters.search)}
      onChange={(search) => setFilters({ search })}
      onKey={(key) => key === 'ArrowDown' && document.querySelector<HTMLElement>('.group-list')?.focus()}
    />
  );
}

const LAYOUTS = [
  ['wall', LayoutGrid],
  ['list', List],
] as const;

export function GroupToolbar(): ReactNode {
  const sort = useReview((review) => review.filters.sort);
  const layout = useReview((review) => review.layout);
  return (
    <div className="group-toolbar">
      <Search />
      <select
        className="field"
        aria-label={message('review.sort-by')}
        title={message('review.sort-by')}
        value={sort}
        onChange={(event) => setFilters({ sort: GROUP_SORTS[event.target.selectedIndex] ?? sort })}
      >
        {GROUP_SORTS.map((one) => (
          <option key={one} value={one}>
            {message(`sort.${one}`)}
          </option>
        ))}
      </select>
      <div className="layout-choice" role="group" aria-label={message('review.layout')}>
        {LAYOUTS.map(([one, Icon]) => (
          <button
            key={one}
            className="button quiet icon"
            aria-label={message(`review.layout.${one}`)}
            title={message(`review.layout.${one}`)}
            aria-pressed={layout === one}
            onClick={() => setLayout(one)}
          >
            <Icon size={16} />
          </button>
        ))}
      </div>
    </div>
  );
}
