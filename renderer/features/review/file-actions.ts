/** What the desktop can do with a file of a group. */
import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import type { ContextEntry } from '../../ui/desktop/context-menu.ts';
import { attempt } from '../../ui/notify.ts';

export function openFile(fileId: number): void {
  attempt(() => bridge.request('open-file', { fileId }));
}

export function showInFolder(fileId: number): void {
  attempt(() => bridge.request('show-in-folder', { fileId }));
}

/** For the end of a context menu. */
export function fileActions(fileId: number): ContextEntry[] {
  return [
    { label: message('common.open'), run: () => openFile(fileId) },
    { label: message('review.show-in-folder'), run: () => showInFolder(fileId) },
    { label: message('review.copy-path'), run: () => attempt(() => bridge.request('copy-path', { fileId })) },
  ];
}
