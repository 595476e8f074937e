import { useState, type ComponentProps, type ReactNode } from 'react';
import { CompareGroup } from './compare-group.tsx';
import { SeriesGrid } from './series-grid.tsx';

type Props = ComponentProps<typeof CompareGroup> & {
  /** The user asked for these two, so the grid is passed over. */
  startsPaired: boolean;
};

/** A series as a grid, or two of its shots. */
export function CompareSeries({ startsPaired, ...props }: Props): ReactNode {
  const [pair, setPair] = useState(startsPaired ? props.firstPair : null);
  const show = (next: typeof pair): void => {
    // The control that has the focus is about to go.
    document.querySelector<HTMLElement>('.compare-screen')?.focus();
    if (next) props.onMode('side-by-side');
    setPair(next);
  };
  return pair ? (
    <CompareGroup {...props} firstPair={pair} onGrid={() => show(null)} />
  ) : (
    <SeriesGrid group={props.group} onPair={show} />
  );
}
