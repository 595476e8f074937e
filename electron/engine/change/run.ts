/** Carries a plan out in batches: journal the intent, verify and act, journal the result. */
import { basename, dirname } from 'node:path';
import { isLink, isMove, type CleanupState } from '../../../shared/clean.ts';
import type { Skip } from '../../../shared/scan.ts';
import { memoize } from '../base/collections.ts';
import { Cancelled, sentenceOf, UserError } from '../base/errors.ts';
import type { Identity } from '../files/identity/same-file.ts';
import { IN_PLACE, readMoves } from '../store/journal/history.ts';
import {
  beginCleanup,
  endCleanup,
  record,
  type Journal,
  type JournalEntry,
} from '../store/journal/journal.ts';
import { stateOf } from '../system/stat.ts';
import { confirm, hold, release, type Removal } from './act.ts';
import { flushEnded, flushEntries, inBatches, type Work } from './batches.ts';
import { destinations, tidyQuarantine } from './destinations.ts';
import { flushFolder } from './disk.ts';
import { driveRecorder, removeSpentTags } from './drives.ts';
import { removeEmptiedFolders } from './empty-folders.ts';
import { checkNoNewCompanion } from './families.ts';
import { moveKeeper } from './operations/move-keeper.ts';
import { baseFinder, openPlaces } from './places.ts';
import type { Plan } from './plan.ts';
import { recover, recoverMoves, takeBack } from './recover.ts';
import type { Family, Step } from './step.ts';

/** Batches share folders, and each flush of one waits for the disk. */
const BATCHES_PER_FLUSH = 20;
const CANCELLED = 'the clean-up was cancelled';
const NO_FILE = {
  ...{ id: 0, reason: null, keeper: '', aside: '', temporary: '', volume: '', label: null, hash: null },
  ...{ size: 0, atime: 0n, mtime: 0n, mode: 0, uid: 0, gid: 0, links: 1, keeperSize: 0, keeperMtime: 0n },
  ...{ drive: null, keeperDrive: null, attributes: null },
  match: 'identical',
} as const;
const bytesOf = (family: Family): number => family.reduce((sum, step) => sum + step.size, 0);

function abandon(family: Removal[], reasonFor: (removal: Removal) => string): void {
  for (const removal of family.filter(({ entry }) => entry.state === 'intended' || entry.state === 'held')) {
    takeBack(removal.entry, reasonFor(removal));
  }
}

/** Runs `half` on each file of a family. When one fails, all are taken back. */
function together(family: Removal[], half: (removal: Removal) => void): boolean {
  for (const removal of family) {
    try {
      half(removal);
    } catch (error) {
      const reason = error instanceof Cancelled ? CANCELLED : sentenceOf(error);
      abandon(family, (other) =>
        other === removal ? reason : `it belongs with ${basename(removal.step.path)}, which stays`,
      );
      return false;
    }
  }
  return true;
}

function runBatch({ journal, control, advance }: Work, identity: Identity, families: Removal[][]): void {
  const entries = families.flat().map(({ entry }) => entry);
  record(journal, entries);
  const noted = new Set<string>();
  const held = families.filter((family) => {
    const isHeld = together(
      family,
      (removal) => (control.checkpoint(), hold(removal, identity, noted, control)),
    );
    advance(family.length);
    return isHeld;
  });
  // After a crash, a link that is `held` with nothing set aside counts as made.
  const unflushed = flushEntries(entries.filter(({ action, state }) => isLink(action) && state === 'held'));
  try {
    record(journal, entries);
  } catch (error) {
    for (const family of held) abandon(family, () => sentenceOf(error));
    throw error;
  }
  const flushOnce = memoize(flushFolder);
  function checkSafe(removal: Removal): void {
    const { entry } = removal;
    if (unflushed.has(entry)) throw new UserError(unflushed.get(entry)!);
    // One drive keeps changes of names in order. Two do not.
    if (!isMove(entry.action) && entry.keeperDrive !== entry.drive) flushOnce(dirname(entry.keeper));
    confirm(removal, identity, control);
  }
  for (const family of held) if (together(family, checkSafe)) together(family, release);
}

/** Records how these batches ended, once their folders are on the disk. Until then, a crash finds them `held`. */
function conclude(journal: Journal, batches: JournalEntry[][]): void {
  const entries = batches.flat();
  flushEnded(entries, ({ state }) => (state === 'done' ? 'held' : 'intended'));
  tidyQuarantine(entries);
  record(journal, entries);
}

