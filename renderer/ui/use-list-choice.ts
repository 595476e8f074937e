import { useRef, type ComponentProps } from 'react';
import type { Pages } from './use-pages.ts';
import { useVirtualRows } from './use-virtual-rows.ts';
import './list-choice.css';

function stepOf(key: string, columns: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowDown: columns,
    ArrowUp: -columns,
    PageDown: columns > 1 ? 4 * columns : 5,
    PageUp: columns > 1 ? -4 * columns : -5,
    End: Infinity,
    Home: -Infinity,
    ...(columns > 1 && { ArrowRight: 1, ArrowLeft: -1 }),
  };
  return steps[key];
}

interface Options<Row> {
  label: string;
  pages: Pages<Row>;
  rowHeight: number;
  /** More than one makes it a wall. */
  columns?: number;
  /** The id of a row's element, unique in the page. */
  idOf: (row: Row, index: number) => string;
  chosenId: string | undefined;
  /** The row that the keys move on from. */
  chosenAt: () => number;
  /** After a key, the row's page may not have come yet. */
  onChoose: (index: number) => void;
}

interface ListChoice<Row> {
  /** For the element that scrolls, and for the one inside it that holds the slots. */
  list: ComponentProps<'div'>;
  inner: ComponentProps<'div'>;
  /** Those on screen. A slot has no row while its page is on the way. */
  slots: { key: string; row: Row | undefined; props: ComponentProps<'div'> }[];
  virtualizer: ReturnType<typeof useVirtualRows>;
}

/** A long list in which one row is chosen, by pointer or by keyboard. */
export function useListChoice<Row>(options: Options<Row>): ListChoice<Row> {
  const { label, pages, rowHeight, columns = 1, idOf, chosenId, chosenAt, onChoose } = options;
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualRows(scroller, pages, rowHeight, columns);

  const cells = virtualizer
    .getVirtualItems()
    .flatMap((line) =>
      Array.from({ length: columns }, (_, column) => ({
        ...line,
        column,
        index: line.index * columns + column,
      })),
    )
    .filter(({ index }) => index < (pages.total ?? 0));
  const slots = cells.map(({ index, column, start, size }): ListChoice<Row>['slots'][0] => {
    const row = pages.rows.get(index);
    const style = {
      top: start,
      height: size,
      left: `${(100 * column) / columns}%`,
      width: `${100 / columns}%`,
    };
    if (!row) return { key: `waiting-${index}`, row, props: { className: 'group-slot waiting', style } };
    const id = idOf(row, index);
    return {
      key: id,
      row,
      props: {
        id,
        style,
        className: 'group-slot',
        role: 'option',
        'aria-selected': id === chosenId,
        'aria-posinset': index + 1,
        'aria-setsize': pages.total ?? -1,
        onClick: () => onChoose(index),
      },
    };
  });

  return {
    list: {
      ref: scroller,
      className: 'group-list',
      role: 'listbox',
      tabIndex: 0,
      'aria-label': label,
      'aria-activedescendant': slots.some(({ key }) => key === chosenId) ? chosenId : undefined,
      onKeyDown: (event) => {
        const step = stepOf(event.key, columns);
        if (step === undefined) return;
        event.preventDefault();
        const index = Math.max(0, Math.min((pages.total ?? 0) - 1, chosenAt() + step));
        onChoose(index);
        virtualizer.scrollToIndex(Math.floor(index / columns));
      },
    },
    inner: { className: 'virtual-rows', style: { height: virtualizer.getTotalSize() } },
    slots,
    virtualizer,
  };
}
