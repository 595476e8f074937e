/** Turns marks into a plan, checked as a whole. Only its rehearsal writes, and a dry run has none. */
import { dirname, isAbsolute, resolve } from 'node:path';
import { suitsQuarantine } from '../../../shared/clean-wording.ts';
import {
  WARNING_CODES,
  type CleanOptions,
  type MarkedFile,
  type Marks,
  type PlannedFile,
  type PlanSummary,
  type Tally,
} from '../../../shared/clean.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Skip } from '../../../shared/scan.ts';
import { memoize } from '../base/collections.ts';
import type { Caller, Control } from '../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../base/errors.ts';
import { within } from '../base/paths.ts';
import { areaOf } from '../files/identity/within.ts';
import { isEmpty } from '../rules/metadata.ts';
import type { Journal } from '../store/journal/journal.ts';
import { findClones } from '../system/clones.ts';
import { planCarrying, type Carrying } from './carry-plan.ts';
import { checkRemovable } from './disk.ts';
import { withCompanions } from './families.ts';
import { lossCheck } from './loss-check.ts';
import { OPERATIONS } from './operations/actions.ts';
import { openPlaces } from './places.ts';
import { checkContent } from './recheck.ts';
import { rehearsalCheck } from './rehearsal.ts';
import { copiedBytes, keepersOf, stepFor, warn, type Family, type Step } from './step.ts';
import { openSurroundings } from './surroundings.ts';
import { choosePlace, claimPlace, familyOfPlace } from './take-place.ts';

export interface Plan extends Carrying {
  summary: PlanSummary;
  /** A file that is another's keeper goes in a later round than that other. */
  rounds: Family[][];
  refused: Skip[];
  roots: string[];
  protect: string[];
}

interface PlanSetting extends Caller {
  control: Control;
  onFile: () => void;
  /** With it, the action is rehearsed on each drive that it is new to. */
  journal?: Journal | undefined;
}

