/** What no rule decides, as cards with pictures. No entry is in two of them. */
import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../../shared/review.ts';
import { showOnly, showView } from '../../../state/review.ts';
import { sumTotals } from '../../../state/totals.ts';
import { Preview } from '../preview.tsx';
import { useFirstEntries, type Only } from './use-first-entries.ts';

const PICTURES = 3;

interface CardProps {
  overview: ScanOverview;
  only: Only;
  title: (count: number) => string;
  note: string;
}

function Card({ overview, only, title, note }: CardProps): ReactNode {
  const page = useFirstEntries(overview, only, PICTURES);
  if (!page?.total) return null;
  // With few series, their other shots fill the row.
  const files = [
    ...page.rows.map(({ files: [first] }) => first!),
    ...page.rows.flatMap((row) => (row.match === 'related' ? row.files.slice(1) : [])),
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
      <p className="summary-more">
        {has(({ kind, match }) => kind === 'audio' && match !== 'related') && (
          <button className="button small" onClick={() => showView('albums')}>
            {message('sum-up.albums')} <ChevronRight size={14} />
          </button>
        )}
        <button className="button small" onClick={() => showView('folders')}>
          {message('sum-up.whole-folders')} <ChevronRight size={14} />
        </button>
        {scan.summary.skipped > 0 && (
          <button className="button small" onClick={() => showView('skipped')}>
            {message('sum-up.skipped', { count: scan.summary.skipped })} <ChevronRight size={14} />
          </button>
        )}
      </p>
    </>
  );
}
