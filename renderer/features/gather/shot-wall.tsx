import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual';
import { useCallback, useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { KeyboardEvent, ReactNode, RefObject } from 'react';
import { flushSync } from 'react-dom';
import type { ShotIndex } from '../../../shared/gather-view.ts';
import { message } from '../../../shared/messages/message.ts';
import { tickShots, useGather } from '../../state/gather.ts';
import { bridge } from '../../ui/bridge.ts';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { usePages } from '../../ui/use-pages.ts';
import { shotFacts } from './shot-text.ts';
import { MonthTick, ShotTick } from './shot-ticks.tsx';
import { moved, wallRows, within } from './wall-rows.ts';
import './shot-wall.css';

const LEAST_TILE = 136;
const HEADING_HEIGHT = 40;
/** The two lines under a picture. */
const CAPTION_HEIGHT = 42;

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(LEAST_TILE);
  useLayoutEffect(() => {
    const measure = (): void => setWidth(element.current?.clientWidth || LEAST_TILE);
    const observer = new ResizeObserver(measure);
    if (element.current) observer.observe(element.current);
    measure();
    return () => observer.disconnect();
  }, [element]);
  return width;
}

interface Props {
  gatherId: number;
  library: string;
  shots: ShotIndex;
}

/** What will be copied, by month. Only the rows on screen are drawn, and only their shots are loaded. */
export function ShotWall({ gatherId, library, shots }: Props): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const width = useWidth(scroller);
  const columns = Math.max(1, Math.floor(width / LEAST_TILE));
  const tile = Math.floor(width / columns);
  const rows = useMemo(() => wallRows(shots.months, columns), [shots, columns]);
  const [wanted, setCursor] = useState({ row: 0, column: 0 });
  const cursor = within(rows, wanted);
  const [pointed, setPointed] = useState<number>();
  const isAllTicked = useGather(({ without }) => without.size === 0);

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: (at) => (rows[at]?.isHeading ? HEADING_HEIGHT : tile + CAPTION_HEIGHT),
    overscan: 2,
    // The row with the focus stays, however far it is scrolled away.
    rangeExtractor: (range) =>
      [...new Set([...defaultRangeExtractor(range), cursor.row])].sort((a, b) => a - b),
  });
  useLayoutEffect(() => virtualizer.measure(), [virtualizer, rows, tile]);
  const items = virtualizer.getVirtualItems();

  const load = useCallback(
    (offset: number, limit: number) => bridge.request('list-shots', { gatherId, offset, limit }),
    [gatherId],
  );
  const { rows: loaded, problem, retry, show } = usePages(load, gatherId);
  const first = rows[virtualizer.range?.startIndex ?? 0]?.first ?? 0;
  const last = (rows[virtualizer.range?.endIndex ?? 0]?.first ?? 0) + columns;
  useEffect(() => show(first, last), [show, first, last]);

  function onKeyDown(event: KeyboardEvent): void {
    const next = moved(rows, cursor, event.key);
    if (!next) return;
    event.preventDefault();
    flushSync(() => setCursor(next));
    scroller.current?.querySelector<HTMLElement>('input[tabindex="0"]')?.focus({ preventScroll: true });
    virtualizer.scrollToIndex(next.row);
  }

  const stopAt = (
    row: number,
    column: number,
    index?: number,
  ): { tabIndex: number; onFocus: () => void } => ({
    tabIndex: row === cursor.row && column === cursor.column ? 0 : -1,
    onFocus() {
      setCursor({ row, column });
      setPointed(index);
    },
  });
  const described = pointed === undefined ? undefined : loaded.get(pointed);
  return (
    <>
      {problem !== null && <LoadProblem problem={problem} retry={retry} />}
      <div
        ref={scroller}
        className="shot-wall"
        role="group"
        aria-label={message('gathering.wall')}
        onKeyDown={onKeyDown}
      >
        <div className="virtual-rows" style={{ height: virtualizer.getTotalSize() }}>
          {items.map(({ index: at, start, size }) => {
            const row = rows[at];
            if (!row) return null;
            const gridTemplateColumns = row.isHeading ? 'max-content' : `repeat(${columns}, minmax(0, 1fr))`;
            return (
              <div key={at} style={{ top: start, height: size, gridTemplateColumns }}>
                {row.isHeading ? (
                  <MonthTick month={row} shots={shots} stop={stopAt(at, 0)} />
                ) : (
                  Array.from({ length: row.count }, (_, column) => row.first + column).map(
                    (index, column) => (
                      <ShotTick
                        key={index}
                        index={index}
                        shot={loaded.get(index)}
                        library={library}
                        stop={stopAt(at, column, index)}
                        onPoint={() => setPointed(index)}
                      />
                    ),
                  )
                )}
              </div>
            );
          })}
        </div>
      </div>
      <div className="shot-facts">
        <p className="muted small-text">
          {described ? shotFacts(described, library) : message('gathering.wall-hint')}
        </p>
        <button className="button quiet small" onClick={() => tickShots(0, shots.files.length, !isAllTicked)}>
          {isAllTicked ? message('gathering.tick-none') : message('gathering.tick-all')}
        </button>
      </div>
    </>
  );
}
