/** Look-alike pictures. A cheap first look finds candidates generously, and only those get a close look. */
import { availableParallelism } from 'node:os';
import { pathOf, sizeOf } from '../../files/file-table.ts';
import { openDecodePool } from '../../formats/decode/decoder.ts';
import {
  clustersOf,
  gatherFacts,
  type Gathered,
  type LookAlikes,
  type MatchContext,
  type Matcher,
  type MatchIndex,
} from '../matcher.ts';
import { shotScore } from './best-shot.ts';
import { candidatesFor, sharingFeatures, takenTogether, type Features } from './candidates.ts';
import { bridgingPairs, likeliestPairs, needsCloseLook, pairsWithLeaders } from './choice-of-pairs.ts';
import { openComparer, type Comparer, type Comparison, type Decoders, type Picture } from './comparisons.ts';
import { takeFeatures } from './feature-index.ts';
import { FEATURE_WORDS } from './features.ts';
import type { PictureFacts } from './fingerprint.ts';
import type { Inset } from './inset.ts';
import {
  areSeparateShots,
  asShownIn,
  densityRatio,
  isCopy,
  isVersion,
  mayStemFrom,
  PICTURE_MERITS,
  pixelsOf,
  relationOf,
  scorePictures,
  toLink,
  type PicturePair,
} from './ranking.ts';
import { isEnlargedFrom, LEAST_ENLARGEMENT, type Spectrum } from './spectrum.ts';
import { isSavedFrom, type Traces } from './traces.ts';

export const PRINT_KIND = 'picture 3';
const SPECTRUM_KIND = 'spectrum 2';
const INSET_KIND = 'inset 1';
const SHOT_KIND = 'shot 1';

const MOST_DECODERS = 8;

/** Likely originals first, since each picture is compared with earlier ones. */
const byPromise = ({ info: a }: Picture, { info: b }: Picture): number =>
  Number(!b.remains) - Number(!a.remains) ||
  Number(!a.byCamera) - Number(!b.byCamera) ||
  Number(!a.capture) - Number(!b.capture) ||
  pixelsOf(b) - pixelsOf(a) ||
  (b.quality ?? 0) - (a.quality ?? 0);

/** How well the small copies of two separate shots must line up for them to show one scene. */
const LEAST_RELATED = 0.75;

/** The comparisons that found something. */
function pairsOf(pictures: PictureFacts[], compared: Comparison[]): PicturePair[] {
  return compared.flatMap((pair) => {
    const { a, b, rough, scene, close } = pair;
    const roughPlace = rough && rough.score >= LEAST_RELATED ? rough.place : undefined;
    const isRelated = !needsCloseLook(pictures, pair) && relationOf(pictures[a]!, pictures[b]!) && roughPlace;
    return close?.likeness || scene !== undefined || isRelated
      ? [{ a, b, ...close, roughPlace, isOneScene: scene !== undefined }]
      : [];
  });
}

/** By file. A picture that cannot be measured is no skip: its size and quality are taken at face value. */
async function measureAll(
  context: MatchContext,
  decoders: Decoders,
  pictures: Picture[],
): Promise<Map<number, Spectrum & Traces>> {
  const { control, table } = context;
  const steps = new Map(pictures.map(({ file, info }) => [file, info.steps]));
  const { known } = await gatherFacts(context, [...steps.keys()], {
    kind: SPECTRUM_KIND,
    stage: 'rank-pictures',
    width: decoders.size + 1,
    learn: (file, path) => (
      control.countRead(sizeOf(table, file)),
      decoders.run('spectrum', { path, steps: steps.get(file) })
    ),
  });
  return new Map(known.map(({ file, info }) => [file, info]));
}

async function markEnlargements(
  context: MatchContext,
  decoders: Decoders,
  pictures: Picture[],
  pairs: PicturePair[],
): Promise<void> {
  const facts = pictures.map(({ info }) => info);
  const doubtful = pairs.flatMap((pair) => {
    const [a, b] = [pictures[pair.a]!, pictures[pair.b]!];
    if (!pair.likeness || !isCopy(facts, pair) || [a, b].some(({ info }) => info.isRaw || info.remains))
      return [];
    const ratio = densityRatio(a.info, b.info, pair.likeness);
    const [large, small] = ratio > 1 ? [a, b] : [b, a];
    // No one enlarges a picture and adds the camera's metadata that the small one lacks.
    const isOriginal = large.info.capture && !small.info.capture;
    const { a: first, b: second } = pair.likeness;
    const isPossible = ratio > 1 ? mayStemFrom(first, second) : mayStemFrom(second, first);
    return Math.max(ratio, 1 / ratio) < LEAST_ENLARGEMENT || isOriginal || !isPossible
      ? []
      : [{ pair, large, small, ratio }];
  });
  const spectra = await measureAll(
    context,
    decoders,
    doubtful.flatMap(({ large, small }) => [large, small]),
  );
  const shrink = ({ info: { media } }: Picture, spectrum: Spectrum): number =>
    Math.sqrt(spectrum.pixels / ((media.width ?? 1) * (media.height ?? 1)));
  for (const { pair, large, small, ratio } of doubtful) {
    const [ofLarge, ofSmall] = [spectra.get(large.file), spectra.get(small.file)];
    if (!ofLarge || !ofSmall) continue;
    const measured = (Math.max(ratio, 1 / ratio) * shrink(large, ofLarge)) / shrink(small, ofSmall);
    if (isEnlargedFrom(ofLarge, ofSmall, measured)) pair.enlarged = ratio > 1 ? 'a' : 'b';
  }
}

