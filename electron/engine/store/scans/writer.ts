/** Stores what a scan finds, with its first marks, in short transactions so that others can share the database. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { pathText } from '../../../../shared/path-text.ts';
import type { Reason } from '../../../../shared/reason.ts';
import type { Match, ScanOptions, ScanState, ScanSummary } from '../../../../shared/scan.ts';
import { folderPart, namePart, toStored } from '../../base/paths.ts';
import { firstChoice, type FirstChoice, type Recall } from '../../rules/first-choice.ts';
import type { Cluster, NewFile, NewGroup } from '../../rules/grouping.ts';
import { freedBy, type KnownCompanion, type Ties } from '../../rules/losses.ts';
import { MARKED, toColumns } from '../../rules/marks.ts';
import { takenTime } from '../../rules/metadata.ts';
import { insertRows, ROWS } from '../database.ts';
import { fold, isAscii } from '../fold.ts';
import type { Library } from '../library.ts';
import { CHOICE_COLUMNS, touchScan } from '../review/choices.ts';
import { loadDecisions } from '../review/decisions.ts';
import { linkEntries, reopenEntries } from './entries.ts';
import { readScanRow, saveTallies } from './tallies.ts';

const GROUP_COLUMNS =
  'id, scan, match, kind, hash, file_count, saving, size, modified, name, folder, taken, spread';
const FILE_COLUMNS =
  'group_id, position, path, folded, size, inode, mtime, ctime, links, protected, spare, reason, media, companions, details, ties';

function detailsOf({ differences, placement, best, startsAt, tagDifferences }: NewFile): string {
  return JSON.stringify({ differences, placement, best, startsAt, tagDifferences });
}

/** Groups as the database takes them, which is far less to keep until the next save. Each row starts with its group's number here. */
interface GroupRows {
  groups: unknown[][];
  choices: unknown[][];
  files: unknown[][];
}

const noRows = (): GroupRows => ({ groups: [], choices: [], files: [] });

let last: { media: MediaInfo; text: string } | undefined;

/** Exact copies share their headers, and files without any share them from group to group. */
function headersOf(media: MediaInfo): string {
  if (last?.media !== media) last = { media, text: JSON.stringify(media) };
  return last.text;
}

/** The files of a folder mostly share their ties. */
const tieTexts = new WeakMap<Ties, string>();

function textOf(ties: Ties): string {
  let text = tieTexts.get(ties);
  if (text === undefined) tieTexts.set(ties, (text = JSON.stringify(ties)));
  return text;
}

function fileRow(id: number, position: number, file: NewFile, match: Match): unknown[] {
  const isPlain = isAscii(file.path);
  return [
    id,
    position,
    isPlain ? file.path : toStored(file.path),
    isPlain ? null : fold(file.path),
    file.size,
    file.inode,
    file.mtime,
    file.ctime,
    file.links,
    file.protected ? 1 : 0,
    file.keep ? 0 : 1,
    file.reason,
    headersOf(file.media),
    file.companions ? JSON.stringify(file.companions) : null,
    match === 'identical' ? null : detailsOf(file),
    file.ties ? textOf(file.ties) : null,
  ];
}

/** Returns what the group's marks would free. */
function addRows(rows: GroupRows, scanId: number, group: NewGroup, choice: FirstChoice): number {
  const { match, kind, hash, files } = group;
  const id = rows.groups.length;
  const { size, modified } = files[0]!;
  let saving = 0;
  let freed = 0;
  for (let position = 0; position < files.length; position++) {
    const file = files[position]!;
    const frees = freedBy(file);
    if (position > 0 && !file.protected) saving += frees;
    if (choice.marks[position] === MARKED) freed += frees;
    rows.files.push(fileRow(id, position, file, match));
  }
  const name = fold(namePart(files[0]!));
  const folder = fold(folderPart(files[0]!));
  const spread = files.some((file) => folderPart(file) !== folderPart(files[0]!));
  const taken = takenTime(files.find(({ ties }) => ties?.says?.taken)?.ties?.says) ?? null;
  rows.groups.push([
    id,
    scanId,
    match,
    kind,
    hash,
    files.length,
    saving,
    size,
    modified,
    name,
    folder,
    taken,
    Number(spread),
  ]);
  const start: unknown[] = [id, scanId, match, kind, choice.dismissed ? 1 : 0];
  rows.choices.push(start.concat(toColumns(choice)));
  return freed;
}

