import { countOf } from '../../../shared/format.ts';
import { word } from '../../../shared/reason.ts';
import type { Marking } from '../../../shared/review.ts';
import { visibleText } from './path-parts.ts';

/** What the window says after a change of marks. */
export const markingText = {
  marked: (changed: number, marked: boolean): string =>
    changed === 0 ? 'No marks changed.' : `${marked ? 'Marked' : 'Unmarked'} ${countOf(changed, 'file')}.`,
  rules: (changed: number): string =>
    `Keep rules applied. ${changed === 0 ? 'No marks' : countOf(changed, 'mark')} changed.`,
  left: (left: Marking['left']): string =>
    left
      .map(
        ({ reason, count }) => `${countOf(count, 'file stays', 'files stay')}: ${visibleText(word(reason))}.`,
      )
      .join(' '),
};
