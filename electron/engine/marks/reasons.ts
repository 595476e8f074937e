/** Why a file stays or goes, in Review and in reports. */
import type { Loss, Use } from '../../../shared/scan.ts';
import { IS_USED } from '../match/keeper.ts';
import { brokenUses } from '../rules/losses.ts';
import { ALONG, HELD, NOT_DUPLICATE, PROTECTED, UNMARKED } from './choice.ts';

const CHOSEN: Record<string, string> = {
  [UNMARKED]: 'you chose to keep it',
  [ALONG]: 'belongs with a file that stays',
  [NOT_DUPLICATE]: 'you said it is not a duplicate',
};

const textsOf = (losses: Loss[]): string[] => losses.map(({ text }) => text);

export function keeperReason(why: string, usedBy?: Use[]): string {
  if (!usedBy) return why;
  return [...(why === IS_USED ? [] : [why]), ...textsOf(brokenUses(usedBy))].join('; ');
}

/** For a file other than the keeper. `plain` is what the scan said of it, which covers its tags. */
export function reasonFor(
  letter: string | undefined,
  isProtected: boolean,
  losses: Loss[],
  plain: string,
): string {
  if (isProtected) return PROTECTED;
  const reason = CHOSEN[letter ?? ''] ?? plain;
  if (losses.length === 0) return reason;
  const others = textsOf(losses.filter(({ code }) => code !== 'companion' && code !== 'tags'));
  if (letter !== HELD) return [reason, ...others].join('; ');
  const companion = losses.find(({ code }) => code === 'companion');
  return [...(companion ? [companion.text] : []), ...others].join('; ') || plain;
}
