/** Hashes views of a video's frames, and finds the pairs of videos worth comparing by them. */
import { append } from '../../base/collections.ts';
import { bitCount, openFeatureIndex } from '../pictures/feature-index.ts';
import { FEATURE_WORDS, viewFeatures } from '../pictures/features.ts';
import { SWAP, turnArea, WHOLE, type Area, type Turn } from '../pictures/plane.ts';
import { isTelling, planeOf, STEP, type Frame } from './frame.ts';

/** `across` and `down` place it: 0 is at one edge, and 1 at the other. */
const part = (width: number, height: number, across = 0.5, down = 0.5): Area => ({
  ...{ x: across * (1 - width), y: down * (1 - height) },
  ...{ width, height },
});

/** Hashed in every video. Wherever a logo is, some of them lie beside it. */
const SHARED_VIEWS = [
  ...[WHOLE, part(0.5, 0.5)],
  ...[0, 1].flatMap((edge) => [part(0.4, 1, edge), part(1, 0.4, 0, edge)]),
];
/** A hash survives a shift of about 3% of its view, and these places are 7% of a portrait view apart. */
const PORTRAIT_PLACES = 33;
/** In how many frames each crop view is hashed. */
const TRIES = 4;

/** What is commonly cropped from a picture that is `aspect` times as wide as high. A view that is listed twice gets twice the tries. */
function cropViews(aspect: number): Area[] {
  const thirds = [0.1, 0.5, 0.9];
  const zooms = [
    ...thirds.flatMap((across) => thirds.map((down) => part(0.9, 0.9, across, down))),
    ...[0.9, 0.85, 0.8].map((side) => part(side, side)),
  ];
  const wide = Math.max(aspect, 1 / aspect);
  const places = Array.from({ length: PORTRAIT_PLACES }, (_, at) => at / (PORTRAIT_PLACES - 1));
  const strips = [
    ...[...places, 0.5].map((across) => part(9 / 16 / wide, 1, across)),
    ...[4 / 5, 1, 4 / 3].map((shape) => part(shape / wide, 1)),
  ].filter(({ width }) => width < 0.95);
  return [...zooms, ...strips.map((strip) => (aspect < 1 ? turnArea(strip, SWAP) : strip))];
}

/** A frame's features are a picture's. In place of the area they hold the frame's time, in steps, above the view's number. */
const VIEW_BITS = 8;
const viewOf = (features: Uint32Array, feature: number): number =>
  features[feature * FEATURE_WORDS + 2]! % 2 ** VIEW_BITS;
const momentOf = (features: Uint32Array, feature: number): number =>
  features[feature * FEATURE_WORDS + 2]! >>> VIEW_BITS;
const GOLDEN = 0.618034;

export function keysOf(frames: Frame[], aspect: number): Uint8Array {
  const words: number[] = [];
  const views = [...SHARED_VIEWS, ...cropViews(aspect)];
  const lastOf = new Map<number, number[]>();
  function add(frame: Frame, view: number): void {
    const features = viewFeatures(planeOf(frame), views[view]!);
    const last = lastOf.get(view);
    // A view much like the last one adds nothing to the index.
    if (last && bitCount(features[0]! ^ last[0]!) + bitCount(features[1]! ^ last[1]!) < (view === 0 ? 3 : 5))
      return;
    lastOf.set(view, features);
    const label = Math.max(0, Math.round(frame.time / STEP)) * 2 ** VIEW_BITS + view;
    // The other ways to turn a doubtful view are left to the video that asks.
    const kept = view < SHARED_VIEWS.length ? features : features.slice(0, FEATURE_WORDS);
    words.push(...kept.map((word, at) => (at % FEATURE_WORDS === 2 ? label : word)));
  }

  const telling = frames.filter(isTelling);
  for (const [index, frame] of telling.entries()) {
    add(frame, 0);
    // In no fixed rotation, or a trimmed copy could be out of step throughout.
    add(frame, 1 + Math.floor(((index * index * GOLDEN) % 1) * (SHARED_VIEWS.length - 1)));
  }
  // Only in a stretch does a copy have the same moments.
  const close = telling.filter(({ time }, index) => (telling[index + 1]?.time ?? Infinity) - time < 2 * STEP);
  for (let view = SHARED_VIEWS.length; view < views.length && close.length > 0; view++)
    for (let attempt = 0; attempt < TRIES; attempt++)
      add(close[Math.floor(((attempt + ((view * GOLDEN) % 1)) / TRIES) * close.length)]!, view);
  return new Uint8Array(Uint32Array.from(words).buffer);
}

/** How one video of a pair may lie in the other. */
export interface Guess {
  /** Makes `inner` lie like `outer`. */
  turn: Turn;
  /** Where the picture of `inner` is in that of `outer`. */
  place: Area;
  /** The part of `outer` in which they looked alike. */
  seen: Area;
}

export interface VideoCandidate {
  outer: number;
  inner: number;
  /** How much speaks for it. */
  weight: number;
  /** One from the hashes, or all that the shapes allow if only their length speaks for the two. */
  guesses: Guess[];
}

interface Shape {
  duration: number;
  aspect: number;
}

/** Of 63 bits. */
const MOST_DIFFERING = 14;
/** One whole frame 6 bits off is enough, or several that are further. */
const LEAST_WEIGHT = 9;
/** Parts of frames are many and plain, so they meet by chance more often. */
const PART_WORTH = 0.4;
/** A hit says more where both videos have one length and it is at the same time in both. */
const IN_STEP_WORTH = 5;
const MOST_PER_VIDEO = 16;

interface Hits {
  /** By moment and view, the weight of the closest hit. */
  moments: Map<number, number>;
  /** By view of the outer video, the weight of all hits. */
  views: Map<number, number>;
}

