/** Stores a scan's pairs of folders with the files under them, and reads both back. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { FolderFile, FolderPair, Side } from '../../../../shared/folders.ts';
import { kindByName } from '../../../../shared/media.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Page } from '../../../../shared/review.ts';
import { UserError } from '../../base/errors.ts';
import { fromNative, lineage, toStored } from '../../base/paths.ts';
import { UNKNOWN, type ComparedPair, type Tree } from '../../rules/folder-tree.ts';
import { insertRows } from '../database.ts';
import { JOURNAL_FILE } from '../journal/journal.ts';
import type { Library } from '../library.ts';
import { readCleanupOutcomes } from '../review/outcomes.ts';
import { getScan } from './scans.ts';

export type StoredPair = FolderPair & Pick<ComparedPair, 'saving'>;

const ITEMS_AT_ONCE = 4000;

/** Yields between transactions. The pairs come last and at once, so none is ever seen without its files. */
export function* savePairs(
  library: Library,
  scanId: number,
  tree: Tree,
  pairs: ComparedPair[],
): Generator<void> {
  const insert = library.db.transaction(insertRows);
  const isInPair = new Uint8Array(tree.items.length);
  for (const { from, to } of new Set(pairs.flatMap(({ a, b }) => [a, b]))) isInPair.fill(1, from, to);
  for (let from = 0; from < tree.items.length; from += ITEMS_AT_ONCE) {
    const rows: unknown[][] = [];
    for (let at = from; at < Math.min(from + ITEMS_AT_ONCE, tree.items.length); at++) {
      const { path, size, content, problem, isSecondPath } = tree.items[at]!;
      if (isInPair[at])
        rows.push([scanId, at, toStored(path), size, content, problem ?? null, isSecondPath ? 1 : 0]);
    }
    insert.immediate(library, 'folder_items', 'scan, place, path, size, content, problem, second_path', rows);
    yield;
  }
  const rows = pairs.map(({ a, b, ...figures }) => [
    scanId,
    ...[a, b].flatMap(({ path, from, to }) => [toStored(path), from, to]),
    JSON.stringify(figures),
  ]);
  insert.immediate(library, 'folder_pairs', 'scan, a, a_from, a_to, b, b_from, b_to, figures', rows);
}

/** The folders from which a clean-up has taken a file since then. */
function changedFolders(library: Library, since: number): Set<string> {
  const changed = new Set<string>();
  if (!existsSync(join(library.dataDir, JOURNAL_FILE))) return changed;
  for (const [origin, { path, removed }] of readCleanupOutcomes(library, since)) {
    if (!removed && path === origin) continue;
    for (const folder of lineage(origin)) {
      if (changed.has(folder)) break;
      changed.add(folder);
    }
  }
  return changed;
}

/** Without a limit, all of them. */
export function readPairs(library: Library, scanId: number, offset = 0, limit = -1): Page<StoredPair> {
  const { started } = getScan(library, scanId);
  const total =
    library.sql<number>('SELECT count(*) FROM folder_pairs WHERE scan = ?').pluck().get(scanId) ?? 0;
  if (total === 0) return { total, rows: [] };
  const changed = changedFolders(library, started);
  const rows = library
    .sql<{ id: number; a: string | Buffer; b: string | Buffer; figures: string }>(
      'SELECT id, a, b, figures FROM folder_pairs WHERE scan = ? ORDER BY id LIMIT ? OFFSET ?',
    )
    .all(scanId, limit, offset)
    .map((row) => {
      const [a, b] = [fromNative(row.a), fromNative(row.b)];
      const figures = JSON.parse(row.figures) as Omit<ComparedPair, 'a' | 'b'>;
      return { id: row.id, ...figures, a, b, outdated: changed.has(a) || changed.has(b) };
    });
  return { total, rows };
}

/** A pair as one of its sides sees it. Its fields are the parameters of `OWN_ITEMS` and `OTHER_ITEMS`. */
export interface Sides {
  scanId: number;
  own: string;
  ownFrom: number;
  ownTo: number;
  other: string;
  otherFrom: number;
  otherTo: number;
}

