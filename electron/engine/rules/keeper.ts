/** Which copy stays, and the few words that say why. */
import { sep } from 'node:path';
import type { MediaInfo } from '../../../shared/media.ts';
import type { KeepRule } from '../../../shared/scan.ts';
import { folderPart, isWithin, namePart, type Placed } from '../base/paths.ts';
import { fragilityOf } from './lasting.ts';
import type { Ties } from './losses.ts';

export interface Candidate extends Placed {
  size: number;
  modified: number;
  protected: boolean;
  media: Pick<MediaInfo, 'width' | 'height'>;
  companions?: readonly unknown[] | undefined;
  ties?: Ties | undefined;
  /** Where the files differ: one for each of the ranking's merits. The lowest is the best. */
  scores?: number[];
}

/** The lowest score wins. */
interface Criterion {
  reason: string;
  score(file: Candidate): number;
  /** It cannot tell apart files without ties in places of one kind, which most are. */
  isRare?: boolean;
}

/** The merit that comes before every rule. */
export const INTACT = 'intact';
export const IS_USED = 'a link or a playlist needs it';
const TOGETHER = 'stays with the rest of its folder';

const COPY = 'copy|kopie|kopia|copie|copia|cópia|копия|コピー|副本|복사본';
const COPY_NAME = new RegExp(
  `^(${COPY})( \\(?\\d+\\)?)? (of|von|van|de|di) |([ _-]\\(?|の)(${COPY})( \\(?\\d+\\)?)?\\)?$| ?\\(\\d{1,3}\\)$|conflicted copy|\\.sync-conflict-`,
  'i',
);
/** Every such name has this, and most others are spared losing their extension. */
const COPY_HINT = new RegExp(`${COPY}|\\(|sync-conflict`, 'i');

function hasCopyName(file: Candidate): boolean {
  const name = namePart(file);
  return COPY_HINT.test(name) && COPY_NAME.test(name.replace(/\.[^. ]*$/, ''));
}

/** Files of one group often share a folder with those of the next, so each folder is judged once. */
const places = new Map<string, { cache: number; fragile: number; untidy: number }>();
/** Places of one kind share one object. */
const kindsOfPlace: typeof places = new Map();

const isTied = ({ ties }: Candidate): unknown =>
  ties && (ties.album ?? ties.usedBy ?? ties.otherNames ?? ties.trashed);

function placeOf(file: Candidate): NonNullable<ReturnType<typeof places.get>> {
  const folder = folderPart(file);
  let place = places.get(folder);
  if (place === undefined) {
    const { cache, temporary, card, downloads } = fragilityOf(folder);
    const copied = folder.split(sep).filter((name) => COPY_NAME.test(name)).length;
    const kind = { cache, fragile: temporary + card, untidy: downloads + copied };
    const key = Object.values(kind).join();
    place = kindsOfPlace.get(key) ?? kind;
    kindsOfPlace.set(key, place);
    if (places.size > 10_000) places.clear();
    places.set(folder, place);
  }
  return place;
}

/** An album's tracks all have its age and its path, so that no rule splits it. */
const ageOf = ({ ties, modified }: Candidate): number => (ties?.album && ties.folderTime) ?? modified;
const lengthOf = (file: Candidate): number => (file.ties?.album ? folderPart(file) : file.path).length;

const RULES = {
  oldest: { reason: 'oldest copy', score: ageOf },
  newest: { reason: 'newest copy', score: (file) => -ageOf(file) },
  'shortest-path': { reason: 'shortest path', score: lengthOf },
  largest: { reason: 'largest file', score: (file) => -file.size },
  'highest-resolution': {
    reason: 'highest resolution',
    score: ({ media }) => -(media.width ?? 0) * (media.height ?? 0),
  },
} satisfies Record<string, Criterion>;

const OF_AGE_OR_PATH: Criterion[] = [RULES.oldest, RULES.newest, RULES['shortest-path']];
const OLDEST_FOLDER: Criterion = { ...RULES.oldest, score: (file) => file.ties?.folderTime ?? file.modified };

/** Puts `first` before the rules of age and path, or else last. */
function aheadOfAge(criteria: Criterion[], first: Criterion[]): Criterion[] {
  const at = criteria.findIndex((criterion) => OF_AGE_OR_PATH.includes(criterion));
  return criteria.toSpliced(at < 0 ? criteria.length : at, 0, ...first);
}

function criterionOf(rule: KeepRule): Criterion {
  if (rule in RULES) return RULES[rule as keyof typeof RULES];
  const folder = rule.slice('prefer:'.length);
  return { reason: 'in the preferred folder', score: (file) => (isWithin(file.path, folder) ? 0 : 1) };
}

/**
 * Returns a function that sorts a group, best first. The user's rules come before the default. Protection
 * comes first among equal files, but not where `merits` tell them apart: a protected thumbnail is not the best.
 * Nor is one that a link needs. No rule puts a damaged file or a cache first.
 */
