/** Takes the files that clean-ups removed out of a scan's groups, follows the keepers that they moved, and reverses both after Undo. */
import { lstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fromNative, toNative, toStored } from '../../base/paths.ts';
import { enforceSafety, isLive, unmark } from '../../rules/marks.ts';
import { clampTime, stateOf } from '../../system/stat.ts';
import { writeTransaction } from '../database.ts';
import { fold, isAscii } from '../fold.ts';
import { readMoves } from '../journal/history.ts';
import { REMOVING } from '../journal/history.ts';
import { JOURNAL_FILE, openJournal } from '../journal/journal.ts';
import type { Library } from '../library.ts';
import { saveTallies } from '../scans/tallies.ts';
import { readChoice, writeChoice } from './choices.ts';
import { trimSteps } from './markings.ts';

interface CleanupOutcome {
  /** Where it is, or was when it was removed. */
  path: string;
  removed: boolean;
  /** A copy of its keeper lies in its place, so there are as many files as before. */
  isReplaced?: boolean;
  /** Undo has taken away a file that was put at this path. Only the disk tells whether the scan saw that one. */
  isInDoubt?: boolean;
  /** Differs for each removal, move and way back. */
  event: number;
}

const SINCE = `cleanup IN (SELECT id FROM cleanups WHERE started >= ? AND ${REMOVING})`;

const TAKEN_BACK = `SELECT target FROM moves WHERE state = 'back' UNION ALL
  SELECT path FROM entries WHERE state = 'undone' AND cleanup IN (SELECT id FROM cleanups WHERE action = 'gather')`;

/** How many entries `readCleanupOutcomes` would go through. */
export function countCleanupEntries(library: Library, since: number): number {
  const journal = openJournal(library.dataDir, library.notify);
  try {
    return (
      journal
        .sql<number>(`SELECT (SELECT count(*) FROM entries WHERE ${SINCE}) + count(*) FROM (${TAKEN_BACK})`)
        .pluck()
        .get(since) ?? 0
    );
  } finally {
    journal.close();
  }
}

/** What clean-ups have done with files since then, by the path that each had then. */
export function readCleanupOutcomes(library: Library, since: number): Map<string, CleanupOutcome> {
  const journal = openJournal(library.dataDir, library.notify);
  try {
    const entries = journal.sql<[number, number, string | Buffer, number]>(
      `SELECT id, cleanup, path, state != 'undone' FROM entries
       WHERE ${SINCE} AND state IN ('done', 'emptied', 'undoing', 'undone') ORDER BY id`,
    );
    const moves = readMoves(journal, `part = 0 AND ${SINCE}`, since).reverse();
    const outcomes = new Map<string, CleanupOutcome>();
    for (const path of journal.sql<string | Buffer>(TAKEN_BACK).pluck().all().map(fromNative))
      outcomes.set(path, { path, removed: true, isInDoubt: true, event: 0 });
    const replaced = new Set(moves.flatMap(({ entry, state }) => (state === 'copied' ? entry : [])));
    /** For a path that a keeper has taken, the path that the keeper had. */
    const origins = new Map<string, string>();

    // A clean-up moves keepers after all its removals.
    const replayMovesBefore = (cleanup: number): void => {
      for (let move; (move = moves.at(-1)) && move.cleanup < cleanup; moves.pop()) {
        const { entry, state, source, target } = move;
        const origin = origins.get(source) ?? source;
        const isMoved = state === 'moved' || state === 'returning';
        outcomes.set(origin, {
          path: isMoved ? target : source,
          removed: false,
          event: -2 * entry - Number(isMoved),
        });
        if (!isMoved) continue;
        origins.delete(source);
        origins.set(target, origin);
      }
    };
    for (const [event, cleanup, stored, removed] of entries.raw().all(since)) {
      replayMovesBefore(cleanup);
      const path = fromNative(stored);
      outcomes.set(origins.get(path) ?? path, {
        path,
        removed: removed === 1,
        isReplaced: replaced.has(event),
        event,
      });
    }
    replayMovesBefore(Infinity);
    return outcomes;
  } finally {
    journal.close();
  }
}

/** Within one tick of the filesystem's clock, a second write may leave a file's time as it is. */
const TICK_MS = 50;

