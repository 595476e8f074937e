/** The words for a gathering, which the window and the reports share. */
import type { GatheredFile, GatherSummary, SourceVerdict } from './gather.ts';
import { message } from './messages/message.ts';
import { word } from './messages/word.ts';
import { dateText } from './metadata.ts';

export const dateNote = ({
  taken = '',
  dateFrom = 'none',
}: Pick<GatheredFile, 'taken' | 'dateFrom'>): string =>
  dateFrom === 'none'
    ? message('gather.date.none')
    : message(`gather.date.${dateFrom}`, { date: dateText(taken) });

/** Whether the source can go, and what would go with it. */
export function verdictText({
  safeToDelete,
  left,
  failed,
  doubt,
  lesserCopies,
  trashed,
}: SourceVerdict): string {
  if (failed > 0) return message('gather.verdict.failed');
  if (left > 0) return message('gather.verdict.left', { count: left });
  if (doubt) return message('gather.verdict.doubt', { cause: word(doubt) });
  return [
    message(safeToDelete ? 'gather.verdict.safe' : 'gather.verdict.safe-afterwards'),
    lesserCopies > 0 && message('gather.verdict.lesser', { count: lesserCopies }),
    trashed > 0 && message('gather.verdict.trashed', { count: trashed }),
  ]
    .filter(Boolean)
    .join(' ');
}

export function spaceText({
  bytesNeeded: needed,
  bytesFree: free,
}: Pick<GatherSummary, 'bytesNeeded' | 'bytesFree'>): string {
  if (free === null) return message('gather.space-needed', { needed });
  return message(needed > free ? 'gather.space-short' : 'gather.space', { needed, free });
}
