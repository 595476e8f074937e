import { useCallback, useEffect, useState, type MouseEvent, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { confirmGroup } from '../../state/marking.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { isFocusLost } from '../../ui/use-shortcuts.ts';
import { fileActions } from './file-actions.ts';
import { useListChoice } from '../../ui/use-list-choice.ts';
import type { Pages } from '../../ui/use-pages.ts';
import { openCompare } from '../../state/compare.ts';
import { useReview, whenListed } from '../../state/review.ts';
import { groupDecisions } from './group-decisions.ts';
import { GroupRow } from './group-row.tsx';
import { GroupTile } from './group-tile.tsx';
import type { GroupChoice } from './use-group-choice.ts';

const ROW_HEIGHT = 172;
/** A tile's least width, its picture's height as a share of that, and the room for its two lines. */
const [TILE_WIDTH, TILE_SHAPE, TILE_TEXT] = [160, 0.66, 44];

interface Props {
  pages: Pages<Group>;
  choice: GroupChoice;
}

/** Of the chosen group, which a right click has just made the one under the pointer. */
function showGroupMenu(event: MouseEvent): void {
  const { chosen, filters } = useReview.getState();
  const keeper = chosen?.files[0];
  if (!keeper) return;
  showContextMenu(event, [
    !filters.dismissed && { label: message('common.compare'), run: openCompare },
    ...groupDecisions(chosen, filters.dismissed === true),
    null,
    ...fileActions(keeper.id),
  ]);
}

function useWidth(): [width: number, measure: (element: HTMLElement | null) => (() => void) | undefined] {
  const [width, setWidth] = useState(0);
  const measure = useCallback((element: HTMLElement | null) => {
    if (!element) return undefined;
    setWidth(element.clientWidth);
    const observer = new ResizeObserver(() => setWidth(element.clientWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [width, measure];
}

function Listbox({ pages, choice, width }: Props & { width: number }): ReactNode {
  const dismissed = useReview((review) => review.filters.dismissed === true);
  const isWall = useReview((review) => review.layout === 'wall');
  const columns = isWall ? Math.max(2, Math.floor(width / TILE_WIDTH)) : 1;
  const { list, inner, slots, virtualizer } = useListChoice({
    label: message('common.groups'),
    pages,
    columns,
    rowHeight: isWall ? Math.round((TILE_SHAPE * width) / columns) + TILE_TEXT : ROW_HEIGHT,
    idOf: ({ id }) => `group-${id}`,
    chosenId: choice.chosenId === undefined ? undefined : `group-${choice.chosenId}`,
    chosenAt: choice.chosenAt,
    onChoose: choice.choose,
  });

  useEffect(() => {
    const { chosenAt } = useReview.getState();
    if (chosenAt > 0) virtualizer.scrollToIndex(Math.floor(chosenAt / columns), { align: 'center' });
    // The rows may come after the user has turned to the search, whose letters would be taken for keys here.
    if (isFocusLost()) virtualizer.scrollElement?.focus();
  }, [virtualizer, columns]);

  const confirm = (): void => {
    const { chosen, listed } = useReview.getState();
    if (!chosen || dismissed) return;
    confirmGroup(chosen.id);
    const next = Math.min(listed - 1, choice.chosenAt() + 1);
    choice.choose(next);
    virtualizer.scrollToIndex(Math.floor(next / columns));
  };
  const keys: Record<string, () => void> = { Enter: openCompare, ' ': confirm };
  const Entry = isWall ? GroupTile : GroupRow;
  return (
    <div
      {...list}
      data-wall={isWall}
      onKeyDown={(event) => {
        const run = keys[event.key];
        if (!run) return list.onKeyDown?.(event);
        event.preventDefault();
        whenListed(run)();
      }}
      onContextMenu={showGroupMenu}
    >
      <div {...inner}>
        {slots.map(({ key, row, props }) => (
          <div key={key} {...props} onContextMenu={props.onClick} onDoubleClick={row && openCompare}>
            {row && <Entry group={row} dismissed={dismissed} />}
          </div>
        ))}
      </div>
    </div>
  );
}

export function GroupRows(props: Props): ReactNode {
  const [width, measure] = useWidth();
  return (
    <div className="group-rows" ref={measure}>
      {width > 0 && <Listbox {...props} width={width} />}
    </div>
  );
}
