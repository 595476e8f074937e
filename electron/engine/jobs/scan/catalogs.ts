/** Finds the files that photo managers use, and what their catalogs say of them. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Use } from '../../../../shared/scan.ts';
import { append } from '../../base/collections.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { isOwnDatabase, mayBeAnyProgram } from '../../files/catalog-places.ts';
import { pathOf, sizeOf } from '../../files/file-table.ts';
import type { ScanContext } from '../../match/context.ts';
import { combine } from '../../rules/metadata.ts';
import { saveScanOptions } from '../../store/scans/scans.ts';

/** Adds to `uses`, and returns the facts by path. The scan remembers the catalogs, so that its plan can ask them again. */
export async function readCatalogs(
  { job, table, library, writer, options, aliases, warn }: ScanContext,
  catalogs: string[],
  compared: number[][],
  uses: Map<string, Use[]>,
): Promise<Map<string, Metadata | undefined>> {
  const files = [...compared.flat(), ...aliases.map(({ file }) => file)];
  const wanted = files.map((file) => ({ path: pathOf(table, file), size: sizeOf(table, file) }));
  const said = new Map<string, Metadata | undefined>();
  const usedBy = new Set(catalogs);
  for (const path of catalogs) {
    const isNamed = options.usedBy?.includes(path);
    try {
      const catalog = isOwnDatabase(path, job.dataDir)
        ? undefined
        : await job.pool.run('photo-manager', { path, wanted });
      if (!catalog && isNamed) throw new UserError(reason('not-a-photo-catalog'));
      if (!catalog) usedBy.delete(path);
      for (const [used, says] of catalog?.used ?? []) {
        append(uses, used, { app: catalog!.app, path });
        said.set(used, combine([said.get(used), says]).says);
      }
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      if (!isNamed && mayBeAnyProgram(path)) {
        usedBy.delete(path);
        continue;
      }
      warn(path, reason('catalog-unread', { reason: reasonOf(error) }));
      library.notify(reason('catalog-unread-at', { path, reason: reasonOf(error) }));
    }
  }
  if (usedBy.size > 0)
    writer.later(() => saveScanOptions(library, writer.scanId, { ...options, usedBy: [...usedBy] }));
  return said;
}
