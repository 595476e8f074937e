/** Hashes the members of look-alike groups. By that a clean-up tells an edit from an attribute that was set. */
import { gatherFacts } from '../../scan/gather-facts.ts';
import { standing, type Layer } from '../../scan/layer.ts';
import { FILE_HASH_KIND } from '../../store/facts.ts';
import { pathOf, sizeOf } from '../../walk/file-table.ts';
import type { Cluster } from './cluster.ts';

/** A film is compared by samples, and reading it whole would take far longer than that. */
const LARGEST = 1024 ** 3;

export async function hashMembers(layer: Layer, clusters: Cluster[]): Promise<void> {
  const { job, table } = layer;
  const paths = new Set(clusters.flatMap(({ members }) => members.map(({ file }) => file.path)));
  const files = standing(layer, ...new Set(clusters.map(({ kind }) => kind))).filter(
    (file) => sizeOf(table, file) <= LARGEST && paths.has(pathOf(table, file)),
  );
  if (files.length === 0) return;
  await gatherFacts(layer, files, {
    kind: FILE_HASH_KIND,
    stage: 'full-hash',
    width: job.pool.threads,
    learn: async (file, path) => ({
      info: { hash: await job.pool.run('whole-hash', { path, size: sizeOf(table, file) }) },
    }),
    // It is then removable only while it is untouched.
    onProblem: () => {},
  });
}
