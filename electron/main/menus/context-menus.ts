import { Menu } from 'electron';
import type { BrowserWindow, ContextMenuParams, MenuItemConstructorOptions as Item } from 'electron';
import type { Handlers } from '../../../shared/ipc.ts';
import { labelled } from './role-labels.ts';

/** Systems differ in whether a menu's click or its closing is reported first. */
const CLICK_WAIT_MS = 100;

/** In a menu, `&` marks the key of an entry, and a tab starts its shortcut. */
function asText(label: string): string {
  return label.replaceAll('&', '&&').replace(/\p{Cc}/gu, ' ');
}

function textItems({ isEditable, selectionText, editFlags }: ContextMenuParams): Item[] {
  if (!isEditable) return selectionText ? [{ role: 'copy' }] : [];
  return [
    { role: 'cut', enabled: editFlags.canCut },
    { role: 'copy', enabled: editFlags.canCopy },
    { role: 'paste', enabled: editFlags.canPaste },
    { type: 'separator' },
    { role: 'selectAll', enabled: editFlags.canSelectAll },
  ];
}

/** Text gets its menu here. Anything else gets one only when the page asks, right after the same event. */
export function contextMenus(window: BrowserWindow): Handlers<'show-context-menu'> {
  let place: Pick<Electron.PopupOptions, 'x' | 'y' | 'sourceType'> = {};

  function popUp(items: Item[], callback?: () => void): void {
    Menu.buildFromTemplate(labelled(items)).popup({ window, ...place, callback });
    place = {};
  }

  window.webContents.on('context-menu', (_event, params) => {
    const { x, y, menuSourceType: sourceType } = params;
    place = { x, y, sourceType };
    const items = textItems(params);
    if (items.length > 0) popUp(items);
  });

  return {
    'show-context-menu': (entries) =>
      new Promise((choose) => {
        if (!entries.some(Boolean)) return choose(null);
        const items = entries.map((entry, at): Item =>
          entry ? { ...entry, label: asText(entry.label), click: () => choose(at) } : { type: 'separator' },
        );
        popUp(items, () => setTimeout(choose, CLICK_WAIT_MS, null));
      }),
  };
}
