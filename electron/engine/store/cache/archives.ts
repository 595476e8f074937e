/** What an archive holds, kept among the facts under the archive's path and stamp. */
import { toStored } from '../../base/paths.ts';
import type { Library } from '../library.ts';
import type { WriteQueue } from './facts.ts';

const KIND = 'archive listing 1';

export function openListingCache<Listing>(
  library: Library,
  writes: Pick<WriteQueue, 'later'>,
  { path, stamp }: { path: string; stamp: BigInt64Array },
): { get(): Listing | undefined; put(listing: Listing): void } {
  const key = [KIND, toStored(path), Buffer.from(stamp.buffer)];
  const select = library
    .sql<string>('SELECT info FROM facts WHERE kind = ? AND path = ? AND stamp = ?')
    .pluck();
  const insert = library.sql('INSERT OR REPLACE INTO facts (kind, path, stamp, info) VALUES (?, ?, ?, ?)');
  return {
    get() {
      const info = select.get(key);
      return info === undefined ? undefined : (JSON.parse(info) as Listing);
    },
    put: (listing) => writes.later(() => insert.run(key, JSON.stringify(listing))),
  };
}
