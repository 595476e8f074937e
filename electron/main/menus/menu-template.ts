/** The application menu of each system, as plain data. */
import type { MenuItemConstructorOptions as Item } from 'electron';
import { JOB_NAMES, menuKeys, type MenuCommand } from '../../../shared/desktop.ts';
import { message } from '../../../shared/messages/message.ts';

export interface MenuActions {
  command(command: MenuCommand): void;
  showLog(): void;
  showLicences(): void;
}

const LINE: Item = { type: 'separator' };

export function menuTemplate(platform: string, actions: MenuActions): Item[] {
  const mac = platform === 'darwin';
  const keys: Partial<Record<MenuCommand, string>> = menuKeys(platform);
  const onMac = (...items: Item[]): Item[] => (mac ? items : []);
  const elsewhere = (...items: Item[]): Item[] => (mac ? [] : items);
  // Greyed until the page says that it can act.
  const command = (id: MenuCommand): Item => ({
    id,
    label: message(`app-menu.${id}`),
    accelerator: keys[id],
    enabled: false,
    click: () => actions.command(id),
  });
  const about = command('about');
  const settings = command('settings');

  const twinsift: Item[] = [
    about,
    LINE,
    settings,
    LINE,
    { role: 'services' },
    LINE,
    { role: 'hide' },
    { role: 'hideOthers' },
    { role: 'unhide' },
    LINE,
    { role: 'quit' },
  ];
  const file: Item[] = [
    command('new-scan'),
    command('add-folders'),
    LINE,
    ...JOB_NAMES.map(command),
    LINE,
    command('export'),
    command('clean'),
    LINE,
    ...elsewhere(settings, LINE),
    { role: 'close' },
    ...elsewhere({ role: 'quit' }),
  ];
  const edit: Item[] = [
    command('undo'),
    command('redo'),
    LINE,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
    LINE,
    command('find'),
  ];
  const view: Item[] = [
    command('history'),
    LINE,
    { role: 'resetZoom' },
    { role: 'zoomIn' },
    // On most keyboards the role's own key, the plus sign, needs Shift.
    { role: 'zoomIn', accelerator: 'CmdOrCtrl+=', visible: false },
    { role: 'zoomIn', accelerator: 'CmdOrCtrl+numadd', visible: false },
    { role: 'zoomOut' },
    { role: 'zoomOut', accelerator: 'CmdOrCtrl+numsub', visible: false },
    LINE,
    { role: 'togglefullscreen' },
  ];
  const help: Item[] = [
    command('shortcuts'),
    LINE,
    command('doctor'),
    { id: 'show-log', label: message('app-menu.show-log'), click: () => actions.showLog() },
    { id: 'show-licences', label: message('app-menu.licences'), click: () => actions.showLicences() },
    ...elsewhere(LINE, about),
  ];
  return [
    ...onMac({ label: 'Twinsift', submenu: twinsift }),
    { label: message('app-menu.file'), submenu: file },
    { label: message('app-menu.edit'), submenu: edit },
    { label: message('app-menu.view'), submenu: view },
    ...onMac({ role: 'windowMenu' }),
    { label: message('app-menu.help'), role: 'help', submenu: help },
  ];
}
