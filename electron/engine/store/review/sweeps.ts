/**
 * A sweep marks or unmarks all of a scan's groups of one match and kind by writing a single row. The view
 * `choices` applies it to every group that is not dismissed and has not been written since.
 */
import type { Kind } from '../../../../shared/media.ts';
import type { Match } from '../../../../shared/scan.ts';
import type { Library } from '../library.ts';

export interface Sweep {
  match: Match;
  kind: Kind;
  marking: number;
  unmarking: number;
}

export function readSweeps(library: Library, scanId: number): Sweep[] {
  return library.sql<Sweep>('SELECT match, kind, marking, unmarking FROM sweeps WHERE scan = ?').all(scanId);
}

export function sweep(library: Library, scanId: number, match: Match, kind: Kind, marked: boolean): void {
  const number = library
    .sql<number>('UPDATE scans SET sweeps = sweeps + 1 WHERE id = ? RETURNING sweeps')
    .pluck()
    .get(scanId);
  library
    .sql(
      `INSERT INTO sweeps VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
       SET marking = max(marking, excluded.marking), unmarking = max(unmarking, excluded.unmarking)`,
    )
    .run(scanId, match, kind, marked ? number : 0, marked ? 0 : number);
}

export function restoreSweeps(library: Library, scanId: number, sweeps: Sweep[]): void {
  library.sql('DELETE FROM sweeps WHERE scan = ?').run(scanId);
  const insert = library.sql('INSERT INTO sweeps VALUES (?, @match, @kind, @marking, @unmarking)');
  for (const earlier of sweeps) insert.run(scanId, earlier);
}
