/** Which drives, of those that have a catalog, hold a good copy. */
import { basename, join } from 'node:path';
import type { DamagedFile } from '../../../../shared/check.ts';
import { append } from '../../base/collections.ts';
import type { Caller, Control } from '../../base/control.ts';
import { entriesOf, listCatalogs, withCatalogs } from '../../store/catalogs/catalogs.ts';
import type { Casualty } from './read-all.ts';

type Holders = DamagedFile['catalogs'];

export function findInCatalogs(
  caller: Caller,
  casualties: Casualty[],
  control: Control,
): Promise<Map<Casualty, Holders>> {
  const [byHash, byName] = [new Map<string, Casualty[]>(), new Map<string, Casualty[]>()];
  for (const one of casualties) append(one.good ? byHash : byName, one.good?.hash ?? basename(one.path), one);
  const mayHaveBeen = (
    { state, finding, now }: Casualty,
    { size, hash }: { size: number; hash: string },
  ): boolean =>
    finding.damage === 'corrupt' ? size === state.size && hash !== now?.hash : size > state.size;

  return withCatalogs(caller, async (store) => {
    const found = new Map<Casualty, Holders>();
    for (const catalog of listCatalogs(store)) {
      await control.yieldOrCancel();
      for (const entry of entriesOf(store, catalog)) {
        const namesakes = byName.get(entry.path.slice(entry.path.lastIndexOf('/') + 1)) ?? [];
        for (const one of [
          ...(byHash.get(entry.hash) ?? []),
          ...namesakes.filter((other) => mayHaveBeen(other, entry)),
        ]) {
          // A catalog of the checked drive itself lists the file as it once was.
          if (join(catalog.root, entry.path) === one.path || found.get(one)?.at(-1)?.name === catalog.name)
            continue;
          append(found, one, { name: catalog.name, path: entry.path, isCertain: one.good !== undefined });
        }
      }
    }
    return found;
  });
}