/** Returns the clean-up's id. */
export function carryOut(work: Work, plan: Plan): number {
  const { journal, control } = work;
  const { action } = plan.summary;
  const places = openPlaces(plan.protect, true);
  const destinationOf = destinations(plan, places);
  const cleanup = beginCleanup(journal, action);
  const drives = driveRecorder(journal, places);
  const baseOf = baseFinder(plan.roots, places);
  let families = 0;

  const refusal = ({ path, reason }: Skip): JournalEntry => ({
    ...NO_FILE,
    cleanup,
    action,
    family: ++families,
    state: 'refused',
    reason,
    path,
  });

  function intend(family: Family): Removal[][] {
    const shared = { ...NO_FILE, cleanup, action, family: ++families, state: 'intended' } as const;
    const removalOf = (step: Step): Removal => {
      if (!stateOf(dirname(step.keeper)))
        throw new UserError('the copy to keep has changed or gone since the plan was made');
      const destination = destinationOf(step);
      const { path, keeper, match, state, keeperState } = step;
      const volume = places.volume(dirname(path));
      const entry: JournalEntry = {
        ...shared,
        ...state,
        ...{ path, keeper, match, keeperSize: keeperState.size, keeperMtime: keeperState.mtime },
        // The journal counts a file with more than one link as freeing nothing.
        links: step.freesNothing ? Math.max(state.links, 2) : state.links,
        volume,
        drive: drives.changing(volume, baseOf(dirname(path))),
        keeperDrive: drives.reading(places.volume(dirname(keeper))),
        aside: destination.stored,
        temporary: destination.temporary,
        label: destination.label?.path ?? null,
      };
      return { step, destination, entry };
    };
    try {
      if (!isLink(action)) checkNoNewCompanion(family, places);
      return [family.map(removalOf)];
    } catch (error) {
      record(
        journal,
        family.map(({ path }) => refusal({ path, reason: sentenceOf(error) })),
      );
      work.advance(family.length);
      return [];
    }
  }

  function fillPlaces(removals: Removal[]): void {
    // The folders have changed since they were last listed.
    const now = removals.length > 0 ? openPlaces(plan.protect) : places;
    for (const removal of removals) {
      try {
        moveKeeper(journal, removal, now);
      } catch (error) {
        const reason = `it was to take the place of ${basename(removal.step.path)}: ${sentenceOf(error)}`;
        recoverMoves(journal);
        if (readMoves(journal, `entry = ? AND ${IN_PLACE}`, removal.entry.id).length > 0) continue;
        record(journal, [refusal({ path: removal.step.keeper, reason })]);
      }
    }
  }

  let ending: [CleanupState, string?] = ['done'];
  try {
    work.begin(plan.summary.files, plan.summary.bytes);
    record(journal, plan.refused.map(refusal));
    const givers: Removal[] = [];
    // The first batch ends by itself, which soon shows whether the drive confirms changes at all.
    let due = 1;
    const ended: JournalEntry[][] = [];
    for (const batch of plan.rounds.flatMap((round) => [...inBatches(round, bytesOf)])) {
      if (control.isCancelled()) break;
      const removals = batch.flatMap(intend);
      runBatch(work, places.identity, removals);
      const entries = removals.flat().map(({ entry }) => entry);
      // Recovery could not tell why a file was put back, nor whether a link was.
      if (ended.push(entries) === due || entries.some(({ state }) => state !== 'done')) {
        conclude(journal, ended.splice(0));
        due = BATCHES_PER_FLUSH;
      }
      givers.push(...removals.flat().filter(({ step }) => step.keeperMovesTo));
    }
    conclude(journal, ended);
    // Even after Cancel, so that no place is left empty.
    fillPlaces(givers);
    if (plan.summary.removeEmptyFolders) removeEmptiedFolders(journal, cleanup, plan.roots, places);
    removeSpentTags(journal, cleanup);
    if (control.isCancelled()) ending = ['cancelled'];
  } catch (error) {
    ending = ['failed', sentenceOf(error)];
    // So that the summary agrees with the disk. If the journal still cannot be written, the next start does it.
    recover(journal);
  }
  endCleanup(journal, cleanup, ...ending);
  return cleanup;
}
