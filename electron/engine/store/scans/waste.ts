/** Where a scan's marked copies lie, for one level of folders. They are added up a slice of its groups at a time. */
import { dirname, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { WasteMap } from '../../../../shared/folders.ts';
import type { Kind } from '../../../../shared/media.ts';
import { childPath, fromNative, lineage } from '../../base/paths.ts';
import { MARKED } from '../../rules/marks.ts';
import type { Library } from '../library.ts';
import { SHOWN } from '../review/choices.ts';
import { getScan } from './scans.ts';

interface Tally {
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

/** The plus keeps SQLite from going through the scan's whole index for each slice. */
const IN_SLICE = `choices.id >= @from AND choices.id < @from + ${SLICE_GROUPS} AND +scan = @scanId AND ${SHOWN}`;

/** Paths and links change only with the revision. */
const BASIS = `SELECT concat_ws(' ', started, revision,
    (SELECT group_concat(concat(id, marks, keeper), ' ') FROM choices WHERE ${IN_SLICE}))
  FROM scans WHERE id = @scanId`;
/** A hard link or a clone wastes nothing. */
const COPIES = `SELECT path, size, kind, match != 'identical' OR keeper != 0 AND position = 0
  FROM choices CROSS JOIN files ON group_id = choices.id
  WHERE ${IN_SLICE} AND links <= 1 AND ties ->> 'isClone' IS NULL AND substr(marks, position + 1, 1) = '${MARKED}'`;
const NEXT_GROUP = 'SELECT min(id) FROM groups WHERE scan = ? AND id >= ?';

/** The slices of the scan last asked about, by their first id. A marking leaves most of them true. */
const cachedSlices = new WeakMap<Library, { scanId: number; slices: Map<number, Slice> }>();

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
function* extraCopies(library: Library, scanId: number): Generator<Tally[]> {
  const known = cachedSlices.get(library);
  const slices = known?.scanId === scanId ? known.slices : new Map<number, Slice>();
  cachedSlices.set(library, { scanId, slices });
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

type Part = WasteMap['parts'][number];

/** More tiles than this are too small to read. */
const MOST_PARTS = 40;

function* mapWaste(library: Library, scanId: number, folder: string | null): Generator<void, WasteMap> {
  const { options } = getScan(library, scanId);
  const roots = new Set([...options.roots, ...options.protect]);
  const prefix = folder === null ? '' : childPath(folder, '');
  function partPath(inner: string): string {
    // A file that was named by itself is shown under its folder.
    if (folder === null) return [...lineage(inner)].findLast((path) => roots.has(path)) ?? inner;
    const end = inner.indexOf(sep, prefix.length);
    return end < 0 ? inner : inner.slice(0, end);
  }

  const parts = new Map<string, Part>();
  const partOfFolder = new Map<string, Part>();
  const kinds = new Map<Kind, WasteMap['kinds'][number]>();
  const counted = new Set<string>();
  function add({ folder: inner, kind, bytes, files, file }: Tally): void {
    if (inner !== folder && !inner.startsWith(prefix)) return;
    if (file !== undefined && counted.size === counted.add(file).size) return;
    let part = partOfFolder.get(inner);
    if (!part) {
      const path = partPath(inner);
      part = parts.get(path) ?? { path, bytes: 0, files: 0, hasFolders: false };
      part.hasFolders ||= path !== inner;
      parts.set(path, part);
      partOfFolder.set(inner, part);
    }
    const total = kinds.get(kind) ?? { kind, bytes: 0, files: 0 };
    kinds.set(kind, total);
    part.bytes += bytes;
    part.files += files;
    total.bytes += bytes;
    total.files += files;
  }
  for (const tallies of extraCopies(library, scanId)) {
    tallies.forEach(add);
    yield;
  }

  const sum = (list: Part[], field: 'bytes' | 'files'): number =>
    list.reduce((all, part) => all + part[field], 0);
  const sorted = [...parts]
    .sort(([a, x], [b, y]) => y.bytes - x.bytes || (a < b ? -1 : 1))
    .map(([, part]) => part);
  if (sorted.length > MOST_PARTS) {
    const rest = sorted.splice(MOST_PARTS - 1);
    sorted.push({ path: null, bytes: sum(rest, 'bytes'), files: sum(rest, 'files'), hasFolders: false });
  }
  return {
    folder,
    bytes: sum(sorted, 'bytes'),
    parts: sorted.sort((x, y) => y.bytes - x.bytes),
    kinds: [...kinds.values()].sort((x, y) => y.bytes - x.bytes || (x.kind < y.kind ? -1 : 1)),
  };
}

/** Lets other requests in between its slices. A marking among them may show in part, so ask again after one. */
export async function awaitWaste(library: Library, scanId: number, folder: string | null): Promise<WasteMap> {
  const steps = mapWaste(library, scanId, folder);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await setImmediate();
  }
}
