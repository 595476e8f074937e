/** The window's questions about a scan: which groups, in what order, and how many. */
import { sep } from 'node:path';
import type { GroupQuery, GroupSort, ScanOverview } from '../../../../shared/review.ts';
import { childPath, pathBytes } from '../../base/paths.ts';
import { fold } from '../fold.ts';
import type { Library } from '../library.ts';
import { SHOWN } from '../review/choices.ts';
import { hasSteps } from '../review/markings.ts';
import { TIE_BREAK } from './results.ts';
import { getScan, readTotals } from './scans.ts';
import { readScanRow } from './tallies.ts';

const ORDER: Record<GroupSort, string> = {
  // What is sure comes first, so the look-alikes that a scan finds later push nothing down.
  saving: "groups.match = 'related', groups.match = 'similar', saving DESC",
  size: 'size DESC',
  copies: 'file_count DESC',
  name: 'name',
  folder: 'folder, name',
  newest: 'modified DESC',
  oldest: 'modified',
  taken: 'taken NULLS LAST',
};

type GroupFilter = Omit<GroupQuery, 'sort' | 'search'>;

/** A condition on `choices`. */
export interface Condition {
  where: string;
  parameters: unknown[];
}

/** By bytes, since a path need not be text. A file that a clean-up removed does not count. */
function hasFileUnder(folder: string): Condition {
  const prefix = pathBytes(childPath(folder, ''));
  return {
    where: `EXISTS (SELECT 1 FROM files WHERE group_id = choices.id
      AND substr(CAST(path AS BLOB), 1, ?) = ? AND substr(marks, position + 1, 1) >= 'a')`,
    parameters: [prefix.length, prefix],
  };
}

/** The shown groups with a file under any of these folders. */
export function groupsUnder(library: Library, scanId: number, folders: string[]): number[] {
  const under = folders.map(hasFileUnder);
  const anyOf = under.map(({ where }) => where).join(' OR ');
  const parameters = under.flatMap((condition) => condition.parameters);
  const select = library.sql<number>(
    `SELECT id FROM choices WHERE scan = ? AND ${SHOWN} AND (${anyOf}) ORDER BY id`,
  );
  return select.pluck().all(scanId, parameters);
}

/** All of a filter but its search. */
export function groupCondition({ scanId, match, kind, dismissed, folder }: GroupFilter): Condition {
  const under = folder === undefined ? undefined : hasFileUnder(folder);
  const conditions = ['scan = ? AND live > 1 AND dismissed = ?', match && 'match = ?', kind && 'kind = ?'];
  return {
    where: [...conditions, under?.where].filter(Boolean).join(' AND '),
    parameters: [scanId, dismissed ? 1 : 0, ...[match, kind].filter(Boolean), ...(under?.parameters ?? [])],
  };
}

/** The groups that pass all of a filter but its search. JSON goes in and out of SQLite far quicker than rows. */
export function listGroups(library: Library, filter: GroupFilter): number[] {
  const { where, parameters } = groupCondition(filter);
  const ids = library.sql<string>(`SELECT json_group_array(id) FROM choices WHERE ${where}`);
  return JSON.parse(ids.pluck().get(parameters) ?? '[]') as number[];
}

/** With a `limit`, only the first so many are put in order, which takes a third of the time. */
export function sortGroups(library: Library, ids: number[], sort: GroupSort, limit?: number): number[] {
  return library
    .sql<number>(
      `SELECT groups.id FROM json_each(?) CROSS JOIN groups ON groups.id = value
       ORDER BY ${ORDER[sort]}, ${TIE_BREAK} ${limit === undefined ? '' : `LIMIT ${limit}`}`,
    )
    .pluck()
    .all(JSON.stringify(ids));
}

/** Changes whenever a query could list other groups. */
export function listingVersion(library: Library, scanId: number): unknown {
  const version = library
    .sql(
      'SELECT started, revision, (SELECT max(id) FROM groups WHERE scan = scans.id) AS last FROM scans WHERE id = ?',
    )
    .get(scanId);
  return version ?? getScan(library, scanId);
}

export function readOverview(library: Library, scanId: number): ScanOverview {
  const { scan, totals } = readTotals(library, scanId);
  return {
    scan,
    totals,
    dismissedGroups: scan.summary.dismissedGroups ?? 0,
    removedFiles: readScanRow(library, scanId).removed,
    canUndoMarking: hasSteps(library, scanId),
  };
}

/** Files are stored in the order of their groups, so a scan's lie between two ids and are read straight through. */
const edgeOfFiles = (edge: 'min' | 'max'): string =>
  `(SELECT ${edge}(id) FROM files WHERE group_id = (SELECT ${edge}(id) FROM groups WHERE scan = @scanId))`;

/** Letters before 'a' are files that a clean-up removed. Only the groups that have any are looked up. */
const STILL_THERE = `(group_id NOT IN (SELECT id FROM choices WHERE scan = @scanId AND live < length(marks))
  OR (SELECT substr(marks, position + 1, 1) >= 'a' FROM choices WHERE id = group_id))`;

/** Returns a test for whether a group of that scan has a file whose path holds all the words. */
export function searchGroups(
  library: Library,
  { scanId, search }: Pick<GroupQuery, 'scanId' | 'search'>,
): (groupId: number) => boolean {
  const words = fold(search).replaceAll('/', sep).split(/\s+/).filter(Boolean);
  if (words.length === 0) return () => true;
  const contains = words.map(() => "coalesce(folded, path) LIKE ? ESCAPE '\\'").join(' AND ');
  const patterns = words.map((word) => `%${word.replace(/[\\%_]/g, '\\$&')}%`);
  const select = library.sql<string>(
    `SELECT json_group_array(group_id) FROM files
     WHERE id BETWEEN ${edgeOfFiles('min')} AND ${edgeOfFiles('max')} AND ${contains} AND ${STILL_THERE}`,
  );
  const ascending = JSON.parse(select.pluck().get(patterns, { scanId }) ?? '[]') as number[];
  // Filling a Set would take a fifth of the search's time.
  const first = ascending[0] ?? 0;
  const found = new Uint8Array((ascending.at(-1) ?? 0) - first + 1);
  for (const groupId of ascending) found[groupId - first] = 1;
  return (groupId) => found[groupId - first] === 1;
}
