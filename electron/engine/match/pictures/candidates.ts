/** Finds the pairs of pictures worth comparing, in time linear in their number. */
import { append } from '../../base/collections.ts';
import type { Placement } from './align.ts';
import type { PairTask } from './compare.ts';
import { DOUBTFUL_BITS, FEATURE_WORDS, featureArea, featureTurn, isView } from './features.ts';
import { sketchLikeness, type PictureFacts } from './fingerprint.ts';
import { turnArea, type Area, type Turn } from './plane.ts';

/** This bounds the work when thousands of pictures are alike, as in a time-lapse. */
const MOST_PER_KEY = 48;

/** `RELATIVE[a][b]` turns a picture whose patch needs turn `b` to lie like one whose patch needs turn `a`. */
const RELATIVE = Array.from({ length: 8 }, (_, a) =>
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
        const key = slotOf(features[feature * FEATURE_WORDS]!);
        const bit = bitOf(features[feature * FEATURE_WORDS]!);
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
      for (let probe = 0, key = low | 0; probe < keys.length; probe++) {
        // A Gray code: each probe flips one doubtful bit, and all their combinations come up.
        if (probe > 0) key ^= 1 << ((notes >>> (5 * (31 - Math.clz32(probe & -probe)))) & 31);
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
          if ((features[other]! | 0) !== keys[probe]) continue;
          const differing = bitCount(features[other]! ^ low) + bitCount(features[other + 1]! ^ high);
          if (differing > mostDiffering || isView(notes) !== isView(features[other + 3]!)) continue;
          const turn = RELATIVE[featureTurn(features[other + 3]!)]![featureTurn(notes)]!;
          onHit(owners[link - 1]!, link - 1, turn, differing);
        }
      }
    },
  };
}

/** Seconds apart, and how alike two scenes must then be. Unrelated photos reach 0.6 in one pair of a hundred. */
const TOGETHER = [
  [3, 0.6],
  [30, 0.8],
] as const;
/** A burst is joined by its first frame, so each frame is compared with this many after it. */
const FOLLOWERS = 10;

const inOrder = (x: number, y: number): PairTask => ({ a: Math.min(x, y), b: Math.max(x, y) });

export function* takenTogether(
  pictures: PictureFacts[],
  stemOf: (picture: number) => string,
): Generator<PairTask> {
  const shots = pictures.flatMap(({ capture }, picture) => (capture ? [{ ...capture, picture }] : []));
  shots.sort((a, b) => (a.camera === b.camera ? a.time - b.time : a.camera < b.camera ? -1 : 1));
  for (const [index, shot] of shots.entries()) {
    for (const later of shots.slice(index + 1, index + 1 + FOLLOWERS)) {
      const leastScene = TOGETHER.find(([seconds]) => later.time - shot.time <= seconds)?.[1];
      if (later.camera !== shot.camera || leastScene === undefined) break;
      yield { ...inOrder(shot.picture, later.picture), leastScene };
    }
  }

  const raws = new Map(
    pictures.flatMap(({ isRaw }, picture) => (isRaw ? [[stemOf(picture), picture] as const] : [])),
  );
  for (const [picture, { isRaw }] of raws.size > 0 ? pictures.entries() : []) {
    const raw = isRaw ? undefined : raws.get(stemOf(picture));
    if (raw !== undefined) yield { ...inOrder(raw, picture), leastScene: TOGETHER[0][1] };
  }
}

export interface Candidate {
  /** Indexes into the list of pictures, `a` the lower. */
  a: number;
  b: number;
  /** Roughly where `b` lies in `a`. */
  guess: Placement;
}

/** Of 63 bits. */
const MOST_DIFFERING = 16;
/** One feature alone makes a candidate only when it is this close. */
const CLOSE_VIEW = 13;
const CLOSE_BLOB = 6;
/** A patch found in more pictures than this is a plain corner or spot, and says a third as much. */
const COMMON = 12;
/** Two ordinary hits that agree, or one that is close. */
const ENOUGH = 6;
/** This bounds the work when thousands of pictures are alike. */
const MOST_PER_PICTURE = 24;

/** The more the features say, the less the sketches must. */
const leastLikeness = (weight: number): number => (weight >= 36 ? 0.35 : 0.65);

/** A hit as numbers: the other picture, its feature, ours, the turn, the bits that differ, the evidence. */
const RAW = 6;

interface Hit {
  turn: Turn;
  differing: number;
  /** Towards `ENOUGH`. */
  evidence: number;
  ours: Area;
  /** Turned to lie like ours. */
  theirs: Area;
}

