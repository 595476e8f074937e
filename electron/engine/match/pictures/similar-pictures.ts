/** Look-alike pictures: fingerprint each, find candidates through the index, check each pair on the pictures. */
import { availableParallelism } from 'node:os';
import { drain } from '../../base/control.ts';
import { pathOf, sizeOf } from '../../files/file-table.ts';
import { openDecodePool } from '../../formats/decode/decoder.ts';
import {
  clustersOf,
  gatherFacts,
  type Known,
  type LookAlikes,
  type MatchContext,
  type Matcher,
} from '../matcher.ts';
import { findCandidates, takeFeatures, takenTogether } from './candidates.ts';
import type { PairTask } from './compare.ts';
import { SKETCH_BYTES, type PictureFacts } from './fingerprint.ts';
import { densityRatio, PICTURE_MERITS, scorePictures, toLink, type PicturePair } from './judge.ts';
import { isEnlargedFrom, LEAST_ENLARGEMENT, type Spectrum } from './spectrum.ts';

export const PRINT_KIND = 'picture 1';
const SPECTRUM_KIND = 'spectrum 1';

const MOST_DECODERS = 8;
const PAIRS_PER_BATCH = 100;
/** Pictures looked up in the index between two turns of the event loop. */
const PICTURES_PER_BATCH = 300;

type Decoders = ReturnType<typeof openDecodePool>;
type Picture = Known<PictureFacts>;

/** For each picture in turn, the earlier ones to compare it with. */
function* pairsToCheck({ table }: MatchContext, pictures: Picture[]): Generator<PairTask[], undefined> {
  const stemOf = (picture: number): string =>
    pathOf(table, pictures[picture]!.file)
      .replace(/\.[^.]*$/, '')
      .toLowerCase();
  const together = new Map<number, Map<number, PairTask>>();
  const facts = pictures.map(({ info }) => info);
  for (const pair of takenTogether(facts, stemOf)) {
    together.set(pair.b, (together.get(pair.b) ?? new Map<number, PairTask>()).set(pair.a, pair));
  }
  const sketches = new Uint8Array(pictures.length * SKETCH_BYTES);
  pictures.forEach((picture, index) => {
    sketches.set(picture.keys?.subarray(0, SKETCH_BYTES) ?? [], index * SKETCH_BYTES);
    picture.keys &&= picture.keys.subarray(SKETCH_BYTES);
  });
  let picture = 0;
  for (const candidates of findCandidates(...takeFeatures(pictures), sketches)) {
    const pairs = together.get(picture++) ?? new Map<number, PairTask>();
    for (const { a, b, guess } of candidates) pairs.set(a, { ...pairs.get(a), a, b, guess });
    yield [...pairs.values()];
  }
}

async function checkPairs(
  context: MatchContext,
  pictures: Picture[],
  body: (file: number) => Uint8Array | undefined,
): Promise<PicturePair[]> {
  const { pool, meter, control } = context;
  const source = pairsToCheck(context, pictures);
  const found: PicturePair[] = [];
  let left = pictures.length;

  async function check(pairs: PairTask[]): Promise<void> {
    await control.yieldOrCancel();
    const bodies = new Map<number, Uint8Array>();
    for (const picture of new Set(pairs.flatMap(({ a, b }) => [a, b])))
      bodies.set(picture, body(pictures[picture]!.file) ?? new Uint8Array());
    const verdicts = pairs.length > 0 ? await pool.run('compare-pictures', { pairs, bodies }) : [];
    verdicts.forEach((verdict, index) => {
      if (verdict.likeness || verdict.isOneScene)
        found.push({ ...verdict, a: pairs[index]!.a, b: pairs[index]!.b });
    });
  }

  meter.begin('compare-pictures', { files: left });
  await drain(2 * pool.threads, () => {
    if (left === 0) return undefined;
    const pairs: PairTask[] = [];
    for (
      let count = 0;
      left > 0 && count < PICTURES_PER_BATCH && pairs.length < PAIRS_PER_BATCH;
      count++, left--
    ) {
      pairs.push(...(source.next().value ?? []));
      meter.advance(1);
    }
    return check(pairs);
  });
  return found.sort((x, y) => x.b - y.b || x.a - y.a);
}

async function markEnlargements(
  context: MatchContext,
  decoders: Decoders,
  width: number,
  pictures: Picture[],
  pairs: PicturePair[],
): Promise<void> {
  const { control, table } = context;
  const doubtful = pairs.flatMap((pair) => {
    const [a, b] = [pictures[pair.a]!, pictures[pair.b]!];
    if (!pair.likeness || pair.likeness.level > 2 || [a, b].some(({ info }) => info.isRaw || info.isCutOff))
      return [];
    const ratio = densityRatio(a.info, b.info, pair.likeness);
    const [large, small] = ratio > 1 ? [a, b] : [b, a];
    // No one enlarges a picture and adds the camera's metadata that the small one lacks.
    const isOriginal = large.info.capture && !small.info.capture;
    return Math.max(ratio, 1 / ratio) < LEAST_ENLARGEMENT || isOriginal
      ? []
      : [{ pair, large, small, ratio }];
  });
  // A picture whose spectrum cannot be measured is no skip: its size is taken at face value.
  const files = [...new Set(doubtful.flatMap(({ large, small }) => [large.file, small.file]))];
  const { known } = await gatherFacts(context, files, {
    kind: SPECTRUM_KIND,
    stage: 'rank-pictures',
    width,
    learn: (file, path) => (control.countRead(sizeOf(table, file)), decoders.run('spectrum', { path })),
  });
  const spectra = new Map(known.map(({ file, info }) => [file, info]));
  const shrink = ({ info: { media } }: Picture, spectrum: Spectrum): number =>
    Math.sqrt(spectrum.pixels / ((media.width ?? 1) * (media.height ?? 1)));
  for (const { pair, large, small, ratio } of doubtful) {
    const [ofLarge, ofSmall] = [spectra.get(large.file), spectra.get(small.file)];
    if (!ofLarge || !ofSmall) continue;
    const measured = (Math.max(ratio, 1 / ratio) * shrink(large, ofLarge)) / shrink(small, ofSmall);
    if (isEnlargedFrom(ofLarge, ofSmall, measured)) pair.enlarged = ratio > 1 ? 'a' : 'b';
  }
}

async function* findSimilarPictures(context: MatchContext, files: number[]): AsyncGenerator<LookAlikes> {
  const { control, table } = context;
  const size = Math.min(MOST_DECODERS, availableParallelism());
  const decoders = openDecodePool({ size });
  const stopWatching = control.onCancel(() => void decoders.close());
  try {
    const { known: pictures, body } = await gatherFacts(context, files, {
      kind: PRINT_KIND,
      stage: 'fingerprint-pictures',
      width: size + 1,
      learn: (file, path) => (control.countRead(sizeOf(table, file)), decoders.run('print', { path })),
      skipAs: 'looks-not-compared',
    });
    const pairs = await checkPairs(context, pictures, body);
    await markEnlargements(context, decoders, size + 1, pictures, pairs);
    yield* clustersOf(pictures, pairs, {
      kind: 'image',
      merits: PICTURE_MERITS,
      score: scorePictures,
      toLink,
    });
  } finally {
    stopWatching();
    await decoders.close();
  }
}

export const similarPictures: Matcher = { level: 'similar', kinds: ['image'], find: findSimilarPictures };
