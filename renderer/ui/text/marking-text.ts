import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Marking } from '../../../shared/review.ts';
import { visibleText } from './path-parts.ts';

/** What the window says after a change of marks. */
export const markingText = {
  marked: (changed: number, marked: boolean): string =>
    changed === 0
      ? message('marking.no-marks-changed')
      : marked
        ? message('marking.marked', { count: changed })
        : message('marking.unmarked', { count: changed }),
  rules: (changed: number): string => message('marking.rules-applied', { count: changed }),
  left: (left: Marking['left']): string =>
    left
      .map(({ reason, count }) => message('marking.left', { count, why: visibleText(word(reason)) }))
      .join(' '),
};
