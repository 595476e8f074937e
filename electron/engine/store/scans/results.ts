/** Reads a scan's groups and skips, a page at a time. */
import type { MediaInfo } from '../../../../shared/media.ts';
import type { Reason } from '../../../../shared/reason.ts';
import type { Page } from '../../../../shared/review.ts';
import type { Group, GroupFile, GroupPaths, ScanResult, Skip } from '../../../../shared/scan.ts';
import { fromNative } from '../../base/paths.ts';
import { lossesOf, ownTags } from '../../rules/losses.ts';
import { isLive, keeperReason, memberReason, MARKED, reasonFor } from '../../rules/marks.ts';
import { readTransaction } from '../database.ts';
import type { Library } from '../library.ts';
import { IN_LIST, locateFile, parseCompanions, parseTies, SHOWN } from '../review/choices.ts';
import { getScan, latestScan, readTotals } from './scans.ts';

const PAGE = 500;
/** Of groups that are read as paths alone. */
const PATHS_PAGE = 1000;

/** The same on every run, whatever order the groups were confirmed in. */
export const TIE_BREAK = 'saving DESC, size DESC, hash, groups.match';

type StoredPath = string | Buffer;
type GroupRow = Omit<Group, 'files' | 'reviewed'> & {
  reviewed: number;
  marks: string;
  keeper: number;
  why: Reason;
  place: number | null;
};
type FileRow = [
  position: number,
  id: number,
  path: StoredPath,
  size: number,
  modified: number,
  changed: number,
  guarded: number,
  reason: Reason,
  links: number,
  media: string,
  companions: string | null,
  details: string | null,
  ties: string | null,
  spare: number,
];

const FILE_COLUMNS =
  'position, id, path, size, mtime / 1000000, ctime / 1000000, protected, reason, links, media, companions, details, ties, spare';
/** A page of groups comes with this many files of each in one query. Longer groups ask for the rest. */
const FILES_AT_ONCE = 20;

function readGroupRows(library: Library, ids: number[]): GroupRow[] {
  return library
    .sql<GroupRow>(
      `SELECT id, groups.match, groups.kind, hash, live AS fileCount, marked AS markedFiles,
         reclaimable AS reclaimableBytes, marks, keeper, why, place, reviewed
       FROM choices JOIN groups USING (id) WHERE id ${IN_LIST}`,
    )
    .all(JSON.stringify(ids));
}

/** A group lists its keeper, then its other files as the scan ranked them, without those that were removed. */
function positionsOf(
  { marks, keeper }: Pick<GroupRow, 'marks' | 'keeper'>,
  offset: number,
  limit: number,
): number[] {
  const positions = isLive(marks[keeper]) ? [keeper] : [];
  for (let at = 0; at < marks.length && positions.length < offset + limit; at++) {
    if (at !== keeper && isLive(marks[at])) positions.push(at);
  }
  return positions.slice(offset);
}

function filesAt(
  library: Library,
  { id: groupId, match, marks, keeper, why, place }: GroupRow,
  positions: number[],
  firstRows: FileRow[] = [],
): GroupFile[] {
  const rows = new Map(firstRows.map((row) => [row[0], row]));
  const missing = [keeper, ...positions].filter((position) => !rows.has(position));
  if (missing.length > 0) {
    const select = library.sql<FileRow>(
      `SELECT ${FILE_COLUMNS} FROM files WHERE group_id = ? AND position ${IN_LIST}`,
    );
    for (const row of select.raw().all(groupId, JSON.stringify(missing))) rows.set(row[0], row);
  }
  const rowAt = (position: number): FileRow => rows.get(position)!;
  const keeperRow = rowAt(keeper);
  const kept = {
    path: fromNative(keeperRow[2]),
    companions: parseCompanions(keeperRow[10]),
    ties: parseTies(keeperRow[12]),
  };
  return positions.map((position) => {
    const [
      ,
      id,
      stored,
      size,
      modified,
      changed,
      guarded,
      plain,
      links,
      media,
      companions,
      details,
      ties,
      spare,
    ] = rowAt(position);
    const file = {
      path: fromNative(stored),
      protected: guarded === 1,
      companions: parseCompanions(companions),
      ties: parseTies(ties),
      ownTags: ownTags(match, keeper, { spare: spare === 1, reason: plain }),
    };
    const loses = position === keeper || file.ties?.archive ? [] : lossesOf(file, kept, position === place);
    const { usedBy, otherNames, damaged, says, holds, inLibrary, quality, edits, archive } = file.ties ?? {};
    return {
      id,
      path: file.path,
      size,
      modified,
      changed,
      companions: file.companions.map(({ name }) => name),
      ...(position === 0 && { rankedFirst: true }),
      keep: marks[position] !== MARKED,
      ...(position === place && { givesPlace: true }),
      protected: file.protected,
      reason:
        position === keeper
          ? keeperReason(why, usedBy)
          : archive
            ? memberReason(match, plain)
            : reasonFor(marks[position], file.protected, loses, plain),
      ...(archive && { archive }),
      links,
      ...(otherNames && { otherNames }),
      ...(usedBy && { usedBy }),
      ...(loses.length > 0 && { loses }),
      ...(damaged && { damaged }),
      ...(says && { metadata: says }),
      ...(holds && { holds }),
      ...(inLibrary && { inLibrary }),
      ...(quality !== undefined && { quality }),
      ...(edits && { edited: true }),
      media: JSON.parse(media) as MediaInfo,
      ...(details !== null &&
        (JSON.parse(details) as Pick<
          GroupFile,
          'differences' | 'placement' | 'best' | 'startsAt' | 'tagDifferences'
        >)),
    };
  });
}

