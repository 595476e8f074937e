/** What the user can do to the marks of many groups at once, and to a scan's decisions as a whole. */
import { dirname } from 'node:path';
import type { Side } from '../../../../shared/folders.ts';
import type { Argument } from '../../../../shared/ipc.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Marking } from '../../../../shared/review.ts';
import type { KeepRule, ScanOptions } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { isWithin, lineage } from '../../base/paths.ts';
import { resolveRules } from '../../files/roots.ts';
import { damageByPath, groupsOf } from '../../rules/grouping.ts';
import { INTACT, keeperRanking } from '../../rules/keeper.ts';
import { losesCompanion } from '../../rules/losses.ts';
import { liveIndexes, mark, MARKED, markInBulk, setKeeper, unmark } from '../../rules/marks.ts';
import { writeTransaction } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import {
  locateFile,
  readChoice,
  readHeaders,
  shownGroups,
  sidecarPaths,
  writeDismissed,
  type StoredChoice,
} from '../../store/review/choices.ts';
import { addDecision, dropDecisions, loadDecisions } from '../../store/review/decisions.ts';
import { markQuery } from '../../store/review/mark-query.ts';
import {
  beginStep,
  endStep,
  popStep,
  rememberChoice,
  trimSteps,
  type Step,
} from '../../store/review/markings.ts';
import { knownFiles, saveDecisions } from '../../store/review/unsaved.ts';
import { countUngrouped, keptBySecondPath, readSides } from '../../store/scans/folder-pairs.ts';
import { groupsUnder } from '../../store/scans/queries.ts';
import { getScan, saveScanOptions } from '../../store/scans/scans.ts';
import { saveTallies } from '../../store/scans/tallies.ts';
import { readClusters, replaceLookAlikes } from '../../store/scans/writer.ts';
import { compareAlbums } from '../scan/ties.ts';
import { applyCleanups } from './apply-cleanups.ts';
import { markEntry, markOneFile } from './entry-marking.ts';
import { GONE, inStep, leadCompanions } from './step.ts';

/** Changes one group, and returns a reason for each file that it had to leave. */
type Edit = (choice: StoredChoice) => Reason[] | void;

/** `last` edits each group again once companions have followed. */
function editGroups(
  library: Library,
  scanId: number,
  groupIds: () => number[],
  edit: Edit,
  step: Step = { kind: 'groups' },
  last: (choice: StoredChoice) => Reason[] = () => [],
): Marking {
  return inStep(library, scanId, step, (draft) => {
    const choices = groupIds().flatMap((id) => draft.open(id) ?? []);
    const left = choices.flatMap((choice) => edit(choice) ?? []);
    leadCompanions(draft, choices);
    return [...left, ...choices.flatMap(last)];
  });
}

export function markFiles(library: Library, { scope, marked }: Argument<'mark'>): Marking {
  if ('query' in scope) {
    applyCleanups(library, scope.query.scanId);
    return markQuery(library, scope.query, marked);
  }
  if ('groupId' in scope) return markEntry(library, scope.groupId, marked);
  if ('fileId' in scope) return markOneFile(library, scope.fileId, marked);
  const { scanId, path } = locateFile(library, scope.folderOfFileId);
  const above = [...lineage(dirname(path))];
  const folder = above[Math.min(scope.up, above.length - 1)]!;
  return editGroups(
    library,
    scanId,
    () => groupsUnder(library, scanId, [folder]),
    (choice) =>
      marked
        ? markInBulk(choice, liveUnder(choice, folder), true)
        : unmark(choice, liveUnder(choice, folder)),
  );
}

export function applyKeepRules(library: Library, scanId: number, rules: KeepRule[]): Marking {
  const { options, state } = getScan(library, scanId);
  if (state === 'running') throw new UserError(reason('rules-wait-for-scan'));
  const keep = resolveRules(rules);
  // Files that differ are stored best first, which is what decides where the rules do not.
  const [rankEqual, rankOthers] = [
    keeperRanking(keep),
    keeperRanking(keep, { merits: [INTACT, reason('best-copy')] }),
  ];
  const damage = damageByPath(readClusters(library, scanId));
  const groupIds = (): number[] => {
    saveScanOptions(library, scanId, { ...options, keep });
    return shownGroups(library, scanId);
  };
  const rerank = (choice: StoredChoice): void => {
    const media = keep.includes('highest-resolution') ? readHeaders(library, choice.id) : [];
    const { ranked, reason: why } = (choice.match === 'identical' ? rankEqual : rankOthers)(
      liveIndexes(choice).map((index) => ({
        ...choice.files[index]!,
        index,
        scores: [damage.get(choice.files[index]!.path) ?? 0, index],
        media: media[index] ?? {},
      })),
    );
    const best = ranked[0]!.index;
    if (choice.match === 'identical' || best !== choice.keeper) setKeeper(choice, best, why);
  };
  return editGroups(library, scanId, groupIds, rerank, { kind: 'rules', options: JSON.stringify(options) });
}

