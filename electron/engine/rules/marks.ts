/** What stays and what goes in one group. Every change passes through `enforceSafety`. */
import { codeOf } from '../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Match, Use } from '../../../shared/scan.ts';
import { haveOneExtension } from '../files/names.ts';
import { IN_ARCHIVE } from './keeper.ts';
import {
  allOf,
  brokenUses,
  freedBy,
  leavesLibrary,
  losesCompanion,
  lossesOf,
  MAY_HAVE_TAGS,
  ownTags,
  type Copy,
  type KnownLoss,
} from './losses.ts';

/** A group's marks are a string of these, a letter a file. A capital is a file that a clean-up removed. */
export const KEEPER = 'k';
export const MARKED = 'x';
/** It would be marked, but for its protection or what would be lost with it. */
export const HELD = 'h';
/** It would be marked, but the file that it belongs with stays. */
export const ALONG = 'w';
export const UNMARKED = 'u';
/** The scan did not mark it. */
export const UNDECIDED = 's';
export const NOT_DUPLICATE = 'n';

export const PROTECTED = reason('in-protected-folder');
export const HAS_COMPANIONS = reason('has-own-companions');
export const WOULD_LOSE = reason('would-lose');
const STAYS_IN_LIBRARY = reason('stays-in-library');
const KEEPER_IN_ARCHIVE = reason('keeper-in-archive');
const LAST_COPY = reason('last-copy');

export interface Member extends Copy {
  size: number;
  links: number;
  protected: boolean;
  /** The scan found that the first file has all its tags. */
  spare?: boolean;
  /** What the scan said of it, where files differ. */
  reason?: Reason | undefined;
}

export interface Choice<File extends Member = Member> {
  match: Match;
  /** In the order that the scan ranked them. */
  files: File[];
  marks: string[];
  /** An index into both. */
  keeper: number;
  why: Reason;
  /** The marked file whose folder and name the keeper takes. */
  place?: number | undefined;
  /** Whether every mark was made in this group alone, none by the scan or in bulk. */
  byHand?: boolean;
  /** The user has decided on it. */
  reviewed?: boolean;
}

export const isLive = (mark: string | undefined): boolean => mark !== undefined && mark >= 'a';

export const liveIndexes = ({ marks }: Choice): number[] =>
  [...marks.keys()].filter((index) => isLive(marks[index]));

/** The live files other than the keeper. */
export const copiesOf = (choice: Choice): number[] =>
  liveIndexes(choice).filter((index) => index !== choice.keeper);

export function lossesAt({ match, files, keeper }: Choice, index: number): KnownLoss[] {
  const file = files[index]!;
  const tags = ownTags(match, keeper, file);
  return lossesOf(tags ? { ...file, ownTags: tags } : file, files[keeper]!);
}

/**
 * Why a file stays although it was asked for, if it does. A mark by hand accepts any loss but that of a
 * companion or of the library's copy, when no other takes its place.
 */
function obstacleTo(file: Member, keeper: Member, byHand: boolean, givesPlace = false): Reason | undefined {
  if (file.ties?.archive) return IN_ARCHIVE;
  if (file.protected) return PROTECTED;
  if (keeper.ties?.archive) return KEEPER_IN_ARCHIVE;
  // Its companions stay, for the keeper.
  if (givesPlace && byHand) return undefined;
  if (!givesPlace && leavesLibrary(file, keeper)) return STAYS_IN_LIBRARY;
  if (file.companions.length > 0 && losesCompanion(file, keeper)) return HAS_COMPANIONS;
  return !byHand && lossesOf(file, keeper).some(({ carried }) => !carried) ? WOULD_LOSE : undefined;
}

const obstacleAt = ({ files, keeper, place }: Choice, index: number, byHand: boolean): Reason | undefined =>
  obstacleTo(files[index]!, files[keeper]!, byHand, place === index);

/** Leaves a keeper that exists, and no mark on a file that must stay. */
export function enforceSafety(choice: Choice): void {
  const { marks } = choice;
  if (!isLive(marks[choice.keeper])) {
    const unmarked = marks.findIndex((mark) => isLive(mark) && mark !== MARKED);
    const next = unmarked >= 0 ? unmarked : marks.indexOf(MARKED);
    if (next >= 0) {
      Object.assign(choice, { keeper: next, why: reason('kept-by-cleanup'), place: undefined });
      if (choice.match !== 'identical') unmark(choice, [...marks.keys()], UNDECIDED);
    }
  }
  marks.forEach((mark, index) => {
    if (!isLive(mark)) return;
    if (index === choice.keeper) marks[index] = KEEPER;
    else if (mark === KEEPER) marks[index] = UNDECIDED;
    else if (mark === MARKED || mark === HELD)
      marks[index] = obstacleAt(choice, index, mark === MARKED) ? HELD : MARKED;
  });
}

