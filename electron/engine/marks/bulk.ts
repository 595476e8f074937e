/** What may be marked without the user having looked at its group. */
import type { StoredChoice } from '../store/choices.ts';
import { mark, MARKED } from './choice.ts';

export const LEFT_FOR_THE_USER = {
  'same-content': 'has something that the keeper may lack',
  similar: 'alike, but not identical',
  related: 'related, but not a copy',
};

/** As `mark`, but only for copies with which nothing is lost. */
export function markInBulk(choice: StoredChoice, indexes: number[], mayUnmark = false): string[] {
  const { match, files, marks, keeper } = choice;
  if (match === 'identical') return mark(choice, indexes, mayUnmark);
  const unmarked = indexes.filter((index) => marks[index] !== MARKED);
  // The scan compared each file with the first alone.
  const spare = unmarked.filter((index) => match === 'same-content' && keeper === 0 && files[index]?.spare);
  if (spare.length > 0) choice.byHand = false;
  return [
    ...mark(choice, spare),
    ...Array<string>(unmarked.length - spare.length).fill(LEFT_FOR_THE_USER[match]),
  ];
}