/** Those groups, in that order, each with its first `mostFiles` files. One with fewer than two files left is not given. */
export function readGroups(library: Library, ids: number[], mostFiles = Infinity): Group[] {
  return readTransaction(library, () => {
    const groups = new Map(
      readGroupRows(library, ids).map((row) => [row.id, { row, firstRows: [] as FileRow[] }]),
    );
    const select = library.sql<FileRow>(
      `SELECT ${FILE_COLUMNS}, group_id FROM files WHERE group_id ${IN_LIST} AND position < ?`,
    );
    for (const row of select.raw().all(JSON.stringify(ids), Math.min(mostFiles, FILES_AT_ONCE))) {
      groups.get(row.at(-1) as number)?.firstRows.push(row);
    }
    return ids.flatMap((id) => {
      const { row, firstRows } = groups.get(id) ?? {};
      if (!row || row.fileCount < 2) return [];
      const { match, kind, hash, fileCount, markedFiles, reclaimableBytes } = row;
      const files = filesAt(library, row, positionsOf(row, 0, mostFiles), firstRows);
      return [
        {
          id,
          match,
          kind,
          hash,
          fileCount,
          markedFiles,
          reclaimableBytes,
          ...(row.reviewed && { reviewed: true }),
          files,
        },
      ];
    });
  });
}

/**
 * As `readGroups`, but much sooner. Of exact copies that are all there, in their first order, only the
 * number is asked for.
 */
function readPaths(library: Library, ids: number[]): GroupPaths[] {
  const select = <Row>(source: string): Row[] => library.sql<Row>(source).pluck().all(JSON.stringify(ids));
  return readTransaction(library, () => {
    const choices = select<number | string>(
      `SELECT iif(match = 'identical' AND keeper = 0 AND live = length(marks), live, json_array(match, marks, keeper))
       FROM json_each(?) CROSS JOIN choices ON choices.id = value ORDER BY json_each.rowid`,
    );
    const paths = select<StoredPath>(
      'SELECT files.path FROM json_each(?) CROSS JOIN files ON group_id = value ORDER BY json_each.rowid, position',
    ).map(fromNative);
    let first = 0;
    return choices
      .map((choice): GroupPaths => {
        if (typeof choice === 'number')
          return { match: 'identical', paths: paths.slice(first, (first += choice)) };
        const [match, marks, keeper] = JSON.parse(choice) as [Group['match'], string, number];
        const all = paths.slice(first, (first += marks.length));
        return { match, paths: positionsOf({ marks, keeper }, 0, Infinity).map((at) => all[at]!) };
      })
      .filter((group) => group.paths.length > 1);
  });
}

export function readFiles(library: Library, groupId: number, offset: number, limit: number): Page<GroupFile> {
  const [row] = readGroupRows(library, [groupId]);
  return {
    total: row?.fileCount ?? 0,
    rows: row ? filesAt(library, row, positionsOf(row, offset, limit)) : [],
  };
}

export function readFile(library: Library, fileId: number): GroupFile {
  const { groupId, index } = locateFile(library, fileId);
  return filesAt(library, readGroupRows(library, [groupId])[0]!, [index])[0]!;
}

export function readSkips(library: Library, scanId: number, offset: number, limit: number): Skip[] {
  return library
    .sql<{ path: StoredPath; reason: Reason }>(
      'SELECT path, reason FROM skips WHERE scan = ? ORDER BY path LIMIT ? OFFSET ?',
    )
    .all(scanId, limit, offset)
    .map(({ path, reason }) => ({ path: fromNative(path), reason }));
}

/** By default the latest scan that finished. No statement stays open while the caller works. */
export function readResult(library: Library, scanId?: number): ScanResult {
  const stored = scanId === undefined ? latestScan(library) : getScan(library, scanId);
  // With one level of match, no file can be counted twice.
  const scan = stored.options.match === 'identical' ? stored : readTotals(library, stored.id).scan;
  const ids = library
    .sql<number>(
      `SELECT id FROM choices JOIN groups USING (id) WHERE choices.scan = ? AND ${SHOWN} 
       ORDER BY reclaimable DESC, iif(choices.match = 'similar', all_reclaimable, 0) DESC, choices.match = 'related', ${TIE_BREAK}`,
    )
    .pluck()
    .all(scan.id);
  return {
    scan,
    dataDir: library.dataDir,
    *groups() {
      for (let at = 0; at < ids.length; at += PAGE) yield* readGroups(library, ids.slice(at, at + PAGE));
    },
    *paths() {
      for (let at = 0; at < ids.length; at += PATHS_PAGE)
        yield* readPaths(library, ids.slice(at, at + PATHS_PAGE));
    },
    *skips() {
      // Large pages, since each OFFSET walks the index from its start.
      for (let at = 0; at < scan.summary.skipped; at += 40 * PAGE)
        yield* readSkips(library, scan.id, at, 40 * PAGE);
    },
  };
}
