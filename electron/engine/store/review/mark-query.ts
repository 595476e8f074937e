/** Marks or unmarks every group of a query, mostly in SQL: each choice already holds what "all marked" would be. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { GroupQuery, Marking } from '../../../../shared/review.ts';
import {
  ALONG,
  HAS_COMPANIONS,
  HELD,
  copiesOf,
  LEFT_FOR_THE_USER,
  mark,
  MARKED,
  markInBulk,
  PROTECTED,
  UNMARKED,
  WOULD_LOSE,
} from '../../rules/marks.ts';
import { writeTransaction } from '../database.ts';
import type { Library } from '../library.ts';
import { withNested } from '../scans/entries.ts';
import { listGroups, searchGroups, type Condition } from '../scans/queries.ts';
import { getScan } from '../scans/scans.ts';
import { saveTallies } from '../scans/tallies.ts';
import { AMONG, MARK_COLUMNS, readChoice, SHOWN, writeChoice, type StoredChoice } from './choices.ts';
import { beginStep, endStep, rememberMarks } from './markings.ts';

const MARK_LETTERS = [MARKED, HELD, ALONG];
const WITHOUT_MARKS = MARK_LETTERS.reduce(
  (marks, letter) => `replace(${marks}, '${letter}', '${UNMARKED}')`,
  'marks',
);

/** One marking under way. */
interface Work {
  library: Library;
  stepId: number;
  /** Counts the files whose mark has changed. */
  changed: number;
  leave: (reason: Reason, count: number) => void;
}

const and = (filter: Condition, more: string): Condition => ({
  ...filter,
  where: `${filter.where} AND ${more}`,
});

/** The groups of the listed entries. They are found once, since marking them may change what a filter shows. */
function listedGroups(library: Library, query: GroupQuery): Condition {
  const { scanId, sort: _sort, ...filters } = query;
  if (!Object.values(filters).some(Boolean)) return { where: `scan = ? AND ${SHOWN}`, parameters: [scanId] };
  const found = listGroups(library, query).filter(searchGroups(library, query));
  return { where: AMONG, parameters: [JSON.stringify(withNested(library, scanId, found))] };
}

function rewrite({ library, stepId }: Work, { where, parameters }: Condition, values: string): void {
  rememberMarks(library, stepId, where, parameters);
  library.sql(`UPDATE choices SET (${MARK_COLUMNS}) = (${values}) WHERE ${where}`).run(parameters);
}

function rewriteOne({ library, stepId }: Work, choice: StoredChoice): void {
  rememberMarks(library, stepId, 'id = ?', [choice.id]);
  writeChoice(library, { ...choice, reviewed: true });
}

function unmarkAll(work: Work, filter: Condition): void {
  const count = work.library.sql<number>(`SELECT total(marked) FROM choices WHERE ${filter.where}`);
  work.changed += count.pluck().get(filter.parameters) ?? 0;
  rewrite(
    work,
    and(filter, `marks GLOB '*[${MARK_LETTERS.join('')}]*'`),
    `${WITHOUT_MARKS}, 0, 0, 0, NULL, 0, 1`,
  );
}

/** A mark by hand on a file that "all" would leave has accepted a loss, and stays. */
function markAll(work: Work, scanId: number, filter: Condition): void {
  const { library, leave } = work;
  const select = <Row>(columns: string, { where, parameters }: Condition): Row[] =>
    library.sql<Row>(`SELECT ${columns} FROM choices WHERE ${where}`).raw().all(parameters);
  const [added = 0, guarded = 0, accompanied = 0, losing = 0] = select<number[]>(
    'total(all_marked - marked), total(held_protected), total(held_accompanied), total(held_losing)',
    filter,
  ).flat();
  work.changed += added;
  const hasArchives = guarded > 0 && getScan(library, scanId).summary.archives?.length;
  leave(hasArchives ? reason('protected-or-in-archive') : PROTECTED, guarded);
  leave(HAS_COMPANIONS, accompanied);
  leave(WOULD_LOSE, losing);

  const differing = and(filter, 'marks != all_marks');
  const accepting = select<[number, string, string]>(
    'id, marks, all_marks',
    and(differing, 'held_losing > 0'),
  )
    .map(([id, marks, all]) => ({
      id,
      count: marks.split('').filter((letter, at) => letter === MARKED && all[at] === HELD).length,
    }))
    .flatMap(({ id, count }) => (count > 0 ? [{ choice: readChoice(library, id)!, count }] : []));
  rewrite(
    work,
    differing,
    'all_marks, all_marked, all_bytes, all_reclaimable, place, 0, reviewed OR all_marked > 0',
  );
  for (const { choice, count } of accepting) {
    mark(choice, copiesOf(choice));
    rewriteOne(work, choice);
    work.changed += count;
    leave(WOULD_LOSE, -count);
  }
}

/** These go group by group, since only some of their files may be marked. */
function markSameContent(work: Work, { where, parameters }: Condition): void {
  const open = work.library.sql<number>(
    `SELECT id FROM choices WHERE ${where} AND match = 'same-content' AND marked < live - 1`,
  );
  for (const id of open.pluck().all(parameters)) {
    const choice = readChoice(work.library, id)!;
    const [before, copies] = [[...choice.marks], copiesOf(choice)];
    for (const why of markInBulk(choice, copies)) work.leave(why, 1);
    const differing = copies.filter((index) => before[index] !== choice.marks[index]);
    if (differing.length > 0) rewriteOne(work, choice);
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
  const filter = listedGroups(library, query);
  const whole = query.match === 'similar' ? "match IN ('identical', 'similar')" : "match = 'identical'";
  const left = new Map<Reason, number>();
  const leave: Work['leave'] = (why, count) => {
    if (left.set(why, (left.get(why) ?? 0) + count).get(why) === 0) left.delete(why);
  };

  return writeTransaction(library, () => {
    const work = { library, stepId: beginStep(library, scanId, { kind: 'query' }), changed: 0, leave };
    if (marked) markAll(work, scanId, and(filter, whole));
    else unmarkAll(work, filter);
    if (marked) markSameContent(work, filter);
    if (marked && query.match !== 'similar') leaveLookAlikes(work, filter);
    if (endStep(library, scanId, work.stepId, work.changed)) saveTallies(library, scanId);
    return { changed: work.changed, left: Array.from(left, ([why, count]) => ({ reason: why, count })) };
  });
}
