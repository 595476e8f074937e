import type { MediaInfo } from '../../../shared/media.ts';
import { pathOf, sizeOf } from '../files/file-table.ts';
import type { Cluster, Link } from '../rules/grouping.ts';
import { FILE_HASH_KIND } from '../store/cache/facts.ts';
import { gatherFacts, ungroupedFiles, type Known, type ScanContext } from './context.ts';

/** Steps of about `share`, counted down from the best, so that a few pixels or bits decide nothing. */
export function stepsBelowBest(values: number[], share: number): number[] {
  const best = values.reduce((most, value) => Math.max(most, value));
  return values.map((value) => Math.floor(Math.log(best / value) / share));
}

// What comparing found, in a form that can be grouped again at any strictness. It is the same for every kind of media.

/** Splits pairs into the sets that hang together. In each, `a` and `b` become indexes into its `nodes`. */
function connected<Pair extends { a: number; b: number }>(
  pairs: Pair[],
): { nodes: number[]; pairs: Pair[] }[] {
  const parents = new Map<number, number>();
  function rootOf(node: number): number {
    let root = node;
    for (let parent; (parent = parents.get(root)) !== undefined;) root = parent;
    if (root !== node) parents.set(node, root);
    return root;
  }
  for (const { a, b } of pairs) if (rootOf(a) !== rootOf(b)) parents.set(rootOf(b), rootOf(a));
  const sets = new Map<number, { places: Map<number, number>; pairs: Pair[] }>();
  for (const pair of pairs) {
    const set = sets.get(rootOf(pair.a)) ?? { places: new Map<number, number>(), pairs: [] };
    sets.set(rootOf(pair.a), set);
    const placeOf = (node: number): number =>
      set.places.get(node) ?? set.places.set(node, set.places.size).size - 1;
    set.pairs.push({ ...pair, a: placeOf(pair.a), b: placeOf(pair.b) });
  }
  return Array.from(sets.values(), ({ places, pairs: inSet }) => ({
    nodes: [...places.keys()],
    pairs: inSet,
  }));
}

/** How one kind of media ranks its files and words its pairs. */
interface Judge<Facts, Pair> extends Pick<Cluster, 'kind' | 'merits'> {
  score(facts: Facts[], pairs: Pair[]): number[][];
  toLink(facts: Facts[], pair: Pair): Link;
}

/** A pair's `a` and `b` are indexes into `known`. */
export function clustersOf<Facts extends { media: MediaInfo }, Pair extends { a: number; b: number }>(
  { toFile }: ScanContext,
  known: Known<Facts>[],
  allPairs: Pair[],
  judge: Judge<Facts, Pair>,
): Cluster[] {
  return connected(allPairs).map(({ nodes, pairs }) => {
    const facts = nodes.map((node) => known[node]!.info);
    const scores = judge.score(facts, pairs);
    return {
      kind: judge.kind,
      merits: judge.merits,
      members: nodes.map((node, index) => ({
        file: toFile(known[node]!.file, facts[index]!.media, ''),
        scores: scores[index]!,
      })),
      links: pairs.map((pair) => judge.toLink(facts, pair)),
    };
  });
}

// Hashes the members of look-alike groups. By that a clean-up tells an edit from an attribute that was set.

/** A film is compared by samples, and reading it whole would take far longer than that. */
const LARGEST = 1024 ** 3;

export async function hashMembers(context: ScanContext, clusters: Cluster[]): Promise<void> {
  const { job, table } = context;
  const paths = new Set(clusters.flatMap(({ members }) => members.map(({ file }) => file.path)));
  const files = ungroupedFiles(context, ...new Set(clusters.map(({ kind }) => kind))).filter(
    (file) => sizeOf(table, file) <= LARGEST && paths.has(pathOf(table, file)),
  );
  if (files.length === 0) return;
  await gatherFacts(context, files, {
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
