import { useRef, type ReactNode } from 'react';
import { kindByName } from '../../../shared/media.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { folderOf } from '../../ui/text/shared-folder.ts';
import { usePages, type LoadPage } from '../../ui/use-pages.ts';
import { useVirtualRows } from '../../ui/use-virtual-rows.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';

const ROW_HEIGHT = 56;
const BORDERS = 2;

interface Props<Row> {
  label: string;
  load: LoadPage<Row>;
  /** When it changes, the rows are loaded again. */
  version?: unknown;
  /** What stands to the right of the name and path. */
  children: (row: Row) => ReactNode;
}

export function AnswerRows<Row extends { path: string }>({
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
          const Icon = KIND_ICONS[kindByName(name)];
          return (
            <li
              key={index}
              className="entry"
              style={{ top: start, height: size }}
              aria-posinset={index + 1}
              aria-setsize={pages.total ?? -1}
            >
              <Icon size={20} strokeWidth={1.75} />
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
