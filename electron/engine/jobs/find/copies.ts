/** Turns what the matchers yield into the copies of the asked file, the best first. */
import type { FoundCopy } from '../../../../shared/find.ts';
import type { MediaInfo } from '../../../../shared/media.ts';
import { codeOf } from '../../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS, MATCHES } from '../../../../shared/scan.ts';
import { isMember, sizeOf } from '../../files/file-table.ts';
import { LARGEST_SCANNED_WHOLE } from '../../formats/damage.ts';
import { fileMaker } from '../../match/context.ts';
import { scoreDamage, wholeFileFacts } from '../../match/damage.ts';
import { gatherFacts, type LookAlikes, type MatchContext, type SameContent } from '../../match/matcher.ts';
import { keeperRanking } from '../../rules/keeper.ts';
import { compareTags } from '../../rules/tags.ts';

export interface Copy extends Pick<FoundCopy, 'match' | 'media' | 'differences'> {
  file: number;
  /** As a cluster's. Missing for a copy that is as good as the asked file. */
  scores?: number[];
}

/** These hold the asked file's picture or sound, or a part of it. Another shot of the scene is no answer. */
const HOLDING = [
  'raw-of-shot',
  'made-from-raw',
  'holds-excerpt',
  'excerpt',
  'holds-that-page',
  'one-page-of',
  'other-pages',
];

/** One step looser than a copy: retouched or recoloured. */
const LOOSEST = DEFAULT_SCAN_OPTIONS.strictness + 1;

/** A copy with a lost sector is not the best. Members of archives, and large films, are taken at their word. */
export async function rankDamage(context: MatchContext, found: LookAlikes): Promise<void> {
  const { table, pool } = context;
  const files = found.members
    .map(({ file }) => file)
    .filter((file) => !isMember(table, file) && sizeOf(table, file) <= LARGEST_SCANNED_WHOLE);
  const { known } = await gatherFacts(context, files, wholeFileFacts(pool));
  const damaged = new Set(known.flatMap(({ file, info }) => (info.damage ? file : [])));
  scoreDamage(found, (at) => damaged.has(found.members[at]!.file));
}

export function lookAlikesOf(asked: number, { members, links }: LookAlikes): Copy[] {
  return links.flatMap(({ a, b, level = Infinity, differences, relation }): Copy[] => {
    const side = members[a]!.file === asked ? 1 : members[b]!.file === asked ? 0 : undefined;
    if (side === undefined) return [];
    const member = members[side === 0 ? a : b]!;
    if (level <= LOOSEST)
      return [{ ...member, match: level < LOOSEST ? 'similar' : 'related', differences: differences[side] }];
    return relation && HOLDING.includes(codeOf(relation[side]))
      ? [{ ...member, match: 'related', differences: [relation[side]] }]
      : [];
  });
}

export function retaggedOf(asked: number, { members }: SameContent): Copy[] {
  const own = members.find(({ file }) => file === asked);
  return members.flatMap(({ file, media, tags }): Copy[] => {
    if (!own || file === asked) return [];
    const differences: Reason[] = compareTags(tags, own.tags).differences;
    if (media.format && media.format !== own.media.format)
      differences.push(reason('saved-as', { format: media.format.toUpperCase() }));
    return [{ file, media, match: 'same-content', differences }];
  });
}

export const exactCopy = (file: number, media: MediaInfo): Copy => ({
  file,
  media,
  match: 'identical',
  differences: [],
});

const hasMoreTags = ({ differences }: Copy): boolean => differences.includes(reason('more-tags'));

/** By the matcher's scores, then the closer match, then as a scan chooses among equal files. */
export function bestFirst(
  { table, members }: MatchContext,
  copies: Copy[],
  ownScores: number[],
): FoundCopy[] {
  if (copies.length === 0) return [];
  const toFile = fileMaker(table, () => false, undefined, members);
  const files = copies.map((copy) => ({ ...toFile(copy.file, copy.media, reason('same-content')), copy }));
  const byScores = ({ scores: a = ownScores }: Copy, { scores: b = ownScores }: Copy): number =>
    a.map((score, at) => score - b[at]!).find(Boolean) ?? 0;
  return keeperRanking([])(files)
    .ranked.toSorted(
      ({ copy: a }, { copy: b }) =>
        Number(a.match === 'related') - Number(b.match === 'related') ||
        byScores(a, b) ||
        Number(hasMoreTags(b)) - Number(hasMoreTags(a)) ||
        MATCHES.indexOf(a.match) - MATCHES.indexOf(b.match),
    )
    .map(({ path, size, copy: { media, match, differences } }) => ({
      ...{ path, size, media, match, differences },
      archive: members?.archiveOf(path),
    }));
}