/** Call it within a transaction. The groups get ids in a row, and the first is returned. */
function insertGroups(library: Library, { groups, choices, files }: GroupRows): number {
  const firstId =
    1 + (library.sql<number>("SELECT seq FROM sqlite_sequence WHERE name = 'groups'").pluck().get() ?? 0);
  for (const rows of [groups, choices, files])
    for (let at = 0; at < rows.length; at++) (rows[at]![0] as number) += firstId;
  insertRows(library, 'groups', GROUP_COLUMNS, groups);
  insertRows(library, 'choices', `id, scan, match, kind, dismissed, ${CHOICE_COLUMNS}`, choices);
  insertRows(library, 'files', FILE_COLUMNS, files);
  return firstId;
}

/** A group of look-alikes that comes out the same keeps its id and its marks. Call it within a transaction. */
export function replaceLookAlikes(
  library: Library,
  scanId: number,
  groups: NewGroup[],
  recall: Recall | undefined,
  resumes: boolean | undefined,
): void {
  const wanted = new Map(groups.map((group) => [group.match + group.hash, group]));
  const present = library.sql<[number, string]>(
    "SELECT id, match || hash FROM groups WHERE scan = ? AND match IN ('similar', 'related')",
  );
  for (const [id, key] of present.raw().all(scanId)) {
    if (wanted.delete(key)) continue;
    library.sql('DELETE FROM files WHERE group_id = ?').run(id);
    library.sql('DELETE FROM choices WHERE id = ?').run(id);
    library.sql('DELETE FROM groups WHERE id = ?').run(id);
  }
  const rows = noRows();
  for (const group of wanted.values()) addRows(rows, scanId, group, firstChoice(group, recall, resumes));
  insertGroups(library, rows);
  // The new groups know nothing of clean-ups yet.
  library.sql('UPDATE scans SET journal = NULL WHERE id = ?').run(scanId);
}

export type AccompaniedGroup = NewGroup & { id: number };

export interface ScanWriter {
  scanId: number;
  summary: ScanSummary;
  /** The saved groups in which a file has companions or is one. */
  accompanied: AccompaniedGroup[];
  /** Whether a track of an album is in a group. */
  hasAlbums?: () => boolean;
  addGroup: (group: NewGroup) => void;
  addSkip: (path: string, reason: Reason) => void;
  /** Runs `write` in the next transaction. */
  later(write: () => void): void;
  save(state: ScanState, error?: string): void;
}

/** How often an idle scan shows that its process is alive. */
export const HEARTBEAT_MS = 2000;

/** Files of groups that may wait for the next save. More would outlive the young generation of the heap. */
const MOST_WAITING = 700;
const SHRINK_CACHE_FROM = 200_000;

const hasCompanions = ({ companions }: NewFile): boolean => companions !== undefined;
const isTrack = ({ ties }: NewFile): boolean => ties?.album !== undefined;

function emptySummary(): ScanSummary {
  return {
    files: 0,
    bytes: 0,
    groups: 0,
    reclaimableBytes: 0,
    bytesRead: 0,
    emptyFiles: 0,
    notMedia: 0,
    excluded: 0,
    skipped: 0,
  };
}

