/** The journal as History shows it, and its record of keepers that took the place of a removed file. */
import { ACTIONS, isMove, type Cleanup, type Entry } from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Page } from '../../../../shared/review.ts';
import { UserError } from '../../base/errors.ts';
import { fromNative, toStored } from '../../base/paths.ts';
import { readEntries, type Journal, type JournalEntry } from './journal.ts';

const COPY_STATES = ['copying', 'naming', 'copied', 'discarding'] as const;

export interface Move {
  /** The entry of the file whose place it is. */
  entry: number;
  cleanup: number;
  /** 0 for the keeper. Its companions that are copied with it count on from there. */
  part: number;
  /** `as-sidecar`: the keeper's XMP, which is written and taken back as any sidecar is. The row only names its source. */
  state: 'moving' | 'moved' | 'returning' | 'back' | 'lost' | 'as-sidecar' | (typeof COPY_STATES)[number];
  source: string;
  target: string;
  size: number;
}

const ARRIVED = "moves.state IN ('moved', 'returning', 'copied', 'discarding')";
/** Of the keeper itself. */
export const IN_PLACE = `part = 0 AND ${ARRIVED}`;

/** The keeper stays where it is, and a copy of it takes the place. */
export const isCopying = ({ state }: Move): boolean => COPY_STATES.some((one) => one === state);

export const placeTakenBy = (move: Move | undefined): Pick<Entry, 'keeperMovedTo' | 'isKeeperCopied'> =>
  move ? { keeperMovedTo: move.target, ...(isCopying(move) && { isKeeperCopied: true }) } : {};

export function recordMove(journal: Journal, { entry, part, state, source, target, size }: Move): void {
  const write = journal.sql('INSERT OR REPLACE INTO moves VALUES (?, ?, ?, ?, ?, ?)');
  journal.db
    .transaction(() => write.run(entry, part, state, toStored(source), toStored(target), size))
    .immediate();
}

/** `where` is SQL of our own; values go in `parameters`. */
export function readMoves(journal: Journal, where: string, ...parameters: unknown[]): Move[] {
  return journal
    .sql<Move>(
      `SELECT entry, cleanup, part, moves.state, source, target, moves.size
       FROM moves CROSS JOIN entries ON entries.id = entry WHERE ${where} ORDER BY entry, part`,
    )
    .all(...parameters)
    .map((row) => ({
      ...row,
      source: fromNative(row.source),
      target: fromNative(row.target),
    }));
}

/** This path, then each that moves link it with. They are places to look: the caller must check what lies there. */
export function placesOf(journal: Journal, path: string): string[] {
  const paths = new Set([path]);
  // The set grows as it is walked.
  for (const known of paths) {
    for (const { source, target } of readMoves(
      journal,
      'source = ? OR target = ?',
      toStored(known),
      toStored(known),
    ))
      paths.add(source).add(target);
  }
  return [...paths];
}

/** Entries whose file has left its path. */
export const REMOVING = `action IN ('${ACTIONS.join("', '")}')`;
const ACTED = "entries.state IN ('done', 'undoing', 'undone', 'emptied')";
export const PENDING = "entries.state IN ('intended', 'held')";
export const QUARANTINED = "action IN ('quarantine', 'repair') AND entries.state = 'done'";
/** An exact copy can be made again from its keeper. Any other must still exist. */
export const UNDOABLE = `(entries.state IN ('done', 'undoing', 'emptied') AND
  ((match = 'identical' AND action != 'repair') OR
   (entries.state != 'emptied' AND action IN ('trash', 'quarantine', 'repair'))))`;

/** Three columns, named by the suffix: `files`, `bytes` and `freedBytes`. */
const tally = (where: string, suffix = ''): string =>
  `count(*) FILTER (WHERE ${where}) AS files${suffix}, total(size) FILTER (WHERE ${where}) AS bytes${suffix},
   total(size) FILTER (WHERE ${where} AND links = 1) AS freedBytes${suffix}`;

const FIGURES = `${tally(ACTED)}, ${tally(QUARANTINED, 'Held')},
  count(*) FILTER (WHERE entries.state = 'refused') AS refused,
  count(*) FILTER (WHERE entries.state = 'undone') AS undone,
  count(*) FILTER (WHERE ${UNDOABLE}) AS undoable`;

type Held = Record<'filesHeld' | 'bytesHeld' | 'freedBytesHeld', number>;
type Row = Omit<Cleanup, 'movedKeepers' | 'quarantined' | 'along'> & Held;

function withCompanions(journal: Journal, cleanup: Cleanup): Cleanup {
  const { filesHeld, bytesHeld, freedBytesHeld, ...along } = journal
    .sql<NonNullable<Cleanup['along']> & Held>(
      `SELECT ${FIGURES} FROM entries JOIN cleanups ON cleanups.id = cleanup WHERE cleanup = ? AND companion`,
    )
    .get(cleanup.id)!;
  if (along.files + along.refused === 0) return cleanup;
  const held = { files: filesHeld, bytes: bytesHeld, freedBytes: freedBytesHeld };
  return {
    ...cleanup,
    along,
    quarantined: { ...cleanup.quarantined, ...(filesHeld > 0 && { along: held }) },
  };
}

