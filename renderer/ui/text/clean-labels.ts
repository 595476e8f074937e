/** The window's words for what became of a clean-up and its files. */
import { actionPhrase } from '../../../shared/clean-wording.ts';
import type { Action, Cleanup, Entry } from '../../../shared/clean.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { facts } from './labels.ts';

export function cleanupTitle({ action, files }: Cleanup): string {
  return files === 0
    ? message('cleanup.nothing-changed', { action: message(`action.${action}.title`) })
    : actionPhrase(action, files, 'done');
}

export function cleanupFacts({ bytes, refused, undone, removedFolders, movedKeepers }: Cleanup): string {
  return facts(
    bytes > 0 ? formatBytes(bytes) : '',
    movedKeepers ? message('cleanup.keepers-moved', { count: movedKeepers }) : '',
    refused > 0 ? message('cleanup.left-alone', { count: refused }) : '',
    undone > 0 ? message('cleanup.brought-back', { count: undone }) : '',
    removedFolders > 0 ? message('cleanup.folders-removed', { count: removedFolders }) : '',
  );
}

export function entryLabel({ state }: Entry, action: Action): string {
  return state === 'done' ? message(`action.${action}.done`) : message(`entry.${state}`);
}
