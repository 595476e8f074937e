/** Gathers what a scan finds, and writes it in short transactions so that others can share the database. */
import { pathText } from '../../../shared/path-text.ts';
import type { ScanOptions, ScanState, ScanSummary } from '../../../shared/scan.ts';
import { toStored } from '../platform/native-path.ts';
import { ROWS } from './bulk-insert.ts';
import { loadDecisions } from './decisions.ts';
import type { Library } from './library.ts';
import { addRows, firstChoice, insertGroups, noRows, type NewFile, type NewGroup } from './new-groups.ts';

export type AccompaniedGroup = NewGroup & { id: number };

export interface ScanWriter {
  scanId: number;
  summary: ScanSummary;
  /** The saved groups in which a file has companions or is one. */
  accompanied: AccompaniedGroup[];
  /** Whether a track of an album is in a group. */
  hasAlbums?: () => boolean;
  addGroup: (group: NewGroup) => void;
  addSkip: (path: string, reason: string) => void;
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

export function emptySummary(): ScanSummary {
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
  const recall = loadDecisions(library);
  const accompanied: AccompaniedGroup[] = [];
  const summary = emptySummary();
  let saved = Date.now();
  const scanId = Number(
    library
      .sql(
        "INSERT INTO scans (started, saved, state, pid, options, summary) VALUES (?, ?, 'running', ?, ?, ?)",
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
  });

  function saveGroups(): void {
    const firstId = insertGroups(library, scanId, rows);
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
      const choice = firstChoice(group, recall);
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
