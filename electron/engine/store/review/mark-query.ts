/** Marks or unmarks every group of a query, mostly in SQL: each choice already holds what "all marked" would be. */
import type { GroupQuery, Marking } from '../../../../shared/review.ts';
import type { Match } from '../../../../shared/scan.ts';
import {
  ALONG,
  HAS_COMPANIONS,
  HELD,
  isLive,
  LEFT_FOR_THE_USER,
  mark,
  MARKED,
  markInBulk,
  PROTECTED,
  UNMARKED,
  WOULD_LOSE,
} from '../../rules/marks.ts';
import type { Library } from '../library.ts';
import { groupCondition, listGroups, searchGroups, type Condition } from '../scans/queries.ts';
import { keepTallies, readTallies, type Tally } from '../scans/tallies.ts';
import {
  AMONG,
  MARK_COLUMNS,
  readChoice,
  touchScan,
  UP_TO_DATE,
  writeChoice,
  type StoredChoice,
} from './choices.ts';
import { beginStep, endStep, rememberMarks } from './markings.ts';
import { syncRemovals } from './outcomes.ts';
import { readSweeps, sweep } from './sweeps.ts';

const MARK_LETTERS = [MARKED, HELD, ALONG];
const WITHOUT_MARKS = MARK_LETTERS.reduce(
  (marks, letter) => `replace(${marks}, '${letter}', '${UNMARKED}')`,
  'marks',
);

/** One marking under way. */
interface Work {
  library: Library;
  stepId: number;
  marked: boolean;
  /** Counts the files whose mark has changed. */
  changed: number;
  leave: (reason: string, count: number) => void;
}

const differs = (marked: boolean): string =>
  marked ? 'marks != all_marks' : `marks GLOB '*[${MARK_LETTERS.join('')}]*'`;

/** A search reads every path, so its result is kept for the statements that follow. */
function searchedOnce(library: Library, query: GroupQuery): Condition {
  if (!query.search) return groupCondition(query);
  const found = listGroups(library, query).filter(searchGroups(library, query));
  return { where: AMONG, parameters: [JSON.stringify(found)] };
}

/** What marking all of these groups comes to. */
function countAll(
  { library, leave }: Work,
  { where, parameters }: Condition,
): [files: number, bytes: number] {
  const [files = 0, bytes = 0, guarded = 0, accompanied = 0, losing = 0] =
    library
      .sql<number[]>(
        `SELECT total(all_marked), total(all_bytes), total(held_protected), total(held_accompanied), total(held_losing)
         FROM own_choices AS choices WHERE ${where}`,
      )
      .raw()
      .get(parameters) ?? [];
  leave(PROTECTED, guarded);
  leave(HAS_COMPANIONS, accompanied);
  leave(WOULD_LOSE, losing);
  return [files, bytes];
}

function rewrite(work: Work, { where, parameters }: Condition): void {
  const { library, stepId, marked } = work;
  const [before = 0, ids = '[]'] =
    library
      .sql<[number, string]>(
        `SELECT total(marked), json_group_array(id) FILTER (WHERE ${differs(marked)}) FROM choices WHERE ${where}`,
      )
      .raw()
      .get(parameters) ?? [];
  work.changed += marked ? countAll(work, { where, parameters })[0] - before : before;
  const now = (value: string): string => `(SELECT ${value} FROM choices WHERE choices.id = own_choices.id)`;
  const values = marked
    ? `all_marks, all_marked, all_bytes, all_reclaimable, iif(place IS NULL, NULL, ${now('place')}), 0`
    : `${now(WITHOUT_MARKS)}, 0, 0, 0, NULL, 0`;
  rememberMarks(library, stepId, ids);
  library
    .sql(`UPDATE own_choices SET (${MARK_COLUMNS}) = (${values}), ${UP_TO_DATE} WHERE ${AMONG}`)
    .run(ids);
}

/** As `rewrite`, for all the groups of a tally, which it keeps true. Says whether any had to change. */
function sweepTally(work: Work, query: GroupQuery, tally: Tally): boolean {
  const { library, marked } = work;
  const { match, kind } = tally;
  const { where, parameters } = groupCondition({ ...query, match, kind });
  const [markedFiles, markedBytes] = marked ? countAll(work, { where, parameters }) : [0, 0];
  if (!library.sql(`SELECT 1 FROM choices WHERE ${where} AND ${differs(marked)}`).get(parameters))
    return false;
  sweep(library, query.scanId, match, kind, marked);
  work.changed += marked ? markedFiles - tally.markedFiles : tally.markedFiles;
  Object.assign(tally, { markedFiles, markedBytes, reclaimableBytes: marked ? tally.extraBytes : 0 });
  return true;
}