export function openScanWriter(library: Library, options: ScanOptions): ScanWriter {
  const recall = loadDecisions(library, options.resumes);
  const accompanied: AccompaniedGroup[] = [];
  const summary = emptySummary();
  let saved = Date.now();
  const scanId = Number(
    library
      .sql(
        "INSERT INTO scans (started, saved, state, pid, options, summary, has_entries) VALUES (?, ?, 'running', ?, ?, ?, 1)",
      )
      .run(saved, saved, process.pid, JSON.stringify(options), JSON.stringify(summary)).lastInsertRowid,
  );
  let writes: (() => void)[] = [];
  let rows = noRows();
  let hasAlbums = false;
  /** Those of the waiting groups that have companions, with their numbers in `rows`. */
  let waiting: AccompaniedGroup[] = [];
  // Each level of match may fail on the same file. It is listed once, with the last level's reason.
  const skipped = options.match === 'identical' ? undefined : new Set<string>();

  const commit = library.db.transaction((state: ScanState, error: string | null) => {
    for (const write of writes) write();
    library
      .sql('UPDATE scans SET saved = ?, state = ?, error = ?, summary = ? WHERE id = ?')
      .run((saved = Date.now()), state, error, JSON.stringify(summary), scanId);
    if (state === 'running') return;
    const hasLevels = options.match !== 'identical';
    if (hasLevels) linkEntries(library, scanId);
    if (hasLevels) reopenEntries(library, scanId);
    if (hasLevels || readScanRow(library, scanId).stale) {
      touchScan(library, scanId, hasLevels);
      saveTallies(library, scanId);
    }
  });

  function saveGroups(): void {
    const firstId = insertGroups(library, rows);
    for (const group of waiting) accompanied.push({ ...group, id: firstId + group.id });
  }

  function save(state: ScanState, error?: string): void {
    if (state === 'running' && writes.length === 0 && Date.now() - saved < HEARTBEAT_MS) return;
    try {
      commit.immediate(state, error ?? null);
      // A scan mostly appends, and would fill SQLite's 16 MB of cache with pages that it never reads again.
      if (summary.files > SHRINK_CACHE_FROM) library.db.pragma('shrink_memory');
    } finally {
      [writes, rows, waiting] = [[], noRows(), []];
    }
  }

  return {
    scanId,
    summary,
    accompanied,
    hasAlbums: () => hasAlbums,
    addGroup(group) {
      hasAlbums ||= group.files.some(isTrack);
      const choice = firstChoice(group, recall, options.resumes);
      if (rows.groups.length === 0) writes.push(saveGroups);
      if (group.files.some(hasCompanions)) waiting.push({ ...group, id: rows.groups.length });
      const freed = addRows(rows, scanId, group, choice);
      if (choice.dismissed) summary.dismissedGroups = (summary.dismissedGroups ?? 0) + 1;
      else {
        summary.groups++;
        summary.reclaimableBytes += freed;
      }
      // Groups that fill their last statement are stored soonest.
      const most = rows.groups.length % ROWS === 0 ? MOST_WAITING : 2 * MOST_WAITING;
      if (rows.files.length > most) save('running');
    },
    addSkip(path, reason) {
      const isNew = !skipped?.has(path);
      skipped?.add(path);
      if (isNew) summary.skipped++;
      const write = isNew
        ? 'INSERT INTO skips (reason, scan, path) VALUES (?, ?, ?)'
        : 'UPDATE skips SET reason = ? WHERE scan = ? AND path = ?';
      writes.push(() => library.sql(write).run(pathText(reason), scanId, toStored(path)));
    },
    later: (write) => void writes.push(write),
    save,
  };
}

export function writeCompanions(
  library: Library,
  groupId: number,
  position: number,
  companions: KnownCompanion[],
): void {
  library
    .sql('UPDATE files SET companions = ? WHERE group_id = ? AND position = ?')
    .run(JSON.stringify(companions), groupId, position);
}

/** Undo must not bring back marks that were worked out before the companions were known. */
export function forgetEarlierChoices(library: Library, scanId: number, groupId: number): void {
  library
    .sql('DELETE FROM earlier_choices WHERE marking IN (SELECT id FROM markings WHERE scan = ?) AND id = ?')
    .run(scanId, groupId);
}

// A scan's clusters are kept, so that a change of strictness needs no decoding.

export function saveCluster(library: Library, scanId: number, cluster: Cluster): void {
  const json = JSON.stringify(cluster, (_, value: unknown) =>
    typeof value === 'bigint' ? String(value) : value,
  );
  library.sql('INSERT INTO clusters (scan, cluster) VALUES (?, ?)').run(scanId, json);
}

export function readClusters(library: Library, scanId: number): Cluster[] {
  return library
    .sql<string>('SELECT cluster FROM clusters WHERE scan = ? ORDER BY rowid')
    .pluck()
    .all(scanId)
    .map((json) => {
      const cluster = JSON.parse(json) as Cluster;
      for (const { file } of cluster.members)
        Object.assign(file, {
          inode: BigInt(file.inode),
          mtime: BigInt(file.mtime),
          ctime: BigInt(file.ctime),
        });
      return cluster;
    });
}