/** Changes with every write to the journal. Undefined while there is none; null when it is too fresh to tell. */
export function journalStamp(dataDir: string): string | null | undefined {
  const files = ['', '-wal']
    .flatMap((suffix) => statSync(join(dataDir, JOURNAL_FILE + suffix), { throwIfNoEntry: false }) ?? [])
    .filter(({ size }) => size > 0);
  if (files.length === 0) return undefined;
  if (files.some(({ mtimeMs }) => Math.abs(Date.now() - mtimeMs) < TICK_MS)) return null;
  return files.map(({ size, mtimeMs }) => `${size} ${mtimeMs}`).join();
}

/** Undo and moves alter a file's change time. One whose size or modification time differs was edited, and keeps its old stamp. */
function restamp(library: Library, fileId: number, path: string, entry: number): void {
  library.sql('UPDATE files SET restored = ? WHERE id = ?').run(entry, fileId);
  let stats;
  try {
    stats = lstatSync(toNative(path), { bigint: true });
  } catch {
    // Gone again. A plan will say so.
    return;
  }
  library
    .sql(
      'UPDATE files SET ctime = ?, inode = ?, links = ? WHERE id = ? AND size = ? AND mtime / 1000000 = ? / 1000000',
    )
    .run(
      clampTime(stats.ctimeNs),
      BigInt.asIntN(64, stats.ino),
      stats.nlink,
      fileId,
      stats.size,
      clampTime(stats.mtimeNs),
    );
}

function mayBeThere(path: string, size: number): boolean {
  try {
    return stateOf(path)?.size === size;
  } catch {
    return true;
  }
}

function applyToGroups(library: Library, scanId: number, outcomes: Map<string, CleanupOutcome>): void {
  const rows = library.sql<
    [number, number, number, string | Buffer, string | Buffer | null, number | null, number]
  >(
    'SELECT files.id, group_id, position, path, origin, restored, size FROM choices JOIN files ON group_id = choices.id WHERE scan = ?',
  );
  const relocate = library.sql('UPDATE files SET path = ?, folded = ?, origin = ? WHERE id = ?');
  const groups = new Map<number, { back: number[]; gone: Set<number> }>();
  const removed = new Set<string>();
  for (const [fileId, groupId, position, stored, storedOrigin, restored, size] of rows.raw().all(scanId)) {
    const origin = fromNative(storedOrigin ?? stored);
    const outcome = outcomes.get(origin);
    if (!outcome || (outcome.isInDoubt && mayBeThere(origin, size))) continue;
    const { path, event } = outcome;
    const group = groups.get(groupId) ?? { back: [], gone: new Set() };
    groups.set(groupId, group);
    const hasMoved = path !== fromNative(stored);
    if (hasMoved)
      relocate.run(
        toStored(path),
        isAscii(path) ? null : fold(path),
        path === origin ? null : toStored(origin),
        fileId,
      );
    if (outcome.removed) {
      if (!outcome.isReplaced) removed.add(origin);
      group.gone.add(position);
    } else if (hasMoved || event !== restored) {
      restamp(library, fileId, path, event);
      group.back.push(position);
    }
  }
  let changed = false;
  for (const [groupId, { back, gone }] of groups) {
    const choice = readChoice(library, groupId);
    if (!choice) continue;
    const { marks, files } = choice;
    const flipped = [...files.keys()].filter((index) => isLive(marks[index]) === gone.has(index));
    if (flipped.length === 0 && back.length === 0) continue;
    for (const index of flipped)
      marks[index] = isLive(marks[index]) ? marks[index]!.toUpperCase() : marks[index]!.toLowerCase();
    // Whoever brought a file back wants it.
    unmark(choice, back);
    enforceSafety(choice);
    writeChoice(library, choice);
    if (choice.reviewed && back.length > 0)
      library.sql('INSERT OR IGNORE INTO unsaved VALUES (?)').run(groupId);
    changed = true;
  }
  library.sql('UPDATE scans SET removed = ? WHERE id = ?').run(removed.size, scanId);
  if (!changed) return;
  // Earlier choices speak of files that have since come or gone.
  trimSteps(library, scanId, 0);
  saveTallies(library, scanId, true);
}

/** `stamp` must have been taken before the outcomes were read. */
export function saveCleanupOutcomes(
  library: Library,
  scanId: number,
  outcomes: Map<string, CleanupOutcome>,
  stamp: string | null,
): void {
  writeTransaction(library, () => {
    if (outcomes.size > 0) applyToGroups(library, scanId, outcomes);
    library.sql('UPDATE scans SET journal = ? WHERE id = ?').run(stamp, scanId);
  });
}
