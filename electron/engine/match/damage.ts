/** Reads the members of a match in full. A file with a lost sector looks and sounds like its whole copy, and must not stand for it. */
import { codeOf } from '../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { Cancelled, UserError } from '../base/errors.ts';
import type { Cluster } from '../rules/grouping.ts';
import { isIntactMerit } from '../rules/keeper.ts';
import { FILE_HASH_KIND } from '../store/cache/facts.ts';
import type { Pool } from '../system/worker-pool.ts';
import type { FactReader } from './metadata.ts';

export interface WholeFile {
  hash: string;
  /** Null if it is intact. Missing if the file was only hashed. */
  damage?: Reason | null;
}

export const wholeFileFacts = (pool: Pool): FactReader<WholeFile> => ({
  kind: FILE_HASH_KIND,
  width: pool.threads,
  isStale: ({ damage }) => damage === undefined,
  async learn(_, path) {
    const [result] = await pool.run('examine', [{ path }]);
    if (!result) throw new Cancelled();
    if ('failure' in result) throw new UserError(result.failure);
    return { info: { hash: result.hash, damage: result.verdict?.finding?.reason ?? null } };
  },
});

/** Ranks the damaged members behind the intact ones, and names that as a difference. */
export function scoreDamage(
  { merits, members, links }: Pick<Cluster, 'merits' | 'links'> & { members: { scores: number[] }[] },
  isDamaged: (member: number) => boolean | undefined,
): void {
  const at = merits.findIndex(isIntactMerit);
  for (const [member, { scores }] of members.entries()) if (isDamaged(member)) scores[at] ||= 1;
  for (const { a, b, differences } of links)
    [a, b].forEach((member, side) => {
      const own = differences[side]!;
      if (isDamaged(member) && !own.some((one) => codeOf(one) === 'cut-off'))
        differences[side] = [reason('damaged'), ...own];
    });
}
