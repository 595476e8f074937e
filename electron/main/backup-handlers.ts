/** The dialogs of the backup check and of catalogs. The page never names a path to write to. */
import { dirname, join } from 'node:path';
import { app, dialog, type BrowserWindow, type FileFilter, type OpenDialogOptions } from 'electron';
import type { Handlers } from '../../shared/ipc.ts';
import { message } from '../../shared/messages/message.ts';
import type { ReportFormat } from '../../shared/scan.ts';
import type { Engine } from './engine/engine-client.ts';

const catalogFiles = (): FileFilter => ({ name: message('file-type.catalog'), extensions: ['jsonl'] });

/** Asks where, and gives the file written, or null when the dialog was cancelled. */
export type SaveReport = (
  fileName: string,
  format: ReportFormat,
  write: (path: string) => Promise<void>,
) => Promise<string | null>;

export function backupHandlers(
  window: BrowserWindow,
  engine: Engine,
  saveReport: SaveReport,
  onExported: (path: string) => void,
): Handlers<'export-missing' | 'copy-missing' | 'export-catalog' | 'import-catalog'> {
  let lastTarget: string | undefined;
  let lastCatalog: string | undefined;
  const catalogFolder = (): string => (lastCatalog ? dirname(lastCatalog) : app.getPath('documents'));

  async function pick(options: OpenDialogOptions): Promise<string | undefined> {
    const { canceled, filePaths } = await dialog.showOpenDialog(window, options);
    return canceled ? undefined : filePaths[0];
  }

  return {
    'export-missing': ({ checkId, format }) =>
      saveReport(message('file-name.backup-check'), format, (path) =>
        engine.call('write-missing-report', { checkId, format, path }),
      ),

    async 'copy-missing'({ checkId }) {
      const folder = await pick({
        title: message('dialog.copy-missing'),
        buttonLabel: message('dialog.copy-here'),
        defaultPath: lastTarget ?? app.getPath('home'),
        properties: ['openDirectory', 'createDirectory'],
      });
      if (!folder) return null;
      lastTarget = folder;
      return engine.call('copy-missing-to', { checkId, folder });
    },

    async 'export-catalog'({ name }) {
      const fileName = name.replace(/[\p{Cc}<>:"/\\|?*]/gu, '-');
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        title: message('dialog.export-catalog'),
        defaultPath: join(catalogFolder(), `${fileName}.jsonl`),
        filters: [catalogFiles()],
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      if (canceled || !filePath) return null;
      await engine.call('write-catalog', { name, path: filePath });
      lastCatalog = filePath;
      onExported(filePath);
      return filePath;
    },

    async 'import-catalog'() {
      const path = await pick({
        title: message('dialog.import-catalog'),
        defaultPath: catalogFolder(),
        filters: [catalogFiles(), { name: message('file-type.all'), extensions: ['*'] }],
        properties: ['openFile'],
      });
      if (!path) return null;
      lastCatalog = path;
      return engine.call('read-catalog', { path });
    },
  };
}
