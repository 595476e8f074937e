/** What a scan's marks come to. A file can be marked at two levels of match, and counts at the first. */
import type { ScanOverview } from '../../../shared/review.ts';
import { MARKED } from '../marks/choice.ts';
import { SHOWN } from './choices.ts';
import type { Library } from './library.ts';
import { getScan } from './scans.ts';
import { readTallies } from './tallies.ts';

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