const isSameArea = (a: Area, b: Area): boolean =>
  Math.abs(a.x - b.x) + Math.abs(a.y - b.y) + Math.abs(a.width - b.width) < 0.01;

/** Where each video's crop views start among its features. They come after its shared views. */
function firstCropViews(features: Uint32Array, starts: Uint32Array): Uint32Array {
  return starts.slice(0, -1).map((start, video) => {
    let feature = start;
    while (feature < starts[video + 1]! && viewOf(features, feature) < SHARED_VIEWS.length) feature++;
    return feature;
  });
}

/** Seconds. An edit of the picture alone keeps the length. */
const SAME_LENGTH = 0.1;
/** A length that more videos have says too little. */
const MOST_PEERS = 12;

/** The other videos of each one's length. */
function peersByLength(videos: Shape[]): (video: number) => number[] {
  const order = [...videos.keys()].sort((a, b) => videos[a]!.duration - videos[b]!.duration);
  const places = new Map(order.map((video, place) => [video, place]));
  return (video) => {
    const place = places.get(video)!;
    const peers = order
      .slice(Math.max(0, place - MOST_PEERS - 1), place + MOST_PEERS + 2)
      .filter(
        (other) =>
          other !== video && Math.abs(videos[other]!.duration - videos[video]!.duration) < SAME_LENGTH,
      );
    return peers.length > MOST_PEERS ? [] : peers;
  };
}

/** The views of the outer video that have the inner one's shape. */
function guessesByShape(outer: Shape, inner: Shape): Guess[] {
  const fits = ({ width, height }: Area): boolean =>
    Math.abs(Math.log((outer.aspect * width) / height / inner.aspect)) < 0.1;
  return [
    ...(fits(WHOLE) ? SHARED_VIEWS : []).map((seen) => ({ turn: 0, place: WHOLE, seen })),
    ...cropViews(outer.aspect)
      .filter(fits)
      .map((place) => ({ turn: 0, place, seen: place })),
  ];
}

/** For each video in turn, its pairs with earlier ones, the likeliest first. A pair may come up more than once. */
export function* findVideoCandidates(
  features: Uint32Array,
  starts: Uint32Array,
  videos: Shape[],
): Generator<VideoCandidate[], undefined> {
  const firstCrops = firstCropViews(features, starts);
  const shared = openFeatureIndex(features, MOST_DIFFERING);
  const crops = openFeatureIndex(features, MOST_DIFFERING);
  firstCrops.forEach((first, video) => crops.add(video, first, starts[video + 1]!));

  const peersOf = peersByLength(videos);
  // A crop may come before its original, and then waits for it.
  const pending = new Map<number, VideoCandidate[]>();

  for (const [inner, { duration }] of videos.entries()) {
    // By video, whether it is of a crop, and turn.
    const hits = new Map<number, Hits>();
    for (let feature = starts[inner]!; feature < firstCrops[inner]!; feature++) {
      const [own, moment] = [viewOf(features, feature), momentOf(features, feature)];
      const onHit = (outer: number, other: number, turn: Turn, differing: number): void => {
        const view = viewOf(features, other);
        const isCrop = view >= SHARED_VIEWS.length;
        if (outer === inner) return;
        if (!isCrop && !isSameArea(turnArea(SHARED_VIEWS[own]!, turn), SHARED_VIEWS[view]!)) return;
        const isInStep =
          Math.abs(videos[outer]!.duration - duration) < STEP &&
          Math.abs(momentOf(features, other) - moment) <= 2;
        const worth = view === 0 ? 1 : PART_WORTH * (isInStep ? IN_STEP_WORTH : 1);
        const weight = worth * (MOST_DIFFERING + 1 - differing);
        const key = 16 * outer + 8 * Number(isCrop) + turn;
        const { moments, views } =
          hits.get(key) ?? hits.set(key, { moments: new Map(), views: new Map() }).get(key)!;
        const label = moment * SHARED_VIEWS.length + own;
        moments.set(label, Math.max(weight, moments.get(label) ?? 0));
        views.set(view, (views.get(view) ?? 0) + weight);
      };
      shared.lookUp(feature, onHit);
      if (own === 0) crops.lookUp(feature, onHit);
    }
    shared.add(inner, starts[inner]!, firstCrops[inner]!);

    const weighed = Array.from(hits, ([key, { moments, views }]) => ({
      ...{ key, views },
      weight: [...moments.values()].reduce((sum, weight) => sum + weight, 0),
    })).sort((x, y) => y.weight - x.weight);
    const outers = new Set<number>();
    const taken = new Set<number>();
    for (const { key, views, weight } of weighed) {
      const outer = key >> 4;
      if (weight < LEAST_WEIGHT || taken.has(key >> 3)) continue;
      if (outers.size === MOST_PER_VIDEO && !outers.has(outer)) continue;
      outers.add(outer);
      taken.add(key >> 3);
      const [best] = [...views].reduce((most, other) => (other[1] > most[1] ? other : most));
      const view = (views.get(0) ?? 0) > 0.5 * views.get(best)! ? 0 : best;
      const place = key & 8 ? cropViews(videos[outer]!.aspect)[view - SHARED_VIEWS.length]! : WHOLE;
      const seen = SHARED_VIEWS[view] ?? place;
      append(pending, Math.max(outer, inner), {
        outer,
        inner,
        weight,
        guesses: [{ turn: key & 7, place, seen }],
      });
    }
    for (const outer of peersOf(inner)) {
      const guesses = guessesByShape(videos[outer]!, videos[inner]!);
      if (guesses.length > 0) append(pending, Math.max(outer, inner), { outer, inner, weight: 0, guesses });
    }
    yield (pending.get(inner) ?? []).sort((x, y) => y.weight - x.weight);
    pending.delete(inner);
  }
}