/** The groups in which a file that "all" leaves may be marked, by hand. SQLite limits the length of a pattern. */
function withAcceptedLosses(
  library: Library,
  match: Match,
  { where, parameters }: Condition,
): StoredChoice[] {
  if (!library.sql('SELECT 1 FROM own_choices WHERE held_losing > 0').get()) return [];
  return library
    .sql<number>(
      `SELECT id FROM choices WHERE ${where} AND match = '${match}' AND held_losing > 0
       AND iif(length(marks) > 5000, 1, marks NOT GLOB replace(replace(all_marks, '${MARKED}', '?'), '${HELD}', '[^${MARKED}]'))`,
    )
    .pluck()
    .all(parameters)
    .flatMap((id) => readChoice(library, id) ?? []);
}

/** Marking all has left these groups with only the marks that lose nothing. Those made by hand are put back. */
function keepAccepted(work: Work, choices: StoredChoice[]): void {
  const { library, stepId, leave } = work;
  for (const choice of choices) {
    const others = [...choice.marks.keys()].filter((at) => isLive(choice.marks[at]) && at !== choice.keeper);
    const swept = readChoice(library, choice.id)!.marks;
    mark(choice, others);
    const accepted = others.filter((at) => choice.marks[at] === MARKED && swept[at] !== MARKED).length;
    rememberMarks(library, stepId, JSON.stringify([choice.id]));
    writeChoice(library, choice);
    work.changed += accepted;
    leave(WOULD_LOSE, -accepted);
  }
}

/** These go group by group, since only some of their files may be marked. */
function markSameContent(work: Work, { where, parameters }: Condition): void {
  const { library, stepId, leave } = work;
  const open = library.sql<number>(
    `SELECT id FROM choices WHERE ${where} AND match = 'same-content' AND marked < live - 1`,
  );
  for (const choice of open
    .pluck()
    .all(parameters)
    .flatMap((id) => readChoice(library, id) ?? [])) {
    const before = [...choice.marks];
    const others = [...before.keys()].filter((index) => isLive(before[index]) && index !== choice.keeper);
    for (const reason of markInBulk(choice, others)) leave(reason, 1);
    const differing = others.filter((index) => before[index] !== choice.marks[index]);
    if (differing.length === 0) continue;
    rememberMarks(library, stepId, JSON.stringify([choice.id]));
    writeChoice(library, choice);
    work.changed += differing.filter((index) => choice.marks[index] === MARKED).length;
  }
}

function leaveLookAlikes({ library, leave }: Work, { where, parameters }: Condition): void {
  const passedOver = library.sql<['similar' | 'related', number]>(
    `SELECT match, total(live - 1 - marked) FROM choices WHERE ${where} AND match IN ('similar', 'related') GROUP BY match`,
  );
  for (const [match, count] of passedOver.raw().all(parameters)) leave(LEFT_FOR_THE_USER[match], count);
}

/** Look-alikes are marked only by a query that names them, and related files by none. */
export function markQuery(library: Library, query: GroupQuery, marked: boolean): Marking {
  const { scanId } = query;
  if (query.dismissed) return { changed: 0, left: [] };
  syncRemovals(library, scanId);
  const filter = searchedOnce(library, query);
  const whole: Match = query.match === 'similar' ? 'similar' : 'identical';
  const isSwept = ({ match, kind }: Tally): boolean =>
    match === (query.match ?? match) && kind === (query.kind ?? kind) && (!marked || match === whole);
  const left = new Map<string, number>();
  const leave: Work['leave'] = (reason, count) => {
    if (left.set(reason, (left.get(reason) ?? 0) + count).get(reason) === 0) left.delete(reason);
  };

  return library.db
    .transaction(() => {
      const stepId = beginStep(library, scanId, { kind: 'query', sweeps: readSweeps(library, scanId) });
      const work = { library, stepId, marked, changed: 0, leave };
      const accepted = marked ? withAcceptedLosses(library, whole, filter) : [];
      let swept = false;
      if (query.search || query.folder !== undefined) {
        rewrite(work, { ...filter, where: marked ? `${filter.where} AND match = '${whole}'` : filter.where });
      } else {
        const { tallies } = readTallies(library, scanId);
        for (const tally of tallies.filter(isSwept)) swept = sweepTally(work, query, tally) || swept;
        keepTallies(library, scanId, tallies);
      }
      keepAccepted(work, accepted);
      if (marked && query.match !== whole) {
        markSameContent(work, filter);
        leaveLookAlikes(work, filter);
      }
      const rewritten =
        library.sql('SELECT 1 FROM earlier_choices WHERE marking = ?').get(stepId) !== undefined;
      if (rewritten) touchScan(library, scanId);
      endStep(library, scanId, stepId, work.changed, swept || rewritten);
      return { changed: work.changed, left: Array.from(left, ([reason, count]) => ({ reason, count })) };
    })
    .immediate();
}
