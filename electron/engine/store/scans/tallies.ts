/** A scan's row and its totals. Whatever changes marks stores them; a read that finds them out of date adds up its own. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { ScanOverview } from '../../../../shared/review.ts';
import type { ScanState, ScanSummary } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { readTransaction } from '../database.ts';
import type { Library } from '../library.ts';
import { AMONG, SHOWN, touchScan } from '../review/choices.ts';
import { linkEntries } from './entries.ts';

export interface ScanRow {
  id: number;
  started: number;
  saved: number;
  state: ScanState;
  error: Reason | null;
  pid: number;
  options: string;
  summary: string;
  stale: number;
  tallies: string | null;
  /** The journal's stamp when its results were last applied. */
  journal: string | null;
  removed: number;
  has_entries: number;
  new_entries: number | null;
}

export function readScanRow(library: Library, scanId: number): ScanRow {
  const row = library.sql<ScanRow>('SELECT * FROM scans WHERE id = ?').get(scanId);
  if (!row) throw new UserError(reason('no-such-scan', { id: scanId }));
  return row;
}

/** Of the groups of one match and kind. */
type Tally = Required<ScanOverview['totals'][number]>;

interface Tallied {
  summary: ScanSummary;
  tallies: Tally[];
}

const addUpWhere = (
  condition: string,
): string => `SELECT match, kind, count(*) AS groups, sum(entry IS NULL) AS entries, sum(entry IS NULL AND reviewed) AS reviewed,
    sum(reviewed AND marked > 0 AND (match != 'identical' OR held_losing > 0)) AS chosen, sum(live) AS files, sum(marked) AS markedFiles,
    sum(marked_bytes) AS markedBytes, sum(reclaimable) AS reclaimableBytes, sum(all_reclaimable) AS extraBytes
  FROM choices WHERE ${condition} AND ${SHOWN} GROUP BY match, kind`;
const DISMISSED = 'SELECT count(*) FROM choices WHERE scan = ? AND dismissed AND live > 1';

function summarize(library: Library, row: ScanRow, tallies: Tally[]): Tallied {
  const sum = (field: 'groups' | 'reclaimableBytes'): number =>
    tallies.reduce((all, tally) => all + tally[field], 0);
  const summary: ScanSummary = {
    ...(JSON.parse(row.summary) as ScanSummary),
    groups: sum('groups'),
    reclaimableBytes: sum('reclaimableBytes'),
    dismissedGroups: library.sql<number>(DISMISSED).pluck().get(row.id) ?? 0,
  };
  if (summary.dismissedGroups === 0) delete summary.dismissedGroups;
  return { summary, tallies };
}

export function readTallies(library: Library, scanId: number): Tallied {
  return readTransaction(library, () => {
    const row = readScanRow(library, scanId);
    return row.stale || row.tallies === null
      ? summarize(library, row, library.sql<Tally>(addUpWhere('scan = ?')).all(scanId))
      : { summary: JSON.parse(row.summary) as ScanSummary, tallies: JSON.parse(row.tallies) as Tally[] };
  });
}

function store(library: Library, scanId: number, { summary, tallies }: Tallied): void {
  library
    .sql('UPDATE scans SET summary = ?, tallies = ?, stale = 0 WHERE id = ?')
    .run(JSON.stringify(summary), JSON.stringify(tallies), scanId);
}

/** Call it within the transaction that changed marks, with `relisted` if groups came or went. */
export function saveTallies(library: Library, scanId: number, relisted = false): void {
  touchScan(library, scanId, relisted);
  if (relisted) linkEntries(library, scanId);
  // A running scan adds groups, and would write its own numbers over these.
  if (readScanRow(library, scanId).state !== 'running') store(library, scanId, readTallies(library, scanId));
}

/** Runs `write`, which changes the marks of those groups, and adds up only them again. Call it within a transaction. */
export function retally<Result>(
  library: Library,
  scanId: number,
  groupIds: number[],
  write: () => Result,
): Result {
  const row = readScanRow(library, scanId);
  if (row.stale || row.tallies === null) {
    const result = write();
    saveTallies(library, scanId);
    return result;
  }
  const tallies = JSON.parse(row.tallies) as Tally[];
  function add(sign: number): void {
    for (const part of library.sql<Tally>(addUpWhere(AMONG)).all(JSON.stringify(groupIds))) {
      const tally = tallies.find(({ match, kind }) => match === part.match && kind === part.kind)!;
      for (const field of [
        'markedFiles',
        'markedBytes',
        'reclaimableBytes',
        'extraBytes',
        'reviewed',
        'chosen',
      ] as const)
        tally[field] += sign * part[field];
    }
  }
  add(-1);
  const result = write();
  add(1);
  store(library, scanId, summarize(library, row, tallies));
  return result;
}
