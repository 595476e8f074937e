/** Which copy stays, and the few words that say why. */
import { sep } from 'node:path';
import type { MediaInfo } from '../../../shared/media.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import { isPhotoManager } from '../../../shared/metadata.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { KeepRule } from '../../../shared/scan.ts';
import { folderPart, isWithin, namePart, type Placed } from '../base/paths.ts';
import { fragilityOf } from './lasting.ts';
import type { KnownCompanion, Ties } from './losses.ts';
import { factCount } from './metadata.ts';

export interface Candidate extends Placed {
  size: number;
  modified: number;
  protected: boolean;
  media: Pick<MediaInfo, 'width' | 'height'>;
  companions?: readonly KnownCompanion[] | undefined;
  ties?: Ties | undefined;
  /** Where the files differ: one for each of the ranking's merits. The lowest is the best. */
  scores?: number[];
}

/** The lowest score wins. */
interface Criterion {
  reason: Reason;
  score: (file: Candidate) => number;
}

/** The merit that comes before every rule. */
export const INTACT = reason('intact');
const OLDEST = reason('oldest-copy');
const PROTECTION: Criterion = {
  reason: reason('in-protected-folder'),
  score: (file) => (file.protected ? 0 : 1),
};

export const IN_ARCHIVE = reason('in-archive');
const LOOSE: Criterion = { reason: reason('not-in-archive'), score: ({ ties }) => (ties?.archive ? 1 : 0) };

const LIBRARY: Criterion = {
  reason: reason('in-main-library'),
  score: ({ ties }) => (ties?.inLibrary ? 0 : 1),
};
const IN_USE: Criterion = {
  reason: reason('needed-by-link-or-playlist'),
  score: ({ ties }) => (ties?.usedBy?.some(({ app }) => isPhotoManager(app)) ? 0 : 1),
};

export const isIntactMerit = (merit: string): boolean => codeOf(merit) === 'intact';

const COPY = 'copy|kopie|kopia|copie|copia|cópia|копия|コピー|副本|복사본';
const COPY_NAME = new RegExp(
  `^(${COPY})( \\(?\\d+\\)?)? (of|von|van|de|di) |([ _-]\\(?|の)(${COPY})( \\(?\\d+\\)?)?\\)?$| ?\\(\\d{1,3}\\)$|conflicted copy|\\.sync-conflict-`,
  'i',
);

const hasCopyName = (file: Candidate): boolean => COPY_NAME.test(namePart(file).replace(/\.[^. ]*$/, ''));

function companionCount({ companions }: Candidate): number {
  return companions ? companions.reduce((count, { isIdle }) => count + Number(!isIdle), 0) : 0;
}

type Place = Record<'cache' | 'fragile' | 'untidy', number>;

/** Files of one group often share a folder with those of the next, so each folder is judged once. */
const places = new Map<string, Place>();

function placeOf(file: Candidate): Place {
  const folder = folderPart(file);
  let place = places.get(folder);
  if (place === undefined) {
    const { cache, temporary, card, downloads } = fragilityOf(folder);
    const copied = folder.split(sep).filter((name) => COPY_NAME.test(name)).length;
    place = { cache, fragile: temporary + card, untidy: downloads + copied };
    if (places.size > 10_000) places.clear();
    places.set(folder, place);
  }
  return place;
}

/** An album's tracks all have its age and its path, so that no rule splits it. */
const ageOf = ({ ties, modified }: Candidate): number => (ties?.album && ties.folderTime) ?? modified;
const lengthOf = (file: Candidate): number => (file.ties?.album ? folderPart(file) : file.path).length;

const RULES = {
  oldest: { reason: OLDEST, score: ageOf },
  newest: { reason: reason('newest-copy'), score: (file) => -ageOf(file) },
  'shortest-path': { reason: reason('shortest-path'), score: lengthOf },
  largest: { reason: reason('largest-file'), score: (file) => -file.size },
  'highest-resolution': {
    reason: reason('highest-resolution'),
    score: ({ media }) => -(media.width ?? 0) * (media.height ?? 0),
  },
  'most-metadata': { reason: reason('most-metadata'), score: ({ ties }) => -factCount(ties?.says) },
} satisfies Record<string, Criterion>;

