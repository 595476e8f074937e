import { dialog, Menu, type BrowserWindow } from 'electron';
import { MENU_COMMANDS, type MenuCommand } from '../../../shared/desktop.ts';
import { message } from '../../../shared/messages/message.ts';
import { sentenceOf } from '../../engine/base/text.ts';
import { showLicences, showLog } from '../about.ts';
import { menuTemplate, type MenuActions } from './menu-template.ts';
import { labelled } from './role-labels.ts';

let actions: MenuActions | undefined;

/** Call before the window is made, so that the page is laid out only once. */
export function installMenu(dataDir: string, command: (command: MenuCommand) => void): void {
  const tell = (title: string) => (error: unknown) => dialog.showErrorBox(title, sentenceOf(error));
  actions = {
    command,
    showLog: () => void showLog(dataDir).catch(tell(message('dialog.log-not-shown'))),
    showLicences: () => void showLicences(dataDir).catch(tell(message('dialog.licences-not-shown'))),
  };
  relabelMenu();
}

/** Makes the menu anew in the current language. What could be chosen still can. */
export function relabelMenu(): void {
  if (!actions) return;
  const [earlier, menu] = [
    Menu.getApplicationMenu(),
    Menu.buildFromTemplate(labelled(menuTemplate(process.platform, actions))),
  ];
  for (const command of MENU_COMMANDS) {
    const item = menu.getMenuItemById(command);
    if (item) item.enabled = earlier?.getMenuItemById(command)?.enabled ?? false;
  }
  Menu.setApplicationMenu(menu);
}

/** Returns the function by which the page names the commands that it can carry out. */
export function followOffers(window: BrowserWindow): (commands: MenuCommand[]) => void {
  let offered: MenuCommand[] = [];
  let sheetOpen = false;

  function update(): void {
    for (const command of MENU_COMMANDS) {
      const item = Menu.getApplicationMenu()?.getMenuItemById(command);
      if (item) item.enabled = !sheetOpen && offered.includes(command);
    }
  }
  function offer(commands: MenuCommand[]): void {
    offered = commands;
    update();
  }
  function onSheet(open: boolean): void {
    sheetOpen = open;
    update();
  }

  // On macOS the menu stays in reach while a dialog of the system covers the window.
  window.on('sheet-begin', () => onSheet(true));
  window.on('sheet-end', () => onSheet(false));
  window.webContents.on('render-process-gone', () => offer([]));
  return offer;
}
