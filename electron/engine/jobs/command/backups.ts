/** The backup check and catalogs, for a caller that holds no session. */
import type { BackupOptions, BackupResult, Catalog, CopyOutcome } from '../../../../shared/backup.ts';
import type { JobProgress } from '../../../../shared/progress.ts';
import type { Caller, Watcher } from '../../base/control.ts';
import { checked } from '../../base/errors.ts';
import type { Chunks } from '../../report/output.ts';
import {
  getCatalog,
  listCatalogs,
  removeCatalog,
  shownCatalog,
  withCatalogs,
} from '../../store/catalogs/catalogs.ts';
import { withLibrary } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import type { ImportOptions } from '../backup/catalog-file.ts';
import type { Recording } from '../backup/record-catalog.ts';

type Watched = Watcher<JobProgress>;

/** `copyTo` is only checked, so that a wrong folder is refused before the long work. */
export async function check(
  { dataDir, notify }: Caller,
  { useCache, copyTo, ...given }: BackupOptions & { useCache: boolean; copyTo?: string },
  watched: Watched,
): Promise<BackupResult> {
  const { checkBackup, resolveBackup } = await import('../backup/check.ts');
  return withLibrary(dataDir, notify, async (library) => {
    const options = await checked(() => resolveBackup(library, given));
    if (copyTo) {
      const { resolveDestination } = await import('../../change/destination.ts');
      await checked(() => resolveDestination(options.sources, copyTo));
    }
    return watched((watch) => checkBackup(library, options, watch, useCache));
  });
}

export async function copy(
  caller: Caller,
  result: BackupResult,
  folder: string,
  watch: Watch,
): Promise<CopyOutcome> {
  const { copyMissing } = await import('../../change/operations/copy.ts');
  return copyMissing(result, folder, watch, caller);
}

export async function add(
  { dataDir, notify }: Caller,
  { useCache, ...given }: { name: string; root: string; useCache: boolean },
  watched: Watched,
): Promise<Recording> {
  const { recordCatalog, resolveCatalog } = await import('../backup/record-catalog.ts');
  const resolved = await checked(() => resolveCatalog(given));
  return withLibrary(dataDir, notify, (library) =>
    watched((watch) => recordCatalog(library, resolved, watch, useCache)),
  );
}

export function list(caller: Caller): Promise<Catalog[]> {
  return withCatalogs(caller, (store) => listCatalogs(store).map(shownCatalog));
}

export function remove(caller: Caller, name: string): Promise<void> {
  return withCatalogs(caller, (store) => checked(() => removeCatalog(store, name)));
}

export async function exportTo(
  caller: Caller,
  name: string,
  write: (chunks: Chunks) => Promise<void>,
): Promise<Catalog> {
  const { renderCatalog } = await import('../backup/catalog-file.ts');
  return withCatalogs(caller, async (store) => {
    const catalog = await checked(() => getCatalog(store, name));
    await write(renderCatalog(store, name));
    return catalog;
  });
}

export async function importFrom(
  caller: Caller,
  file: string,
  options: ImportOptions,
  watched: Watched,
): Promise<Catalog> {
  const { importCatalog } = await import('../backup/catalog-file.ts');
  return withCatalogs(caller, (store) =>
    watched(({ control }) => checked(() => importCatalog(store, file, options, control))),
  );
}
