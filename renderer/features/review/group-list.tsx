import { SearchX, Split } from 'lucide-react';
import { useCallback, useLayoutEffect, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { GroupQuery, ScanOverview } from '../../../shared/review.ts';
import type { Group } from '../../../shared/scan.ts';
import { bridge } from '../../ui/bridge.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { usePages, type Pages } from '../../ui/use-pages.ts';
import { showOnly, useReview } from '../../state/review.ts';
import { GroupRows } from './group-rows.tsx';
import { ListActions } from './list-actions.tsx';
import { KeepBestButton } from './look-alike-bar.tsx';
import { useGroupChoice } from './use-group-choice.ts';
import './group-list.css';

function NothingListed({ searched }: { searched: boolean }): ReactNode {
  const filters = useReview((review) => review.filters);
  const showAll = (
    <button className="button" onClick={() => showOnly({})}>
      {message('review.show-all-groups')}
    </button>
  );
  if (!searched) {
    const text = filters.dismissed
      ? message('review.none-dismissed')
      : filters.state || filters.year || filters.spread
        ? message('review.none-with-filters')
        : filters.folder !== undefined
          ? message('review.none-in-folder')
          : filters.match === 'similar'
            ? message('review.no-look-alikes')
            : message('review.none-left');
    return (
      <EmptyState icon={Split} title={message('review.nothing-here')} text={text}>
        {showAll}
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon={SearchX}
      title={message('review.no-groups-match')}
      text={message('review.no-groups-match-note')}
    >
      {showAll}
    </EmptyState>
  );
}

function Rows({ pages }: { pages: Pages<Group> }): ReactNode {
  const choice = useGroupChoice(pages);
  return pages.total ? <GroupRows pages={pages} choice={choice} /> : null;
}

export function GroupList({ overview }: { overview: ScanOverview }): ReactNode {
  const filters = useReview((review) => review.filters);
  const scanId = overview.scan.id;
  // As text, so that choosing the same filter again is no new list.
  const query = JSON.stringify({ scanId, ...filters });
  const load = useCallback(
    (offset: number, limit: number) =>
      bridge.request('list-groups', { query: JSON.parse(query) as GroupQuery, offset, limit }),
    [query],
  );
  const pages = usePages(load, overview);
  const { total, isBehind } = pages;
  useLayoutEffect(() => useReview.setState({ isBehind }), [isBehind]);

  if (pages.problem !== null) return <LoadProblem problem={pages.problem} retry={pages.retry} />;
  return (
    <>
      {total === 0 ? (
        <NothingListed searched={isBehind || filters.search.trim() !== ''} />
      ) : (
        <div className="group-count">
          <p className="muted small-text" role="status">
            {total === null ? message('common.loading') : message('common.group-count', { count: total })}
          </p>
          {(filters.match === 'similar' || filters.state === 'outside') && !!total && (
            <KeepBestButton scanId={scanId} groups={total} />
          )}
          {!filters.dismissed && <ListActions scan={overview.scan} groups={isBehind ? null : total} />}
        </div>
      )}
      <Rows key={pages.edition} pages={pages} />
    </>
  );
}
