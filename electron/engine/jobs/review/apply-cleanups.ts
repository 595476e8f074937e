/** The one way by which the results of clean-ups reach the library. Reading a scan never does this by itself. */
import { writeTransaction } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import {
  countCleanupEntries,
  journalStamp,
  readCleanupOutcomes,
  saveCleanupOutcomes,
} from '../../store/review/outcomes.ts';
import { fillInSpread } from '../../store/scans/entries.ts';
import { getScan, scanStates } from '../../store/scans/scans.ts';
import { saveTallies } from '../../store/scans/tallies.ts';

/**
 * Brings a scan, by default the latest that finished, up to date with the journal and this version, and writes nothing if it is.
 * A large one may take seconds.
 */
export function applyCleanups(library: Library, scanId?: number): void {
  const scan = scanStates(library).find(({ id, state }) =>
    scanId === undefined ? state === 'done' : id === scanId,
  );
  if (!scan || scan.state === 'running') return;
  if (!scan.has_entries)
    writeTransaction(library, () => {
      fillInSpread(library, scan.id);
      saveTallies(library, scan.id, true);
    });
  const stamp = journalStamp(library.dataDir);
  if (stamp === undefined || (stamp !== null && stamp === scan.journal)) return;
  saveCleanupOutcomes(library, scan.id, readCleanupOutcomes(library, scan.started), stamp);
}

/** Brings scans up to date, newest first, as far as `mostRows` of groups and journal allow. Returns the ids of the others. */
export function applyCleanupsToAll(library: Library, mostRows: number): number[] {
  const stamp = journalStamp(library.dataDir);
  const behind: number[] = [];
  let room = mostRows;
  for (const { id, state, started, journal } of stamp === undefined ? [] : scanStates(library)) {
    const entries =
      state === 'running' || (stamp !== null && stamp === journal)
        ? 0
        : countCleanupEntries(library, started);
    if (entries === 0) continue;
    const rows = entries + getScan(library, id).summary.groups;
    if (rows > room) behind.push(id);
    else {
      room -= rows;
      applyCleanups(library, id);
    }
  }
  return behind;
}
