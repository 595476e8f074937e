import type { Scan, ScanOptions, ScanState, ScanSummary } from '../../../shared/scan.ts';
import { UserError } from '../errors.ts';
import { isAlive } from '../platform/processes.ts';
import type { Library } from './library.ts';
import { trimSteps } from './markings.ts';
import { readScanRow, type ScanRow } from './scan-row.ts';
import { HEARTBEAT_MS } from './scan-writer.ts';
import { readTallies } from './tallies.ts';
import { readTotals } from './totals.ts';

function stateOf({ state, pid, saved }: ScanRow): ScanState {
  // The heartbeat covers a process id that has since gone to another program.
  const isAbandoned = state === 'running' && (!isAlive(pid) || Date.now() - saved > 60 * HEARTBEAT_MS);
  return isAbandoned ? 'interrupted' : state;
}

function toScan(library: Library, row: ScanRow): Scan {
  const { id, started, saved, error, options, summary, stale } = row;
  const state = stateOf(row);
  return {
    id,
    started,
    finished: state === 'running' ? null : saved,
    state,
    error,
    options: JSON.parse(options) as ScanOptions,
    summary: stale ? readTallies(library, id).summary : (JSON.parse(summary) as ScanSummary),
  };
}

const allRows = (library: Library): ScanRow[] =>
  library.sql<ScanRow>('SELECT * FROM scans ORDER BY id DESC').all();

/** Newest first. */
export function listScans(library: Library): Scan[] {
  const otherKeeper = library.sql('SELECT 1 FROM own_choices WHERE scan = ? AND keeper != 0 LIMIT 1');
  return allRows(library).map((row) => {
    const scan = toScan(library, row);
    // Only then can a file be marked at two levels, which the totals count once.
    const mayRepeat = scan.options.match !== 'identical' && otherKeeper.get(scan.id) !== undefined;
    return mayRepeat ? readTotals(library, scan.id).scan : scan;
  });
}

/** Newest first, without adding up any marks. */
export function scanStates(library: Library): Pick<Scan, 'id' | 'started' | 'state'>[] {
  return allRows(library).map((row) => ({ id: row.id, started: row.started, state: stateOf(row) }));
}

export function getScan(library: Library, scanId: number): Scan {
  return toScan(library, readScanRow(library, scanId));
}

export function latestScan(library: Library): Scan {
  const row = library.sql<ScanRow>("SELECT * FROM scans WHERE state = 'done' ORDER BY id DESC LIMIT 1").get();
  if (!row) throw new UserError('no scan has finished yet');
  return toScan(library, row);
}

/** Its cached hashes stay. */
export function forgetScan(library: Library, scanId: number): void {
  if (getScan(library, scanId).state === 'running') throw new UserError('that scan is still running');
  library.db
    .transaction(() => {
      library.sql('DELETE FROM files WHERE group_id IN (SELECT id FROM groups WHERE scan = ?)').run(scanId);
      trimSteps(library, scanId, 0);
      for (const table of [
        'own_choices',
        'sweeps',
        'groups',
        'clusters',
        'skips',
        'folder_pairs',
        'folder_items',
      ])
        library.sql(`DELETE FROM ${table} WHERE scan = ?`).run(scanId);
      library.sql('DELETE FROM scans WHERE id = ?').run(scanId);
    })
    .immediate();
}
