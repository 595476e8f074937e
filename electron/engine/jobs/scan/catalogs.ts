/** Gives a scan the files that photo managers use. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Use } from '../../../../shared/scan.ts';
import { append } from '../../base/collections.ts';
import { pathOf, sizeOf } from '../../files/file-table.ts';
import { readCatalogUses } from '../../match/catalog-uses.ts';
import type { ScanContext } from '../../match/context.ts';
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
  const found = await readCatalogUses(job, catalogs, options.usedBy ?? [], wanted);
  for (const [path, all] of found.uses) for (const use of all) append(uses, path, use);
  for (const [path, why] of found.unread) {
    warn(path, reason('catalog-unread', { reason: why }));
    library.notify(reason('catalog-unread-at', { path, reason: why }));
  }
  if (found.catalogs.length > 0)
    writer.later(() => saveScanOptions(library, writer.scanId, { ...options, usedBy: found.catalogs }));
  return found.said;
}