const OF_AGE_OR_PATH: Criterion[] = [RULES.oldest, RULES.newest, RULES['shortest-path']];

/** No rule puts these first. */
const DISPOSABLE: Criterion[] = [
  { reason: reason('not-thrown-away'), score: (file) => (file.ties?.trashed ? 1 : 0) },
  { reason: reason('not-in-cache'), score: (file) => placeOf(file).cache },
];

const DEFAULTS: Criterion[] = [
  // A copy whose companions cover all the others' has the most.
  { reason: reason('most-companions'), score: (file) => -companionCount(file) },
  { reason: reason('has-hard-links'), score: (file) => (file.ties?.otherNames ? 0 : 1) },
  { reason: reason('in-tidy-folder'), score: (file) => placeOf(file).untidy },
  { reason: reason('in-fullest-album'), score: (file) => -(file.ties?.album?.tracks ?? 0) },
  { reason: reason('original-name'), score: (file) => (hasCopyName(file) ? 1 : 0) },
  { reason: OLDEST, score: (file) => file.ties?.folderTime ?? file.modified },
];

const FRAGILITY: Criterion = { reason: reason('in-lasting-place'), score: (file) => placeOf(file).fragile };
const NEEDS: Criterion[] = [
  // A page's copy stays, but is no home for a photo.
  {
    reason: reason('needed-by-link-or-playlist'),
    score: ({ ties }) => (ties?.usedBy?.some(({ app }) => app !== 'page') ? 0 : 1),
  },
  { reason: reason('stays-with-folder'), score: ({ ties }) => (ties?.album?.isUsed ? 0 : 1) },
];

/** Puts `first` before the rules of age and path, or else last. */
function aheadOfAge(criteria: Criterion[], first: Criterion[]): Criterion[] {
  const at = criteria.findIndex((criterion) => OF_AGE_OR_PATH.includes(criterion));
  return criteria.toSpliced(at < 0 ? criteria.length : at, 0, ...first);
}

function criterionOf(rule: KeepRule): Criterion {
  if (rule in RULES) return RULES[rule as keyof typeof RULES];
  const folder = rule.slice('prefer:'.length);
  return { reason: reason('in-preferred-folder'), score: (file) => (isWithin(file.path, folder) ? 0 : 1) };
}

const BY_TIME: Criterion = { reason: OLDEST, score: (file) => file.modified };
const BY_NAME: Criterion = { reason: reason('first-by-name'), score: () => 0 };

/** Negative if `a` is the better keeper, with the criterion that decides. */
function compare(criteria: Criterion[], a: Candidate, b: Candidate): [order: number, by: Criterion] {
  // This runs for every pair of a scan's groups, and an iterator would allocate at each step.
  for (let at = 0; at < criteria.length; at++) {
    const criterion = criteria[at]!;
    const first = criterion.score(a);
    const second = criterion.score(b);
    if (first !== second) return [first - second, criterion];
  }
  // Folders of one age are told apart by their paths alone, or their files' times would split them.
  const byFolder =
    a.ties?.folderTime !== undefined && b.ties?.folderTime !== undefined && folderPart(a) !== folderPart(b);
  if (!byFolder && a.modified !== b.modified) return [a.modified - b.modified, BY_TIME];
  const longer = lengthOf(a) - lengthOf(b) || (byFolder ? 0 : a.path.length - b.path.length);
  if (longer !== 0) return [longer, RULES['shortest-path']];
  return [a.path < b.path ? -1 : 1, BY_NAME];
}

/**
 * Why the first file leads, given what set it apart from the second. That is said only if it holds for the whole
 * group: where a third file is older, the first is not "the oldest", and what ruled the third out is named.
 */