/** A copy of the same size and a finer quality is either the source of the other, or was saved again from it. */
async function markResaves(
  context: MatchContext,
  decoders: Decoders,
  pictures: Picture[],
  pairs: PicturePair[],
): Promise<void> {
  const facts = pictures.map(({ info }) => info);
  const doubtful = pairs.flatMap((pair) => {
    const isFinerA = (facts[pair.a]!.quality ?? 101) > (facts[pair.b]!.quality ?? 101);
    const [side, source] = isFinerA ? (['a', 'b'] as const) : (['b', 'a'] as const);
    const [{ file, info: fine }, coarse] = [pictures[pair[side]]!, facts[pair[source]]!];
    // Where a header settles it, nothing is decoded.
    const isSettled = fine.byCamera || coarse.byCamera || fine.isCmyk || (fine.capture && !coarse.capture);
    const isPossible =
      pixelsOf(fine) === pixelsOf(coarse) &&
      fine.quality !== coarse.quality &&
      isVersion(facts, pair) &&
      mayStemFrom(pair.likeness![side], pair.likeness![source]);
    return coarse.steps && isPossible && !isSettled
      ? [{ pair, side, source, file, steps: coarse.steps }]
      : [];
  });
  const traces = await measureAll(
    context,
    decoders,
    doubtful.map(({ pair, side }) => pictures[pair[side]]!),
  );
  for (const { pair, side, source, file, steps } of doubtful) {
    const [found, now, before] = [traces.get(file), pair.likeness![side].tone, pair.likeness![source].tone];
    const brightening = Math.abs(now - before) > 2 ? now / Math.max(1, before) : 1;
    if (found && isSavedFrom(found, steps, brightening)) pair.resaved = side;
  }
}

/** Only the members of a series are decoded. One that is cut off, or cannot be measured, comes last. */
async function scoreShots(
  context: MatchContext,
  decoders: Decoders,
  pictures: Picture[],
  pairs: PicturePair[],
): Promise<void> {
  const facts = pictures.map(({ info }) => info);
  const separate = pairs.filter((pair) => areSeparateShots(facts, pair));
  if (separate.length === 0) return;
  const shots = separate.flatMap(({ a, b }) => [pictures[a]!, pictures[b]!]);
  const media = new Map(
    shots.filter(({ info }) => !info.remains).map(({ file, info }) => [file, info.media]),
  );
  const { known } = await gatherFacts(context, [...media.keys()], {
    kind: SHOT_KIND,
    stage: 'rank-pictures',
    width: decoders.size + 1,
    learn: (file, path) => (
      context.control.countRead(sizeOf(context.table, file)),
      decoders.run('shot', { path, media: media.get(file)! })
    ),
  });
  const scores = new Map(known.map(({ file, info }) => [file, Number(shotScore(info).toFixed(3))]));
  const scoreOf = (picture: number): number | null => scores.get(pictures[picture]!.file) ?? null;
  for (const pair of separate) pair.shotScores = [scoreOf(pair.a), scoreOf(pair.b)];
}

/** A cluster's best may change once it has been compared with all. */
const ROUNDS = 4;

/** Gives the `first` pairs a close look, and then those that it takes to rank each cluster. */
async function lookClosely(
  context: MatchContext,
  decoders: Decoders,
  pictures: Picture[],
  compare: Comparer,
  aligned: Comparison[],
  first: Comparison[],
): Promise<PicturePair[]> {
  const facts = pictures.map(({ info }) => info);
  const keeperAmong = (nodes: number[], scores: number[][]): number | undefined =>
    context.keeperAmong?.({
      merits: PICTURE_MERITS,
      members: nodes.map((node, at) => ({
        file: pictures[node]!.file,
        media: facts[node]!.media,
        scores: scores[at]!,
      })),
    });
  let [compared, wanted] = [aligned, first];
  let pairs = pairsOf(facts, compared);
  for (let round = 0; round < ROUNDS && wanted.length > 0; round++) {
    await compare.closely(wanted);
    compared = [...new Set([...compared, ...wanted])];
    pairs = pairsOf(facts, compared);
    await markEnlargements(context, decoders, pictures, pairs);
    await markResaves(context, decoders, pictures, pairs);
    wanted = [
      ...pairsWithLeaders(facts, pairs, compared, keeperAmong),
      ...(round === 0 ? bridgingPairs(facts, pairs, compared) : []),
    ];
  }
  return pairs;
}