/** Returns the new decision, if it made one. */
function setDismissed(
  library: Library,
  choice: StoredChoice,
  dismissed: boolean,
  decision: number | null,
): number | null {
  writeDismissed(library, choice.id, dismissed);
  if (dismissed) return addDecision(library, knownFiles(library, choice));
  dropDecisions(library, knownFiles(library, choice), choice.match, decision);
  return null;
}

export function dismissGroup(library: Library, groupId: number, dismissed: boolean): Marking {
  return writeTransaction(library, () => {
    const choice = readChoice(library, groupId);
    if (!choice) throw new UserError(GONE);
    if (choice.dismissed === dismissed) return { changed: 0, left: [] };
    const decision = setDismissed(library, choice, dismissed, null);
    const changed = liveIndexes(choice).length;
    const stepId = beginStep(library, choice.scanId, { kind: 'dismissal', groupId, decision });
    rememberChoice(library, stepId, groupId);
    endStep(library, choice.scanId, stepId, changed);
    saveTallies(library, choice.scanId, true);
    return { changed, left: [] };
  });
}

export function undoMarking(library: Library, scanId: number): Marking {
  applyCleanups(library, scanId);
  return writeTransaction(library, () => {
    const { step, changed = 0 } = popStep(library, scanId) ?? {};
    if (step?.kind === 'rules') saveScanOptions(library, scanId, JSON.parse(step.options) as ScanOptions);
    if (step?.kind === 'dismissal') {
      const choice = readChoice(library, step.groupId);
      if (choice) setDismissed(library, choice, step.decision === null, step.decision);
    }
    if (step) saveTallies(library, scanId, step.kind === 'dismissal');
    return { changed, left: [] };
  });
}

const liveUnder = (choice: StoredChoice, folder: string): number[] =>
  liveIndexes(choice).filter((index) => isWithin(choice.files[index]!.path, folder));

/** Keeps one folder of a pair, and marks the other's copies of its files. */
export function keepSide(library: Library, pairId: number, side: Side): Marking {
  const sides = readSides(library, pairId, side);
  const { scanId, own, other } = sides;
  const [linked, sidecars] = [keptBySecondPath(library, sides), sidecarPaths(library, scanId)];

  function edit(choice: StoredChoice): Reason[] | void {
    const { files } = choice;
    const [kept, copies] = [liveUnder(choice, own), liveUnder(choice, other)];
    // A sidecar goes only with its owner, which may be a file that the kept side lacks.
    const owners = copies.filter((index) => !sidecars.has(files[index]!.path));
    unmark(choice, kept);
    if (choice.match !== 'identical' || copies[0] === undefined) return;
    if (kept[0] === undefined) {
      const spare = owners.filter((index) => files[index]!.links <= 1 && linked.has(files[index]!.path));
      return mark(choice, spare, true);
    }
    if (!kept.includes(choice.keeper) && !files[choice.keeper]!.protected) {
      const copy = files[copies[0]]!;
      const heir = kept.find((index) => !losesCompanion(copy, files[index]!)) ?? kept[0];
      setKeeper(choice, heir, reason('folder-chosen-by-user'));
    }
    return mark(choice, owners);
  }

  /** Following an owner can move a companion's mark to the kept side. */
  function last(choice: StoredChoice): Reason[] {
    const kept = liveUnder(choice, own);
    unmark(choice, kept);
    if (kept.length === 0) return [];
    return liveUnder(choice, other)
      .filter((index) => choice.marks[index] !== MARKED && sidecars.has(choice.files[index]!.path))
      .map(() => reason('owner-stays'));
  }

  const groupIds = (): number[] => groupsUnder(library, scanId, [own, other]);
  const { changed, left } = editGroups(library, scanId, groupIds, edit, { kind: 'groups' }, last);
  const ungrouped = countUngrouped(library, sides).map(({ isEmpty, count }) => ({
    reason: isEmpty ? reason('empty-frees-nothing') : reason('second-path-frees-nothing'),
    count,
  }));
  return { changed, left: [...left, ...ungrouped] };
}

/** Groups a scan's look-alikes again at another strictness, without reading a file. */
export function regroup(library: Library, scanId: number, strictness: number): void {
  const scan = getScan(library, scanId);
  if (scan.state === 'running') throw new UserError(reason('strictness-waits-for-scan'));
  const options = { ...scan.options, strictness };
  const groups = readClusters(library, scanId).flatMap((cluster) => groupsOf(cluster, options));
  saveDecisions(library);
  const recall = loadDecisions(library, options.resumes);
  writeTransaction(library, () => {
    replaceLookAlikes(library, scanId, groups, recall, options.resumes);
    compareAlbums(library, scanId, 'similar');
    saveScanOptions(library, scanId, options);
    trimSteps(library, scanId, 0);
    saveTallies(library, scanId, true);
  });
  applyCleanups(library, scanId);
}
