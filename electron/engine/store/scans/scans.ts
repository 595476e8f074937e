/** The stored scans: listing and forgetting them, their options and their totals. */
import type { Marks } from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ScanOverview } from '../../../../shared/review.ts';
import type { Scan, ScanOptions, ScanState, ScanSummary } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { fromNative, isWithin } from '../../base/paths.ts';
import { MARKED } from '../../rules/marks.ts';
import { isAlive } from '../../system/processes.ts';
import { writeTransaction } from '../database.ts';
import type { Library } from '../library.ts';
import { SHOWN } from '../review/choices.ts';
import { trimSteps } from '../review/markings.ts';
import { readScanRow, readTallies, type ScanRow } from './tallies.ts';
import { HEARTBEAT_MS } from './writer.ts';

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
  const otherKeeper = library.sql('SELECT 1 FROM choices WHERE scan = ? AND keeper != 0 LIMIT 1');
  return allRows(library).map((row) => {
    const scan = toScan(library, row);
    // Only then can a file be marked at two levels, which the totals count once.
    const mayRepeat = scan.options.match !== 'identical' && otherKeeper.get(scan.id) !== undefined;
    return mayRepeat ? readTotals(library, scan.id).scan : scan;
  });
}

/** Newest first, without adding up any marks. */
export function scanStates(library: Library): ScanRow[] {
  return allRows(library).map((row) => ({ ...row, state: stateOf(row) }));
}

export function getScan(library: Library, scanId: number): Scan {
  return toScan(library, readScanRow(library, scanId));
}

export function latestScan(library: Library): Scan {
  const row = library.sql<ScanRow>("SELECT * FROM scans WHERE state = 'done' ORDER BY id DESC LIMIT 1").get();
  if (!row) throw new UserError(reason('no-finished-scan'));
  return toScan(library, row);
}

export function saveScanOptions(library: Library, scanId: number, options: ScanOptions): void {
  library.sql('UPDATE scans SET options = ? WHERE id = ?').run(JSON.stringify(options), scanId);
}

/** Its cached hashes stay. */
export function forgetScan(library: Library, scanId: number): void {
  if (getScan(library, scanId).state === 'running') throw new UserError(reason('scan-running'));
  writeTransaction(library, () => {
    library.sql('DELETE FROM files WHERE group_id IN (SELECT id FROM groups WHERE scan = ?)').run(scanId);
    trimSteps(library, scanId, 0);
    for (const table of ['choices', 'groups', 'nested', 'clusters', 'skips', 'folder_pairs', 'folder_items'])
      library.sql(`DELETE FROM ${table} WHERE scan = ?`).run(scanId);
    library.sql('DELETE FROM scans WHERE id = ?').run(scanId);
  });
}

type Folders = Pick<Marks, 'roots' | 'protect' | 'library' | 'usedBy'>;

export const foldersOf = ({ roots, protect, library, usedBy }: ScanOptions): Folders => ({
  roots,
  protect,
  ...(library && { library }),
  ...(usedBy && { usedBy }),
});

function holdsAll(library: Library, scanId: number, paths: string[]): boolean {
  const missing = new Set(paths);
  const stored = library
    .sql<string | Buffer>('SELECT path FROM files WHERE group_id IN (SELECT id FROM groups WHERE scan = ?)')
    .pluck();
  for (const path of stored.iterate(scanId)) missing.delete(fromNative(path));
  return missing.size === 0;
}

/** Those of the latest scan that holds every one of these files. */
export function scannedFolders(library: Library, paths: string[]): Folders | undefined {
  const scan = listScans(library).find(({ id, options: { roots, protect } }) => {
    const folders = [...roots, ...protect];
    const covers = paths.every((path) => folders.some((folder) => isWithin(path, folder)));
    return covers && holdsAll(library, id, paths);
  });
  return scan && foldersOf(scan.options);
}

type Total = ScanOverview['totals'][number];
type Repeat = Pick<Total, 'match' | 'kind'> & { size: number; freed: number };

const MARKED_FILES = `choices CROSS JOIN files ON group_id = choices.id
  WHERE scan = @scanId AND ${SHOWN} AND marked > 0 AND substr(marks, position + 1, 1) = '${MARKED}'`;
const level = `CASE match WHEN 'identical' THEN 0 WHEN 'same-content' THEN 1 WHEN 'similar' THEN 2 ELSE 3 END`;

/** Only a group's first keeper goes on to the next level, so only groups with another keeper need be searched. */
function repeats(library: Library, scanId: number, totals: Total[]): Repeat[] {
  if (!totals.some(({ match, markedFiles }) => match !== 'identical' && markedFiles > 0)) return [];
  return library
    .sql<Repeat>(
      `WITH earlier AS MATERIALIZED (SELECT path AS marked_path, min(${level}) AS level FROM ${MARKED_FILES} AND keeper != 0 GROUP BY path)
       SELECT match, kind, size, iif(links > 1 OR ties ->> 'isClone', 0, size) AS freed
       FROM (SELECT match, kind, size, links, ties, path FROM ${MARKED_FILES} AND match IN ('same-content', 'similar', 'related'))
       JOIN earlier ON marked_path = path WHERE ${level} > level`,
    )
    .all({ scanId });
}

export function readTotals(library: Library, scanId: number): Pick<ScanOverview, 'scan' | 'totals'> {
  const scan = getScan(library, scanId);
  const totals: Total[] = readTallies(library, scanId).tallies;
  for (const total of totals) if (total.match !== 'similar') delete total.extraBytes;
  for (const { match, kind, size, freed } of repeats(library, scanId, totals)) {
    const total = totals.find((other) => other.match === match && other.kind === kind);
    if (!total) continue;
    total.markedFiles--;
    total.markedBytes -= size;
    total.reclaimableBytes -= freed;
    if (total.extraBytes) total.extraBytes -= freed;
    scan.summary.reclaimableBytes -= freed;
  }
  return { scan, totals };
}
