/** What the user can do to a scan's marks. Each is one transaction, and one step for Undo. */
import { dirname } from 'node:path';
import type { Side } from '../../../../shared/folders.ts';
import type { Argument } from '../../../../shared/ipc.ts';
import type { MediaInfo } from '../../../../shared/media.ts';
import type { Marking } from '../../../../shared/review.ts';
import type { KeepRule } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { fromNative, isWithin, lineage } from '../../base/paths.ts';
import { resolveRules } from '../../files/roots.ts';
import { UNKNOWN } from '../../rules/folder-tree.ts';
import { damageByPath } from '../../rules/grouping.ts';
import { INTACT, keeperRanking } from '../../rules/keeper.ts';
import { losesCompanion } from '../../rules/losses.ts';
import { isLive, mark, markByHand, MARKED, markInBulk, setKeeper, unmark } from '../../rules/marks.ts';
import type { Library } from '../../store/library.ts';
import {
  readChoice,
  scanOfGroup,
  SHOWN,
  shownGroups,
  touchScan,
  writeChoice,
  type StoredChoice,
} from '../../store/review/choices.ts';
import { addDecision, dropDecisions } from '../../store/review/decisions.ts';
import { openDraft, type Draft } from '../../store/review/draft.ts';
import { markQuery } from '../../store/review/mark-query.ts';
import { beginStep, endStep, popStep, rememberChoice, type Step } from '../../store/review/markings.ts';
import { syncRemovals } from '../../store/review/outcomes.ts';
import { readClusters } from '../../store/scans/clusters.ts';
import { OTHER_ITEMS, OWN_ITEMS, readSides } from '../../store/scans/folder-pairs.ts';
import { hasFileUnder } from '../../store/scans/queries.ts';
import { getScan } from '../../store/scans/scans.ts';
import { retally } from '../../store/scans/tallies.ts';

const GONE = 'that group is no longer in any scan';

const liveIndexes = ({ marks }: StoredChoice): number[] =>
  [...marks.keys()].filter((index) => isLive(marks[index]));

function locate(
  library: Library,
  fileId: number,
): { scanId: number; groupId: number; index: number; path: string | Buffer } {
  const place = library
    .sql<ReturnType<typeof locate>>(
      'SELECT scan AS scanId, group_id AS groupId, position AS "index", path FROM files JOIN choices ON choices.id = group_id WHERE files.id = ?',
    )
    .get(fileId);
  if (!place) throw new UserError('that file is no longer in any scan');
  return place;
}

function scanOf(library: Library, groupId: number): number {
  const scanId = scanOfGroup(library, groupId);
  if (scanId === undefined) throw new UserError(GONE);
  return scanId;
}

/** `edit` changes one group, and returns a reason for each file that it had to leave. `last` does the same once companions have followed. */
export function editGroups(
  library: Library,
  scanId: number,
  groupIds: () => number[],
  edit: (choice: StoredChoice) => string[] | void,
  step: Step = { kind: 'groups' },
  last?: (choice: StoredChoice) => string[],
): Marking {
  syncRemovals(library, scanId);
  const left = new Map<string, number>();
  const leave = (reason: string): void => void left.set(reason, (left.get(reason) ?? 0) + 1);
  const apply = (draft: Draft, id: number): StoredChoice[] => {
    const choice = draft.open(id);
    for (const reason of (choice ? edit(choice) : ['you said these are not duplicates']) ?? []) leave(reason);
    return choice?.files.some(({ companions }) => companions.length > 0) ? [choice] : [];
  };
  return library.db
    .transaction(() => {
      const draft = openDraft(library);
      const stepId = beginStep(library, scanId, step);
      const ids = groupIds();
      for (const choice of ids.flatMap((id) => apply(draft, id))) draft.lead(choice);
      if (last) for (const choice of ids.flatMap((id) => draft.open(id) ?? [])) last(choice).forEach(leave);
      let didSomething = step.kind === 'rules';
      const changed = retally(library, scanId, draft.ids(), () =>
        draft.save((id) => {
          didSomething = true;
          rememberChoice(library, stepId, id);
        }),
      );
      endStep(library, scanId, stepId, changed, didSomething);
      return { changed, left: Array.from(left, ([reason, count]) => ({ reason, count })) };
    })
    .immediate();
}

