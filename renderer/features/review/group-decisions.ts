import { message } from '../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import type { ContextEntry } from '../../ui/desktop/context-menu.ts';
import { dismissGroup, mark } from '../../state/marking.ts';

/** What can be decided about a whole group: as buttons, as keys and in its context menu. */
export function groupDecisions({ id, match }: Group, dismissed: boolean): (ContextEntry & { key: string })[] {
  const toggleDismissed = (): void => {
    // This group is about to leave the list, and its buttons with it.
    document.querySelector<HTMLElement>('.group-list')?.focus();
    dismissGroup(id, !dismissed);
  };
  if (dismissed) return [{ key: 'n', label: message('review.these-are-duplicates'), run: toggleDismissed }];
  return [
    ...(match === 'related'
      ? []
      : [{ key: 'm', label: message('review.mark-copies'), run: () => mark({ groupId: id }, true) }]),
    { key: 'u', label: message('review.unmark-all'), run: () => mark({ groupId: id }, false) },
    { key: 'n', label: message('common.not-duplicates'), run: toggleDismissed },
  ];
}

export function toggleMark({ id, keep }: GroupFile): ContextEntry {
  return {
    label: keep ? message('review.mark-for-removal') : message('review.unmark'),
    run: () => mark({ fileId: id }, keep),
  };
}