export function makePlan(marks: Marks, options: CleanOptions, setting: PlanSetting): Plan {
  const { control, onFile, journal } = setting;
  const operation = OPERATIONS[options.action];
  const normal = (file: MarkedFile): MarkedFile =>
    isAbsolute(file.path) ? { ...file, path: resolve(file.path) } : file;
  const groups = Array.from(marks.groups, ({ match, files }) => ({ match, files: files.map(normal) }));
  const all = groups.flatMap(({ files }) => files);
  const places = openPlaces([
    ...marks.protect,
    ...all.filter((file) => file.protected).map((file) => file.path),
  ]);
  const checkOperation = operation.checker(marks.roots, places);
  const checkRehearsed = journal && rehearsalCheck({ journal, places, roots: marks.roots }, options.action);
  const writableFolders = new Set<string>();
  const marked = new Set(all.filter((file) => !file.keep).map((file) => file.path));
  const surroundings = openSurroundings(all, marks.usedBy ?? [], setting);
  const checkLosses = lossCheck({ marked, surroundings, effect: operation, places, control });
  const library = areaOf(places.identity, marks.library ?? []);
  const isInLibrary = within(marks.library ?? []);
  const kept = new Set(
    groups.flatMap(({ match, files }) => files.filter((file) => file.keep).map(({ path }) => match + path)),
  );
  const exactGroups = new Map(
    groups.some(({ match }) => match !== 'identical')
      ? groups.flatMap((group) =>
          group.match === 'identical' ? group.files.map(({ path }) => [path, group] as const) : [],
        )
      : [],
  );
  const steps = new Map<string, Step>();
  const refused = new Map<string, Reason>();
  const claimed = new Set<string>();

  function givePlace(step: Step, keeper: MarkedFile): void {
    if (!operation.keepsFile) throw new UserError(reason('place-needs-move'));
    if (marked.has(step.keeper)) throw new UserError(reason('unmovable-marked'));
    choosePlace(step, places, {
      isBroughtIn: isInLibrary(step.path) && !isInLibrary(step.keeper),
      isUsed: surroundings.usesOf(keeper.path, keeper.usedBy).length > 0,
    });
  }

  for (const group of groups) {
    const { match, files } = group;
    const keepers = keepersOf(group, marked, exactGroups);
    const inLibrary = keepers.filter(({ path }) => isInLibrary(path));
    for (const copy of files.filter((file) => !file.keep && (file.givesPlace || !steps.has(file.path)))) {
      control.checkpoint();
      onFile();
      try {
        if (!isAbsolute(copy.path)) throw new UserError(reason('path-not-absolute'));
        if (kept.has(match + copy.path)) throw new UserError(reason('marked-and-kept'));
        // No other file may stand in for the keeper that is to be moved.
        const choices = copy.givesPlace ? files.filter((file) => file.keep).slice(0, 1) : keepers;
        let step = stepFor(copy, choices, match, operation, places);
        const vacates = !copy.givesPlace && !operation.keepsPath && !isInLibrary(step.keeper);
        if (vacates && library.holdsFile({ ...step.state, path: step.path })) {
          if (inLibrary.length === 0) throw new UserError(reason('leaves-library'));
          step = stepFor(copy, inLibrary, match, operation, places);
        }
        if (!writableFolders.has(dirname(step.path))) checkRemovable(step.path);
        writableFolders.add(dirname(step.path));
        checkOperation(step);
        checkContent(step, control);
        if (copy.givesPlace) givePlace(step, choices[0]!);
        checkLosses(step, group);
        checkRehearsed?.(step);
        claimPlace(step, claimed);
        steps.set(copy.path, step);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        refused.set(copy.path, reasonOf(error));
      }
    }
  }

  const refuse = (family: Family, reason: Reason): void => {
    for (const { path, companionOf } of family) if (!companionOf) refused.set(path, reason);
  };
  // To the files beside it, one that gives its place is one that stays.
  const givers = [...steps.values()].filter((step) => step.keeperMovesTo);
  for (const { path } of givers) steps.delete(path);
  const replaced = givers.flatMap((step) => {
    try {
      return [familyOfPlace(step, places, claimed, !options.noMerge)];
    } catch (error) {
      refuse([step], reasonOf(error));
      return [];
    }
  });
  // A link leaves the name in place, so its companions are not affected.
  const families = operation.keepsPath
    ? [...steps.values()].map((step) => [step])
    : withCompanions(steps, new Set(all.map(({ path }) => path)), operation, places, control, refuse);
  const rounds = inRounds([...families, ...replaced], refuse);
  const listed = memoize(
    (match) =>
      new Map(
        groups
          .flatMap((group) => (group.match === match ? group.files : []))
          .map((file) => [file.path, file]),
      ),
  );
  const carrying = planCarrying(rounds.flat(), {
    ...{ places, control, effect: operation, merges: !options.noMerge },
    fileOf: (path, match) => listed(match).get(path),
    usesOf: surroundings.saidOf,
  });
  const planned = rounds.flat(2);
  nameChainedLosses(planned);
  const { freesAtMost } = noteSharedSpace(planned, control);
  for (const { path } of planned) refused.delete(path);
  const sidecars = carrying.carries.filter(({ facts }) => !isEmpty(facts)).length;
  const skips = Array.from(refused, ([path, reason]) => ({ path, reason }));
  return {
    summary: {
      ...summarise(options, planned, skips),
      ...(freesAtMost && { freesAtMost }),
      ...(sidecars > 0 && { sidecars }),
    },
    ...carrying,
    rounds,
    refused: skips,
    roots: marks.roots,
    protect: marks.protect,
  };
}

/**
 * A keeper may itself be marked at another level of match. Each file is checked against its own keeper
 * right before it goes, so that keeper must go later, and a chain must end in a file that stays.
 */
function inRounds(families: Family[], refuse: (family: Family, reason: Reason) => void): Family[][] {
  const familyOf = new Map(families.flatMap((family) => family.map(({ path }) => [path, family] as const)));
  const reliedOn = (family: Family): Family[] =>
    family.flatMap(({ keeper }) => (familyOf.has(keeper) ? [familyOf.get(keeper) as Family] : []));
  const dependants = new Map<Family, number>();
  for (const other of families.flatMap(reliedOn)) dependants.set(other, (dependants.get(other) ?? 0) + 1);

  const rounds: Family[][] = [];
  for (let round = families.filter((family) => !dependants.has(family)); round.length > 0;) {
    rounds.push(round);
    round = round.flatMap(reliedOn).filter((other) => {
      const left = (dependants.get(other) ?? 0) - 1;
      dependants.set(other, left);
      return left === 0;
    });
  }
  for (const [family, left] of dependants) {
    if (left > 0) refuse(family, reason('marked-for-each-other'));
  }
  return rounds;
}

