/** Carries a plan out in batches: journal the intent, verify and act, journal the result. */
import { randomBytes } from 'node:crypto';
import { basename, dirname } from 'node:path';
import type { CleanupState } from '../../../shared/clean.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Skip } from '../../../shared/scan.ts';
import { memoize } from '../base/collections.ts';
import { Cancelled, reasonOf, UserError } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { isXmpName } from '../files/companions.ts';
import {
  beginCleanup,
  endCleanup,
  NO_FILE,
  record,
  type Journal,
  type JournalEntry,
} from '../store/journal/journal.ts';
import { isPlaceTaken, unfinishedMoves } from '../store/journal/queries.ts';
import { stateOf } from '../system/stat.ts';
import { flushEnded, flushEntries, inBatches, type Work } from './batches.ts';
import { flushFolder } from './disk.ts';
import { driveRecorder, removeSpentTags } from './drives.ts';
import { removeEmptiedFolders } from './empty-folders.ts';
import { checkNoNewCompanion } from './families.ts';
import { OPERATIONS, placeOperation, tidy } from './operations/actions.ts';
import { prepareCopies } from './operations/copy-keeper.ts';
import type { Removal, RemovalOperation } from './operations/operation.ts';
import { confirm } from './operations/removal.ts';
import { checkSidecar, restoreSidecars, writeSidecars } from './operations/write-sidecar.ts';
import { baseFinder, openPlaces } from './places.ts';
import type { Plan } from './plan.ts';
import { recover, recoverMoves } from './recover.ts';
import { copiedBytes, type Family, type Step } from './step.ts';

/** Batches share folders, and each flush of one waits for the disk. */
const BATCHES_PER_FLUSH = 20;
const bytesOf = (family: Family): number =>
  family.reduce((sum, step) => sum + step.size + copiedBytes(step), 0);

/** Returns the clean-up's id. */
export function carryOut(work: Work, plan: Plan): number {
  const { journal, control } = work;
  const { action } = plan.summary;
  const places = openPlaces(plan.protect, true);
  const operation = OPERATIONS[action];
  const run = randomBytes(4).toString('hex');
  const destinationOf = operation.destinations(plan.roots, places, run);
  const cleanup = beginCleanup(journal, action);
  const drives = driveRecorder(journal, places);
  const baseOf = baseFinder(plan.roots, places);
  const unwritten = new Map(plan.carries.map((carry) => [carry.path, carry]));
  const sidecars = new Map(plan.sidecars);
  const carried = new Map<string, string>();
  const notCarried = new Map<string, Reason>();
  let families = 0;
  let files = 0;

  const refusal = ({ path, reason }: Skip): JournalEntry => ({
    ...NO_FILE,
    cleanup,
    action,
    family: ++families,
    state: 'refused',
    reason: reason,
    path,
  });

  /** Before the first file goes that depends on them. */
  function carry(batch: Family[]): void {
    const due = batch
      .flat()
      .flatMap(({ reliesOn = [] }) => reliesOn.flatMap((path) => unwritten.get(path) ?? []));
    for (const { path } of due) unwritten.delete(path);
    const { written, failures } = writeSidecars({ journal, cleanup, places }, [...new Set(due)], sidecars);
    for (const [path, hash] of written) carried.set(path, hash);
    for (const [path, why] of failures) notCarried.set(path, why);
  }

  function intend(family: Family, notes: Set<string>, exists: (folder: string) => boolean): Removal[][] {
    const shared = { ...NO_FILE, cleanup, action, family: ++families, state: 'intended' } as const;
    const removalOf = (step: Step): Removal => {
      const { reliesOn = [] } = family.find(({ path }) => path === step.companionOf && step.isSpent) ?? step;
      for (const path of reliesOn) if (notCarried.has(path)) throw new UserError(notCarried.get(path)!);
      if (!exists(dirname(step.keeper))) throw new UserError(reason('keeper-changed-since-plan'));
      const token = run + (files++).toString(36);
      const destination = destinationOf(step, token);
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
        temporary: childPath(dirname(path), `.twinsift-${token}.new`),
        label: destination.label?.path ?? null,
        sidecar: reliesOn.find(isXmpName) ?? null,
        companion: step.companionOf !== undefined,
      };
      const checkSidecars = (): void =>
        reliesOn.forEach((sidecar) =>
          checkSidecar(sidecar, carried.get(sidecar) ?? sidecars.get(sidecar) ?? null),
        );
      return { step, destination, entry, identity: places.identity, control, notes, checkSidecars };
    };
    try {
      if (!operation.keepsPath) checkNoNewCompanion(family, places);
      return [family.map(removalOf)];
    } catch (error) {
      record(
        journal,
        family.map(({ path, companionOf }) => ({
          ...refusal({ path, reason: reasonOf(error) }),
          companion: companionOf !== undefined,
        })),
      );
      work.advance(family.length);
      return [];
    }
  }

  /** Only once every removal has ended, so that none finds its keeper gone. */
  function fillPlaces(removals: Removal[]): void {
    // The folders have changed since they were last listed.
    const now = removals.length > 0 ? openPlaces(plan.protect) : places;
    let unfinished: Reason | undefined;
    for (const { step, entry } of removals.filter((removal) => removal.entry.state === 'done')) {
      try {
        const task = { journal, step, entry, places: now };
        const taking = placeOperation(step.isKeeperCopied);
        taking.verify(task);
        taking.apply(task);
      } catch (error) {
        const why = reason('keeper-not-moved', { name: basename(step.path), reason: reasonOf(error) });
        recoverMoves(journal, entry.id);
        // The keeper may have either name until recovery succeeds, so it is not recorded as left alone.
        if (unfinishedMoves(journal, entry.id).length > 0) unfinished = why;
        else if (!isPlaceTaken(journal, entry.id))
          record(journal, [refusal({ path: step.keeper, reason: why })]);
      }
    }
    // Copies that were made for files that stayed.
    if (removals.length > 0) recoverMoves(journal);
    if (unfinished) throw new UserError(unfinished);
  }

  let ending: [CleanupState, Reason?] = ['done'];
  try {
    work.begin(plan.summary.files, plan.summary.bytes);
    record(journal, plan.refused.map(refusal));
    const replacedByKeepers: Removal[] = [];
    // The first batch ends by itself, which soon shows whether the drive confirms changes at all.
    let batchesPerFlush = 1;
    const ended: JournalEntry[][] = [];
    for (const batch of plan.rounds.flatMap((round) => [...inBatches(round, bytesOf)])) {
      if (control.isCancelled()) break;
      carry(batch);
      const notes = new Set<string>();
      const exists = memoize((folder) => stateOf(folder) !== undefined);
      const removals = batch.flatMap((family) => intend(family, notes, exists));
      runBatch(work, operation, removals);
      const entries = removals.flat().map(({ entry }) => entry);
      // A refusal is recorded at once: recovery would lose its reason, and take a link that was undone for one made.
      if (ended.push(entries) === batchesPerFlush || entries.some(({ state }) => state !== 'done')) {
        conclude(journal, ended.splice(0));
        batchesPerFlush = BATCHES_PER_FLUSH;
      }
      replacedByKeepers.push(...removals.flat().filter(({ step }) => step.keeperMovesTo));
    }
    conclude(journal, ended);
    if (plan.carries.length > 0) restoreSidecars(journal);
    // Even after Cancel, so that no place is left empty.
    fillPlaces(replacedByKeepers);
    if (plan.summary.removeEmptyFolders) removeEmptiedFolders(journal, cleanup, plan.roots, places);
    removeSpentTags(journal, cleanup);
    if (control.isCancelled()) ending = ['cancelled'];
  } catch (error) {
    ending = ['failed', reasonOf(error)];
    // So that the summary agrees with the disk. If the journal still cannot be written, the next start does it.
    recover(journal);
  }
  endCleanup(journal, cleanup, ...ending);
  return cleanup;
}

