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
  if (dismissed) return [{ key: 'n', label: 'These are duplicates', run: toggleDismissed }];
  return [
    ...(match === 'related'
      ? []
      : [{ key: 'm', label: 'Mark copies', run: () => mark({ groupId: id }, true) }]),
    { key: 'u', label: 'Unmark all', run: () => mark({ groupId: id }, false) },
    { key: 'n', label: 'Not duplicates', run: toggleDismissed },
  ];
}

export function toggleMark({ id, keep }: GroupFile): ContextEntry {
  return { label: keep ? 'Mark for removal' : 'Unmark', run: () => mark({ fileId: id }, keep) };
}