/** A copy loses nothing to its keeper only while that stays. `planned` is in the order of the rounds. */
function nameChainedLosses(planned: Step[]): void {
  const steps = new Map(planned.map((step) => [step.path, step]));
  const lossesAfter = new Map<Step, Reason[]>();
  const endsInLookAlike = new Set<Step>();
  // Backwards, so that each keeper is seen before the files that rely on it.
  for (const step of planned.toReversed()) {
    if (step.isSpent) continue;
    const next = steps.get(step.keeper);
    const own = (step.warnings ?? []).flatMap(({ code, text }) => (code === 'loses' ? text : []));
    const inherited = (next && lossesAfter.get(next)) ?? [];
    if (own.length + inherited.length > 0) lossesAfter.set(step, [...own, ...inherited]);
    if (step.match === 'similar' || step.match === 'related' || (next && endsInLookAlike.has(next)))
      endsInLookAlike.add(step);
    for (const text of inherited) warn(step, 'loses', reason('keeper-goes-too', { reason: text }));
    if (step.match === 'same-content' && endsInLookAlike.has(step) && inherited.length === 0)
      warn(step, 'loses', reason('only-look-alike-stays'));
  }
}

/** Sets `freesNothing` on the steps whose bytes stay in use. `freesAtMost`: more may be clones, which their drive does not show. */
function noteSharedSpace(steps: Step[], control?: Control): { freesAtMost: boolean } {
  const { shared, isUnsure } = findClones(
    steps.filter(({ state }) => state.links <= 1).map(({ path }) => path),
    control,
  );
  for (const step of steps) {
    const isLinked = step.state.links > 1;
    if (!isLinked && !shared.has(step.path)) continue;
    step.freesNothing = true;
    warn(step, 'shared-space', reason(isLinked ? 'space-shared-with-link' : 'space-shared-with-clone'));
  }
  return { freesAtMost: isUnsure };
}

const tallyOf = (steps: Step[]): Tally => ({
  files: steps.length,
  bytes: steps.reduce((sum, step) => sum + step.size, 0),
  freedBytes: steps.reduce((sum, step) => sum + (step.freesNothing ? 0 : step.size), 0),
});

function summarise(options: CleanOptions, steps: Step[], refused: Skip[]): PlanSummary {
  const count = <Item>(items: Item[], test: (item: Item) => unknown): number => items.filter(test).length;
  const copied = steps.filter((step) => step.isKeeperCopied);
  const along = tallyOf(steps.filter((step) => step.companionOf));
  return {
    ...options,
    ...tallyOf(steps),
    companions: along.files,
    ...(along.files > 0 && { along }),
    beyondUndo: OPERATIONS[options.action].keepsFile ? 0 : count(steps, (step) => step.match !== 'identical'),
    moves: count(steps, (step) => step.keeperMovesTo),
    ...(copied.length > 0 && {
      copiedIn: { files: copied.length, bytes: copied.reduce((sum, step) => sum + copiedBytes(step), 0) },
    }),
    warnings: WARNING_CODES.map((code) => ({
      code,
      files: count(steps, (step) => step.warnings?.some((warning) => warning.code === code)),
    })).filter(({ files }) => files > 0),
    refused: refused.length,
    withoutTrash: count(refused, (skip) => suitsQuarantine(skip.reason)),
  };
}

function plannedFile(step: Step): PlannedFile {
  const { path, keeper, match, size, companionOf, keeperMovesTo, isKeeperCopied, warnings, carries } = step;
  const { brings = [], leaves = [], newSidecar } = step;
  const copiedAlong = [...brings.map(({ target }) => target), ...(newSidecar?.from ? [newSidecar.path] : [])];
  return {
    ...{ path, keeper, match, size, companionOf, keeperMovesTo, isKeeperCopied, warnings, carries },
    ...(keeperMovesTo && leaves.length > 0 && { handsOver: leaves }),
    ...(copiedAlong.length > 0 && { copiedAlong }),
  };
}

export const plannedFiles = ({ rounds }: Plan): PlannedFile[] => rounds.flat(2).map(plannedFile);

/** Most first. */
export function refusalCounts(refused: Skip[]): { reason: Reason; count: number }[] {
  const counts = new Map<Reason, number>();
  for (const { reason } of refused) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  return Array.from(counts, ([reason, count]) => ({ reason, count })).sort((a, b) => b.count - a.count);
}
