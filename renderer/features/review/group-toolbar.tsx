import { LayoutGrid, List, Search } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { GROUP_SORTS } from '../../../shared/review.ts';
import { useMenuCommand } from '../../ui/desktop/use-menu-command.ts';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { setFilters, setLayout, useReview } from '../../state/review.ts';
import './group-toolbar.css';

function SearchField(): ReactNode {
  const search = useReview((review) => review.filters.search);
  const field = useRef<HTMLInputElement>(null);

  const find = (): void => {
    field.current?.focus();
    field.current?.select();
  };
  useShortcuts({ 'Mod+f': find });
  useMenuCommand('find', find);

  return (
    <div className="search-field">
      <Search size={16} />
      <input
        ref={field}
        className="field"
        type="search"
        aria-label={message('review.search-names-and-folders')}
        placeholder={message('common.search')}
        maxLength={1000}
        spellCheck={false}
        value={search}
        onChange={(event) => setFilters({ search: event.target.value })}
        onKeyDown={({ key }) =>
          key === 'ArrowDown' && document.querySelector<HTMLElement>('.group-list')?.focus()
        }
      />
    </div>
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
      <SearchField />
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
