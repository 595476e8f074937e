/** Finds the files that photo managers use, and what their catalogs say of them. */
import type { Metadata } from '../../../shared/metadata.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Use } from '../../../shared/scan.ts';
import { append } from '../base/collections.ts';
import { Cancelled, reasonOf, UserError } from '../base/errors.ts';
import { isOwnDatabase, mayBeAnyProgram } from '../files/catalog-places.ts';
import { combine } from '../rules/metadata.ts';
import type { Job } from '../system/job.ts';

export interface CatalogUses {
  /** Those that are, or may be, a photo manager's. */
  catalogs: string[];
  /** By real path, as is `said`. */
  uses: Map<string, Use[]>;
  said: Map<string, Metadata | undefined>;
  unread: Map<string, Reason>;
}

/** `named` are those of `catalogs` that the user pointed to, which have to be catalogs. */
export async function readCatalogUses(
  { pool, dataDir }: Job,
  catalogs: string[],
  named: string[],
  wanted: { path: string; size: number }[],
): Promise<CatalogUses> {
  const found: CatalogUses = { catalogs: [], uses: new Map(), said: new Map(), unread: new Map() };
  for (const path of catalogs) {
    const isNamed = named.includes(path);
    try {
      const catalog = isOwnDatabase(path, dataDir)
        ? undefined
        : await pool.run('photo-manager', { path, wanted });
      if (!catalog && isNamed) throw new UserError(reason('not-a-photo-catalog'));
      if (!catalog) continue;
      for (const [used, says] of catalog.used) {
        append(found.uses, used, { app: catalog.app, path });
        found.said.set(used, combine([found.said.get(used), says]).says);
      }
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      if (!isNamed && mayBeAnyProgram(path)) continue;
      found.unread.set(path, reasonOf(error));
    }
    found.catalogs.push(path);
  }
  return found;
}
