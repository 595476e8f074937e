/** Looking for a file in all clean-ups. */
import { SearchX } from 'lucide-react';
import { useCallback, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { useHistory } from '../../state/history.ts';
import { leaveHistory } from '../../state/session.ts';
import { bridge } from '../../ui/bridge.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { SearchField } from '../../ui/search-field.tsx';
import { EntryList } from './entry-list.tsx';

export function HistorySearch(): ReactNode {
  const search = useHistory((history) => history.search);
  return (
    <div className="history-search">
      <SearchField
        label={message('history.search')}
        value={search}
        onChange={(typed) => useHistory.setState({ search: typed })}
        // While the field has text, Escape clears it.
        onKey={(key) => key === 'Escape' && search === '' && leaveHistory()}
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
