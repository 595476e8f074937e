import { ChevronRight } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { openTrail, setFilters, useReview } from '../../state/review.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { KindBar } from './kind-bar.tsx';
import { Treemap } from './treemap.tsx';
import { useWaste } from './use-waste.ts';
import './waste-chart.css';

function Breadcrumb({ trail }: { trail: string[] }): ReactNode {
  return (
    <nav className="breadcrumb" aria-label={message('overview.folder-shown')}>
      {[null, ...trail].map((folder, depth) => (
        <Fragment key={depth}>
          {depth > 0 && <ChevronRight size={13} />}
          <button
            className="one-line"
            title={folder === null ? undefined : visibleText(folder)}
            aria-current={depth === trail.length && 'location'}
            onClick={() => openTrail(trail.slice(0, depth))}
          >
            {folder === null ? message('overview.all-folders') : nameOf(folder)}
          </button>
        </Fragment>
      ))}
    </nav>
  );
}

interface Props {
  overview: ScanOverview;
  /** A button at the end of the heading. */
  after: ReactNode;
}

export function WasteChart({ overview, after }: Props): ReactNode {
  const trail = useReview((review) => review.trail);
  const { folder, kind } = useReview((review) => review.filters);
  const opened = trail.at(-1) ?? null;
  const { map, of, problem, retry } = useWaste(overview, opened);
  const choose = (path: string, opens: boolean): void => {
    // The map on screen is about to be replaced.
    if (of !== opened) return;
    if (opens) openTrail([...trail, path]);
    else setFilters({ folder: path, dismissed: false });
  };
  return (
    <>
      <div className="waste-heading small-text">
        <Breadcrumb trail={trail} />
        {map && <span className="muted">{formatBytes(map.bytes)}</span>}
        {after}
      </div>
      {map && map.bytes > 0 ? (
        <>
          <Treemap
            map={map}
            chosen={folder}
            onChoose={choose}
            onUp={opened === null ? undefined : () => openTrail(trail.slice(0, -1))}
          />
          <KindBar
            kinds={map.kinds}
            chosen={kind}
            onChoose={(one) => setFilters({ kind: one, dismissed: false })}
          />
        </>
      ) : (
        <div className="waste-blank muted small-text">
          {problem ?? (map ? message('overview.empty') : message('overview.adding-up'))}
          {problem !== null && (
            <button className="button small" onClick={retry}>
              {message('common.try-again')}
            </button>
          )}
        </div>
      )}
    </>
  );
}
