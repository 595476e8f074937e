/** How the files of a group that are not exact copies stand to each other. */
import { message, type MessageCode, type PlainCode } from '../../../shared/messages/message.ts';
import { codeOf, word } from '../../../shared/messages/word.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { sentence } from './labels.ts';
import { visibleText } from './path-parts.ts';

const hasBest = ({ match }: Group): boolean => match === 'similar' || match === 'same-content';

/** Among exact copies none is better, so the keeper stands. */
export function bestOf(group: Group): GroupFile | undefined {
  return hasBest(group)
    ? (group.files.find(({ rankedFirst }) => rankedFirst) ?? group.files[0])
    : group.files[0];
}

export function isBest(group: Group, file: GroupFile): boolean {
  return hasBest(group) && bestOf(group)?.id === file.id;
}

export function isExactCopyOfKeeper({ match, files: [keeper] }: Group, file: GroupFile): boolean {
  return match === 'identical' || (file.match === 'identical' && !file.copyOf && file.size === keeper?.size);
}

/** The keeper's exact copies come last, since they show nothing beside it. */
export function differingFirst(group: Group): GroupFile[] {
  const rank = (file: GroupFile): number => Number(isExactCopyOfKeeper(group, file));
  return [...group.files.slice(0, 1), ...group.files.slice(1).sort((a, b) => rank(a) - rank(b))];
}

export function canGivePlace(group: Group, file: GroupFile): boolean {
  return (
    hasBest(group) &&
    file.match !== 'identical' &&
    !file.copyOf &&
    !file.protected &&
    file.id !== group.files[0]?.id
  );
}

/** Beside a file's size, "smaller" would seem to speak of that. */
const SHOWN_AS = new Map<MessageCode | 'other', PlainCode>([
  ['smaller', 'review.lower-resolution'],
  ['larger', 'review.higher-resolution'],
]);

export function differencesOf({ differences = [], tagDifferences = [] }: GroupFile): string[] {
  return differences.length === 0 && tagDifferences.length > 0
    ? [message('review.tags-differ', { count: tagDifferences.length })]
    : differences.map((difference) => {
        const code = SHOWN_AS.get(codeOf(difference));
        return code ? message(code) : sentence(visibleText(word(difference)));
      });
}
