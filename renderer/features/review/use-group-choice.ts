import { useLayoutEffect, useRef } from 'react';
import type { Group } from '../../../shared/scan.ts';
import type { Pages } from '../../ui/use-pages.ts';
import { chooseGroup, useReview } from '../../state/review.ts';

export interface GroupChoice {
  chosenId: number | undefined;
  chosenAt: () => number;
  choose: (index: number) => void;
}

const isPaneInUse = (): boolean =>
  document.querySelector('.detail-column:is(:hover, :focus-within)') !== null;

/**
 * Keeps the choice on one group while its row moves or is scrolled out of the pages held. Until the user
 * chooses one or turns to its pane, it stays on the top row, so that keys never act on a group out of sight.
 */
export function useGroupChoice({ rows, total }: Pages<Group>): GroupChoice {
  const chosenId = useReview((review) => review.chosen?.id);
  const lastSeenAt = useRef(useReview.getState().chosenAt);
  /** A row to choose as soon as its page has come. */
  const awaited = useRef<number | null>(useReview.getState().chosenAt);
  const lastRows = useRef(rows);
  const staysOnTop = useRef(useReview.getState().chosenAt === 0);

  // With the rows themselves, so that no key falls between them and the choice.
  useLayoutEffect(() => {
    // When the chosen group has left the list, the one that took its place is chosen.
    if (rows !== lastRows.current && total) {
      const gone =
        chosenId === undefined ||
        (rows.size === total && ![...rows.values()].some(({ id }) => id === chosenId));
      if (isPaneInUse()) staysOnTop.current = false;
      if (staysOnTop.current && rows.has(0)) awaited.current = 0;
      const { wantedId } = useReview.getState();
      if (gone) awaited.current ??= Math.min(lastSeenAt.current, total - 1);
      const [wantedAt] = [...rows].find(([, { id }]) => id === wantedId) ?? [];
      if (wantedAt !== undefined) {
        awaited.current = wantedAt;
        useReview.setState({ wantedId: null });
      }
    }
    lastRows.current = rows;
    if (total === 0) chooseGroup(null);
    if (total && awaited.current !== null) awaited.current = Math.min(awaited.current, total - 1);
    const arrived = awaited.current === null ? undefined : rows.get(awaited.current);
    if (arrived) {
      awaited.current = null;
      chooseGroup(arrived);
    }
    for (const [index, group] of rows) if (group.id === (arrived?.id ?? chosenId)) lastSeenAt.current = index;
    useReview.setState({ chosenAt: lastSeenAt.current, listed: total ?? 0 });
  }, [rows, total, chosenId]);

  const choose = (index: number): void => {
    const group = rows.get(index);
    useReview.setState({ wantedId: null });
    staysOnTop.current = false;
    lastSeenAt.current = index;
    awaited.current = group ? null : index;
    if (group) chooseGroup(group);
  };
  return { chosenId, chosenAt: () => awaited.current ?? lastSeenAt.current, choose };
}