const OWN_ITEMS = 'folder_items WHERE scan = @scanId AND place >= @ownFrom AND place < @ownTo';
const OTHER_ITEMS = 'folder_items WHERE scan = @scanId AND place >= @otherFrom AND place < @otherTo';

export function readSides(library: Library, pairId: number, side: Side): Sides {
  const [own, other] = side === 'a' ? ['a', 'b'] : ['b', 'a'];
  const row = library
    .sql<Omit<Sides, 'own' | 'other'> & Record<'own' | 'other', string | Buffer>>(
      `SELECT scan AS scanId, ${own} AS own, ${own}_from AS ownFrom, ${own}_to AS ownTo,
              ${other} AS other, ${other}_from AS otherFrom, ${other}_to AS otherTo
       FROM folder_pairs WHERE id = ? AND scan IN (SELECT id FROM scans)`,
    )
    .get(pairId);
  if (!row) throw new UserError(reason('pair-forgotten'));
  return { ...row, own: fromNative(row.own), other: fromNative(row.other) };
}

/** What could not be examined on that side, then the files that only it has. */
export function readOnlyIn(library: Library, sides: Sides, offset: number, limit: number): Page<FolderFile> {
  const only = `${OWN_ITEMS} AND (content = ${UNKNOWN} OR content NOT IN (SELECT content FROM ${OTHER_ITEMS}))`;
  const rows = library
    .sql<{ path: string | Buffer; size: number; problem: Reason | null }>(
      `SELECT path, size, problem FROM ${only} ORDER BY problem IS NULL, place LIMIT @limit OFFSET @offset`,
    )
    .all({ ...sides, offset, limit });
  return {
    total: library.sql<number>(`SELECT count(*) FROM ${only}`).pluck().get(sides) ?? 0,
    rows: rows.map(({ path, size, problem }) => ({
      path: fromNative(path),
      size,
      ...(problem !== null && { problem }),
    })),
  };
}

/** Only so many files of each side are looked at for its pictures, so that a page of huge pairs stays quick. */
const SAMPLED = 200;

/** Up to `most` photos, films or songs of a pair, shared ones if the sample has any. Each is a list of paths that hold it. */
export function samplePair(library: Library, sides: Sides, most: number): string[][] {
  const rows = [OWN_ITEMS, OTHER_ITEMS].map((items) =>
    library
      .sql<{ path: string | Buffer; content: number }>(
        `SELECT path, content FROM ${items} AND content != ${UNKNOWN} AND size > 0 ORDER BY place LIMIT ${SAMPLED}`,
      )
      .all(sides),
  );
  const paths = new Map<number, string[]>();
  for (const side of rows) {
    for (const [content, stored] of new Map(side.map(({ content, path }) => [content, path]))) {
      const path = fromNative(stored);
      if (kindByName(path) !== 'other') paths.set(content, [...(paths.get(content) ?? []), path]);
    }
  }
  const all = [...paths.values()];
  const shared = all.filter((places) => places.length > 1);
  return (shared.length > 0 ? shared : all).slice(0, most);
}

/** The other side's copies of this side's files that are in no group: second paths to a file, and empty files. */
export function countUngrouped(library: Library, sides: Sides): { isEmpty: number; count: number }[] {
  return library
    .sql<{ isEmpty: number; count: number }>(
      `SELECT size = 0 AS isEmpty, count(*) AS count
       FROM ${OTHER_ITEMS} AND (size = 0 OR second_path) AND content != ${UNKNOWN}
         AND content IN (SELECT content FROM ${OWN_ITEMS}) GROUP BY isEmpty ORDER BY isEmpty`,
    )
    .all(sides);
}

/** The other side's files whose copy on this side is a second path, which their group does not list. */
export function keptBySecondPath(library: Library, sides: Sides): Set<string> {
  const select = library.sql<string | Buffer>(
    `SELECT path FROM ${OTHER_ITEMS} AND content != ${UNKNOWN}
       AND content IN (SELECT content FROM ${OWN_ITEMS} AND second_path)`,
  );
  return new Set(select.pluck().all(sides).map(fromNative));
}
