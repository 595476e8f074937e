import { useEffect, useMemo, useRef, useState } from 'react';
import type { Page } from '../../shared/review.ts';
import { messageOf } from './notify.ts';

const PAGE_ROWS = 50;
/** Dragging the scroll bar passes hundreds of pages. Only those it rests on for this long are asked for. */
const DEBOUNCE_MS = 40;

export type LoadPage<Row> = (offset: number, limit: number) => Promise<Page<Row>>;

export interface Pages<Row> {
  /** Null until the first page has come. */
  total: number | null;
  /** By index: only those near the screen. */
  rows: Map<number, Row>;
  problem: string | null;
  /** Goes up when the rows of another `load` have come. */
  edition: number;
  /** The rows are still those of an earlier `load`, or there are none yet. */
  isBehind: boolean;
  retry: () => void;
  /** Says which rows are on screen. */
  show: (first: number, last: number) => void;
}

type Held<Row> = Pick<Pages<Row>, 'total' | 'rows' | 'problem' | 'edition'> & { load: LoadPage<Row> };

/**
 * Holds the pages of a long list that are near the screen, and no others. When `version` changes they are
 * loaded again, and another `load` starts at its top. Either way the old rows stay up until the new ones have come.
 */
export function usePages<Row>(load: LoadPage<Row>, version: unknown): Pages<Row> {
  const [near, setNear] = useState({ load, pages: [0, 0] });
  const [firstPage = 0, lastPage = 0] = near.load === load ? near.pages : [];
  const fetching = useRef<Promise<void>>(undefined);
  const [tries, setTries] = useState(0);
  const [held, setHeld] = useState<Held<Row>>({
    load,
    edition: 0,
    total: null,
    rows: new Map(),
    problem: null,
  });
  const source = useMemo(
    () => ({ load, version, tries, asked: new Map<number, Promise<Page<Row>>>() }),
    [load, version, tries],
  );

  useEffect(() => {
    let wanted = true;
    const fetchPages = async (): Promise<void> => {
      // Keys that are typed during a search make one more search, not one each.
      await fetching.current;
      if (!wanted) return;
      const numbers = Array.from({ length: lastPage - firstPage + 1 }, (_, at) => firstPage + at);
      for (const number of source.asked.keys()) if (!numbers.includes(number)) source.asked.delete(number);
      const rows = new Map<number, Row>();
      const totals = await Promise.all(
        numbers.map(async (number) => {
          const asked = source.asked.get(number) ?? source.load(number * PAGE_ROWS, PAGE_ROWS);
          source.asked.set(number, asked);
          const page = await asked;
          page.rows.forEach((row, at) => rows.set(number * PAGE_ROWS + at, row));
          return page.total;
        }),
      );
      if (!wanted) return;
      setHeld((old) => ({
        load: source.load,
        edition: old.edition + Number(old.load !== source.load),
        total: Math.max(...totals),
        rows,
        problem: null,
      }));
    };
    const timer = setTimeout(
      () => {
        fetching.current = fetchPages().catch((error: unknown) => {
          if (wanted) setHeld((old) => ({ ...old, problem: messageOf(error) }));
        });
      },
      source.asked.size === 0 ? 0 : DEBOUNCE_MS,
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [source, firstPage, lastPage]);

  const actions = useMemo(
    () => ({
      retry: () => setTries((count) => count + 1),
      show: (first: number, last: number) => {
        const pages = [Math.max(0, Math.floor(first / PAGE_ROWS - 0.5)), Math.floor(last / PAGE_ROWS + 0.5)];
        setNear((old) =>
          old.load === held.load && old.pages.join() === pages.join() ? old : { load: held.load, pages },
        );
      },
    }),
    [held.load],
  );
  return { ...held, ...actions, isBehind: held.total === null || held.load !== load };
}