/** Least squares over the patches' edges along one axis: where their frame starts in ours, and its length. */
function fitAxis(hits: Hit[], start: 'x' | 'y', length: 'width' | 'height'): [number, number] {
  let ours = 0;
  let theirs = 0;
  let products = 0;
  let squares = 0;
  for (const hit of hits) {
    for (let edge = 0; edge < 2; edge++) {
      const our = hit.ours[start] + edge * hit.ours[length];
      const their = hit.theirs[start] + edge * hit.theirs[length];
      ours += our;
      theirs += their;
      products += our * their;
      squares += their * their;
    }
  }
  const count = 2 * hits.length;
  const scale = (count * products - ours * theirs) / (count * squares - theirs * theirs);
  return [(ours - scale * theirs) / count, scale];
}

/** The placement that best lays their patches on ours. */
function fit(hits: Hit[]): Placement {
  const [[x, width], [y, height]] = [fitAxis(hits, 'x', 'width'), fitAxis(hits, 'y', 'height')];
  return { turn: hits[0]!.turn, x, y, width, height };
}

/** How far apart a hit says that the pictures' centres are, in frames of the larger, and how large theirs is. */
function vote({ ours, theirs }: Hit): [x: number, y: number, scale: number] {
  const [across, down] = [ours.width / theirs.width, ours.height / theirs.height];
  const offset = (centre: number, scale: number): number => (centre - 0.5) / Math.max(1, scale);
  return [
    offset(ours.x + (0.5 - theirs.x) * across, across),
    offset(ours.y + (0.5 - theirs.y) * down, down),
    Math.log(across * down) / 2,
  ];
}

/** The largest set of hits that agree on one placement, if that is evidence enough. */
function consensus(hits: Hit[]): { guess: Placement; weight: number } | undefined {
  const votes = hits.map(vote);
  let best: Hit[] = [];
  let weight = 0;
  hits.slice(0, 24).forEach((seed, index) => {
    const [x, y, scale] = votes[index]!;
    if (Math.abs(x) > 0.37 || Math.abs(y) > 0.37 || Math.abs(scale) > 0.7) return;
    const agreeing = hits.filter((hit, other) => {
      const [otherX, otherY, otherScale] = votes[other]!;
      return (
        hit.turn === seed.turn &&
        Math.abs(otherX - x) < 0.06 &&
        Math.abs(otherY - y) < 0.06 &&
        Math.abs(otherScale - scale) < 0.15
      );
    });
    const sum = agreeing.reduce((total, hit) => total + MOST_DIFFERING + 2 - hit.differing, 0);
    const isEnough = agreeing.reduce((total, hit) => total + hit.evidence, 0) >= ENOUGH;
    if (isEnough && sum > weight) [best, weight] = [agreeing, sum];
  });
  return weight > 0 ? { guess: fit(best), weight } : undefined;
}

/** For each picture in turn, the earlier ones with which it shares features. */
export function* findCandidates(
  features: Uint32Array,
  starts: Uint32Array,
  sketches: Uint8Array,
): Generator<Candidate[]> {
  const index = openFeatureIndex(features, MOST_DIFFERING);
  const areaOf = (feature: number): Area => featureArea(features[feature * FEATURE_WORDS + 2]!);
  const evidence = new Uint32Array(starts.length);
  // Objects are made only for the pictures with enough evidence, which nearly none has.
  const raw: number[] = [];
  const onHit = (a: number, other: number, turn: Turn, differing: number): void =>
    void raw.push(a, other, 0, turn, differing, 0);

  for (let b = 0; b + 1 < starts.length; b++) {
    raw.length = 0;
    for (let feature = starts[b]!; feature < starts[b + 1]!; feature++) {
      const from = raw.length;
      index.lookUp(feature, onHit);
      const close = isView(features[feature * FEATURE_WORDS + 3]!) ? CLOSE_VIEW : CLOSE_BLOB;
      const isCommon = raw.length - from > RAW * COMMON;
      for (let at = from; at < raw.length; at += RAW) {
        raw[at + 2] = feature;
        evidence[raw[at]!]! += raw[at + 5] = isCommon ? 1 : raw[at + 4]! <= close ? ENOUGH : ENOUGH / 2;
      }
    }
    const hitsByPicture = new Map<number, Hit[]>();
    for (let at = 0; at < raw.length; at += RAW) {
      if (evidence[raw[at]!]! < ENOUGH) continue;
      const [a = 0, other = 0, feature = 0, turn = 0, differing = 0, worth = 0] = raw.slice(at, at + RAW);
      const [ours, theirs] = [areaOf(other), turnArea(areaOf(feature), turn)];
      append(hitsByPicture, a, { turn, differing, evidence: worth, ours, theirs });
    }
    for (let at = 0; at < raw.length; at += RAW) evidence[raw[at]!] = 0;
    const found = [...hitsByPicture].flatMap(([a, hits]) => {
      const agreed = consensus(hits);
      return agreed && sketchLikeness(sketches, a, b, agreed.guess) >= leastLikeness(agreed.weight)
        ? [{ a, b, ...agreed }]
        : [];
    });
    yield found.sort((x, y) => y.weight - x.weight).slice(0, MOST_PER_PICTURE);
    index.add(b, starts[b]!, starts[b + 1]!);
  }
}
