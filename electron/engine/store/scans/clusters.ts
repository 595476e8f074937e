/** A scan's clusters are kept, so that a change of strictness needs no decoding. */
import type { Cluster } from '../../rules/grouping.ts';
import type { Library } from '../library.ts';

export function saveCluster(library: Library, scanId: number, cluster: Cluster): void {
  const json = JSON.stringify(cluster, (_, value: unknown) =>
    typeof value === 'bigint' ? String(value) : value,
  );
  library.sql('INSERT INTO clusters (scan, cluster) VALUES (?, ?)').run(scanId, json);
}

export function readClusters(library: Library, scanId: number): Cluster[] {
  return library
    .sql<string>('SELECT cluster FROM clusters WHERE scan = ? ORDER BY rowid')
    .pluck()
    .all(scanId)
    .map((json) => {
      const cluster = JSON.parse(json) as Cluster;
      for (const { file } of cluster.members)
        Object.assign(file, {
          inode: BigInt(file.inode),
          mtime: BigInt(file.mtime),
          ctime: BigInt(file.ctime),
        });
      return cluster;
    });
}
