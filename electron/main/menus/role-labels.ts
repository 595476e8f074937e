/** Electron labels its own menu entries in English, whatever the language. */
import type { MenuItemConstructorOptions as Item } from 'electron';
import { currentTranslation } from '../../../shared/locale.ts';
import { message } from '../../../shared/messages/message.ts';

// prettier-ignore
const ROLES = [
  'services', 'hide', 'hideOthers', 'unhide', 'quit', 'close', 'cut', 'copy', 'paste', 'selectAll',
  'resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen', 'window', 'minimize', 'zoom', 'front',
] as const;

const WINDOW_MENU: Item = {
  role: 'window',
  submenu: [{ role: 'minimize' }, { role: 'zoom' }, { type: 'separator' }, { role: 'front' }],
};

export function labelled(items: Item[]): Item[] {
  if (!currentTranslation()) return items;
  return items.map((given) => {
    const item = given.role === 'windowMenu' ? WINDOW_MENU : given;
    const role = ROLES.find((one) => one === item.role);
    return {
      ...item,
      ...(role && { label: message(`menu-role.${role}`) }),
      ...(Array.isArray(item.submenu) && { submenu: labelled(item.submenu) }),
    };
  });
}
