/** What may be marked without the user having looked at its group. */
import { MAY_HAVE_TAGS } from '../rules/losses.ts';
import type { StoredChoice } from '../store/choices.ts';
import { lossesAt, mark, MARKED } from './choice.ts';

export const LEFT_FOR_THE_USER = {
  'same-content': MAY_HAVE_TAGS,
  similar: 'alike, but not identical',
  related: 'related, but not a copy',
};

/** As `mark`, but only for copies with which nothing is lost. */
export function markInBulk(choice: StoredChoice, indexes: number[], mayUnmark = false): string[] {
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
    ...Array<string>(unmarked.length - spare.length).fill(LEFT_FOR_THE_USER[match]),
  ];
}
