/**
 * An entry is all the groups of one photo, film or song. A group's first file stands for it at the next level of
 * match, so the groups form a tree, whose root is the loosest. Series are entries of their own.
 */
import { dirname } from 'node:path';
import { append } from '../../base/collections.ts';
import { fromNative } from '../../base/paths.ts';
import type { Library } from '../library.ts';
import { IN_LIST, SHOWN } from '../review/choices.ts';

/** A group whose first file lies at `position` in `parent`. */
export interface Nesting {
  id: number;
  parent: number;
  position: number;
}

type Row = [id: number, position: number, path: string | Buffer];

function liveFiles(library: Library, scanId: number, where: string): Row[] {
  return library
    .sql<Row>(
      `SELECT choices.id, position, coalesce(origin, path) FROM choices CROSS JOIN files ON group_id = choices.id
       WHERE scan = ? AND ${SHOWN} AND ${where} AND substr(marks, position + 1, 1) >= 'a' ORDER BY choices.id`,
    )
    .raw()
    .all(scanId);
}

/** Looser groups are stored later. */
function findNestings(library: Library, scanId: number): Nesting[] {
  const holders = new Map<string, Row[]>();
  for (const row of liveFiles(library, scanId, "match IN ('same-content', 'similar')"))
    append(holders, fromNative(row[2]), row);
  if (holders.size === 0) return [];
  return liveFiles(library, scanId, "match IN ('identical', 'same-content') AND position = 0").flatMap(
    ([id, , path]) => {
      const [parent, position] = holders.get(fromNative(path))?.find(([other]) => other > id) ?? [];
      return parent === undefined ? [] : { id, parent, position: position! };
    },
  );
}

const OF_NESTED = 'FROM choices CROSS JOIN groups AS child USING (id) WHERE entry = groups.id';
const ROOTS = 'id IN (SELECT entry FROM nested CROSS JOIN choices USING (id) WHERE nested.scan = ?)';

/** Call it within a transaction, whenever groups have come or gone. */
export function linkEntries(library: Library, scanId: number): void {
  library
    .sql(`UPDATE groups SET nested_saving = 0, nested_files = 0, nested_spread = 0 WHERE ${ROOTS}`)
    .run(scanId);
  library
    .sql('UPDATE choices SET entry = NULL WHERE id IN (SELECT id FROM nested WHERE scan = ?)')
    .run(scanId);
  library.sql('DELETE FROM nested WHERE scan = ?').run(scanId);
  const roots = new Map<number, number>();
  for (const { id, parent, position } of findNestings(library, scanId).reverse()) {
    roots.set(id, roots.get(parent) ?? parent);
    library.sql('INSERT INTO nested VALUES (?, ?, ?, ?)').run(id, scanId, parent, position);
    library.sql('UPDATE choices SET entry = ? WHERE id = ?').run(roots.get(id), id);
  }
  library
    .sql(
      `UPDATE groups SET (nested_saving, nested_files, nested_spread) =
         (SELECT sum(child.saving), sum(child.file_count - 1), coalesce(max(child.spread), 0) ${OF_NESTED}) WHERE ${ROOTS}`,
    )
    .run(scanId);
}

/** After a scan: a new copy in any of its groups asks for another look at the entry. */
export function reopenEntries(library: Library, scanId: number): void {
  library
    .sql(
      `UPDATE choices SET reviewed = 0 WHERE reviewed AND id IN
         (SELECT entry FROM nested CROSS JOIN choices USING (id) WHERE nested.scan = ? AND NOT reviewed)`,
    )
    .run(scanId);
}

/** For a scan that an earlier version stored. */
export function fillInSpread(library: Library, scanId: number): void {
  const folders = new Map<number, string>();
  const spread = new Set<number>();
  const files = library.sql<[number, string | Buffer]>(
    'SELECT group_id, path FROM groups CROSS JOIN files ON group_id = groups.id WHERE scan = ?',
  );
  for (const [id, path] of files.raw().iterate(scanId)) {
    const folder = dirname(fromNative(path));
    if ((folders.get(id) ?? folder) !== folder) spread.add(id);
    folders.set(id, folder);
  }
  library
    .sql(`UPDATE groups SET spread = id ${IN_LIST} WHERE scan = ?`)
    .run(JSON.stringify([...spread]), scanId);
  library.sql('UPDATE scans SET has_entries = 1 WHERE id = ?').run(scanId);
}

/** The entry that holds a group, by the id of its root. */
export const entryOf = (library: Library, groupId: number): number =>
  library.sql<number | null>('SELECT entry FROM choices WHERE id = ?').pluck().get(groupId) ?? groupId;

/** The groups nested in these entries, parents first. */
export const nestingsOf = (library: Library, roots: number[]): (Nesting & { entry: number })[] =>
  library
    .sql<Nesting & { entry: number }>(
      `SELECT id, parent, position, entry FROM choices CROSS JOIN nested USING (id) WHERE entry ${IN_LIST} ORDER BY id DESC`,
    )
    .all(JSON.stringify(roots));

/** For each nested group of the scan, its entry. */
export const nestedIn = (library: Library, scanId: number): [id: number, entry: number][] =>
  library
    .sql<[number, number]>('SELECT id, entry FROM nested CROSS JOIN choices USING (id) WHERE nested.scan = ?')
    .raw()
    .all(scanId);

export function withNested(library: Library, scanId: number, roots: number[]): number[] {
  const listed = new Set(roots);
  return [...roots, ...nestedIn(library, scanId).flatMap(([id, entry]) => (listed.has(entry) ? id : []))];
}

/** Flags the entries with a file that the earlier scan lacks. Files go by size and time, which a move or a rename keeps. */
export function flagNewEntries(library: Library, scanId: number, earlierId: number): void {
  const filesOf = library
    .sql<[number, string | Buffer, string]>(
      `SELECT coalesce(entry, choices.id), path, concat_ws(' ', size, mtime) FROM choices CROSS JOIN files ON group_id = choices.id WHERE scan = ?`,
    )
    .raw();
  // Copies share their size and often their time, so these are counted: one more than before is a new copy.
  const known = new Map<string, number>();
  const count = (scan: number, step: number, onFile?: (entry: number, left: number) => void): void => {
    const seen = new Set<string>();
    for (const [entry, path, stamp] of filesOf.iterate(scan)) {
      if (seen.size === seen.add(fromNative(path)).size) continue;
      known.set(stamp, (known.get(stamp) ?? 0) + step);
      onFile?.(entry, known.get(stamp)!);
    }
  };
  const fresh = new Set<number>();
  count(earlierId, 1);
  count(scanId, -1, (entry, left) => left < 0 && fresh.add(entry));
  library.sql(`UPDATE groups SET is_new = 1 WHERE id ${IN_LIST}`).run(JSON.stringify([...fresh]));
  library.sql('UPDATE scans SET new_entries = ? WHERE id = ?').run(fresh.size, scanId);
}
