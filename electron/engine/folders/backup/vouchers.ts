/** What a catalog can vouch for: its entries, less those that describe the source itself. */
import type { Catalog } from '../../../../shared/backup.ts';
import { ownEntryFinder } from '../../identity/recorded.ts';
import type { Identity } from '../../identity/same-file.ts';
import type { Store } from '../../store/database.ts';
import { sizeOf } from '../../walk/file-table.ts';
import {
  entriesOf,
  getCatalog,
  shownCatalog,
  type CatalogEntry,
  type StoredCatalog,
} from '../catalogs/store.ts';
import type { Contents } from './every-file.ts';

export interface Voucher {
  catalog: Catalog;
  sizes: Set<number>;
  hashes: Set<string>;
  /** Entries left out because they are the source's own files, and because they may be. */
  own: number;
  doubtful: number;
}

/** Newest first. */
export function readVouchers(
  store: Store,
  names: string[],
  identity: Identity,
  source: Contents & { roots: string[] },
): Voucher[] {
  const sizes = new Set(source.files.map((file) => sizeOf(source.table, file)));
  const findOwn = ownEntryFinder(identity, source);

  function toVoucher(catalog: StoredCatalog): Voucher {
    const entries: CatalogEntry[] = [];
    for (const entry of entriesOf(store, catalog)) if (sizes.has(entry.size)) entries.push(entry);
    const answers = findOwn(catalog, entries);
    const copies = entries.filter((_, index) => answers[index] === 'different');
    return {
      catalog: shownCatalog(catalog),
      sizes: new Set(copies.map(({ size }) => size)),
      hashes: new Set(copies.map(({ hash }) => hash)),
      own: answers.filter((answer) => answer === 'same').length,
      doubtful: answers.filter((answer) => answer === 'unknown').length,
    };
  }

  // In one transaction, so that a refresh in another process is seen whole or not at all.
  return store.db.transaction(() =>
    names
      .map((name) => getCatalog(store, name))
      .sort((a, b) => b.recorded - a.recorded)
      .map(toVoucher),
  )();
}