export function markFiles(library: Library, { scope, marked }: Argument<'mark'>): Marking {
  const change = (
    choice: StoredChoice,
    wanted: (index: number) => boolean,
    inBulk = false,
  ): string[] | void => {
    const indexes = liveIndexes(choice).filter(wanted);
    if (!marked) return unmark(choice, indexes);
    return inBulk ? markInBulk(choice, indexes, true) : markByHand(choice, indexes);
  };
  if ('query' in scope) return markQuery(library, scope.query, marked);
  if ('groupId' in scope) {
    return editGroups(
      library,
      scanOf(library, scope.groupId),
      () => [scope.groupId],
      (choice) => change(choice, (index) => index !== choice.keeper),
    );
  }
  if ('fileId' in scope) {
    const { scanId, groupId, index } = locate(library, scope.fileId);
    return editGroups(
      library,
      scanId,
      () => [groupId],
      (choice) => change(choice, (other) => other === index),
    );
  }
  const { scanId, path } = locate(library, scope.folderOfFileId);
  const above = [...lineage(dirname(fromNative(path)))];
  const folder = above[Math.min(scope.up, above.length - 1)]!;
  const { where, parameters } = hasFileUnder(folder);
  const under = library.sql<number>(
    `SELECT id FROM choices WHERE scan = ? AND ${SHOWN} AND ${where} ORDER BY id`,
  );
  return editGroups(
    library,
    scanId,
    () => under.pluck().all(scanId, parameters),
    (choice) => change(choice, (index) => isWithin(choice.files[index]!.path, folder), true),
  );
}

export function chooseKeeper(library: Library, fileId: number): Marking {
  const { scanId, groupId, index } = locate(library, fileId);
  return editGroups(
    library,
    scanId,
    () => [groupId],
    (choice) => {
      if (!isLive(choice.marks[index])) throw new UserError('a clean-up has removed that file');
      if (index !== choice.keeper) setKeeper(choice, index, 'you chose it');
    },
  );
}

/** Marks the file, and has the keeper take its folder and name. Without `wanted`, the file stays marked. */
export function takePlace(library: Library, { fileId, wanted }: Argument<'take-place'>): Marking {
  const { scanId, groupId, index } = locate(library, fileId);
  const edit = (choice: StoredChoice): string[] | void => {
    if (!wanted) {
      if (choice.place === index) choice.place = undefined;
      return;
    }
    const keeper = choice.files[choice.keeper]!;
    if (!isLive(choice.marks[index])) throw new UserError('a clean-up has removed that file');
    if (index === choice.keeper)
      throw new UserError('that file is the keeper; choose the copy whose place it should take');
    if (keeper.protected) return ['the keeper is protected, so it cannot be moved'];
    if (keeper.companions.length > 0) return ['the keeper has companions, so it cannot be moved'];
    if (keeper.ties?.usedBy) return ['a link or a playlist needs the keeper, so it cannot be moved'];
    const left = markByHand(choice, [index]);
    if (choice.marks[index] === MARKED) choice.place = index;
    return left;
  };
  return editGroups(library, scanId, () => [groupId], edit);
}

