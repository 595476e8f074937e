/** The window's words for actions, and for what became of a clean-up and its files. */
import { actionPhrase } from '../../../shared/clean-wording.ts';
import type { Action, Cleanup, CleanupState, Entry } from '../../../shared/clean.ts';
import { countOf, formatBytes, formatCount } from '../../../shared/format.ts';
import { facts } from './labels.ts';

export const ACTION_LABELS: Record<Action, { title: string; note: string; done: string }> = {
  trash: {
    title: 'Move to Trash',
    note: 'To your system’s Trash, until you empty it.',
    done: 'Moved to Trash',
  },
  quarantine: { title: 'Quarantine', note: 'To a holding folder on the same drive.', done: 'In quarantine' },
  hardlink: { title: 'Hard link', note: 'Every name stays. Editing one changes all.', done: 'Hard link' },
  reflink: { title: 'Reflink', note: 'Separate files share space, on some drives.', done: 'Reflink' },
  delete: { title: 'Delete', note: 'Removed at once, skipping the Trash.', done: 'Deleted' },
};

export const CLEANUP_STATES: Record<Exclude<CleanupState, 'done'>, { badge: string; text: string }> = {
  running: { badge: 'Running', text: 'This clean-up is still running.' },
  cancelled: {
    badge: 'Cancelled',
    text: 'You cancelled this clean-up. Files it had not finished are where they were.',
  },
  interrupted: {
    badge: 'Interrupted',
    text: 'This clean-up was interrupted. Files it had not finished are where they were.',
  },
  failed: {
    badge: 'Stopped',
    text: 'This clean-up stopped early. Files it had not finished are where they were.',
  },
};

export function cleanupTitle({ action, files }: Cleanup): string {
  return files === 0
    ? `${ACTION_LABELS[action].title}: no files were changed`
    : actionPhrase(action, files, 'done');
}

export function cleanupFacts({ bytes, refused, undone, removedFolders, movedKeepers }: Cleanup): string {
  return facts(
    bytes > 0 ? formatBytes(bytes) : '',
    movedKeepers ? `${countOf(movedKeepers, 'kept file')} moved` : '',
    refused > 0 ? `${formatCount(refused)} left alone` : '',
    undone > 0 ? `${formatCount(undone)} brought back` : '',
    removedFolders > 0 ? `${countOf(removedFolders, 'empty folder')} removed` : '',
  );
}

export function entryLabel({ state }: Entry, action: Action): string {
  if (state === 'done') return ACTION_LABELS[action].done;
  return { pending: 'Waiting', refused: 'Left alone', undone: 'Brought back', emptied: 'Emptied' }[state];
}
