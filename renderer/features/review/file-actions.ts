/** What the desktop can do with a file of a group. */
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
    { label: 'Open', run: () => openFile(fileId) },
    { label: 'Show in folder', run: () => showInFolder(fileId) },
    { label: 'Copy path', run: () => attempt(() => bridge.request('copy-path', { fileId })) },
  ];
}
