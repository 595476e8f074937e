/** Finds the features that have nearly the same hash as a given one, among millions. */
import { append } from '../../base/collections.ts';
import { DOUBTFUL_BITS, FEATURE_WORDS, featureTurn, isView, keyMask } from './features.ts';
import { turnArea, type Turn } from './plane.ts';

/** This bounds the work when thousands of pictures are alike, as in a time-lapse. */
const MOST_PER_KEY = 48;

/** `RELATIVE[a][b]` turns a picture whose patch needs turn `b` to lie like one whose patch needs turn `a`. */
export const RELATIVE = Array.from({ length: 8 }, (_, a) =>
  Array.from({ length: 8 }, (_, b) => {
    const probe = { x: 0.125, y: 0.25, width: 0, height: 0 };
    const wanted = turnArea(probe, b);
    return [0, 1, 2, 3, 4, 5, 6, 7].findIndex((turn) => {
      const got = turnArea(turnArea(probe, turn), a);
      return got.x === wanted.x && got.y === wanted.y;
    });
  }),
);

export function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Moves every picture's features into one array, in which picture `n` has those from `starts[n]` to `starts[n + 1]`. */
export function takeFeatures(
  pictures: { keys: Uint8Array | null }[],
): [features: Uint32Array, starts: Uint32Array] {
  const starts = new Uint32Array(pictures.length + 1);
  pictures.forEach(
    ({ keys }, index) => (starts[index + 1] = starts[index]! + (keys?.length ?? 0) / (4 * FEATURE_WORDS)),
  );
  const bytes = new Uint8Array(4 * FEATURE_WORDS * starts[pictures.length]!);
  pictures.forEach((picture, index) => {
    bytes.set(picture.keys ?? [], 4 * FEATURE_WORDS * starts[index]!);
    picture.keys = null;
  });
  return [new Uint32Array(bytes.buffer), starts];
}

/** A Gray code: each probe after the first flips one doubtful bit, and all their combinations come up. */
const doubtfulBit = (notes: number, probe: number): number =>
  1 << ((notes >>> (5 * (31 - Math.clz32(probe & -probe)))) & 31);

export interface FeatureIndex {
  add(owner: number, from: number, to: number): void;
  /** Among those added so far. `turn` makes the asking feature's picture lie like the owner. */
  lookUp(feature: number, onHit: (owner: number, other: number, turn: Turn, differing: number) => void): void;
}

/** Finds features with nearly the same hash, by their low bits and every doubtful variant of those. */
export function openFeatureIndex(features: Uint32Array, mostDiffering: number): FeatureIndex {
  const count = features.length / FEATURE_WORDS;
  const bits = Math.min(23, Math.ceil(Math.log2(count + 2)) + 2);
  const slotOf = (key: number): number => Math.imul(key, 0x9e3779b1) >>> (32 - bits);
  const keyAt = (at: number): number => features[at]! & keyMask(features[at + 3]!);
  // Chains of the features added so far, newest first, counted from 1.
  const heads = new Uint32Array(2 ** bits);
  const next = new Uint32Array(count + 1);
  const owners = new Uint32Array(count);
  // A bit for each key that is present. Being small, it stays in the processor's cache, and most probes end at it.
  const present = new Int32Array(2 ** Math.max(0, bits - 2));
  const bitOf = (key: number): number => Math.imul(key, 0x85ebca6b) >>> (29 - bits);
  const keys = new Int32Array(2 ** DOUBTFUL_BITS);
  const firsts = new Uint32Array(keys.length);

  return {
    add(owner, from, to) {
      for (let feature = from; feature < to; feature++) {
        const key = slotOf(keyAt(feature * FEATURE_WORDS));
        const bit = bitOf(keyAt(feature * FEATURE_WORDS));
        present[bit >>> 5]! |= 1 << bit;
        owners[feature] = owner;
        next[feature + 1] = heads[key]!;
        heads[key] = feature + 1;
      }
    },
    lookUp(feature, onHit) {
      const low = features[feature * FEATURE_WORDS]!;
      const high = features[feature * FEATURE_WORDS + 1]!;
      const notes = features[feature * FEATURE_WORDS + 3]!;
      // All heads first, so that the processor fetches them side by side.
      for (let probe = 0, key = low & keyMask(notes); probe < keys.length; probe++) {
        if (probe > 0) key ^= doubtfulBit(notes, probe);
        keys[probe] = key;
        const bit = bitOf(key);
        firsts[probe] = present[bit >>> 5]! & (1 << bit) ? heads[slotOf(key)]! : 0;
      }
      for (let probe = 0; probe < keys.length; probe++) {
        for (
          let link = firsts[probe]!, left = MOST_PER_KEY;
          link > 0 && left > 0;
          link = next[link]!, left--
        ) {
          const other = (link - 1) * FEATURE_WORDS;
          if (keyAt(other) !== keys[probe]) continue;
          const differing = bitCount(features[other]! ^ low) + bitCount(features[other + 1]! ^ high);
          if (differing > mostDiffering || isView(notes) !== isView(features[other + 3]!)) continue;
          const turn = RELATIVE[featureTurn(features[other + 3]!)]![featureTurn(notes)]!;
          onHit(owners[link - 1]!, link - 1, turn, differing);
        }
      }
    },
  };
}

const SIEVE_BITS = 18;

/**
 * For each of the `asked` features, the hits that an index of `features` would give it. For one picture's, a single
 * pass over all the others costs far less than indexing them does.
 */
export function sieveFeatures(
  asked: Uint32Array,
  [features, starts]: [Uint32Array, Uint32Array],
  mostDiffering: number,
): { owner: number; differing: number }[][] {
  const bitOf = (key: number): number => Math.imul(key, 0x85ebca6b) >>> (32 - SIEVE_BITS);
  const present = new Int32Array(2 ** (SIEVE_BITS - 5));
  const askers = new Map<number, number[]>();
  for (let at = 0; at < asked.length; at += FEATURE_WORDS) {
    const notes = asked[at + 3]!;
    for (let probe = 0, key = asked[at]! & keyMask(notes); probe < 2 ** DOUBTFUL_BITS; probe++) {
      if (probe > 0) key ^= doubtfulBit(notes, probe);
      present[bitOf(key) >>> 5]! |= 1 << bitOf(key);
      append(askers, key, at);
    }
  }
  const hits = Array.from(
    { length: asked.length / FEATURE_WORDS },
    (): { owner: number; differing: number }[] => [],
  );
  for (let other = 0, owner = 0; other < features.length; other += FEATURE_WORDS) {
    const key = features[other]! & keyMask(features[other + 3]!);
    const bit = bitOf(key);
    if ((present[bit >>> 5]! & (1 << bit)) === 0) continue;
    while (starts[owner + 1]! * FEATURE_WORDS <= other) owner++;
    for (const at of askers.get(key) ?? []) {
      const differing =
        bitCount(features[other]! ^ asked[at]!) + bitCount(features[other + 1]! ^ asked[at + 1]!);
      if (differing <= mostDiffering && isView(asked[at + 3]!) === isView(features[other + 3]!))
        hits[at / FEATURE_WORDS]!.push({ owner, differing });
    }
  }
  return hits;
}
