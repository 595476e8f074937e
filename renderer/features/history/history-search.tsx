/** Looking for a file in all clean-ups. */
import { Search, SearchX } from 'lucide-react';
import { useCallback, useRef, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { useHistory } from '../../state/history.ts';
import { leaveHistory } from '../../state/session.ts';
import { bridge } from '../../ui/bridge.ts';
import { useMenuCommand } from '../../ui/desktop/use-menu-command.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { EntryList } from './entry-list.tsx';

export function SearchField(): ReactNode {
  const search = useHistory((history) => history.search);
  const field = useRef<HTMLInputElement>(null);
  const find = (): void => {
    field.current?.focus();
    field.current?.select();
  };
  useShortcuts({ 'Mod+f': find });
  useMenuCommand('find', find);
  return (
    <div className="history-search">
      <Search size={16} />
      <input
        ref={field}
        className="field"
        type="search"
        aria-label={message('history.search')}
        placeholder={message('common.search')}
        maxLength={1000}
        spellCheck={false}
        value={search}
        onChange={(event) => useHistory.setState({ search: event.target.value })}
        onKeyDown={({ key }) => {
          // While the field has text, Escape clears it.
          if (key === 'Escape' && search === '') leaveHistory();
        }}
      />
    </div>
  );
}

function heading(total: number): ReactNode {
  return (
    <div className={total > 0 ? 'search-heading' : 'search-heading empty'} role="status">
      {total > 0 ? (
        <h2>{message('history.found', { count: total })}</h2>
      ) : (
        <EmptyState
          icon={SearchX}
          title={message('history.none-found')}
          text={message('history.none-found-note')}
        />
      )}
    </div>
  );
}

export function SearchResults({ search }: { search: string }): ReactNode {
  const cleanups = useHistory((history) => history.cleanups);
  const load = useCallback(
    (offset: number, limit: number) => bridge.request('search-history', { search, offset, limit }),
    [search],
  );
  return (
    <section className="cleanup-detail" aria-label={message('history.search-results')}>
      <EntryList
        label={message('history.files-found')}
        load={load}
        version={cleanups}
        heading={heading}
        isDated
      />
    </section>
  );
}