export function applyKeepRules(library: Library, scanId: number, rules: KeepRule[]): Marking {
  const { options, state } = getScan(library, scanId);
  if (state === 'running') throw new UserError('the rules can be changed once the scan has ended');
  const keep = resolveRules(rules);
  // Files that differ are stored best first, which is what decides where the rules do not.
  const [rankEqual, rankOthers] = [keeperRanking(keep), keeperRanking(keep, [INTACT, 'the best copy'])];
  const damage = damageByPath(readClusters(library, scanId));
  const headers = library.sql<string>('SELECT media FROM files WHERE group_id = ? ORDER BY position').pluck();
  const groupIds = (): number[] => {
    library
      .sql('UPDATE scans SET options = ? WHERE id = ?')
      .run(JSON.stringify({ ...options, keep }), scanId);
    return shownGroups(library, scanId);
  };
  const rerank = (choice: StoredChoice): void => {
    const media = keep.includes('highest-resolution') ? headers.all(choice.id) : [];
    const { ranked, reason } = (choice.match === 'identical' ? rankEqual : rankOthers)(
      liveIndexes(choice).map((index) => ({
        ...choice.files[index]!,
        index,
        scores: [damage.get(choice.files[index]!.path) ?? 0, index],
        media: JSON.parse(media[index] ?? '{}') as MediaInfo,
      })),
    );
    const best = ranked[0]!.index;
    if (choice.match === 'identical' || best !== choice.keeper) setKeeper(choice, best, reason);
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
  library.sql('UPDATE own_choices SET dismissed = ? WHERE id = ?').run(Number(dismissed), choice.id);
  touchScan(library, choice.scanId, true);
  if (dismissed) return addDecision(library, choice.files);
  dropDecisions(library, choice.files, decision);
  return null;
}

export function dismissGroup(library: Library, groupId: number, dismissed: boolean): Marking {
  return library.db
    .transaction(() => {
      const choice = readChoice(library, groupId);
      if (!choice) throw new UserError(GONE);
      if (choice.dismissed === dismissed) return { changed: 0, left: [] };
      const decision = setDismissed(library, choice, dismissed, null);
      const changed = liveIndexes(choice).length;
      const stepId = beginStep(library, choice.scanId, { kind: 'dismissal', groupId, decision });
      // Sweeps pass a dismissed group by, so it takes its marks with it, there and back.
      rememberChoice(library, stepId, groupId);
      writeChoice(library, choice);
      endStep(library, choice.scanId, stepId, changed, true);
      return { changed, left: [] };
    })
    .immediate();
}

export function undoMarking(library: Library, scanId: number): Marking {
  syncRemovals(library, scanId);
  return library.db
    .transaction(() => {
      const { step, changed = 0 } = popStep(library, scanId) ?? {};
      if (step?.kind === 'rules')
        library.sql('UPDATE scans SET options = ? WHERE id = ?').run(step.options, scanId);
      if (step?.kind === 'dismissal') {
        const choice = readChoice(library, step.groupId);
        if (choice) setDismissed(library, choice, step.decision === null, step.decision);
      }
      touchScan(library, scanId);
      return { changed, left: [] };
    })
    .immediate();
}

// Keeps one folder of a pair, and marks the other's copies of its files.

const UNGROUPED = `SELECT iif(size = 0, 'empty, so it frees nothing', 'another path to a file, so it frees nothing') AS reason,
    count(*) AS count
  FROM ${OTHER_ITEMS} AND (size = 0 OR second_path) AND content != ${UNKNOWN}
    AND content IN (SELECT content FROM ${OWN_ITEMS}) GROUP BY reason`;

/** A group has one path for each file, which need not be the one on the kept side. */
const KEPT_BY_SECOND_PATH = `SELECT path FROM ${OTHER_ITEMS} AND content != ${UNKNOWN}
  AND content IN (SELECT content FROM ${OWN_ITEMS} AND second_path)`;

const SIDECARS = `SELECT path FROM choices CROSS JOIN files ON group_id = choices.id WHERE scan = ? AND companions = '[]'`;

const liveUnder = ({ files, marks }: StoredChoice, folder: string): number[] =>
  [...files.keys()].filter((index) => isLive(marks[index]) && isWithin(files[index]!.path, folder));

export function keepSide(library: Library, pairId: number, side: Side): Marking {
  const sides = readSides(library, pairId, side);
  const { scanId, own, other } = sides;
  const paths = (source: string, parameter: unknown): Set<string> =>
    new Set(library.sql<string | Buffer>(source).pluck().all(parameter).map(fromNative));
  const [linked, sidecars] = [paths(KEPT_BY_SECOND_PATH, sides), paths(SIDECARS, scanId)];

  function edit(choice: StoredChoice): string[] | void {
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
      setKeeper(choice, heir, 'you chose to keep its folder');
    }
    return mark(choice, owners);
  }

  /** Following an owner can move a companion's mark to the kept side. */
  function last(choice: StoredChoice): string[] {
    const kept = liveUnder(choice, own);
    unmark(choice, kept);
    if (kept.length === 0) return [];
    return liveUnder(choice, other)
      .filter((index) => choice.marks[index] !== MARKED && sidecars.has(choice.files[index]!.path))
      .map(() => 'belongs with a file that stays');
  }

  function groupIds(): number[] {
    const [inOwn, inOther] = [hasFileUnder(own), hasFileUnder(other)];
    return library
      .sql<number>(
        `SELECT id FROM choices WHERE scan = ? AND ${SHOWN} AND (${inOwn.where} OR ${inOther.where}) ORDER BY id`,
      )
      .pluck()
      .all(scanId, inOwn.parameters, inOther.parameters);
  }

  const { changed, left } = editGroups(library, scanId, groupIds, edit, { kind: 'groups' }, last);
  return { changed, left: [...left, ...library.sql<Marking['left'][number]>(UNGROUPED).all(sides)] };
}
