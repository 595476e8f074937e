/** A scan as it is stored. */
import type { ScanOverview } from '../../../../shared/review.ts';
import type { ScanState, ScanSummary } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import type { Library } from '../library.ts';
import { AMONG, SHOWN, touchScan } from '../review/choices.ts';

export interface ScanRow {
  id: number;
  started: number;
  saved: number;
  state: ScanState;
  error: string | null;
  pid: number;
  options: string;
  summary: string;
  stale: number;
  tallies: string | null;
}

export function readScanRow(library: Library, scanId: number): ScanRow {
  const row = library.sql<ScanRow>('SELECT * FROM scans WHERE id = ?').get(scanId);
  if (!row) throw new UserError(`there is no scan ${scanId}`);
  return row;
}

// A scan's groups, added up. That is done when it is asked for, so that marking need not wait, and kept until marks change.

/** Of the groups of one match and kind. */
export type Tally = Required<ScanOverview['totals'][number]>;

export interface Tallied {
  summary: ScanSummary;
  tallies: Tally[];
}

const addUpWhere = (
  condition: string,
): string => `SELECT match, kind, count(*) AS groups, sum(live) AS files, sum(marked) AS markedFiles,
    sum(marked_bytes) AS markedBytes, sum(reclaimable) AS reclaimableBytes, sum(all_reclaimable) AS extraBytes
  FROM choices WHERE ${condition} AND ${SHOWN} GROUP BY match, kind`;
const DISMISSED = 'SELECT count(*) FROM own_choices WHERE scan = ? AND dismissed AND live > 1';

function store(library: Library, scanId: number, tallies: Tally[]): Tallied {
  const row = readScanRow(library, scanId);
  const sum = (field: 'groups' | 'reclaimableBytes'): number =>
    tallies.reduce((all, tally) => all + tally[field], 0);
  const summary: ScanSummary = {
    ...(JSON.parse(row.summary) as ScanSummary),
    groups: sum('groups'),
    reclaimableBytes: sum('reclaimableBytes'),
    dismissedGroups: library.sql<number>(DISMISSED).pluck().get(scanId) ?? 0,
  };
  if (summary.dismissedGroups === 0) delete summary.dismissedGroups;
  // A running scan adds groups, and would write its own numbers over these.
  if (row.state !== 'running') {
    library
      .sql('UPDATE scans SET summary = ?, tallies = ?, stale = 0 WHERE id = ?')
      .run(JSON.stringify(summary), JSON.stringify(tallies), scanId);
  }
  return { summary, tallies };
}

export function readTallies(library: Library, scanId: number): Tallied {
  const { state, summary, stale, tallies } = readScanRow(library, scanId);
  if (!stale && tallies !== null)
    return { summary: JSON.parse(summary) as ScanSummary, tallies: JSON.parse(tallies) as Tally[] };
  const addUp = library.db.transaction(() =>
    store(library, scanId, library.sql<Tally>(addUpWhere('scan = ?')).all(scanId)),
  );
  return state === 'running' ? addUp.deferred() : addUp.immediate();
}

/** Call it within the transaction that changed marks and so made `tallies` true. */
export function keepTallies(library: Library, scanId: number, tallies: Tally[]): void {
  touchScan(library, scanId);
  store(library, scanId, tallies);
}

/** Runs `write`, which changes the marks of those groups, and adds up only them again. Call it within a transaction. */
export function retally<Result>(
  library: Library,
  scanId: number,
  groupIds: number[],
  write: () => Result,
): Result {
  const { stale, tallies: kept } = readScanRow(library, scanId);
  if (stale || kept === null) {
    touchScan(library, scanId);
    return write();
  }
  const tallies = JSON.parse(kept) as Tally[];
  function add(sign: number): void {
    for (const part of library.sql<Tally>(addUpWhere(AMONG)).all(JSON.stringify(groupIds))) {
      const tally = tallies.find(({ match, kind }) => match === part.match && kind === part.kind)!;
      for (const field of ['markedFiles', 'markedBytes', 'reclaimableBytes', 'extraBytes'] as const)
        tally[field] += sign * part[field];
    }
  }
  add(-1);
  const result = write();
  add(1);
  keepTallies(library, scanId, tallies);
  return result;
}
