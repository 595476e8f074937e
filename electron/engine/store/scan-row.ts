/** A scan as it is stored. */
import type { ScanState } from '../../../shared/scan.ts';
import { UserError } from '../errors.ts';
import type { Library } from './library.ts';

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
