/** The words for a clean-up, which the window and the command line share. */
import type { Action, JournalAction, PlanSummary, Tally } from './clean.ts';
import { message } from './messages/message.ts';
import { codeOf } from './messages/word.ts';
import type { Reason } from './reason.ts';

type Tense = 'todo' | 'done';

/** "Move 3 files to Trash", or "Moved 3 files to Trash". */
export function actionPhrase(action: JournalAction, files: number, tense: Tense = 'todo'): string {
  return message(`action.${action}.files-${tense}`, { count: files });
}

function freedNote(action: Action, bytes: number, atMost: boolean | undefined, tense: Tense): string {
  if (bytes === 0) return message('space.none');
  if (action === 'reflink') return message(`space.reflink-${tense}`, { bytes });
  const when = action === 'trash' || action === 'quarantine' ? action : tense;
  return message(atMost ? `space.${when}-at-most` : `space.${when}`, { bytes });
}

/** How much space comes back, and when. */
export function spaceNote(
  action: Action,
  { bytes, freedBytes, freesAtMost }: Tally & Pick<PlanSummary, 'freesAtMost'>,
  tense: Tense = 'todo',
): string {
  const freed = freedNote(action, freedBytes, freesAtMost, tense);
  return bytes > freedBytes ? `${freed} ${message('space.shared', { bytes: bytes - freedBytes })}` : freed;
}

/** "2 files have something that their keepers lack". */
export function warningHeadline({ code, files }: PlanSummary['warnings'][number]): string {
  return message(`warning.${code}`, { count: files });
}

/** What a person should know before choosing this action, and after it. */
export function actionCaveat(action: Action): string {
  if (action === 'delete') return message('caveat.needs-keeper');
  return action === 'hardlink' ? `${message('caveat.linked')} ${message('caveat.needs-keeper')}` : '';
}

/** Whether the quarantine would take a file that was refused for this reason. */
export const suitsQuarantine = (why: Reason): boolean =>
  ['no-trash', 'bin-full', 'bin-switched-off', 'rehearsal-failed-use-quarantine'].includes(codeOf(why));