function readCleanups(journal: Journal, where: string, ...parameters: unknown[]): Cleanup[] {
  const rows = journal.sql<Row>(
    `SELECT cleanups.id, action, started, cleanups.state, error, ${FIGURES},
       (SELECT count(*) FROM removed_folders WHERE removed_folders.cleanup = cleanups.id) AS removedFolders
     FROM cleanups LEFT JOIN entries ON cleanup = cleanups.id WHERE ${where} GROUP BY cleanups.id ORDER BY cleanups.id DESC`,
  );
  const moved = new Map<number, Pick<Cleanup, 'movedKeepers' | 'copiedIn'>>();
  for (const move of readMoves(journal, ARRIVED)) {
    const counts = moved.get(move.cleanup) ?? {};
    counts.movedKeepers = (counts.movedKeepers ?? 0) + Number(move.part === 0);
    if (isCopying(move)) {
      const copied = (counts.copiedIn ??= { files: 0, bytes: 0 });
      copied.files += Number(move.part === 0);
      copied.bytes += move.size;
    }
    moved.set(move.cleanup, counts);
  }
  const written = journal.sql<[number, number]>(
    "SELECT cleanup, count(*) FROM sidecars WHERE state = 'written' AND facts != '{}' GROUP BY cleanup",
  );
  const sidecars = new Map(written.raw().all());
  return rows.all(...parameters).map(({ filesHeld, bytesHeld, freedBytesHeld, ...cleanup }) =>
    withCompanions(journal, {
      ...cleanup,
      ...moved.get(cleanup.id),
      ...(sidecars.has(cleanup.id) && { sidecars: sidecars.get(cleanup.id) }),
      quarantined: { files: filesHeld, bytes: bytesHeld, freedBytes: freedBytesHeld },
    }),
  );
}

/** Newest first. */
export function listCleanups(journal: Journal): Cleanup[] {
  return readCleanups(journal, 'true');
}

export function getCleanup(journal: Journal, id: number): Cleanup {
  const [cleanup] = readCleanups(journal, 'cleanups.id = ?', id);
  if (!cleanup) throw new UserError(reason('no-such-cleanup', { id }));
  return cleanup;
}

export function toEntry(entry: JournalEntry): Entry {
  const { id, path, keeper, match, size, state, reason, action, aside, companion } = entry;
  const isRemoved = state === 'done' || state === 'undoing';
  const isStored = isRemoved && (isMove(action) || action === 'repair');
  return {
    ...{ id, path, keeper, match, size, reason },
    state: isRemoved ? 'done' : state === 'intended' || state === 'held' ? 'pending' : state,
    stored: isStored ? aside : null,
    undoable:
      isStored || (match === 'identical' && action !== 'repair' && (isRemoved || state === 'emptied')),
    ...(companion && { isCompanion: true }),
  };
}

/** The clean-ups that have ended with a file unsettled. */
export function unsettledCleanups(journal: Journal): number[] {
  const entries = readEntries(journal, `${PENDING} AND cleanups.state != 'running'`);
  return [...new Set(entries.map(({ cleanup }) => cleanup))];
}

/** What was refused comes first. */
export function listEntries(journal: Journal, cleanupId: number, offset = 0, limit = -1): Page<Entry> {
  const total =
    journal.sql<number>('SELECT count(*) FROM entries WHERE cleanup = ?').pluck().get(cleanupId) ?? 0;
  const page = "cleanup = ? ORDER BY entries.state != 'refused', entries.id LIMIT ? OFFSET ?";
  const moves = new Map(
    readMoves(journal, `cleanup = ? AND ${IN_PLACE}`, cleanupId).map((move) => [move.entry, move]),
  );
  const rows = readEntries(journal, page, cleanupId, limit, offset).map((entry) => ({
    ...toEntry(entry),
    ...placeTakenBy(moves.get(entry.id)),
  }));
  return { total, rows };
}

/** The files that Undo brought back, oldest first, each with the start of its clean-up. Times are in milliseconds. */
export const readUndoneRemovals = (
  journal: Journal,
): { path: string; size: number; modified: number; started: number }[] =>
  journal
    .sql<{ path: string | Buffer; size: number; modified: number; started: number }>(
      `SELECT path, size, mtime / 1000000 AS modified, started FROM entries JOIN cleanups ON cleanups.id = cleanup
       WHERE entries.state = 'undone' AND ${REMOVING} ORDER BY entries.id`,
    )
    .all()
    .map((row) => ({ ...row, path: fromNative(row.path) }));