/**
 * The old keeper takes the new one's mark. Where files differ, marks made in favour of one say nothing
 * about another, so they are cleared, unless the user has said "only one of these" by hand.
 */
export function setKeeper(choice: Choice, index: number, why: Reason): void {
  const isMember = (at: number): boolean => choice.files[at]!.ties?.archive !== undefined;
  if (isMember(index) && !liveIndexes(choice).every(isMember)) return;
  if (index !== choice.keeper) {
    const keepsOne =
      choice.byHand &&
      choice.marks.every((letter) => !isLive(letter) || letter === KEEPER || letter === MARKED);
    if (choice.match !== 'identical' && !keepsOne) unmark(choice, [...choice.marks.keys()], UNDECIDED);
    choice.place = undefined;
    // A loss that was accepted for one keeper's sake is weighed again.
    for (const [at, letter] of choice.marks.entries()) if (letter === MARKED) choice.marks[at] = HELD;
  }
  // What the user said of the new keeper was not said of the old one.
  const letter = choice.marks[index]!;
  choice.marks[choice.keeper] = letter === ALONG ? HELD : letter === UNMARKED ? UNDECIDED : letter;
  choice.marks[index] = KEEPER;
  Object.assign(choice, { keeper: index, why });
  enforceSafety(choice);
}

/** `letter` tells whether the user asked for that. */
export function unmark({ marks }: Choice, indexes: number[], letter = UNMARKED): void {
  for (const index of indexes) if ([MARKED, HELD, ALONG].includes(marks[index]!)) marks[index] = letter;
}

/**
 * Marks those files, and returns a reason for each that stays. If the keeper is among them, an unmarked
 * copy takes over; with `mayUnmark`, failing that, a marked one.
 */
export function mark(choice: Choice, indexes: number[], mayUnmark = false, byHand = false): Reason[] {
  const { files, marks } = choice;
  const keeper = files[choice.keeper]!;
  let keeperStays = keeper.ties?.archive ? IN_ARCHIVE : keeper.protected ? PROTECTED : LAST_COPY;
  if (!keeper.protected && indexes.includes(choice.keeper)) {
    const asked = new Set(indexes);
    const others = [...marks.keys()].filter(
      (index) => isLive(marks[index]) && !asked.has(index) && !files[index]!.ties?.archive,
    );
    const heirs = others
      .filter((index) => marks[index] !== MARKED)
      .concat(mayUnmark ? others.filter((index) => marks[index] === MARKED) : []);
    const heir = heirs.find((index) => !obstacleTo(keeper, files[index]!, byHand));
    if (heir !== undefined) setKeeper(choice, heir, reason('earlier-keeper-marked'));
    else if (heirs.some((index) => !losesCompanion(keeper, files[index]!))) keeperStays = WOULD_LOSE;
    else if (heirs.length > 0) keeperStays = reason('copies-lack-companions');
  }
  return indexes.flatMap((index) => {
    if (index === choice.keeper) return [keeperStays];
    const obstacle = obstacleAt(choice, index, byHand || marks[index] === MARKED);
    marks[index] = obstacle ? HELD : MARKED;
    return obstacle ?? [];
  });
}

export function markByHand(choice: Choice, indexes: number[]): Reason[] {
  const asked = new Set(indexes);
  choice.byHand ||= choice.marks.every((letter, index) => letter !== MARKED || asked.has(index));
  return mark(choice, indexes, false, true);
}

/**
 * Has the keeper take the place of the library's best file with which nothing would be lost. If there is none, it
 * returns the reason.
 */
export function bringIn(choice: Choice): Reason[] {
  const { match, files, keeper } = choice;
  const best = files[keeper]!;
  if (placeOf(choice) !== null) return [];
  const own = copiesOf(choice).filter((index) => leavesLibrary(files[index]!, best));
  const index = own.find((at) => {
    const file = { ...files[at]!, ownTags: ownTags(match, keeper, files[at]!) };
    const arrived = { ...best, ties: { ...best.ties, noSidecar: file.ties?.noSidecar } };
    const losesUse = !haveOneExtension(file.path, best.path) && file.ties?.usedBy;
    return (
      !obstacleTo(file, best, true, true) &&
      !losesUse &&
      lossesOf(file, arrived, true).every(({ carried }) => carried)
    );
  });
  if (index === undefined) return own.length > 0 ? [reason('needs-look-to-replace')] : [];
  Object.assign(choice, { place: index, byHand: false });
  choice.marks[index] = MARKED;
  return [];
}