function runBatch(
  { journal, control, advance }: Work,
  operation: RemovalOperation,
  families: Removal[][],
): void {
  const entries = families.flat().map(({ entry }) => entry);
  record(journal, entries);

  function hold(removal: Removal): void {
    control.checkpoint();
    if (removal.step.isKeeperCopied) prepareCopies(journal, removal);
    operation.verify(removal);
    operation.apply(removal);
    removal.entry.state = 'held';
  }
  const held = families.filter((family) => {
    const isHeld = together(operation, family, hold);
    advance(family.length);
    return isHeld;
  });
  // After a crash, a link that is `held` with nothing set aside counts as made.
  const unflushed = flushEntries(operation.keepsPath ? entries.filter(({ state }) => state === 'held') : []);
  try {
    record(journal, entries);
  } catch (error) {
    for (const family of held) abandon(operation, family, () => reasonOf(error));
    throw error;
  }

  const flushOnce = memoize(flushFolder);
  function checkSafe(removal: Removal): void {
    const { entry } = removal;
    if (unflushed.has(entry)) throw new UserError(unflushed.get(entry)!);
    // Across two drives, a power cut could keep the copy's removal and lose the keeper's new name.
    if (!operation.keepsFile && entry.keeperDrive !== entry.drive) flushOnce(dirname(entry.keeper));
    removal.checkSidecars?.();
    confirm(removal);
  }
  function commit({ entry }: Removal): void {
    operation.commit?.(entry);
    entry.state = 'done';
  }
  for (const family of held) if (together(operation, family, checkSafe)) together(operation, family, commit);
}

/** Runs `phase` on each file of a family. When one fails, all are taken back. */
function together(
  operation: RemovalOperation,
  family: Removal[],
  phase: (removal: Removal) => void,
): boolean {
  for (const removal of family) {
    try {
      phase(removal);
    } catch (error) {
      const why = error instanceof Cancelled ? reason('cleanup-cancelled') : reasonOf(error);
      abandon(operation, family, (other) =>
        other === removal ? why : reason('partner-stays', { name: basename(removal.step.path) }),
      );
      return false;
    }
  }
  return true;
}

function abandon(
  operation: RemovalOperation,
  family: Removal[],
  reasonFor: (removal: Removal) => Reason,
): void {
  for (const removal of family.filter(({ entry }) => entry.state === 'intended' || entry.state === 'held'))
    operation.takeBack(removal.entry, reasonFor(removal));
}

/** Records how these batches ended, once their folders are on the disk. Until then, a crash finds them `held`. */
function conclude(journal: Journal, batches: JournalEntry[][]): void {
  const entries = batches.flat();
  flushEnded(entries, ({ state }) => (state === 'done' ? 'held' : 'intended'));
  tidy(entries);
  record(journal, entries);
}
