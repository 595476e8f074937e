import type { Library } from '../../store/library.ts';
import { syncRemovals } from '../../store/review/outcomes.ts';
import { scanStates } from '../../store/scans/scans.ts';

/** Brings a scan, by default the latest that finished, up to date with the journal. Call it before reading one. */
export function applyCleanups(library: Library, scanId?: number): void {
  const scan = scanStates(library).find(({ id, state }) =>
    scanId === undefined ? state === 'done' : id === scanId,
  );
  if (scan) syncRemovals(library, scan.id);
}