const JUDGE = { kind: 'image' as const, merits: PICTURE_MERITS, score: scorePictures, toLink };

function startDecoders(): Decoders {
  const size = Math.min(MOST_DECODERS, availableParallelism());
  return { ...openDecodePool({ size }), size };
}

function openDecoders({ control }: MatchContext): Decoders {
  const pool = startDecoders();
  const stopWatching = control.onCancel(() => void pool.close());
  return { ...pool, close: () => (stopWatching(), pool.close()) };
}

function gatherPrints(
  context: MatchContext,
  decoders: Decoders,
  files: number[],
): Promise<Gathered<PictureFacts>> {
  const { control, table } = context;
  return gatherFacts(context, files, {
    kind: PRINT_KIND,
    stage: 'fingerprint-pictures',
    width: decoders.size + 1,
    learn: (file, path) => (control.countRead(sizeOf(table, file)), decoders.run('print', { path })),
    skipAs: 'looks-not-compared',
  });
}

async function* findSimilarPictures(context: MatchContext, files: number[]): AsyncGenerator<LookAlikes> {
  const { table } = context;
  const decoders = openDecoders(context);
  try {
    const { known: pictures, body } = await gatherPrints(context, decoders, files);
    const facts = pictures.sort(byPromise).map(({ info }) => info);
    const compare = openComparer(context, decoders, pictures, body);
    const stemOf = (picture: number): string =>
      pathOf(table, pictures[picture]!.file)
        .replace(/\.[^.]*$/, '')
        .toLowerCase();
    const compared = await compare.roughly([...takenTogether(facts, stemOf)]);
    const pairs = await lookClosely(
      context,
      decoders,
      pictures,
      compare,
      compared,
      likeliestPairs(facts, compared),
    );
    await scoreShots(context, decoders, pictures, pairs);
    yield* clustersOf(pictures, pairs, JUDGE);
  } finally {
    await decoders.close();
  }
}

const wordsOf = (keys: Uint8Array | null): Uint32Array => takeFeatures([{ keys }])[0];

async function insetOf(
  context: MatchContext,
  decoders: Decoders,
  { file, info }: Picture,
): Promise<(Inset & Features) | undefined> {
  if (info.byCamera === 'surely' || info.isRaw || info.remains) return undefined;
  const {
    known: [found],
  } = await gatherFacts(context, [file], {
    kind: INSET_KIND,
    width: 1,
    learn: (_, path) => decoders.run('inset', { path, media: info.media }),
  });
  return found?.info ? { ...found.info, words: wordsOf(found.keys) } : undefined;
}

/** Of all the pictures it keeps only the features. Those that come into question are read from the cache again. */
function indexPictures(files: number[]): MatchIndex<LookAlikes> {
  const decoders = startDecoders();
  let loaded: { files: number[]; features: ReturnType<typeof takeFeatures> } | undefined;

  async function load(context: MatchContext): Promise<NonNullable<typeof loaded>> {
    const { known } = await gatherPrints(context, decoders, files);
    return { files: known.map(({ file }) => file), features: takeFeatures(known) };
  }

  async function matchesOf(
    context: MatchContext,
    file: number,
    without: ReadonlySet<number>,
  ): Promise<LookAlikes[]> {
    const [own] = (await gatherPrints(context, decoders, [file])).known;
    if (!own) return [];
    const all = (loaded ??= await load(context));
    const inset = await insetOf(context, decoders, own);
    const near = sharingFeatures(Uint32Array.of(...wordsOf(own.keys), ...(inset?.words ?? [])), all.features)
      .map((picture) => all.files[picture]!)
      .filter((other) => !without.has(other));
    const { known, body } = await gatherPrints(context, decoders, near);
    const pictures = [...known, own].sort(byPromise);
    const facts = pictures.map(({ info }) => info);
    const asked = pictures.indexOf(own);
    const [words, starts] = takeFeatures(pictures);
    const features = facts.map(({ shape }, picture) => ({
      words: words.subarray(FEATURE_WORDS * starts[picture]!, FEATURE_WORDS * starts[picture + 1]!),
      shape,
    }));
    const compare = openComparer(context, decoders, pictures, body);
    const aligned = await compare.align(candidatesFor(asked, features, inset));
    const wanted = aligned.filter((pair) => needsCloseLook(facts, pair));
    const pairs = await lookClosely(context, decoders, pictures, compare, aligned, wanted);
    return clustersOf(
      pictures,
      pairs.map((pair) => asShownIn(asked, pair)),
      JUDGE,
    );
  }

  return {
    async *find(context, file, without) {
      const stopWatching = context.control.onCancel(() => void decoders.close());
      yield* await matchesOf(context, file, without).finally(stopWatching);
    },
    close: () => decoders.close(),
  };
}

export const similarPictures: Matcher = {
  level: 'similar',
  kinds: ['image'],
  find: findSimilarPictures,
  index: indexPictures,
  prepare(context, files) {
    const decoders = openDecoders(context);
    return gatherPrints(context, decoders, files).finally(() => decoders.close());
  },
};
