/** Joins matching pairs into clusters, which can be grouped again at any strictness. The same for every kind of media. */
import { formatDuration } from '../../../shared/format.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Cluster, Link } from '../rules/grouping.ts';
import type { Known, LookAlikes } from './matcher.ts';

/** Steps of about `share`, counted down from the best, so that a few pixels or bits decide nothing. */
export function stepsBelowBest(values: number[], share: number): number[] {
  const best = values.reduce((most, value) => Math.max(most, value));
  return values.map((value) => Math.floor(Math.log(best / value) / share));
}

/** `seconds` is negative for the shorter recording. */
export const lengthDifference = (seconds: number): Reason =>
  reason(seconds > 0 ? 'longer-by' : 'shorter-by', { duration: formatDuration(Math.abs(seconds)) });

/** What a recording is to its excerpt from `start` to `end`, in seconds, and the excerpt to it. */
export function excerptRelation(start: number, end: number): [Reason, Reason] {
  const span = { start: formatDuration(start), end: formatDuration(end) };
  return [reason('holds-excerpt', span), reason('excerpt', span)];
}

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

/** How one kind of media ranks its files and describes its pairs. */
interface Judge<Facts, Pair> extends Pick<Cluster, 'kind' | 'merits'> {
  score(facts: Facts[], pairs: Pair[]): number[][];
  toLink(facts: Facts[], pair: Pair): Link;
}

/** A pair's `a` and `b` are indexes into `known`. */
export function clustersOf<Facts extends { media: MediaInfo }, Pair extends { a: number; b: number }>(
  known: Known<Facts>[],
  allPairs: Pair[],
  judge: Judge<Facts, Pair>,
): LookAlikes[] {
  return connected(allPairs).map(({ nodes, pairs }) => {
    const facts = nodes.map((node) => known[node]!.info);
    const scores = judge.score(facts, pairs);
    return {
      kind: judge.kind,
      merits: judge.merits,
      members: nodes.map((node, index) => ({
        file: known[node]!.file,
        media: facts[index]!.media,
        scores: scores[index]!,
      })),
      links: pairs.map((pair) => judge.toLink(facts, pair)),
    };
  });
}
