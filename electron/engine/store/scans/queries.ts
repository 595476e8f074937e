/** The window's questions about a scan: which groups, in what order, and how many. */
import { sep } from 'node:path';
import { currentTranslation } from '../../../../shared/locale.ts';
import type { GroupQuery, GroupSort, ScanOverview } from '../../../../shared/review.ts';
import { childPath, folderPart, fromNative, namePart, pathBytes } from '../../base/paths.ts';
import { fold } from '../fold.ts';
import type { Library } from '../library.ts';
import { SHOWN } from '../review/choices.ts';
import { hasSteps } from '../review/markings.ts';
import { nestedIn } from './entries.ts';
import { TIE_BREAK } from './results.ts';
import { getScan, readTotals } from './scans.ts';
import { readScanRow } from './tallies.ts';

const ORDER: Record<GroupSort, string> = {
  saving: "groups.match = 'related', saving + nested_saving DESC",
  size: 'size DESC',
  copies: 'file_count + nested_files DESC',
  name: 'name',
  folder: 'folder, name',
  newest: 'modified DESC',
  oldest: 'modified',
  taken: 'taken NULLS LAST',
};

const YEAR = "strftime('%Y', coalesce(taken, modified) / 1000, 'unixepoch')";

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

const hasInLibrary = (which: string): string =>
  `EXISTS (SELECT 1 FROM files WHERE group_id = choices.id AND ${which} AND ties ->> 'inLibrary' AND substr(marks, position + 1, 1) >= 'a')`;

/** All of a filter but its search. */
function entryCondition({
  scanId,
  match,
  kind,
  dismissed,
  folder,
  year,
  spread,
  state,
}: GroupFilter): Condition {
  const of = (where: string, ...parameters: unknown[]): Condition => ({ where, parameters });
  const ofGroup = (where: string, ...parameters: unknown[]): Condition =>
    of(`EXISTS (SELECT 1 FROM groups WHERE groups.id = choices.id AND ${where})`, ...parameters);
  const under = folder === undefined ? undefined : hasFileUnder(folder);
  const all = [
    of('scan = ? AND live > 1 AND entry IS NULL AND dismissed = ?', scanId, dismissed ? 1 : 0),
    match && of('match = ?', match),
    kind && of('kind = ?', kind),
    under &&
      of(
        `id IN (SELECT coalesce(entry, id) FROM choices WHERE scan = ? AND ${under.where})`,
        scanId,
        ...under.parameters,
      ),
    year !== undefined && ofGroup(`${YEAR} = ?`, String(year).padStart(4, '0')),
    spread && ofGroup('(spread OR nested_spread) = ?', Number(spread === 'across')),
    state === 'new' && ofGroup('is_new'),
    state === 'undecided' && of('NOT reviewed'),
    state === 'outside' &&
      of(
        `match IN ('same-content', 'similar') AND ${hasInLibrary('position != keeper')} AND NOT ${hasInLibrary('position = keeper')}`,
      ),
    state === 'staying' &&
      of("match IN ('identical', 'same-content') AND marked + held_protected < live - 1"),
  ].filter((one) => !!one);
  return {
    where: all.map(({ where }) => where).join(' AND '),
    parameters: all.flatMap(({ parameters }) => parameters),
  };
}

export function listYears(library: Library, scanId: number): number[] {
  // By days first, which spares most of the calendar's work.
  const years = library.sql<string | null>(
    `SELECT DISTINCT strftime('%Y', day * 86400, 'unixepoch') FROM
       (SELECT DISTINCT coalesce(taken, modified) / 86400000 AS day FROM groups WHERE scan = ?) ORDER BY 1 DESC`,
  );
  return years
    .pluck()
    .all(scanId)
    .flatMap((year) => (year ? Number(year) : []));
}

/** The entries that pass all of a filter but its search. JSON goes in and out of SQLite far quicker than rows. */
export function listGroups(library: Library, filter: GroupFilter): number[] {
  const { where, parameters } = entryCondition(filter);
  const ids = library.sql<string>(`SELECT json_group_array(id) FROM choices WHERE ${where}`);
  return JSON.parse(ids.pluck().get(parameters) ?? '[]') as number[];
}

/** SQLite's order ignores case and accents, which does for English. Spanish puts ñ after n, and Chinese goes by sound. */
function collated(library: Library, ids: number[], sort: 'name' | 'folder', language: string): number[] {
  const { compare } = new Intl.Collator(language);
  const rows = library.sql<[number, string | Buffer]>(
    'SELECT value, path FROM json_each(?) CROSS JOIN files ON group_id = value AND position = 0',
  );
  return rows
    .raw()
    .all(JSON.stringify(ids))
    .map(([id, stored]) => {
      const path = fromNative(stored);
      return { id, name: namePart({ path }), folder: sort === 'folder' ? folderPart({ path }) : '' };
    })
    .sort(
      (a, b) =>
        (a.folder === b.folder ? 0 : compare(a.folder, b.folder)) || compare(a.name, b.name) || a.id - b.id,
    )
    .map(({ id }) => id);
}

/** With a `limit`, only the first so many are put in order, which takes a third of the time. */
export function sortGroups(library: Library, ids: number[], sort: GroupSort, limit?: number): number[] {
  const language = currentTranslation()?.code;
  if (language && (sort === 'name' || sort === 'folder')) return collated(library, ids, sort, language);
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
  const { removed, new_entries: found } = readScanRow(library, scanId);
  const mayHaveLeft = found && (removed > 0 || scan.summary.dismissedGroups);
  const newEntries = mayHaveLeft
    ? listGroups(library, { scanId, match: null, kind: null, state: 'new' }).length
    : found;
  return {
    scan,
    totals,
    dismissedGroups: scan.summary.dismissedGroups ?? 0,
    removedFiles: removed,
    ...(newEntries !== null && { newEntries }),
    canUndoMarking: hasSteps(library, scanId),
  };
}

/** Files are stored in the order of their groups, so a scan's lie between two ids and are read straight through. */
const edgeOfFiles = (edge: 'min' | 'max'): string =>
  `(SELECT ${edge}(id) FROM files WHERE group_id = (SELECT ${edge}(id) FROM groups WHERE scan = @scanId))`;

/** Letters before 'a' are files that a clean-up removed. Only the groups that have any are looked up. */
const STILL_THERE = `(group_id NOT IN (SELECT id FROM choices WHERE scan = @scanId AND live < length(marks))
  OR (SELECT substr(marks, position + 1, 1) >= 'a' FROM choices WHERE id = group_id))`;

/** Returns a test for whether an entry of that scan has a file whose path holds all the words. */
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
  const byNested = new Set(
    nestedIn(library, scanId).flatMap(([id, entry]) => (found[id - first] ? entry : [])),
  );
  return (groupId) => found[groupId - first] === 1 || byNested.has(groupId);
}
