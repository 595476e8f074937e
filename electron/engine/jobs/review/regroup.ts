/** Groups a scan's look-alikes again at another strictness. A group that comes out the same keeps its id and its marks. */
import { UserError } from '../../base/errors.ts';
import { groupsOf } from '../../rules/grouping.ts';
import type { Library } from '../../store/library.ts';
import { touchScan } from '../../store/review/choices.ts';
import { loadDecisions } from '../../store/review/decisions.ts';
import { trimSteps } from '../../store/review/markings.ts';
import { readClusters } from '../../store/scans/clusters.ts';
import { getScan } from '../../store/scans/scans.ts';
import { addRows, firstChoice, insertGroups, noRows } from '../../store/scans/writer.ts';
import { compareAlbums } from '../scan/albums.ts';

export function regroup(library: Library, scanId: number, strictness: number): void {
  const scan = getScan(library, scanId);
  if (scan.state === 'running') throw new UserError('this can be changed once the scan has ended');
  const options = { ...scan.options, strictness };
  const wanted = new Map(
    readClusters(library, scanId)
      .flatMap((cluster) => groupsOf(cluster, options))
      .map((group) => [group.match + group.hash, group]),
  );
  const recall = loadDecisions(library);
  const present = library.sql<[number, string]>(
    "SELECT id, match || hash FROM groups WHERE scan = ? AND match IN ('similar', 'related')",
  );
  library.db
    .transaction(() => {
      for (const [id, key] of present.raw().all(scanId)) {
        if (wanted.delete(key)) continue;
        library.sql('DELETE FROM files WHERE group_id = ?').run(id);
        library.sql('DELETE FROM own_choices WHERE id = ?').run(id);
        library.sql('DELETE FROM groups WHERE id = ?').run(id);
      }
      const rows = noRows();
      for (const group of wanted.values()) addRows(rows, scanId, group, firstChoice(group, recall));
      insertGroups(library, scanId, rows);
      compareAlbums(library, scanId, 'similar');
      // Forgetting the journal's state has removed files taken out of the new groups too.
      library
        .sql('UPDATE scans SET options = ?, journal = NULL WHERE id = ?')
        .run(JSON.stringify(options), scanId);
      trimSteps(library, scanId, 0);
      touchScan(library, scanId, true);
    })
    .immediate();
}
