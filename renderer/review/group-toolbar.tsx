import { Search } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { GROUP_SORTS, type GroupSort } from '../../shared/review.ts';
import { useMenuCommand } from '../desktop/use-menu-command.ts';
import { useShortcuts } from '../parts/use-shortcuts.ts';
import { setFilters, useReview } from '../state/review.ts';
import { prepareList } from '../state/session.ts';
import './group-toolbar.css';

const SORT_LABELS: Record<GroupSort, string> = {
  saving: 'Most space',
  size: 'Largest file',
  copies: 'Most copies',
  name: 'Name',
  folder: 'Folder',
  newest: 'Newest',
  oldest: 'Oldest',
};

function SearchField({ scanId }: { scanId: number }): ReactNode {
  const search = useReview((review) => review.filters.search);
  /** What has been typed but not yet searched for. */
  const [typed, setTyped] = useState<string | null>(null);
  const field = useRef<HTMLInputElement>(null);
  const latest = useRef<string | null>(null);

  /** Searches at once. Keys that are pressed meanwhile make one more search, not one each. */
  async function searchFor(text: string): Promise<void> {
    const isBusy = latest.current !== null;
    latest.current = text;
    setTyped(text);
    if (isBusy) return;
    // Once the field is gone, the filters may be another scan's.
    for (let asked: string | undefined; field.current && asked !== latest.current;) {
      asked = latest.current;
      setFilters({ search: asked });
      await prepareList({ scanId, ...useReview.getState().filters });
    }
    latest.current = null;
    setTyped(null);
  }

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
        aria-label="Search names and folders"
        placeholder="Search"
        maxLength={1000}
        spellCheck={false}
        value={typed ?? search}
        onChange={(event) => void searchFor(event.target.value)}
      />
    </div>
  );
}

export function GroupToolbar({ scanId }: { scanId: number }): ReactNode {
  const sort = useReview((review) => review.filters.sort);
  return (
    <div className="group-toolbar">
      <SearchField scanId={scanId} />
      <select
        className="field"
        aria-label="Sort by"
        title="Sort by"
        value={sort}
        onChange={(event) => setFilters({ sort: GROUP_SORTS[event.target.selectedIndex] ?? sort })}
      >
        {GROUP_SORTS.map((one) => (
          <option key={one} value={one}>
            {SORT_LABELS[one]}
          </option>
        ))}
      </select>
    </div>
  );
}
