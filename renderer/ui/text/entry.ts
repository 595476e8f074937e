/** An entry in a few words. */
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { facts } from './labels.ts';

export const membersText = ({ isMixed, match, fileCount }: Group): string =>
  message(isMixed ? 'match.mixed.members' : `match.${match}.members`, { count: fileCount });

export const meaningText = ({ isMixed, match }: Group): string =>
  message(isMixed ? 'match.mixed.meaning' : `match.${match}.meaning`);

export function marksText({ markedFiles, reclaimableBytes }: Group, dismissed: boolean): string {
  if (dismissed) return message('common.not-duplicates');
  return markedFiles === 0
    ? message('review.nothing-marked')
    : facts(message('review.marked-count', { count: markedFiles }), formatBytes(reclaimableBytes));
}
