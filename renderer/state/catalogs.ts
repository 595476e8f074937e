import { create } from 'zustand';
import type { Catalog } from '../../shared/backup.ts';
import { countOf } from '../../shared/format.ts';
import { bridge } from '../ui/bridge.ts';
import { sentence } from '../ui/text/labels.ts';
import { nameOf, visibleText } from '../ui/text/path-parts.ts';
import { chooseCatalog, runBackupWork, setOptions, useBackup } from './backup.ts';
import { attempt, dismissProblems, messageOf, notify } from '../ui/notify.ts';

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

async function tellOf({ name, files }: Catalog, verb: string): Promise<void> {
  await loadCatalogs();
  notify({ tone: 'done', text: `${verb} “${visibleText(name)}” with ${countOf(files, 'file')}.` });
}

export function recordCatalog(name: string, root: string): void {
  void runBackupWork('record', async () =>
    tellOf(await bridge.request('add-catalog', { name, root }), 'Recorded'),
  );
}

export async function importCatalog(): Promise<void> {
  dismissProblems();
  try {
    const catalog = await bridge.request('import-catalog');
    if (catalog) await tellOf(catalog, 'Imported');
  } catch (error) {
    const problem = sentence(visibleText(messageOf(error))).replace(/\.$/, '');
    notify({ tone: 'problem', text: `${problem}. Your catalogs are as they were.` });
  }
}

export async function exportCatalog(name: string): Promise<void> {
  const path = await bridge.request('export-catalog', { name });
  if (path === null) return;
  notify({
    tone: 'done',
    text: `Saved ${nameOf(path)}`,
    action: { label: 'Show file', run: () => attempt(() => bridge.request('show-last-export')) },
  });
}

export async function removeCatalog(name: string): Promise<void> {
  await bridge.request('remove-catalog', { name });
  chooseCatalog(name, false);
  await loadCatalogs();
}
