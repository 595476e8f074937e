/**
 * A close look costs a hundred times what a rough one does, so not every pair gets one. Each picture is first compared
 * with a few that it may be a copy of, and then each cluster's best with all its members.
 */
import { append } from '../../base/collections.ts';
import { connected } from '../matcher.ts';
import type { Comparison } from './comparisons.ts';
import type { PictureFacts } from './fingerprint.ts';
import { chain, invert, overlapOf, rounded, SAME_PLACE, type Homography } from './homography.ts';
import { isCopy, pixelsOf, relationOf, scorePictures, type PicturePair } from './ranking.ts';

/** Bursts are most of what lines up in a real library, and their headers settle it. But a thumbnail decides nothing. */
export function needsCloseLook(pictures: PictureFacts[], { a, b, rough, scene }: Comparison): boolean {
  const [first, second] = [pictures[a]!, pictures[b]!];
  if (!rough || !relationOf(first, second)) return rough !== undefined;
  return scene === undefined && [first, second].some(({ byThumbnail, isPlain }) => byThumbnail || isPlain);
}

/** In a cluster this small, other rules may later put any member first. */
const ALL_PAIRS_UP_TO = 5;
/** In grey levels. Small copies cannot choose between pictures that differ only in colour or in small print. */
const SAME_DIFFERENCE = 2;

/**
 * For each picture, the earlier one that is most like it, and the one that shows its scene best; among a few, also
 * those that are just as like it. Clusters stay together.
 */
export function likeliestPairs(pictures: PictureFacts[], pairs: Comparison[]): Comparison[] {
  /** The pixels that `a` spends on what `b` shows, in steps. */
  const detail = ({ a, rough }: Comparison): number =>
    Math.round(
      4 *
        Math.log(
          pixelsOf(pictures[a]!) * overlapOf(invert(rough!.place)).share * overlapOf(rough!.place).share ** 4,
        ),
    );
  const byPicture = new Map<number, Comparison[]>();
  for (const pair of pairs)
    if (!pair.close && needsCloseLook(pictures, pair)) append(byPicture, pair.b, pair);
  const chosen = [...byPicture.values()].flatMap((own) => {
    const [likest] = own.toSorted((x, y) => x.rough!.difference - y.rough!.difference);
    const [best] = own.toSorted((x, y) => detail(y) - detail(x) || x.a - y.a);
    const asLike = own.filter(({ rough }) => rough!.difference < likest!.rough!.difference + SAME_DIFFERENCE);
    return [...new Set([likest!, best!, ...(own.length < ALL_PAIRS_UP_TO ? asLike : [])])];
  });
  return connected(chosen.map((pair) => ({ a: pair.a, b: pair.b, pair }))).flatMap((cluster) =>
    cluster.pairs.map(({ pair }) => pair),
  );
}

/** The pairs that could still join two clusters, or a picture to a cluster. Frames of a time-lapse are in none, and get no more tries. */
export function bridgingPairs(
  pictures: PictureFacts[],
  all: PicturePair[],
  compared: Comparison[],
): Comparison[] {
  const clusters = connected(all.filter((pair) => isCopy(pictures, pair)));
  const clusterOf = new Map(
    clusters.flatMap(({ nodes }, index) => nodes.map((node) => [node, index] as const)),
  );
  return likeliestPairs(
    pictures,
    compared.filter(({ a, b }) => clusterOf.get(a) !== clusterOf.get(b)),
  );
}

/** Among equally good copies, age or place picks the keeper, and its group holds only those that it was compared with. */
const MOST_LEADERS = 8;

function leadersOf(scores: number[][]): number[] {
  const order = (x: number, y: number): number =>
    scores[x]!.map((score, at) => score - scores[y]![at]!).find(Boolean) ?? 0;
  const ranked = [...scores.keys()].sort(order);
  return ranked.length <= ALL_PAIRS_UP_TO
    ? ranked
    : ranked.filter((picture) => order(picture, ranked[0]!) === 0).slice(0, MOST_LEADERS);
}

/** For each member, where it lies in the leader, by way of the pairs between them. */
function placesIn(leader: number, pairsOf: Map<number, PicturePair[]>): Map<number, Homography> {
  const places = new Map([[leader, SAME_PLACE]]);
  // A map visits what is added while it is walked.
  for (const [known, place] of places) {
    for (const { a, b, likeness } of pairsOf.get(known) ?? []) {
      if (!places.has(b)) places.set(b, chain(place, likeness!.place));
      if (!places.has(a)) places.set(a, chain(place, invert(likeness!.place)));
    }
  }
  return places;
}

/** The pairs of a leader and a member that have had no close look. */
export function pairsWithLeaders(
  pictures: PictureFacts[],
  all: PicturePair[],
  compared: Comparison[],
  keeperAmong: (nodes: number[], scores: number[][]) => number | undefined,
): Comparison[] {
  const known = new Map(compared.map((pair) => [pair.a * pictures.length + pair.b, pair]));
  return connected(all.filter((pair) => isCopy(pictures, pair))).flatMap(({ nodes, pairs }) => {
    if (nodes.length === 2) return [];
    const pairsOf = new Map<number, PicturePair[]>();
    for (const pair of pairs) for (const end of [pair.a, pair.b]) append(pairsOf, end, pair);
    const wanted = new Set<Comparison>();
    const scores = scorePictures(
      nodes.map((node) => pictures[node]!),
      pairs,
    );
    for (const leader of new Set(leadersOf(scores).concat(keeperAmong(nodes, scores) ?? []))) {
      for (const [member, place] of placesIn(leader, pairsOf)) {
        const [a, b] = [Math.min(nodes[leader]!, nodes[member]!), Math.max(nodes[leader]!, nodes[member]!)];
        if (a === b) continue;
        const pair = known.get(a * pictures.length + b) ?? { a, b };
        known.set(a * pictures.length + b, pair);
        pair.rough ??= {
          place: rounded(a === nodes[leader] ? place : invert(place)),
          score: 0,
          difference: 0,
          background: 'white',
        };
        if (!pair.close && needsCloseLook(pictures, pair)) wanted.add(pair);
      }
    }
    return [...wanted];
  });
}
