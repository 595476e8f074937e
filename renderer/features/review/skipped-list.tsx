import { CircleCheck } from 'lucide-react';
import { useCallback, useRef, type ReactNode } from 'react';
import { formatCount } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Scan, Skip } from '../../../shared/scan.ts';
import { editScan } from '../../state/session.ts';
import { bridge } from '../../ui/bridge.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { sentence } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { usePages, type Pages } from '../../ui/use-pages.ts';
import { useVirtualRows } from '../../ui/use-virtual-rows.ts';
import './skipped-list.css';

const ROW_HEIGHT = 60;

function Rows({ pages }: { pages: Pages<Skip> }): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualRows(scroller, pages, ROW_HEIGHT);
  return (
    <div
      ref={scroller}
      className="skip-rows"
      role="group"
      aria-label={message('skipped.skipped-files-and-folders')}
      tabIndex={0}
    >
      <ul className="virtual-rows" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start, size }) => {
          const skip = pages.rows.get(index);
          if (!skip) return null;
          const path = visibleText(skip.path);
          const reason = sentence(visibleText(word(skip.reason)));
          return (
            <li
              key={index}
              style={{ top: start, height: size }}
              title={`${path}\n${reason}`}
              aria-posinset={index + 1}
              aria-setsize={pages.total ?? -1}
            >
              <strong className="one-line">{nameOf(skip.path)}</strong>
              <span className="one-line muted small-text">{path}</span>
              <span className="one-line small-text">{reason}</span>
            </li>
          );
        })}
      </ul>
    </div>
  );
}

function Skips({ scan }: { scan: Scan }): ReactNode {
  const scanId = scan.id;
  const load = useCallback(
    (offset: number, limit: number) => bridge.request('list-skips', { scanId, offset, limit }),
    [scanId],
  );
  const pages = usePages(load, scan);
  if (pages.problem !== null) return <LoadProblem problem={pages.problem} retry={pages.retry} />;
  if (pages.total !== 0) return <Rows pages={pages} />;
  return (
    <EmptyState
      icon={CircleCheck}
      title={message('skipped.no-problems')}
      text={message('skipped.no-problems-note')}
    />
  );
}

export function SkippedList({ scan }: { scan: Scan }): ReactNode {
  const { skipped, notMedia, excluded, emptyFiles } = scan.summary;
  const counts = [
    { label: message('skipped.listed-below'), count: skipped },
    { label: message('skipped.not-media'), count: notMedia },
    { label: message('skipped.excluded'), count: excluded },
    { label: message('skipped.empty-files'), count: emptyFiles },
  ];
  return (
    <section className="skipped-list" aria-label={message('common.skipped')}>
      <div className="skipped-heading">
        <div>
          <h2>{message('common.skipped')}</h2>
          <p className="muted">{message('skipped.lead')}</p>
        </div>
        {scan.state !== 'running' && (
          <button className="button" onClick={() => editScan(scan)}>
            {message('common.change-folders-or-options')}
          </button>
        )}
      </div>
      <dl>
        {counts.map(({ label, count }) => (
          <div key={label}>
            <dt className="muted small-text">{label}</dt>
            <dd>{formatCount(count)}</dd>
          </div>
        ))}
      </dl>
      <Skips scan={scan} />
    </section>
  );
}
