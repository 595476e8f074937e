import type { KnownCompanion } from '../../rules/losses.ts';
import type { Library } from '../library.ts';

export function writeCompanions(
  library: Library,
  groupId: number,
  position: number,
  companions: KnownCompanion[],
): void {
  library
    .sql('UPDATE files SET companions = ? WHERE group_id = ? AND position = ?')
    .run(JSON.stringify(companions), groupId, position);
}

/** Undo must not bring back marks that were worked out before the companions were known. */
export function forgetEarlierChoices(library: Library, scanId: number, groupId: number): void {
  library
    .sql('DELETE FROM earlier_choices WHERE marking IN (SELECT id FROM markings WHERE scan = ?) AND id = ?')
    .run(scanId, groupId);
}
