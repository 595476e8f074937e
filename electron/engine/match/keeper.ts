/** Which copy stays, and the few words that say why. */
import { sep } from 'node:path';
import type { MediaInfo } from '../../../shared/media.ts';
import type { KeepRule } from '../../../shared/scan.ts';
import { childPath, folderPart, isWithin, namePart, type Placed } from '../platform/paths.ts';

export interface Candidate extends Placed {
  size: number;
  modified: number;
  protected: boolean;
  media: MediaInfo;
  companions?: readonly unknown[] | undefined;
  /** Where the files differ: one for each of the ranking's merits. The lowest is the best. */
  scores?: number[];
}

/** The lowest score wins. */
interface Criterion {
  reason: string;
  score(file: Candidate): number;
}

const COPY = 'copy|kopie|kopia|copie|copia|cópia|копия|コピー|副本|복사본';
const COPY_NAME = new RegExp(
  `^(${COPY})( \\(?\\d+\\)?)? (of|von|van|de|di) |([ _-]\\(?|の)(${COPY})( \\(?\\d+\\)?)?\\)?$| ?\\(\\d{1,3}\\)$|conflicted copy|\\.sync-conflict-`,
  'i',
);
/** Every such name has this, and most others are spared losing their extension. */
const COPY_HINT = new RegExp(`${COPY}|\\(|sync-conflict`, 'i');
const PASSING_PLACE = /[\\/](downloads?|te?mp|\.?caches?|téléchargements|descargas)(?=[\\/])/gi;

function hasCopyName(file: Candidate): boolean {
  const name = namePart(file);
  return COPY_HINT.test(name) && COPY_NAME.test(name.replace(/\.[^. ]*$/, ''));
}

/** Files of one group often share a folder with those of the next, so each folder is judged once. */
const placeScores = new Map<string, number>();

function placeScore(file: Candidate): number {
  const folder = folderPart(file);
  let score = placeScores.get(folder);
  if (score === undefined) {
    score =
      (childPath(folder, '').match(PASSING_PLACE)?.length ?? 0) +
      folder.split(sep).filter((name) => COPY_NAME.test(name)).length;
    if (placeScores.size > 10_000) placeScores.clear();
    placeScores.set(folder, score);
  }
  return score;
}

const RULES = {
  oldest: { reason: 'oldest copy', score: (file) => file.modified },
  newest: { reason: 'newest copy', score: (file) => -file.modified },
  'shortest-path': { reason: 'shortest path', score: (file) => file.path.length },
  largest: { reason: 'largest file', score: (file) => -file.size },
  'highest-resolution': {
    reason: 'highest resolution',
    score: ({ media }) => -(media.width ?? 0) * (media.height ?? 0),
  },
} satisfies Record<string, Criterion>;

function criterionOf(rule: KeepRule): Criterion {
  if (rule in RULES) return RULES[rule as keyof typeof RULES];
  const folder = rule.slice('prefer:'.length);
  return { reason: 'in the preferred folder', score: (file) => (isWithin(file.path, folder) ? 0 : 1) };
}

/**
 * Returns a function that sorts a group, best first. The user's rules come before the default. Protection
 * comes first among equal files, but not where `merits` tell them apart: a protected thumbnail is not the best.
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
  const chosen = [
    ...rules.filter((rule) => !yields(rule)).map(criterionOf),
    ...merits.map((reason, index) => ({ reason, score: (file: Candidate) => file.scores?.[index] ?? 0 })),
    ...rules.filter(yields).map(criterionOf),
  ];
  const criteria: Criterion[] = [
    ...(merits.length > 0 ? [...chosen, protection] : [protection, ...chosen]),
    // A copy whose companions cover all the others' has the most, so no companion need be read to rank.
    { reason: 'has the most companion files', score: (file) => -(file.companions?.length ?? 0) },
    { reason: 'not in a download, temporary or copied folder', score: placeScore },
    { reason: 'has the original name', score: (file) => (hasCopyName(file) ? 1 : 0) },
    RULES.oldest,
    RULES['shortest-path'],
  ];
  let deciding: Criterion | undefined;
  function order(a: Candidate, b: Candidate): number {
    for (let at = 0; at < criteria.length; at++) {
      deciding = criteria[at]!;
      const first = deciding.score(a);
      const second = deciding.score(b);
      if (first !== second) return first - second;
    }
    deciding = undefined;
    return a.path < b.path ? -1 : 1;
  }

  return (files) => {
    // Most groups are pairs, for which `sort` costs more than the comparison.
    const ranked = files.length > 2 ? files.toSorted(order) : files.slice();
    if (ranked.length < 2) return { ranked, reason: protection.reason };
    if (order(ranked[0]!, ranked[1]!) > 0 && ranked.length === 2) ranked.reverse();
    const isByProtection = ranked[0]!.protected && merits.length === 0;
    return { ranked, reason: (isByProtection ? protection : deciding)?.reason ?? 'first by name' };
  };
}
