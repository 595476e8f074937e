/** The operation behind each action of a clean-up. */
import { ACTIONS, type Action } from '../../../../shared/clean.ts';
import type { JournalEntry } from '../../store/journal/journal.ts';
import { copyKeeper } from './copy-keeper.ts';
import { deletion } from './delete.ts';
import { hardlink, reflink } from './link.ts';
import { quarantine, trash } from './move-aside.ts';
import { moveKeeper } from './move-keeper.ts';
import type { RemovalOperation } from './operation.ts';
import type { PlaceOperation } from './place.ts';

export const OPERATIONS: Record<Action, RemovalOperation> = {
  trash,
  quarantine,
  hardlink,
  reflink,
  delete: deletion,
};

export const placeOperation = (isCopied = false): PlaceOperation => (isCopied ? copyKeeper : moveKeeper);

export function tidy(entries: JournalEntry[]): void {
  quarantine.tidy?.(entries.filter(({ action }) => action === 'repair'));
  for (const action of ACTIONS) OPERATIONS[action].tidy?.(entries.filter((entry) => entry.action === action));
}
