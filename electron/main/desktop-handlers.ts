import { dirname, join } from 'node:path';
import { app, clipboard, dialog, type BrowserWindow } from 'electron';
import type { Diagnosis } from '../../shared/desktop.ts';
import { diagnosisText } from '../../shared/diagnosis.ts';
import { message } from '../../shared/messages/message.ts';
import { aboutHandlers } from './about.ts';
import { backupHandlers, type SaveReport } from './backup-handlers.ts';
import type { Engine } from './engine/engine-client.ts';
import { gatherHandlers } from './gather-handlers.ts';
import type { GivenFolders } from './given-folders.ts';
import type { DesktopHandlers } from './ipc.ts';
import { followOffers } from './menus/app-menu.ts';
import { contextMenus } from './menus/context-menus.ts';
import { copyPath, openFile, showInFolder } from './open-file.ts';
import { settingsHandlers } from './settings-handlers.ts';

export function desktopHandlers(
  window: BrowserWindow,
  engine: Engine,
  dataDir: string,
  given: GivenFolders,
): DesktopHandlers {
  // Since Electron 43, dialogs do not remember their last folder themselves.
  let lastPicked: string | undefined;
  let lastExport: string | undefined;
  let diagnosis: Diagnosis | undefined;

  const saveReport: SaveReport = async (fileName, format, write) => {
    const extension = format === 'text' || format === 'fdupes' ? 'txt' : format;
    const folder = lastExport ? dirname(lastExport) : app.getPath('documents');
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      title: message('dialog.export-report'),
      defaultPath: join(folder, `${fileName}.${extension}`),
      filters: [{ name: message(`file-type.${format}`), extensions: [extension] }],
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    if (canceled || !filePath) return null;
    await write(filePath);
    lastExport = filePath;
    return filePath;
  };

  return {
    async 'pick-folders'() {
      const { canceled, filePaths } = await dialog.showOpenDialog(window, {
        title: message('dialog.add-folders'),
        defaultPath: lastPicked ? dirname(lastPicked) : app.getPath('home'),
        properties: ['openDirectory', 'multiSelections'],
      });
      if (canceled) return [];
      lastPicked = filePaths[0];
      return filePaths;
    },

    async diagnose({ asksForFolder }) {
      const picked = asksForFolder
        ? await dialog.showOpenDialog(window, { properties: ['openDirectory'] })
        : undefined;
      if (picked?.canceled) return null;
      return (diagnosis = await engine.call('diagnose', { folder: picked?.filePaths[0] }));
    },
    'copy-diagnosis': () => diagnosis && clipboard.writeText(diagnosisText(diagnosis)),

    'take-launch-folders': () => given.take(),
    'enable-menu': followOffers(window),
    ...contextMenus(window),
    ...aboutHandlers(dataDir),
    ...settingsHandlers(window, dataDir),

    'export-report': ({ scanId, format }) =>
      saveReport(message('file-name.report'), format, (path) =>
        engine.call('write-report', { scanId, format, path }),
      ),
    'export-folders': ({ scanId, format }) =>
      saveReport(message('file-name.folders'), format, (path) =>
        engine.call('write-folders-report', { scanId, format, path }),
      ),
    ...backupHandlers(window, engine, saveReport, (path) => (lastExport = path)),
    ...gatherHandlers(window, engine, saveReport),
    'export-check': ({ checkId, format }) =>
      saveReport(message('file-name.damage'), format, (path) =>
        engine.call('write-check-report', { checkId, format, path }),
      ),

    'show-last-export': () => (lastExport ? showInFolder(lastExport) : undefined),
    async 'copy-install-command'(argument) {
      const { withoutFfmpeg } = (await engine.call('get-overview', argument)).scan.summary;
      return withoutFfmpeg && clipboard.writeText(withoutFfmpeg.install);
    },
    'copy-path': async (file) => copyPath(await engine.call('file-path', file)),
    'open-file': async (file) => openFile(await engine.call('file-path', file)),
    'show-in-folder': async (file) => showInFolder(await engine.call('file-path', file)),
  };
}
