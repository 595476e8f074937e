/** What photo managers say of the sources' files, and which sources they rely on. */
import { basename } from 'node:path';
import { isPhotoManager } from '../../../../shared/metadata.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Notify } from '../../base/errors.ts';
import { catalogsFor } from '../../files/catalog-places.ts';
import { readCatalogUses } from '../../match/catalog-uses.ts';
import { MANAGER_NAMES } from '../../rules/losses.ts';
import type { Job } from '../../system/job.ts';
import type { Inventory } from './inventory.ts';
import { isMedia } from './item.ts';

/** Returns why each source that is in use has to stay. */
export async function applyCatalogs(
  job: Job,
  { table, sources }: Inventory,
  named: string[],
  note: Notify,
): Promise<Map<string, Reason>> {
  const catalogs = catalogsFor(table, named, job.dataDir);
  if (catalogs.length === 0) return new Map();
  const loose = sources.filter((item) => isMedia(item) && !item.archive);
  const wanted = loose.map(({ path, size }) => ({ path, size }));
  const { uses, said, unread } = await readCatalogUses(job, catalogs, named, wanted);
  for (const [path, why] of unread) note(reason('gather.catalog-unread', { path, reason: why }));
  const used = loose.filter(({ path }) => uses.has(path));
  for (const item of used) {
    const says = said.get(item.path);
    if (says) item.listed.push(says);
  }
  const inUse = new Map<string, Reason>();
  for (const [source, items] of Map.groupBy(used, (item) => item.source!)) {
    const { app, path } = uses.get(items[0]!.path)![0]!;
    const count = items.filter((item) => uses.get(item.path)!.some((use) => use.path === path)).length;
    if (isPhotoManager(app))
      inUse.set(
        source,
        reason('gather.source-in-use', { app: MANAGER_NAMES[app], name: basename(path), count }),
      );
  }
  return inUse;
}
