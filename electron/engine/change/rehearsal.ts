/**
 * Before the first clean-up with an action on a drive, the action and its Undo are tried there on a scratch file.
 * They run through the operation's own steps, so no user's file is the first to take them.
 */
import { dirname } from 'node:path';
import type { Action } from '../../../shared/clean.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { createControl } from '../base/control.ts';
import { errorCode, reasonOf, UserError } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { hasCleaned } from '../store/journal/drives.ts';
import { NO_FILE, type Journal, type JournalEntry } from '../store/journal/journal.ts';
import { forgetCopies, recordCopies, tryCopyLock } from '../store/journal/queries.ts';
import { stateOf } from '../system/stat.ts';
import { flushEntries } from './batches.ts';
import { copyAs, discard, putTimesBack, writeScratch } from './disk.ts';
import { knownDrives } from './drives.ts';
import { OPERATIONS, tidy } from './operations/actions.ts';
import type { Removal } from './operations/operation.ts';
import { confirm } from './operations/removal.ts';
import { baseFinder, type Places } from './places.ts';
import type { Step } from './step.ts';
import { holdsBytes } from './verify.ts';

export interface Stage {
  journal: Journal;
  places: Places;
  /** The scanned folders, where a quarantine is made. */
  roots: string[];
}

const CONTENT = 'Twinsift made this file to try a clean-up on it. It can be deleted.\n';

function writePair(path: string, keeper: string): Step {
  try {
    for (const name of [path, keeper]) writeScratch(name, CONTENT);
  } catch (error) {
    if (!['ENOSPC', 'EDQUOT'].includes(errorCode(error))) throw error;
    // A full drive is why people clean up, and it still has room for empty files.
    for (const name of [path, keeper]) {
      discard(name);
      writeScratch(name, '');
    }
  }
  const [state, keeperState] = [stateOf(path), stateOf(keeper)];
  if (!state || !keeperState) throw new UserError(reason('not-found'));
  return { path, keeper, match: 'identical', size: state.size, state, keeperState };
}

function actAndUndo(removal: Removal, action: Action, journal: Journal): void {
  const { entry, control } = removal;
  const operation = OPERATIONS[action];
  operation.verify(removal);
  operation.apply(removal);
  confirm(removal);
  operation.commit?.(entry);
  for (const failure of flushEntries([entry]).values()) throw new UserError(failure);
  operation.undo(entry, {
    journal,
    control,
    edited: [],
    rebuild: () => copyAs(entry.keeper, entry.temporary, entry, 'copy'),
  });
  if (![entry.path, entry.keeper].every((path) => holdsBytes(path, entry, control)))
    throw new UserError(reason('rehearsal-not-undone'));
}

/** Tries an action and its Undo in a folder. Returns why that failed, if it did. */
export function rehearse(
  { journal, places, roots }: Stage,
  action: Action,
  folder: string,
): Reason | undefined {
  const token = crypto.randomUUID().slice(0, 8);
  const [path = '', keeper = '', temporary = ''] = ['copy', 'keeper', 'new'].map((ending) =>
    childPath(folder, `.twinsift-${token}.${ending}`),
  );
  const volume = places.volume(folder);
  const times = [folder, baseFinder(roots, places)(folder)].map((each) => [each, stateOf(each)] as const);
  const rows: { temporary: string; volume: string }[] = [];
  // The journal knows them as it knows half-made copies, so that the next start removes what a kill leaves.
  function expect(...names: (string | null)[]): void {
    const more = names.flatMap((name) => (name ? { temporary: name, volume } : []));
    recordCopies(journal, more);
    rows.push(...more);
  }
  const release = tryCopyLock(journal, 'shared');
  let entry: JournalEntry | undefined;
  try {
    expect(path, keeper, temporary);
    const step = writePair(path, keeper);
    OPERATIONS[action].checker(roots, places)(step);
    const destination = OPERATIONS[action].destinations(roots, places, token)(step, token);
    const [aside, label] = [destination.stored, destination.label?.path ?? null];
    entry = {
      ...NO_FILE,
      ...step.state,
      cleanup: 0,
      family: 0,
      state: 'intended',
      action,
      path,
      keeper,
      temporary,
      aside,
      label,
      volume,
    };
    expect(aside, label);
    const { identity } = places;
    actAndUndo(
      { step, destination, entry, identity, control: createControl(), notes: new Set() },
      action,
      journal,
    );
    return undefined;
  } catch (error) {
    return reasonOf(error);
  } finally {
    const cleared = rows.filter((row) => isDiscarded(row.temporary));
    if (entry) tidy([entry]);
    for (const [each, state] of times) if (state) putTimesBack(each, state);
    forgetCopies(journal, cleared);
    release?.();
  }
}

/** A place that we may not even look into, such as macOS's trash, will not let the next start in either. */
function isDiscarded(path: string): boolean {
  try {
    discard(path);
    return true;
  } catch (error) {
    return ['EPERM', 'EACCES', 'ENAMETOOLONG'].includes(errorCode(error));
  }
}

function refusalOf(stage: Stage, action: Action, folder: string): Reason | undefined {
  const { journal, places } = stage;
  if (hasCleaned(journal, action, knownDrives(journal, places, places.volume(folder)))) return undefined;
  const failure = rehearse(stage, action, folder);
  if (!failure) return undefined;
  // Only these two take every kind of copy, and neither is graver than what was asked for.
  const works = (other: Action): boolean => other !== action && !rehearse(stage, other, folder);
  if (works('quarantine')) return reason('rehearsal-failed-use-quarantine', { reason: failure });
  return reason(works('trash') ? 'rehearsal-failed-use-trash' : 'rehearsal-failed', { reason: failure });
}

/** Returns the plan's last check of a step. Each drive is tried once, in the folder of its first step. */
export function rehearsalCheck(stage: Stage, action: Action): (step: Step) => void {
  const refusals = new Map<string, Reason | undefined>();
  return ({ path }) => {
    const volume = stage.places.volume(dirname(path));
    if (!refusals.has(volume)) refusals.set(volume, refusalOf(stage, action, dirname(path)));
    const refusal = refusals.get(volume);
    if (refusal) throw new UserError(refusal);
  };
}
