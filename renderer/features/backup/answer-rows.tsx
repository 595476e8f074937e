import { useRef, type ReactNode } from 'react';
import { kindByName } from '../../../shared/media.ts';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { folderOf } from '../../ui/text/shared-folder.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';
import { usePages, type LoadPage } from '../../ui/use-pages.ts';
import { useVirtualRows } from '../../ui/use-virtual-rows.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';

const ROW_HEIGHT = 72;
const BORDERS = 2;

interface Props<Row> {
  label: string;
  load: LoadPage<Row>;
  /** When it changes, the rows are loaded again. */
  version?: unknown;
  /** What stands to the right of the name and path. */
  children: (row: Row) => ReactNode;
}

export function AnswerRows<Row extends { path: string; previewId?: number }>({
  label,
  load,
  version,
  children,
}: Props<Row>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const pages = usePages(load, version);
  const virtualizer = useVirtualRows(scroller, pages, ROW_HEIGHT);
  if (pages.problem !== null) return <LoadProblem problem={pages.problem} retry={pages.retry} />;
  return (
    <div
      ref={scroller}
      className="card answer-rows"
      style={{ maxHeight: virtualizer.getTotalSize() + BORDERS }}
      role="group"
      aria-label={label}
      tabIndex={0}
    >
      <ul className="virtual-rows" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start, size }) => {
          const row = pages.rows.get(index);
          if (!row) return null;
          const name = nameOf(row.path);
          return (
            <li
              key={index}
              className="entry"
              style={{ top: start, height: size }}
              aria-posinset={index + 1}
              aria-setsize={pages.total ?? -1}
            >
              <Thumbnail id={row.previewId} kind={kindByName(name)} />
              <span className="entry-text" title={visibleText(row.path)}>
                <strong className="one-line">{name}</strong>
                <span className="one-line muted small-text">{visibleText(folderOf(row.path))}</span>
              </span>
              {children(row)}
            </li>
          );
        })}
      </ul>
    </div>
  );
}
