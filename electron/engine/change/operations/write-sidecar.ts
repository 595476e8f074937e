/** Gives a keeper's sidecar what its copies say, and takes that back. The journal holds what the sidecar was before. */
import { randomBytes } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { childPath } from '../../base/paths.ts';
import {
  keepsRest,
  MOST_SIDECAR_BYTES,
  parseSidecar,
  readSidecar,
  readSidecarBytes,
} from '../../formats/metadata/sidecar.ts';
import { addToXmp } from '../../formats/metadata/write-xmp.ts';
import { isEmpty, saysAll } from '../../rules/metadata.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import {
  needlessSidecars,
  recordSidecars,
  sidecarsAt,
  unfinishedSidecars,
  type SidecarRow,
} from '../../store/journal/sidecars.ts';
import { readAttributes } from '../../system/attributes.ts';
import { sha256 } from '../../system/digest.ts';
import {
  isRegular,
  isUntouched,
  isUnwritten,
  realFolderAtAnyDepth,
  stateOf,
  type FileState,
} from '../../system/stat.ts';
import type { Carry } from '../carry-plan.ts';
import { discard, flushFolder, renameNoReplace, replaceWith, writeNew } from '../disk.ts';
import { openPlaces, type Places } from '../places.ts';
import type { Operation } from './operation.ts';

interface Writing extends Carry {
  /** The sidecar as the plan read it. */
  before: FileState | null;
  row: SidecarRow;
  /** Set by `verify`: what it is made from, and what it is to be. */
  base?: Buffer | undefined;
  bytes?: Buffer;
}

const changed = (path: string): UserError =>
  new UserError(reason('sidecar-changed', { name: basename(path) }));

/**
 * A sidecar as the plan read it, null for none, or the hash of what has been written to it since. Its times would not
 * do for that: a pool shows those from before it was named, until its cache has run out.
 */
type SidecarState = FileState | null | string;

export function checkSidecar(path: string, known: SidecarState): void {
  const isAsKnown =
    typeof known === 'string'
      ? hashAt(path) === known
      : known
        ? isUntouched(known, stateOf(path))
        : !stateOf(path);
  if (!isAsKnown) throw changed(path);
}

/** Null if nothing is there, and '' for what cannot be one of ours. */
function hashAt(path: string): string | null {
  const state = stateOf(path);
  if (!state) return null;
  return isRegular(state) && state.size <= MOST_SIDECAR_BYTES ? sha256(readSidecarBytes(path)) : '';
}

const writeSidecar: Operation<Writing, SidecarRow> = {
  verify(task) {
    const { path, keeper, keeperState, before, from, facts, row } = task;
    if (!isUnwritten(keeperState, stateOf(keeper)) || realFolderAtAnyDepth(dirname(path)) !== dirname(path))
      throw new UserError(reason('keeper-changed-since-plan'));
    if (before) {
      const { mode, uid, gid, atime, mtime } = before;
      const like = { mode, uid, gid, atime, mtime, attributes: readAttributes(path) ?? null };
      row.earlier = { bytes: readSidecarBytes(path), like };
    }
    task.base = from ? readSidecarBytes(from.path) : row.earlier?.bytes;
    checkSidecar(path, before);
    if (from) checkSidecar(from.path, from.state);
    task.bytes = task.base && isEmpty(facts) ? task.base : addToXmp(task.base, facts);
    row.hash = sha256(task.bytes);
  },
  apply({ path, keeperState, before, facts, row, base, bytes }) {
    // A new one can be read by those who can see the picture, and by no others.
    const { mode, uid, gid } = before ?? { ...keeperState, mode: (keeperState.mode & ~0o7111) | 0o600 };
    writeNew(row.temporary, bytes!, { mode, uid, gid, attributes: row.earlier?.like.attributes });
    const read = readSidecarBytes(row.temporary);
    const [now, earlier] = [read, base].map((one) => one && parseSidecar(path, one));
    if (sha256(read) !== row.hash || !now || !saysAll(now.says, facts) || !keepsRest(now, earlier))
      throw new UserError(reason('sidecar-read-back-differs'));
    checkSidecar(path, before);
    if (before) replaceWith(row.temporary, path, path);
    else renameNoReplace(row.temporary, path);
  },
  recover(row) {
    discard(row.temporary);
    const hash = hashAt(row.path);
    const isAsBefore = hash === (row.earlier && sha256(row.earlier.bytes));
    flushFolder(dirname(row.path));
    row.state = hash === row.hash ? 'written' : isAsBefore ? 'restored' : 'edited';
  },
};

