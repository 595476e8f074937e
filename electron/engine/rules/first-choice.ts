/** A group's marks as its scan leaves them: the default, and then what the user decided before. */
import { codeOf } from '../../../shared/messages/word.ts';
import { reason } from '../../../shared/reason.ts';
import type { Match } from '../../../shared/scan.ts';
import type { NewFile, NewGroup } from './grouping.ts';
import {
  enforceSafety,
  HELD,
  KEEPER,
  lossesAt,
  MARKED,
  NOT_DUPLICATE,
  UNDECIDED,
  UNMARKED,
  type Choice,
} from './marks.ts';
import { contestedAmong } from './metadata.ts';
import { knownAs, pairUp, type Known, type Remembered } from './recall.ts';

export type FirstChoice = Choice & { dismissed: boolean };

export interface Recall {
  /** For each set that was called not duplicates and has two or more of these files, their indexes. */
  apart(files: Known[], match: Match): Map<number, number[]>;
  /** Decisions on any of these contents, newest first. */
  decisions(files: Known[], match: Match): Remembered[];
  /** If Undo brought the file back: when the clean-up began that had removed it. */
  removedAt(file: Known, match: Match): number | undefined;
}

const CHOSEN = new Set(['chosen-by-user', 'folder-chosen-by-user', 'earlier-keeper-marked']);
export const isChosen = (why: string): boolean => CHOSEN.has(codeOf(why));

function noteContested(files: NewFile[]): void {
  if (!files.some(({ ties }) => ties?.says)) return;
  const contested = contestedAmong(files.map(({ ties }) => ties ?? {}));
  if (contested.length > 0) for (const file of files) file.ties = { ...file.ties, contested };
}

/** What can be carried to the keeper is marked only when the user asks. */
function leaveCarried(choice: Choice): void {
  const { marks, files } = choice;
  for (let index = 0; index < files.length; index++)
    if (
      marks[index] === HELD &&
      files[index]!.ties?.says &&
      lossesAt(choice, index).some(({ carried }) => carried)
    )
      marks[index] = UNDECIDED;
}

function restoreKeeper(choice: Choice, { why }: Remembered, index: number): void {
  const { ties } = choice.files[index]!;
  // Among exact copies, a keeper that the user only accepted may give way to a better one.
  if (
    ties?.archive ||
    ties?.trashed ||
    ties?.damaged ||
    (!why && (index === 0 || choice.match === 'identical'))
  )
    return;
  choice.why = why ?? reason('kept-as-before');
  if (index === 0) return;
  choice.marks[0] = choice.match === 'identical' ? HELD : UNDECIDED;
  if (choice.match !== 'identical') choice.marks.fill(UNDECIDED);
  choice.marks[(choice.keeper = index)] = KEEPER;
}

/** A mark holds as it was, unless more would be lost now than it accepted. Then it is weighed again. */
function restoredMark(choice: Choice, index: number, accepts: string[] = []): string {
  const more = lossesAt(choice, index).filter(({ code, carried }) => !carried && !accepts.includes(code));
  return more.length === 0 ? MARKED : more.some(({ code }) => code === 'tags') ? UNDECIDED : HELD;
}

/** A mark never applies to a file that has changed, which no clue finds again, nor to one whose keeper has gone. */
function restoreDecisions(choice: Choice, known: Known[], decisions: Remembered[], resumes: boolean): void {
  const paired = decisions.map((decision) => ({ decision, at: pairUp(decision.files, known, choice.match) }));
  const latest = resumes ? paired.find(({ decision, at }) => at[decision.keeper]! >= 0) : undefined;
  if (latest) restoreKeeper(choice, latest.decision, latest.at[latest.decision.keeper]!);
  leaveCarried(choice);
  const decided = new Set<number>();
  for (const { decision, at } of paired) {
    const keeper = at[decision.keeper]!;
    const hasKeeper = resumes && (choice.match === 'identical' ? keeper >= 0 : keeper === choice.keeper);
    decision.files.forEach(({ letter, accepts }, position) => {
      const index = at[position]!;
      if (index < 0 || decided.size === decided.add(index).size || index === choice.keeper) return;
      if (letter === UNMARKED) choice.marks[index] = UNMARKED;
      if (letter !== MARKED || !hasKeeper) return;
      choice.marks[index] = restoredMark(choice, index, accepts);
      if (position === decision.place) choice.place = index;
    });
  }
  choice.byHand = latest?.decision.byHand ?? false;
  choice.reviewed = latest !== undefined && known.every((_, index) => latest.at.includes(index));
}

/** Whoever brought a file back wants it, until they mark it again. */
function spareReturned(choice: Choice, known: Known[], decisions: Remembered[], recall: Recall): void {
  known.forEach((file, index) => {
    const removed = index === choice.keeper ? undefined : recall.removedAt(file, choice.match);
    if (removed === undefined) return;
    const isMarkedSince = decisions.some(
      ({ made = 0, files }) =>
        made > removed &&
        pairUp(files, known, choice.match).some((at, own) => at === index && files[own]!.letter === MARKED),
    );
    if (isMarkedSince) return;
    choice.marks[index] = UNMARKED;
    if (choice.place === index) choice.place = undefined;
  });
}

function applyRecall(
  choice: FirstChoice,
  { match, hash, files }: NewGroup,
  recall: Recall,
  resumes: boolean,
): void {
  const known = files.map((file) => knownAs(file, match === 'identical' ? hash : file.ties?.content));
  const decisions = recall.decisions(known, match);
  if (decisions.length > 0) restoreDecisions(choice, known, decisions, resumes);
  else leaveCarried(choice);
  if (resumes) spareReturned(choice, known, decisions, recall);
  const apart = [...recall.apart(known, match).values()];
  choice.dismissed = apart.some((indexes) => indexes.length === files.length);
  if (!choice.dismissed) for (const index of apart.flat()) choice.marks[index] = NOT_DUPLICATE;
}

export function firstChoice(group: NewGroup, recall: Recall | undefined, resumes = false): FirstChoice {
  const { match, files, why } = group;
  noteContested(files);
  const members = files.map(({ path, size, links, protected: guarded, companions = [], ties, keep }) => ({
    path,
    size,
    links,
    protected: guarded,
    companions,
    ties,
    spare: !keep,
  }));
  const marks: string[] = files.map(({ keep }) => (keep ? UNDECIDED : HELD));
  marks[0] = KEEPER;
  const choice = { match, files: members, marks, keeper: 0, why, dismissed: false };
  if (recall) applyRecall(choice, group, recall, resumes);
  else leaveCarried(choice);
  enforceSafety(choice);
  return choice;
}
