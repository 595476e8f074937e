import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { groupsOf } from '../../rules/grouping.ts';
import { writeTransaction } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import { loadDecisions } from '../../store/review/decisions.ts';
import { trimSteps } from '../../store/review/markings.ts';
import { readClusters } from '../../store/scans/clusters.ts';
import { getScan, saveScanOptions } from '../../store/scans/scans.ts';
import { saveTallies } from '../../store/scans/tallies.ts';
import { replaceLookAlikes } from '../../store/scans/writer.ts';
import { compareAlbums } from '../scan/albums.ts';
import { applyCleanups } from './apply-cleanups.ts';

/** Groups a scan's look-alikes again at another strictness, without reading a file. */
export function regroup(library: Library, scanId: number, strictness: number): void {
  const scan = getScan(library, scanId);
  if (scan.state === 'running') throw new UserError(reason('strictness-waits-for-scan'));
  const options = { ...scan.options, strictness };
  const groups = readClusters(library, scanId).flatMap((cluster) => groupsOf(cluster, options));
  const recall = loadDecisions(library);
  writeTransaction(library, () => {
    replaceLookAlikes(library, scanId, groups, recall);
    compareAlbums(library, scanId, 'similar');
    saveScanOptions(library, scanId, options);
    trimSteps(library, scanId, 0);
    saveTallies(library, scanId, true);
  });
  applyCleanups(library, scanId);
}
