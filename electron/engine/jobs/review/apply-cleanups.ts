/** The one way by which the results of clean-ups reach the library. Reading a scan never does this by itself. */
import type { Library } from '../../store/library.ts';
import { journalStamp, readCleanupOutcomes, saveCleanupOutcomes } from '../../store/review/outcomes.ts';
import { scanStates } from '../../store/scans/scans.ts';

/**
 * Brings a scan, by default the latest that finished, up to date with the journal, and writes nothing if it is.
 * Other scans wait until they are opened, since each may take seconds.
 */
export function applyCleanups(library: Library, scanId?: number): void {
  const stamp = journalStamp(library.dataDir);
  if (stamp === undefined) return;
  const scan = scanStates(library).find(({ id, state }) =>
    scanId === undefined ? state === 'done' : id === scanId,
  );
  if (!scan || scan.state === 'running' || (stamp !== null && stamp === scan.journal)) return;
  saveCleanupOutcomes(library, scan.id, readCleanupOutcomes(library, scan.started), stamp);
}
