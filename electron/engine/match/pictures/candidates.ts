/** Finds the pairs of pictures worth comparing, in time linear in their number. */
import type { Capture } from '../../formats/exif.ts';
import { bitCount, openFeatureIndex, RELATIVE, sieveFeatures } from './feature-index.ts';
import { FEATURE_WORDS, featureArea, featureTurn, isView, spotOf, type Spot } from './features.ts';
import { chain, invert, toArea, turning, type Homography } from './homography.ts';
import type { Area } from './plane.ts';

export interface Candidate {
  /** Indexes into the list of pictures, `a` the lower. */
  a: number;
  b: number;
  /** Roughly where `b` lies in `a`, if their features say so. The likeliest first. */
  guesses?: Homography[];
  /** For shots taken together: how alike their scenes must be to count as related. */
  leastScene?: number;
}

/** Seconds apart, and how alike two scenes must then be. Unrelated photos reach 0.6 in one pair of a hundred. */
const TOGETHER = [
  [3, 0.6],
  [30, 0.8],
] as const;
/** A burst is joined by its first frame, so each frame is compared with this many after it. */
const FOLLOWERS = 10;

const inOrder = (x: number, y: number): Candidate => ({ a: Math.min(x, y), b: Math.max(x, y) });

export function* takenTogether(
  pictures: { capture?: Capture | undefined; isRaw?: boolean | undefined }[],
  stemOf: (picture: number) => string,
): Generator<Candidate> {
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

/** One picture's features, and its width over its height. */
export interface Features {
  words: Uint32Array;
  shape: number;
}

/** Of 63 bits: for the index, and between two pictures that it has brought together. */
const MOST_DIFFERING = { index: 14, blob: 17, view: 13 };

/** Two blobs that look alike, in units that are as long across as down. `cos` and `sin` turn and scale theirs onto ours. */
interface Hit {
  ours: Spot;
  theirs: Spot;
  flip: number;
  cos: number;
  sin: number;
  weight: number;
}

function hitOf(a: Features, at: number, b: Features, other: number, differing: number): Hit {
  const even = ({ words, shape }: Features, from: number): Spot => {
    const spot = spotOf(words[from + 2]!, words[from + 3]!);
    return { ...spot, x: spot.x * Math.sqrt(shape), y: spot.y / Math.sqrt(shape) };
  };
  const [ours, theirs] = [even(a, at), even(b, other)];
  const flip = ours.mirrored === theirs.mirrored ? 1 : -1;
  const [scale, angle] = [ours.reach / theirs.reach, ours.angle - flip * theirs.angle];
  theirs.y *= flip;
  return {
    ours,
    theirs,
    flip,
    cos: scale * Math.cos(angle),
    sin: scale * Math.sin(angle),
    weight: MOST_DIFFERING.blob + 3 - differing,
  };
}

function agrees(seed: Hit, { ours, theirs, flip, cos, sin }: Hit): boolean {
  const scale = Math.hypot(seed.cos, seed.sin);
  if (flip !== seed.flip || Math.hypot(cos - seed.cos, sin - seed.sin) > 0.35 * scale) return false;
  const [x, y] = [theirs.x - seed.theirs.x, theirs.y - seed.theirs.y];
  const miss = Math.hypot(
    ours.x - seed.ours.x - seed.cos * x + seed.sin * y,
    ours.y - seed.ours.y - seed.sin * x - seed.cos * y,
  );
  return miss < 0.02 + 0.22 * scale * Math.hypot(x, y);
}

/** The turn, scale and shift that best lay their blobs on ours. A blob's own angle and size count for a little. */
function similarityOf(hits: Hit[]): Homography {
  const mean = (of: (hit: Hit) => number): number =>
    hits.reduce((sum, hit) => sum + of(hit), 0) / hits.length;
  const [u, v, x, y] = [
    mean((hit) => hit.ours.x),
    mean((hit) => hit.ours.y),
    mean((hit) => hit.theirs.x),
    mean((hit) => hit.theirs.y),
  ];
  const own = ({ theirs }: Hit): number => 0.1 * theirs.reach ** 2;
  const spread = mean((hit) => (hit.theirs.x - x) ** 2 + (hit.theirs.y - y) ** 2 + own(hit));
  const cos =
    mean(
      (hit) =>
        (hit.theirs.x - x) * (hit.ours.x - u) + (hit.theirs.y - y) * (hit.ours.y - v) + own(hit) * hit.cos,
    ) / spread;
  const sin =
    mean(
      (hit) =>
        (hit.theirs.x - x) * (hit.ours.y - v) - (hit.theirs.y - y) * (hit.ours.x - u) + own(hit) * hit.sin,
    ) / spread;
  const { flip } = hits[0]!;
  return [cos, -sin * flip, u - cos * x + sin * y, sin, cos * flip, v - sin * x - cos * y, 0, 0, 1];
}

interface Guess {
  place: Homography;
  weight: number;
}

/** About two close blobs, or three ordinary ones. */
const LEAST_WEIGHT = 22;

function blobGuess(hits: Hit[], a: Features, b: Features): Guess[] {
  let [best, weight]: [Hit[], number] = [[], 0];
  for (const seed of hits.sort((x, y) => y.weight - x.weight).slice(0, 8)) {
    if (best.includes(seed) && best.length > 4) continue;
    const agreeing = hits.filter((hit) => agrees(seed, hit));
    const sum = agreeing.reduce((total, hit) => total + hit.weight, 0);
    if (sum > weight) [best, weight] = [agreeing, sum];
  }
  if (weight < LEAST_WEIGHT) return [];
  const even = ({ shape }: Features): Homography =>
    toArea({ x: 0, y: 0, width: Math.sqrt(shape), height: 1 / Math.sqrt(shape) });
  return [{ place: chain(invert(even(a)), similarityOf(best), even(b)), weight }];
}

/** Of each bit by which two views agree better than they must. */
const VIEW_WEIGHT = 3;

function viewGuess(
  { words: ours }: Features,
  at: number,
  { words: theirs }: Features,
  other: number,
  differing: number,
): Guess {
  const turn = RELATIVE[featureTurn(ours[at + 3]!)]![featureTurn(theirs[other + 3]!)]!;
  // An area is stored in bytes, which would shift the whole frame a little.
  const areaOf = (word: number): Homography => {
    const area = featureArea(word);
    return toArea(area.width * area.height > 0.98 ? { x: 0, y: 0, width: 1, height: 1 } : area);
  };
  return {
    place: chain(areaOf(ours[at + 2]!), turning(turn), invert(areaOf(theirs[other + 2]!))),
    weight: VIEW_WEIGHT * (MOST_DIFFERING.view + 2 - differing),
  };
}

/** Tries every feature of one against every one of the other. The best that the views say, and that the blobs say. */
export function guessPlaces(a: Features, b: Features): Guess[] {
  const [ours, theirs] = [a.words, b.words];
  const hits: Hit[] = [];
  let view: Guess | undefined;
  for (let other = 0; other < theirs.length; other += FEATURE_WORDS) {
    const low = theirs[other]!;
    for (let at = 0; at < ours.length; at += FEATURE_WORDS) {
      const first = bitCount(ours[at]! ^ low);
      if (first > 8) continue;
      const differing = first + bitCount(ours[at + 1]! ^ theirs[other + 1]!);
      if (differing > MOST_DIFFERING.blob || isView(ours[at + 3]!) !== isView(theirs[other + 3]!)) continue;
      if (!isView(ours[at + 3]!)) hits.push(hitOf(a, at, b, other, differing));
      else if (differing <= MOST_DIFFERING.view) {
        const guess = viewGuess(a, at, b, other, differing);
        if (guess.weight > (view?.weight ?? 0)) view = guess;
      }
    }
  }
  return [...(view ? [view] : []), ...(hits.length > 1 ? blobGuess(hits, a, b) : [])].sort(
    (x, y) => y.weight - x.weight,
  );
}

/** A patch found in more pictures than this is a plain corner or spot, and says little. */
const COMMON = 12;
/** These bound the work when thousands of pictures are alike, as in a time-lapse. */
const MOST = { tried: 24, likeliest: 5, earliest: 3, smooth: 500 };
/** A wall or a sky has no more features than this. The index needs one of them nearly exact, so it often misses a copy. */
const FEW_FEATURES = 16;
/** Chance hits grow with the library, so a large one needs more evidence: one close hit, or several. */
const leastEvidence = (pictures: number): number => Math.max(1, 2.5 * Math.log10(pictures / 200));

/**
 * Yields once for each picture: the others with which it shares features, among the earlier ones and all that are
 * `isSearched`. Those have been searched for each other before, and get none.
 */
export function* findCandidates(
  features: Uint32Array,
  starts: Uint32Array,
  shapeOf: (picture: number) => number,
  isSearched: (picture: number) => boolean,
): Generator<Candidate[], undefined> {
  const count = starts.length - 1;
  const index = openFeatureIndex(features, MOST_DIFFERING.index);
  const of = (picture: number): Features => ({
    words: features.subarray(FEATURE_WORDS * starts[picture]!, FEATURE_WORDS * starts[picture + 1]!),
    shape: shapeOf(picture),
  });
  const evidence = new Float32Array(count);
  const hits: number[] = [];
  const onHit = (owner: number, _other: number, _turn: number, differing: number): void =>
    void hits.push(owner, differing);

  const isSmooth = (picture: number): boolean => starts[picture + 1]! - starts[picture]! <= FEW_FEATURES;
  const smooth: number[] = [];

  function candidatesOf(picture: number): Candidate[] {
    const met: number[] = [];
    for (let feature = starts[picture]!; feature < starts[picture + 1]!; feature++) {
      hits.length = 0;
      index.lookUp(feature, onHit);
      const worth = hits.length > 2 * COMMON ? 0.25 : 1;
      for (let at = 0; at < hits.length; at += 2) {
        if (evidence[hits[at]!] === 0) met.push(hits[at]!);
        evidence[hits[at]!]! += worth * (MOST_DIFFERING.index + 1 - hits[at + 1]!);
      }
    }
    for (const other of isSmooth(picture) ? smooth.slice(-MOST.smooth) : []) {
      const [guess] = evidence[other] === 0 ? guessPlaces(of(other), of(picture)) : [];
      if (!guess) continue;
      met.push(other);
      evidence[other] = guess.weight / VIEW_WEIGHT;
    }
    const found = met
      .filter((other) => evidence[other]! >= leastEvidence(count))
      .sort((x, y) => evidence[y]! - evidence[x]! || x - y)
      .slice(0, MOST.tried)
      .map((other) => inOrder(other, picture))
      .map(({ a, b }) => ({ a, b, guesses: guessPlaces(of(a), of(b)) }))
      .filter(({ guesses }) => guesses.length > 0)
      .sort((x, y) => y.guesses[0]!.weight - x.guesses[0]!.weight);
    for (const other of met) evidence[other] = 0;
    const earliest = found
      .splice(MOST.likeliest)
      .sort((x, y) => x.a - y.a)
      .slice(0, MOST.earliest);
    return [...found, ...earliest].map(({ a, b, guesses }) => ({
      a,
      b,
      guesses: guesses.map(({ place }) => place),
    }));
  }

  for (const wanted of [true, false]) {
    for (let picture = 0; picture < count; picture++) {
      if (isSearched(picture) !== wanted) continue;
      yield wanted ? [] : candidatesOf(picture);
      index.add(picture, starts[picture]!, starts[picture + 1]!);
      if (isSmooth(picture)) smooth.push(picture);
    }
  }
}

/** One picture can afford far more tries than each of a scan's. */
const MOST_FOR_ONE = { tried: 400, likeliest: 40 };

/** The pictures that share the most features with the asked one, the likeliest first. */
export function sharingFeatures(
  asked: Uint32Array,
  all: [features: Uint32Array, starts: Uint32Array],
): number[] {
  const evidence = new Map<number, number>();
  for (const hits of sieveFeatures(asked, all, MOST_DIFFERING.blob)) {
    const worth = hits.length > COMMON ? 0.25 : 1;
    for (const { owner, differing } of hits)
      evidence.set(owner, (evidence.get(owner) ?? 0) + worth * (MOST_DIFFERING.blob + 1 - differing));
  }
  return [...evidence]
    .sort(([x, ofX], [y, ofY]) => ofY - ofX || x - y)
    .slice(0, MOST_FOR_ONE.tried)
    .map(([picture]) => picture);
}

/** The likeliest pairs of the picture `asked` with any of the others. `inset` are the features of a part of it. */
export function candidatesFor(
  asked: number,
  pictures: Features[],
  inset?: Features & { area: Area },
): Candidate[] {
  function guessesByInset(a: number, b: number): Guess[] {
    if (!inset) return [];
    const toFrame = toArea(inset.area);
    return a === asked
      ? guessPlaces(inset, pictures[b]!).map(({ place, weight }) => ({
          place: chain(toFrame, place),
          weight,
        }))
      : guessPlaces(pictures[a]!, inset).map(({ place, weight }) => ({
          place: chain(place, invert(toFrame)),
          weight,
        }));
  }
  const guessesOf = (a: number, b: number): Guess[] =>
    [...guessPlaces(pictures[a]!, pictures[b]!), ...guessesByInset(a, b)].sort((x, y) => y.weight - x.weight);
  return [...pictures.keys()]
    .filter((other) => other !== asked)
    .map((other) => inOrder(other, asked))
    .map(({ a, b }) => ({ a, b, guesses: guessesOf(a, b) }))
    .filter(({ guesses }) => guesses.length > 0)
    .sort((x, y) => y.guesses[0]!.weight - x.guesses[0]!.weight)
    .slice(0, MOST_FOR_ONE.likeliest)
    .map(({ a, b, guesses }) => ({ a, b, guesses: guesses.map(({ place }) => place) }));
}
