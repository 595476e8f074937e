/** The words for a clean-up, which the window and the command line share. */
import type { Action, PlanSummary, PlanWarning, Tally } from './clean.ts';
import { countOf, formatBytes } from './format.ts';

const PHRASES: Record<Action, [todo: string, done: string, tail: string]> = {
  trash: ['Move', 'Moved', ' to Trash'],
  quarantine: ['Move', 'Moved', ' to quarantine'],
  hardlink: ['Replace', 'Replaced', ' by hard links'],
  reflink: ['Replace', 'Replaced', ' by reflinks'],
  delete: ['Delete', 'Deleted', ''],
};

/** "Move 3 files to Trash", or "Moved 3 files to Trash". */
export function actionPhrase(action: Action, files: number, tense: 'todo' | 'done' = 'todo'): string {
  const [todo, done, tail] = PHRASES[action];
  return `${tense === 'todo' ? todo : done} ${countOf(files, 'file')}${tail}`;
}

/** How much space comes back, and when. */
export function spaceNote(
  action: Action,
  { bytes, freedBytes, freesAtMost }: Tally & Pick<PlanSummary, 'freesAtMost'>,
  tense: 'todo' | 'done' = 'todo',
): string {
  const shared =
    bytes > freedBytes
      ? `${formatBytes(bytes - freedBytes)} stays in use while other hard links or clones of it remain.`
      : '';
  if (freedBytes === 0) return `No space comes back. ${shared}`.trim();
  const freed = `${freesAtMost && action !== 'reflink' ? 'Up to ' : ''}${formatBytes(freedBytes)}`;
  const when: Partial<Record<Action, string>> = {
    trash: `${freed} comes back once you empty the Trash.`,
    quarantine: `${freed} comes back once you empty the quarantine.`,
    reflink: `Up to ${freed} ${tense === 'todo' ? 'comes' : 'came'} back, less what the files shared already.`,
  };
  return `${when[action] ?? `${freed} ${tense === 'todo' ? 'comes back at once' : 'came back'}.`} ${shared}`.trim();
}

const WARNINGS: Record<PlanWarning['code'], [one: string, many: string]> = {
  loses: ['file has something that its keeper lacks', 'files have something that their keepers lack'],
  breaks: [
    'file will be missed by a link, a playlist or an album',
    'files will be missed by a link, a playlist or an album',
  ],
  'fragile-keeper': [
    'file will be left only on a camera card or in a temporary folder',
    'files will be left only on a camera card or in a temporary folder',
  ],
  attributes: [
    'file has tags or permissions that will be lost',
    'files have tags or permissions that will be lost',
  ],
  'shared-space': [
    'file shares its space with another, so frees none',
    'files share their space with others, so free none',
  ],
};

/** "2 files are in use at their paths". */
export function warningHeadline({ code, files }: PlanSummary['warnings'][number]): string {
  return countOf(files, ...WARNINGS[code]);
}

/** What a person should know before choosing this action, and after it. */
export function actionCaveat(action: Action): string {
  const needsKeeper =
    'Undo makes each copy again from the file you kept, so it needs that file unchanged and in its place.';
  const caveats: Partial<Record<Action, string>> = {
    delete: needsKeeper,
    hardlink: `Linked names share one date and one set of permissions, and editing one changes all. ${needsKeeper}`,
  };
  return caveats[action] ?? '';
}
