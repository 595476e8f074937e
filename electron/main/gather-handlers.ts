/** The dialogs of gathering. */
import { app, dialog, type BrowserWindow } from 'electron';
import type { Handlers } from '../../shared/ipc.ts';
import { message } from '../../shared/messages/message.ts';
import type { SaveReport } from './backup-handlers.ts';
import type { Engine } from './engine/engine-client.ts';
import { showInFolder } from './open-file.ts';

export function gatherHandlers(
  window: BrowserWindow,
  engine: Engine,
  saveReport: SaveReport,
): Handlers<'pick-archives' | 'pick-library' | 'export-gathering' | 'show-gathered'> {
  return {
    // Only macOS has a dialog that takes both files and folders.
    async 'pick-archives'() {
      const { canceled, filePaths } = await dialog.showOpenDialog(window, {
        title: message('gathering.add-archives'),
        defaultPath: app.getPath('downloads'),
        filters: [
          { name: message('file-type.archives'), extensions: ['zip', 'tar', 'tgz', 'gz'] },
          { name: message('file-type.all'), extensions: ['*'] },
        ],
        properties: ['openFile', 'multiSelections'],
      });
      return canceled ? [] : filePaths;
    },
    async 'pick-library'() {
      const { canceled, filePaths } = await dialog.showOpenDialog(window, {
        title: message('gathering.choose-library'),
        defaultPath: app.getPath('home'),
        properties: ['openDirectory', 'createDirectory'],
      });
      return canceled ? null : (filePaths[0] ?? null);
    },
    'export-gathering': ({ gatherId, format }) =>
      saveReport(message('file-name.gathering'), format, (path) =>
        engine.call('write-gather-report', { gatherId, format, path }),
      ),
    'show-gathered': async (argument) => showInFolder(await engine.call('gathered-path', argument)),
  };
}