function reasonToLead(criteria: Criterion[], ranked: Candidate[], overSecond: Criterion): Reason {
  const best = ranked[0]!;
  let by = overSecond;
  for (let turns = ranked.length; turns > 0; turns--) {
    const { score } = by.reason === OLDEST ? BY_TIME : by;
    const rival = ranked.find((file) => score(file) < score(best));
    if (!rival) break;
    const over = compare(criteria, best, rival)[1];
    // Its folder is the older one, though it is not.
    if (over === by) return reason('stays-with-folder');
    by = over;
  }
  const isByFolder = by === overSecond && by.reason === OLDEST && best.modified === ranked[1]!.modified;
  return isByFolder ? reason('stays-with-folder') : by.reason;
}

export interface Ranking {
  /** What tells files apart that are not exact copies. */
  merits?: Reason[];
  /** Rules of date and place then only break ties. */
  qualityFirst?: boolean | undefined;
  /** The files show the same, so the library's copy and the one in use come before any merit. */
  areEqual?: boolean;
}

/**
 * Returns a function that sorts a group, best first. The user's rules come before the default. The main library and
 * protection come first among equal files, but not where `merits` tell them apart: a protected thumbnail is not the
 * best. Nor is one that a link needs. No rule puts a damaged file or a cache first.
 */
export function keeperRanking(
  rules: KeepRule[],
  { merits = [], qualityFirst = false, areEqual = merits.length === 0 }: Ranking = {},
): <File extends Candidate>(files: File[]) => { ranked: File[]; reason: Reason } {
  const yields = (rule: KeepRule): boolean =>
    qualityFirst && rule !== 'largest' && rule !== 'highest-resolution' && rule !== 'most-metadata';
  const scored = merits.map((merit, index): Criterion => ({
    reason: merit,
    score: (file) => file.scores?.[index] ?? 0,
  }));
  const intact = scored.filter((merit) => isIntactMerit(merit.reason));
  const chosen = [
    ...rules.filter((rule) => !yields(rule)).map(criterionOf),
    ...scored.filter((merit) => !intact.includes(merit)),
    ...(areEqual ? [] : [LIBRARY, IN_USE]),
    ...rules.filter(yields).map(criterionOf),
  ];
  const criteriaWith = (fragility: Criterion, needs: Criterion[]): Criterion[] => [
    LOOSE,
    ...intact,
    ...DISPOSABLE,
    ...(areEqual ? [LIBRARY, IN_USE] : []),
    ...(merits.length > 0
      ? [...aheadOfAge([...chosen, PROTECTION], [fragility]), ...needs]
      : aheadOfAge([PROTECTION, ...chosen], [fragility, ...needs])),
    ...DEFAULTS,
  ];
  const usual = criteriaWith(FRAGILITY, NEEDS);
  const preferred = rules.filter((rule) => !(rule in RULES)).map(criterionOf);

  /** A preferred copy does not give way to one that lasts longer or is needed, so it scores as the group's best. */
  function lenient({ reason, score }: Criterion, files: Candidate[]): Criterion {
    const best = files.reduce((least, file) => Math.min(least, score(file)), Infinity);
    return {
      reason,
      score: (file) => (preferred.some((rule) => rule.score(file) === 0) ? best : score(file)),
    };
  }

  return (files) => {
    const criteria =
      preferred.length === 0
        ? usual
        : criteriaWith(
            lenient(FRAGILITY, files),
            NEEDS.map((need) => lenient(need, files)),
          );
    // Most groups are pairs, for which one comparison gives both the order and the reason.
    const ofPair = files.length === 2 ? compare(criteria, files[1]!, files[0]!) : undefined;
    const ranked = !ofPair
      ? files.toSorted((a, b) => compare(criteria, a, b)[0])
      : ofPair[0] < 0
        ? files.toReversed()
        : files.slice();
    const best = ranked[0];
    const second = ranked[1];
    if (!best || !second) return { ranked, reason: PROTECTION.reason };
    const by = (ofPair ?? compare(criteria, best, second))[1];
    if (best.protected && !best.ties?.archive && merits.length === 0 && by !== LIBRARY)
      return { ranked, reason: PROTECTION.reason };
    return { ranked, reason: reasonToLead(criteria, ranked, by) };
  };
}
