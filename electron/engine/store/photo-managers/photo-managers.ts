/** Which files a photo manager's catalog refers to, and what it says of them. */
import { PHOTO_MANAGERS, type Metadata, type PhotoManager } from '../../../../shared/metadata.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { realPath } from '../../base/paths.ts';
import { readDarktable } from './darktable.ts';
import { readDigikam } from './digikam.ts';
import { gatherFacts } from './facts.ts';
import { readLightroom } from './lightroom.ts';
import { createLocator, type Wanted } from './locate.ts';
import { withSnapshot } from './snapshot.ts';

export interface CatalogUses {
  app: PhotoManager;
  /** By real path. A file of which the catalog says nothing has an empty record. */
  used: Map<string, Metadata>;
}

/** Each is known by a table that no other program has. */
const READERS: Record<PhotoManager, { table: string; read: typeof readDarktable }> = {
  lightroom: { table: 'AgLibraryFile', read: readLightroom },
  digikam: { table: 'AlbumRoots', read: readDigikam },
  darktable: { table: 'film_rolls', read: readDarktable },
};

/**
 * `wanted` has real paths. Returns undefined for another program's database.
 * Never pass a database that this process has open: closing any descriptor of a file drops its POSIX locks.
 */
export function readCatalog(path: string, wanted: Wanted[], control: Control): CatalogUses | undefined {
  try {
    // The `-wal` lies beside the file itself, not beside a link to it.
    const catalog = realPath(path);
    return withSnapshot(catalog, control, (tables) => {
      const app = PHOTO_MANAGERS.find((name) => tables.has(READERS[name].table));
      if (!app) return undefined;
      const facts = gatherFacts();
      READERS[app].read(tables, createLocator(catalog, wanted, control), facts, catalog, control);
      return { app, used: facts.used };
    });
  } catch (error) {
    if (error instanceof UserError || error instanceof Cancelled) throw error;
    throw new UserError(reasonOf(error), { cause: error });
  }
}

/** For a file worker, since a large catalog takes seconds. */
export const readCatalogJob = (
  { path, wanted }: { path: string; wanted: Parameters<typeof readCatalog>[1] },
  control: Control,
): ReturnType<typeof readCatalog> => readCatalog(path, wanted, control);

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    'photo-manager': typeof readCatalogJob;
  }
}