/**
 * Writes these sidecars, with the journal before and after. `states` has each as the plan read it. Returns the hash
 * of each that was written, and why any was not.
 */
export function writeSidecars(
  { journal, cleanup, places }: { journal: Journal; cleanup: number; places: Places },
  carries: Carry[],
  states: ReadonlyMap<string, FileState | null>,
): { written: Map<string, string>; failures: Map<string, Reason> } {
  const written = new Map<string, string>();
  const failures = new Map<string, Reason>();
  const tried = (tasks: Writing[], step: (task: Writing) => void): Writing[] =>
    tasks.filter((task) => {
      try {
        step(task);
        return true;
      } catch (error) {
        failures.set(
          task.path,
          reason('not-carried', { name: basename(task.path), reason: reasonOf(error) }),
        );
        return false;
      }
    });
  const tasks = carries.map((carry): Writing => {
    const { path, facts } = carry;
    const temporary = childPath(dirname(path), `.twinsift-${randomBytes(6).toString('hex')}.new`);
    const row = {
      id: 0,
      cleanup,
      state: 'writing',
      path,
      temporary,
      volume: '',
      facts,
      hash: '',
      earlier: null,
    } as const;
    return { ...carry, before: states.get(path) ?? null, row: { ...row } };
  });
  const ready = tried(tasks, (task) => {
    writeSidecar.verify(task);
    task.row.volume = places.volume(dirname(task.path));
  });
  const rows = ready.map(({ row }) => row);
  recordSidecars(journal, rows);
  const flushed = new Set<string>();
  tried(tried(ready, writeSidecar.apply), ({ path, row }) => {
    if (!flushed.has(dirname(path))) flushFolder(dirname(path));
    flushed.add(dirname(path));
    checkSidecar(path, row.hash);
    written.set(path, row.hash);
    row.state = 'written';
  });
  recordSidecars(journal, rows);
  return { written, failures };
}

function restore(row: SidecarRow): void {
  const { path, temporary, earlier } = row;
  const state = stateOf(path) ?? null;
  if (hashAt(path) !== row.hash) return;
  if (earlier) writeNew(temporary, earlier.bytes, earlier.like);
  checkSidecar(path, state);
  if (earlier) replaceWith(temporary, path, path);
  else discard(path);
}

/**
 * Ends the writings that were cut short, and restores each sidecar that no removed file depends on any longer.
 * Returns those that were edited meanwhile, which stay as they are. What fails is tried again at the next start.
 */
export function restoreSidecars(journal: Journal): string[] {
  let places: Places | undefined;
  function attempt(rows: SidecarRow[], work?: (row: SidecarRow) => void): SidecarRow[] {
    const here = rows.filter((row) => (places ??= openPlaces([])).isPluggedIn(row));
    if (work)
      recordSidecars(
        journal,
        here.map((row) => ({ ...row, state: 'restoring' })),
      );
    const ended = here.filter((row) => {
      try {
        work?.(row);
        writeSidecar.recover(row, journal);
        return true;
      } catch {
        return false;
      }
    });
    recordSidecars(journal, ended);
    return ended;
  }
  attempt(unfinishedSidecars(journal));
  const ended = attempt(needlessSidecars(journal), restore);
  return ended.flatMap(({ state, path }) => (state === 'edited' && stateOf(path) ? path : []));
}

/** Before a file goes for good: the keeper's sidecar must still say what was carried to it. */
export function checkStillCarried(journal: Journal, { sidecar, cleanup }: JournalEntry): void {
  const row = sidecar && sidecarsAt(journal, sidecar).find((one) => one.cleanup === cleanup);
  if (row && !(stateOf(row.path) && saysAll(readSidecar(row.path)?.says ?? {}, row.facts)))
    throw new UserError(reason('sidecar-lost-facts', { name: basename(row.path) }));
}