/** It lasts while that file is marked, and through a clean-up and its Undo. */
export function placeOf({ marks, place }: Choice): number | null {
  return place !== undefined && marks[place]?.toLowerCase() === MARKED ? place : null;
}

/** The values of `CHOICE_COLUMNS`, in their order. */
export function toColumns(choice: Choice): (string | number | null)[] {
  const { files, marks, keeper, why } = choice;
  let live = 0;
  let marked = 0;
  let bytes = 0;
  let freed = 0;
  let all = '';
  let allMarked = 0;
  let allBytes = 0;
  let allFreed = 0;
  let guarded = 0;
  let accompanied = 0;
  let losing = 0;
  for (let index = 0; index < files.length; index++) {
    const file = files[index]!;
    const now = marks[index]!;
    if (isLive(now)) live++;
    const isCopy = isLive(now) && index !== keeper;
    const obstacle = isCopy ? obstacleTo(file, files[keeper]!, false) : undefined;
    const frees = freedBy(file);
    all += !isCopy ? now : obstacle ? HELD : MARKED;
    if (obstacle === PROTECTED || obstacle === IN_ARCHIVE) guarded++;
    else if (obstacle === HAS_COMPANIONS) accompanied++;
    else if (obstacle) losing++;
    else if (isCopy) {
      allMarked++;
      allBytes += file.size;
      allFreed += frees;
    }
    if (!isCopy || now !== MARKED) continue;
    marked++;
    bytes += file.size;
    freed += frees;
  }
  return [
    marks.join(''),
    marked,
    bytes,
    freed,
    placeOf(choice),
    Number(choice.byHand ?? false),
    Number(choice.reviewed ?? false),
    keeper,
    why,
    live,
    all,
    allMarked,
    allBytes,
    allFreed,
    guarded,
    accompanied,
    losing,
  ];
}

/** Why a file is not marked unless the user has looked at its group. */
export const LEFT_FOR_THE_USER = {
  'same-content': MAY_HAVE_TAGS,
  similar: reason('only-alike'),
  related: reason('only-related'),
};

/** As `mark`, but only for copies with which nothing is lost. */
export function markInBulk(choice: Choice, indexes: number[], mayUnmark = false): Reason[] {
  const { match, marks, keeper } = choice;
  if (match === 'identical') return mark(choice, indexes, mayUnmark);
  const unmarked = indexes.filter((index) => marks[index] !== MARKED);
  const spare = unmarked.filter(
    (index) =>
      match === 'same-content' &&
      index !== keeper &&
      !lossesAt(choice, index).some(({ code }) => code === 'tags'),
  );
  if (spare.length > 0) choice.byHand = false;
  return [
    ...mark(choice, spare),
    ...Array<Reason>(unmarked.length - spare.length).fill(LEFT_FOR_THE_USER[match]),
  ];
}

const CHOSEN: Record<string, Reason> = {
  [UNMARKED]: reason('unmarked-by-user'),
  [ALONG]: reason('owner-stays'),
  [NOT_DUPLICATE]: reason('not-a-duplicate'),
};

const textsOf = (losses: KnownLoss[]): Reason[] => losses.map(({ text }) => text);

export function keeperReason(why: Reason, usedBy?: Use[]): Reason {
  if (!usedBy) return why;
  const uses = textsOf(brokenUses(usedBy));
  return allOf(codeOf(why) === 'needed-by-link-or-playlist' ? uses : [why, ...uses]) ?? why;
}

/** Where files differ, what the scan said of a member still tells how. */
export const memberReason = (match: Match, plain: Reason): Reason =>
  match === 'identical' ? IN_ARCHIVE : reason('and-also', { reasons: [plain], reason: IN_ARCHIVE });

/** For a file other than the keeper. `plain` is what the scan said of it, which covers its tags. */
export function reasonFor(
  letter: string | undefined,
  isProtected: boolean,
  losses: KnownLoss[],
  plain: Reason,
): Reason {
  if (isProtected) return PROTECTED;
  const others = textsOf(
    losses.filter(
      ({ code, text }) =>
        code !== 'companion' && !(code === 'tags' && (text === plain || text === MAY_HAVE_TAGS)),
    ),
  );
  if (losses.length > 0 && losses.every(({ carried }) => carried)) others.push(reason('would-be-carried'));
  const companion = losses.find(({ code }) => code === 'companion')?.text;
  if (companion && letter === UNDECIDED) others.unshift(companion);
  const first = letter === HELD ? companion : (CHOSEN[letter ?? ''] ?? plain);
  return allOf(first === undefined ? others : [first, ...others]) ?? plain;
}
