/** What no rule decides, as cards with pictures. No entry is in two of them. */
import { ChevronRight } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { GroupQuery, Page, ScanOverview } from '../../../../shared/review.ts';
import type { Group } from '../../../../shared/scan.ts';
import { showOnly, showView } from '../../../state/review.ts';
import { sumTotals } from '../../../state/totals.ts';
import { bridge } from '../../../ui/bridge.ts';
import { Preview } from '../preview.tsx';

const PICTURES = 3;

type Only = Partial<Pick<GroupQuery, 'match' | 'state'>>;

function useFirstEntries(overview: ScanOverview, only: Only): Page<Group> | null {
  const [page, setPage] = useState<Page<Group> | null>(null);
  const filters = JSON.stringify(only);
  useEffect(() => {
    let wanted = true;
    const query = {
      scanId: overview.scan.id,
      match: null,
      kind: null,
      search: '',
      sort: 'saving',
      ...(JSON.parse(filters) as Only),
    } as const;
    // Review lists the same, and tells of any failure.
    bridge.request('list-groups', { query, offset: 0, limit: PICTURES }).then(
      (first) => wanted && setPage(first),
      () => undefined,
    );
    return () => {
      wanted = false;
    };
  }, [overview, filters]);
  return page;
}

interface CardProps {
  overview: ScanOverview;
  only: Only;
  title: (count: number) => string;
  note: string;
}

function Card({ overview, only, title, note }: CardProps): ReactNode {
  const page = useFirstEntries(overview, only);
  if (!page?.total) return null;
  // With few entries, their other files fill the row.
  const files = [
    ...page.rows.map(({ files: [first] }) => first!),
    ...page.rows.flatMap((row) => row.files.slice(1)),
  ];
  return (
    <li>
      <button className="eye-card card" onClick={() => showOnly(only)}>
        <span className="eye-card-pictures" aria-hidden="true">
          {files.slice(0, PICTURES).map((file) => (
            <Preview key={file.id} file={file} size="thumbnail" />
          ))}
        </span>
        <strong>
          {title(page.total)} <ChevronRight size={16} />
        </strong>
        <span className="muted small-text">{note}</span>
      </button>
    </li>
  );
}

export function EyeCards({ overview }: { overview: ScanOverview }): ReactNode {
  const { scan, totals } = overview;
  const has = (wanted: (total: (typeof totals)[number]) => boolean): boolean =>
    totals.some((total) => total.entries > 0 && wanted(total));
  const alike = totals.filter(({ match }) => match === 'similar');
  const more =
    alike.reduce((sum, { extraBytes = 0 }) => sum + extraBytes, 0) - sumTotals(alike).reclaimableBytes;
  const { groups, files, markedFiles } = sumTotals(
    totals.filter(({ match }) => match === 'identical' || match === 'same-content'),
  );
  return (
    <>
      <section className="eye-cards" aria-label={message('sum-up.needs-an-eye')}>
        <h3>{message('sum-up.needs-an-eye')}</h3>
        <ul>
          {has(({ match }) => match === 'similar') && (
            <Card
              overview={overview}
              only={{ match: 'similar' }}
              title={(count) => message('sum-up.look-alikes', { count })}
              note={
                more > 0
                  ? message('sum-up.look-alikes-free', { bytes: more })
                  : message('sum-up.look-alikes-note')
              }
            />
          )}
          {has(({ match }) => match === 'related') && (
            <Card
              overview={overview}
              only={{ match: 'related' }}
              title={(count) => message('sum-up.series', { count })}
              note={message('sum-up.series-note')}
            />
          )}
          {files - groups > markedFiles && (
            <Card
              overview={overview}
              only={{ state: 'staying' }}
              title={(count) => message('sum-up.staying', { count })}
              note={message('sum-up.staying-note')}
            />
          )}
        </ul>
      </section>
      <p className="summary-more muted small-text">
        {has(({ kind, match }) => kind === 'audio' && match !== 'related') && (
          <button className="button quiet small" onClick={() => showView('albums')}>
            {message('sum-up.albums')} <ChevronRight size={14} />
          </button>
        )}
        <button className="button quiet small" onClick={() => showView('folders')}>
          {message('sum-up.whole-folders')} <ChevronRight size={14} />
        </button>
        {scan.summary.skipped > 0 && (
          <button className="button quiet small" onClick={() => showView('skipped')}>
            {message('sum-up.skipped', { count: scan.summary.skipped })} <ChevronRight size={14} />
          </button>
        )}
      </p>
    </>
  );
}