export function keeperRanking(
  rules: KeepRule[],
  merits: string[] = [],
  qualityFirst = false,
): <File extends Candidate>(files: File[]) => { ranked: File[]; reason: string } {
  const protection: Criterion = {
    reason: 'in a protected folder',
    score: (file) => (file.protected ? 0 : 1),
  };
  const yields = (rule: KeepRule): boolean =>
    qualityFirst && rule !== 'largest' && rule !== 'highest-resolution';
  const preferred = rules.filter((rule) => !(rule in RULES)).map(criterionOf);
  const isPreferred = (file: Candidate): boolean => preferred.some((rule) => rule.score(file) === 0);
  /** In the group that is being ranked. A preferred file is as good as that. */
  let leastFragile = 0;
  const lasting: Criterion = {
    reason: 'not on a camera card or in a temporary folder',
    isRare: preferred.length === 0,
    score: (file) => (preferred.length > 0 && isPreferred(file) ? leastFragile : placeOf(file).fragile),
  };
  /** The group that is being ranked. */
  let rivals: Candidate[] = [];
  const needs = new Map<string, boolean>();
  /** A preferred copy does not give way to one that is needed. Then both stay. */
  const needed = (reason: string, isNeeded: (file: Candidate) => unknown): Criterion => ({
    reason,
    isRare: preferred.length === 0,
    score(file) {
      if (isNeeded(file)) return 0;
      if (preferred.length === 0) return 1;
      if (!needs.has(reason)) needs.set(reason, rivals.some(isNeeded));
      return needs.get(reason) && isPreferred(file) ? 0 : 1;
    },
  });
  const used = [
    needed(IS_USED, ({ ties }) => ties?.usedBy),
    needed(TOGETHER, ({ ties }) => ties?.album?.isUsed),
  ];
  const scored = merits.map((reason, index) => ({
    reason,
    score: (file: Candidate) => file.scores?.[index] ?? 0,
  }));
  const chosen = [
    ...rules.filter((rule) => !yields(rule)).map(criterionOf),
    ...scored.filter(({ reason }) => reason !== INTACT),
    ...rules.filter(yields).map(criterionOf),
  ];
  const criteria: Criterion[] = [
    ...scored.filter(({ reason }) => reason === INTACT),
    { reason: 'not thrown away', isRare: true, score: (file) => (file.ties?.trashed ? 1 : 0) },
    { reason: 'not in a cache folder', isRare: true, score: (file) => placeOf(file).cache },
    ...(merits.length > 0
      ? [...aheadOfAge([...chosen, protection], [lasting]), ...used]
      : aheadOfAge([protection, ...chosen], [lasting, ...used])),
    // A copy whose companions cover all the others' has the most, so no companion need be read to rank.
    { reason: 'has the most companion files', score: (file) => -(file.companions?.length ?? 0) },
    {
      reason: 'has other names, which are hard links',
      isRare: true,
      score: (file) => (file.ties?.otherNames ? 0 : 1),
    },
    {
      reason: 'not in a download, temporary or copied folder',
      isRare: true,
      score: (file) => placeOf(file).untidy,
    },
    { reason: 'in the fullest album', isRare: true, score: (file) => -(file.ties?.album?.tracks ?? 0) },
    { reason: 'has the original name', score: (file) => (hasCopyName(file) ? 1 : 0) },
    OLDEST_FOLDER,
  ];
  let deciding: Criterion | undefined;
  function order(a: Candidate, b: Candidate): number {
    const isSpecial = isTied(a) || isTied(b) || placeOf(a) !== placeOf(b);
    for (let at = 0; at < criteria.length; at++) {
      deciding = criteria[at]!;
      if (deciding.isRare && !isSpecial) continue;
      const first = deciding.score(a);
      const second = deciding.score(b);
      if (first !== second) return first - second;
    }
    // Folders of one age are told apart by their paths alone, or their files' times would split them.
    const isSettled =
      a.ties?.folderTime !== undefined && b.ties?.folderTime !== undefined && folderPart(a) !== folderPart(b);
    deciding = RULES.oldest;
    if (!isSettled && a.modified !== b.modified) return a.modified - b.modified;
    deciding = RULES['shortest-path'];
    const longer = lengthOf(a) - lengthOf(b) || (isSettled ? 0 : a.path.length - b.path.length);
    if (longer !== 0) return longer;
    deciding = undefined;
    return a.path < b.path ? -1 : 1;
  }

  return (files) => {
    rivals = files;
    if (preferred.length > 0)
      leastFragile = files.reduce((least, file) => Math.min(least, placeOf(file).fragile), Infinity);
    if (needs.size > 0) needs.clear();
    // Most groups are pairs, for which `sort` costs more than the comparison.
    const ranked = files.length > 2 ? files.toSorted(order) : files.slice();
    if (ranked.length < 2) return { ranked, reason: protection.reason };
    if (order(ranked[0]!, ranked[1]!) > 0 && ranked.length === 2) ranked.reverse();
    const isByProtection = ranked[0]!.protected && merits.length === 0;
    const reason = (isByProtection ? protection : deciding)?.reason ?? 'first by name';
    const isByFolder = reason === RULES.oldest.reason && ranked[0]!.modified >= ranked[1]!.modified;
    return { ranked, reason: isByFolder ? TOGETHER : reason };
  };
}
