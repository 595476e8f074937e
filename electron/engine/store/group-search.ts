/** Finds the groups with a file whose path holds some words. */
import type { GroupQuery } from '../../../shared/review.ts';
import { fold } from './fold.ts';
import type { Library } from './library.ts';

/** Files are stored in the order of their groups, so a scan's lie between two ids and are read straight through. */
const edgeOfFiles = (edge: 'min' | 'max'): string =>
  `(SELECT ${edge}(id) FROM files WHERE group_id = (SELECT ${edge}(id) FROM groups WHERE scan = @scanId))`;

/** Letters before 'a' are files that a clean-up removed. Only the groups that have any are looked up. */
const STILL_THERE = `(group_id NOT IN (SELECT id FROM own_choices WHERE scan = @scanId AND live < length(marks))
  OR (SELECT substr(marks, position + 1, 1) >= 'a' FROM own_choices WHERE id = group_id))`;

/** Returns a test for the ids of that scan's groups. */
export function searchGroups(
  library: Library,
  { scanId, search }: Pick<GroupQuery, 'scanId' | 'search'>,
): (groupId: number) => boolean {
  const words = fold(search).split(/\s+/).filter(Boolean);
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
