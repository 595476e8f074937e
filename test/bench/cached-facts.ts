/** Fills a library with made-up fingerprints of tiny stand-in files, so that matching can be timed at a size that no one could decode here. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type { FileTable } from '../../electron/engine/files/file-table.ts';
import { openFactsCache, type NewFact } from '../../electron/engine/store/cache/facts.ts';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { STAMP, writeStamp } from '../../electron/engine/system/stat.ts';
import { put } from './libraries.ts';

export function plantFacts(
  root: string,
  dataDir: string,
  kind: string,
  facts: Iterable<[name: string, fact: NewFact<unknown>]>,
): void {
  const library = openLibrary(dataDir, console.error);
  const table = {
    folders: [''],
    folderOf: new Uint32Array(1),
    nameLists: [''],
    namePlaces: new Uint32Array(2),
    stamps: new BigInt64Array(STAMP),
  } as FileTable;
  // The table holds one file at a time, so each write is made at once.
  const atOnce = { later: (write: () => void) => write(), flush() {} };
  const store = openFactsCache(library, table, atOnce, true).open(kind);
  const source = facts[Symbol.iterator]();
  // Without `return`, so that taking some does not end it.
  const iterator = { next: () => source.next() };
  for (let batch = 0, some; (some = Iterator.from(iterator).take(500).toArray()).length > 0; batch++) {
    table.folders[0] = join(root, `${batch}`);
    library.db
      .transaction(() => {
        for (const [name, fact] of some) {
          const path = join(table.folders[0], (table.nameLists[0] = name));
          put(path, Buffer.from(name));
          writeStamp(table.stamps, 0, lstatSync(path, { bigint: true }));
          store.put(0, fact);
        }
      })
      .immediate();
  }
  library.close();
}
