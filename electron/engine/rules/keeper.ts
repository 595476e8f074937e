/** Which copy stays, and the few words that say why. */
import { sep } from 'node:path';
import type { MediaInfo } from '../../../shared/media.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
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

export const isIntactMerit = (merit: string): boolean => codeOf(merit) === 'intact';

const COPY = 'copy|kopie|kopia|copie|copia|cópia|копия|コピー|副本|복사본';
const COPY_NAME = new RegExp(
  `^(${COPY})( \\(?\\d+\\)?)? (of|von|van|de|di) |([ _-]\\(?|の)(${COPY})( \\(?\\d+\\)?)?\\)?$| ?\\(\\d{1,3}\\)$|conflicted copy|\\.sync-conflict-`,
  'i',
);

const hasCopyName = (file: Candidate): boolean => COPY_NAME.test(namePart(file).replace(/\.[^. ]*$/, ''));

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
} satisfies Record<string, Criterion>;

const OF_AGE_OR_PATH: Criterion[] = [RULES.oldest, RULES.newest, RULES['shortest-path']];

/** No rule puts these first. */
const DISPOSABLE: Criterion[] = [
  { reason: reason('not-thrown-away'), score: (file) => (file.ties?.trashed ? 1 : 0) },
  { reason: reason('not-in-cache'), score: (file) => placeOf(file).cache },
];

const DEFAULTS: Criterion[] = [
  // A copy whose companions cover all the others' has the most, so no companion need be read to rank.
  { reason: reason('most-companions'), score: (file) => -(file.companions?.length ?? 0) },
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

/** Negative if `a` is the better keeper, with the reason that decides. */
function compare(criteria: Criterion[], a: Candidate, b: Candidate): [order: number, why: Reason] {
  // This runs for every pair of a scan's groups, and an iterator would allocate at each step.
  for (let at = 0; at < criteria.length; at++) {
    const criterion = criteria[at]!;
    const first = criterion.score(a);
    const second = criterion.score(b);
    if (first !== second) return [first - second, criterion.reason];
  }
  // Folders of one age are told apart by their paths alone, or their files' times would split them.
  const byFolder =
    a.ties?.folderTime !== undefined && b.ties?.folderTime !== undefined && folderPart(a) !== folderPart(b);
  if (!byFolder && a.modified !== b.modified) return [a.modified - b.modified, OLDEST];
  const longer = lengthOf(a) - lengthOf(b) || (byFolder ? 0 : a.path.length - b.path.length);
  if (longer !== 0) return [longer, RULES['shortest-path'].reason];
  return [a.path < b.path ? -1 : 1, reason('first-by-name')];
}

/**
 * Returns a function that sorts a group, best first. The user's rules come before the default. Protection
 * comes first among equal files, but not where `merits` tell them apart: a protected thumbnail is not the best.
 * Nor is one that a link needs. No rule puts a damaged file or a cache first.
 */
export function keeperRanking(
  rules: KeepRule[],
  merits: Reason[] = [],
  qualityFirst = false,
): <File extends Candidate>(files: File[]) => { ranked: File[]; reason: Reason } {
  const yields = (rule: KeepRule): boolean =>
    qualityFirst && rule !== 'largest' && rule !== 'highest-resolution';
  const scored = merits.map((merit, index): Criterion => ({
    reason: merit,
    score: (file) => file.scores?.[index] ?? 0,
  }));
  const intact = scored.filter((merit) => isIntactMerit(merit.reason));
  const chosen = [
    ...rules.filter((rule) => !yields(rule)).map(criterionOf),
    ...scored.filter((merit) => !intact.includes(merit)),
    ...rules.filter(yields).map(criterionOf),
  ];
  const criteriaWith = (fragility: Criterion, needs: Criterion[]): Criterion[] => [
    ...intact,
    ...DISPOSABLE,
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
    if (!best || !second || (best.protected && merits.length === 0))
      return { ranked, reason: PROTECTION.reason };
    const why = (ofPair ?? compare(criteria, best, second))[1];
    const isByFolder = why === OLDEST && best.modified >= second.modified;
    return { ranked, reason: isByFolder ? reason('stays-with-folder') : why };
  };
}
