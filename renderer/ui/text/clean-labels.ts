/** The window's words for what became of a clean-up and its files. */
import { actionPhrase } from '../../../shared/clean-wording.ts';
import {
  markedOf,
  type JournalAction,
  type Cleanup,
  type Entry,
  type FamilyTally,
} from '../../../shared/clean.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { facts } from './labels.ts';
import { nameOf } from './path-parts.ts';

export function cleanupTitle(cleanup: Cleanup): string {
  const { action, files } = cleanup;
  return files === 0
    ? message('cleanup.nothing-changed', { action: message(`action.${action}.title`) })
    : actionPhrase(action, markedOf(cleanup).files, 'done');
}

/** Why it is not finished. Nothing if it is. */
export function cleanupStateText({ action, state, error }: Cleanup): string {
  if (state === 'done') return '';
  const text = message(
    action === 'repair'
      ? 'repair.unfinished'
      : action === 'gather'
        ? `gathering.state.${state}`
        : `cleanup-state.${state}.text`,
  );
  return error ? `${text} ${word(error)}` : text;
}

/** One of a clean-up's counts, without the companions. */
export function markedCount(cleanup: Cleanup, count: 'refused' | 'undone' | 'undoable'): number {
  return cleanup[count] - (cleanup.along?.[count] ?? 0);
}

/** Names the companions beside a figure that leaves them out. Nothing if there are none. */
export function companionsText(
  { along }: FamilyTally,
  wording: 'go-along' | 'went-along' | 'came-back' | 'plus',
): string {
  return along?.files ? message(`companions.${wording}`, { count: along.files, bytes: along.bytes }) : '';
}

export function companionNote({ path, size }: { path: string; size: number }): string {
  return message('companions.with', { name: nameOf(path), bytes: size });
}

export function cleanupFacts(cleanup: Cleanup): string {
  const { removedFolders, movedKeepers = 0, copiedIn } = cleanup;
  const copiedKeepers = copiedIn?.files ?? 0;
  const { bytes } = markedOf(cleanup);
  const [refused, undone] = [markedCount(cleanup, 'refused'), markedCount(cleanup, 'undone')];
  return facts(
    bytes > 0 ? formatBytes(bytes) : '',
    companionsText(cleanup, 'plus'),
    movedKeepers > copiedKeepers
      ? message('cleanup.keepers-moved', { count: movedKeepers - copiedKeepers })
      : '',
    copiedKeepers > 0 ? message('cleanup.keepers-copied', { count: copiedKeepers }) : '',
    refused > 0 ? message('cleanup.left-alone', { count: refused }) : '',
    undone > 0
      ? message(cleanup.action === 'gather' ? 'gathering.taken-back-count' : 'cleanup.brought-back', {
          count: undone,
        })
      : '',
    removedFolders > 0 ? message('cleanup.folders-removed', { count: removedFolders }) : '',
  );
}

export function entryLabel({ state }: Entry, action: JournalAction): string {
  if (action === 'gather' && state === 'undone') return message('gathering.entry.undone');
  if (action === 'gather' && state === 'refused') return message('gathering.entry.refused');
  return state === 'done' ? message(`action.${action}.done`) : message(`entry.${state}`);
}
