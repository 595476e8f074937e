/** Adds up a scan's extra copies by folder, a slice of its groups at a time. */
import { dirname } from 'node:path';
import type { Kind } from '../../../shared/media.ts';
import { MARKED } from '../marks/choice.ts';
import { fromNative } from '../platform/native-path.ts';
import { SHOWN } from '../store/choices.ts';
import type { Library } from '../store/library.ts';

export interface Tally {
  folder: string;
  kind: Kind;
  bytes: number;
  files: number;
  /** Set for one file that other tallies may hold too: a group's first file can be marked at two levels of match. */
  file?: string;
}

interface Slice {
  /** All that the tallies depend on and that can change. */
  basis: string;
  tallies: Tally[];
}

/** About 5 ms of work, which is what another request may have to wait. */
export const SLICE_GROUPS = 1000;

/** Every exact copy that could go, marked or not, and whatever else is marked. */
const WASTING = "iif(match = 'identical', all_marks, marks)";
/** The plus keeps SQLite from going through the scan's whole index for each slice. */
const IN_SLICE = `choices.id >= @from AND choices.id < @from + ${SLICE_GROUPS} AND +scan = @scanId AND ${SHOWN}`;

/** Paths and links change only with the revision. */
const BASIS = `SELECT concat_ws(' ', started, revision,
    (SELECT group_concat(concat(id, ${WASTING}, keeper), ' ') FROM choices WHERE ${IN_SLICE}))
  FROM scans WHERE id = @scanId`;
/** A hard link or a clone wastes nothing. */
const COPIES = `SELECT path, size, kind, match != 'identical' OR keeper != 0 AND position = 0
  FROM choices CROSS JOIN files ON group_id = choices.id
  WHERE ${IN_SLICE} AND links <= 1 AND ties ->> 'isClone' IS NULL AND substr(${WASTING}, position + 1, 1) = '${MARKED}'`;
const NEXT_GROUP = 'SELECT min(id) FROM groups WHERE scan = ? AND id >= ?';

/** The slices of the scan last asked about, by their first id. A marking leaves most of them true. */
const remembered = new WeakMap<Library, { scanId: number; slices: Map<number, Slice> }>();

function addUp(library: Library, range: { scanId: number; from: number }): Tally[] {
  const tallies: Tally[] = [];
  const lastOfFolder = new Map<string, Tally>();
  const copies = library.sql<[string | Buffer, number, Kind, number]>(COPIES).raw();
  for (const [stored, bytes, kind, mayRepeat] of copies.all(range)) {
    const file = fromNative(stored);
    const folder = dirname(file);
    const last = lastOfFolder.get(folder);
    if (mayRepeat) {
      tallies.push({ folder, kind, bytes, files: 1, file });
    } else if (last?.kind === kind) {
      last.bytes += bytes;
      last.files++;
    } else {
      const tally = { folder, kind, bytes, files: 1 };
      lastOfFolder.set(folder, tally);
      tallies.push(tally);
    }
  }
  return tallies;
}

/** No statement or transaction stays open between two slices. */
export function* extraCopies(library: Library, scanId: number): Generator<Tally[]> {
  const known = remembered.get(library);
  const slices = known?.scanId === scanId ? known.slices : new Map<number, Slice>();
  remembered.set(library, { scanId, slices });
  const read = library.db.transaction((from: number): Slice => {
    const basis = library.sql<string>(BASIS).pluck().get({ scanId, from }) ?? '';
    const slice = slices.get(from);
    return slice?.basis === basis ? slice : { basis, tallies: addUp(library, { scanId, from }) };
  });
  const next = library.sql<number | null>(NEXT_GROUP).pluck();
  for (let from = next.get(scanId, 0); from; from = next.get(scanId, from + SLICE_GROUPS)) {
    const slice = read(from);
    slices.set(from, slice);
    yield slice.tallies;
  }
}
