import { useVirtualizer, type Virtualizer } from '@tanstack/react-virtual';
import { useEffect, type RefObject } from 'react';
import type { Pages } from './use-pages.ts';

/** Draws only the rows on screen, all of one height, and has their pages loaded. */
export function useVirtualRows(
  scroller: RefObject<HTMLDivElement | null>,
  { total, show }: Pages<unknown>,
  rowHeight: number,
  columns = 1,
): Virtualizer<HTMLDivElement, Element> {
  const virtualizer = useVirtualizer({
    count: Math.ceil((total ?? 0) / columns),
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: columns > 1 ? 1 : 3,
  });
  const items = virtualizer.getVirtualItems();
  const first = (items[0]?.index ?? 0) * columns;
  const last = ((items.at(-1)?.index ?? 0) + 1) * columns - 1;
  useEffect(() => virtualizer.measure(), [virtualizer, rowHeight]);
  useEffect(() => show(first, last), [show, first, last]);
  return virtualizer;
}
