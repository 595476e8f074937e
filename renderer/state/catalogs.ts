import { create } from 'zustand';
import type { Catalog } from '../../shared/backup.ts';
import { message } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { sentence } from '../ui/text/labels.ts';
import { nameOf, visibleText } from '../ui/text/path-parts.ts';
import { chooseCatalog, setOptions, useBackup } from './backup.ts';
import { runJob } from './job.ts';
import { attempt, dismissEarlier, messageOf, notify } from '../ui/notify.ts';

interface Catalogs {
  /** Null until they have been listed. */
  catalogs: Catalog[] | null;
  problem: string | null;
}

export const useCatalogs = create<Catalogs>(() => ({ catalogs: null, problem: null }));

export async function loadCatalogs(): Promise<void> {
  try {
    const catalogs = await bridge.request('list-catalogs');
    useCatalogs.setState({ catalogs, problem: null });
    const names = new Set(catalogs.map(({ name }) => name));
    setOptions({ catalogs: useBackup.getState().options.catalogs.filter((name) => names.has(name)) });
  } catch (error) {
    useCatalogs.setState({ problem: messageOf(error) });
  }
}

async function tellOf(
  { name, files }: Catalog,
  code: 'catalog.recorded' | 'catalog.imported',
): Promise<void> {
  await loadCatalogs();
  notify({ tone: 'done', text: message(code, { name: visibleText(name), count: files }) });
}

export function recordCatalog(name: string, root: string): void {
  void runJob('record', async () =>
    tellOf(await bridge.request('add-catalog', { name, root }), 'catalog.recorded'),
  );
}

export async function importCatalog(): Promise<void> {
  dismissEarlier();
  try {
    const catalog = await bridge.request('import-catalog');
    if (catalog) await tellOf(catalog, 'catalog.imported');
  } catch (error) {
    const problem = sentence(visibleText(messageOf(error))).replace(/\.$/, '');
    notify({ tone: 'problem', text: message('catalog.import-failed', { problem }) });
  }
}

export async function exportCatalog(name: string): Promise<void> {
  const path = await bridge.request('export-catalog', { name });
  if (path === null) return;
  notify({
    tone: 'done',
    text: message('common.saved', { name: nameOf(path) }),
    action: {
      label: message('catalog.show-file'),
      run: () => attempt(() => bridge.request('show-last-export')),
    },
  });
}

export async function removeCatalog(name: string): Promise<void> {
  await bridge.request('remove-catalog', { name });
  chooseCatalog(name, false);
  await loadCatalogs();
}
