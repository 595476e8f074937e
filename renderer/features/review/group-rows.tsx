import { useEffect, type MouseEvent, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { fileActions } from './file-actions.ts';
import { useListChoice } from '../../ui/use-list-choice.ts';
import type { Pages } from '../../ui/use-pages.ts';
import { openCompare } from '../../state/compare.ts';
import { useReview } from '../../state/review.ts';
import { groupDecisions } from './group-decisions.ts';
import { GroupRow } from './group-row.tsx';
import type { GroupChoice } from './use-group-choice.ts';

const ROW_HEIGHT = 172;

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

export function GroupRows({ pages, choice }: { pages: Pages<Group>; choice: GroupChoice }): ReactNode {
  const dismissed = useReview((review) => review.filters.dismissed === true);
  const { list, inner, slots, virtualizer } = useListChoice({
    label: message('common.groups'),
    pages,
    rowHeight: ROW_HEIGHT,
    idOf: ({ id }) => `group-${id}`,
    chosenId: choice.chosenId === undefined ? undefined : `group-${choice.chosenId}`,
    chosenAt: choice.chosenAt,
    onChoose: choice.choose,
  });

  useEffect(() => {
    const { chosenAt } = useReview.getState();
    if (chosenAt > 0) virtualizer.scrollToIndex(chosenAt, { align: 'center' });
    // The rows may come after the user has turned to the search, whose letters would be taken for keys here.
    if (document.activeElement === document.body) virtualizer.scrollElement?.focus();
  }, [virtualizer]);

  return (
    <div
      {...list}
      onKeyDown={(event) => (event.key === 'Enter' ? openCompare() : list.onKeyDown?.(event))}
      onContextMenu={showGroupMenu}
    >
      <div {...inner}>
        {slots.map(({ key, row, props }) => (
          <div key={key} {...props} onContextMenu={props.onClick} onDoubleClick={row && openCompare}>
            {row && <GroupRow group={row} dismissed={dismissed} />}
          </div>
        ))}
      </div>
    </div>
  );
}
