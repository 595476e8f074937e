/** Look-alike pictures: finds the pairs, says how they differ, and ranks the copies. */
import { availableParallelism } from 'node:os';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { drain } from '../../base/control.ts';
import { pathOf, sizeOf } from '../../files/file-table.ts';
import { openDecodePool } from '../../formats/decode/decoder.ts';
import { separateShots } from '../../formats/exif.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import {
  clustersOf,
  gatherFacts,
  stepsBelowBest,
  type Known,
  type LookAlikes,
  type MatchContext,
  type Matcher,
} from '../matcher.ts';
import { findCandidates, takeFeatures, takenTogether } from './candidates.ts';
import type { Likeness, PairTask, Side, Verdict } from './compare.ts';
import { SKETCH_BYTES, type PictureFacts } from './fingerprint.ts';
import { MIRROR_X, MIRROR_Y, SWAP } from './plane.ts';
import { isEnlargedFrom, LEAST_ENLARGEMENT, type Spectrum } from './spectrum.ts';

interface PicturePair extends Verdict {
  a: number;
  b: number;
  /** Which of the two is an enlargement of the other. */
  enlarged?: 'a' | 'b';
}

const PICTURE_MERITS = [
  INTACT,
  reason('raw-original'),
  reason('highest-real-resolution'),
  reason('unedited'),
  reason('best-quality'),
  reason('camera-metadata'),
  reason('best-quality'),
  reason('most-tonal-detail'),
];

const pixelsOf = ({ media }: PictureFacts): number => (media.width ?? 1) * (media.height ?? 1);

/** How many times as many pixels `a` spends on a side of the same scene as `b` does. */
function densityRatio(a: PictureFacts, b: PictureFacts, likeness: Likeness): number {
  return Math.sqrt((pixelsOf(a) * likeness.a.shared) / (pixelsOf(b) * likeness.b.shared));
}

function relationOf(a: PictureFacts, b: PictureFacts): [Reason, Reason] | undefined {
  if (a.isRaw !== b.isRaw) {
    const pair = [reason('raw-of-shot'), reason('made-from-raw')];
    return a.isRaw ? [pair[0]!, pair[1]!] : [pair[1]!, pair[0]!];
  }
  const separate = separateShots(a.capture, b.capture);
  return separate ? [separate, separate] : undefined;
}

function differencesOf(
  own: PictureFacts,
  other: PictureFacts,
  side: Side,
  otherSide: Side,
  likeness: Likeness,
  scale: number | 'enlarged',
): Reason[] {
  const flips = [MIRROR_X, MIRROR_Y, SWAP].filter((flip) => likeness.turn & flip).length;
  const differences: [unknown, Reason][] = [
    [own.isCutOff, reason('cut-off')],
    [scale === 'enlarged', reason('enlarged')],
    [scale !== 'enlarged' && scale < 0.97 && !other.isCutOff && !own.isCutOff, reason('smaller')],
    [scale !== 'enlarged' && scale > 1.03 && !other.isCutOff && !own.isCutOff, reason('larger')],
    [side.cropped && !own.isCutOff, reason('cropped')],
    [otherSide.cropped && !side.cropped && !other.isCutOff, reason('shows-more')],
    [side.bordered, reason('with-borders')],
    [side.stamped, reason('watermarked')],
    [likeness.retouched, reason('partly-changed')],
    [side.grey, reason('black-and-white')],
    [otherSide.grey, reason('in-colour')],
    [likeness.recoloured, reason('other-colours')],
    [flips % 2 === 1, reason('mirrored')],
    [flips === 2, reason('turned')],
    [
      !side.grey && !otherSide.grey && Math.abs(side.tone - otherSide.tone) > 5,
      side.tone > otherSide.tone ? reason('brighter') : reason('darker'),
    ],
    [
      own.media.format !== other.media.format,
      reason('saved-as', { format: String(own.media.format?.toUpperCase()) }),
    ],
    [
      own.media.format === other.media.format && (own.quality ?? 100) < (other.quality ?? 0) - 15,
      reason('lower-quality'),
    ],
  ];
  return differences.filter(([applies]) => applies).map(([, difference]) => difference);
}

function toLink(pictures: PictureFacts[], { a, b, likeness, isOneScene, enlarged }: PicturePair): Link {
  const [first, second] = [pictures[a]!, pictures[b]!];
  const relation = relationOf(first, second);
  if (relation) return { a, b, relation, differences: [[], []] };
  // Cameras that keep no fractions of a second give a whole burst one time.
  const together: [Reason, Reason] | undefined = isOneScene
    ? [reason('same-moment'), reason('same-moment')]
    : undefined;
  if (!likeness) return { a, b, level: Number.MAX_SAFE_INTEGER, relation: together, differences: [[], []] };
  const ratio = densityRatio(first, second, likeness);
  const scaleA = enlarged === 'a' ? 'enlarged' : ratio;
  const scaleB = enlarged === 'b' ? 'enlarged' : 1 / ratio;
  const ofA = differencesOf(first, second, likeness.a, likeness.b, likeness, scaleA);
  const ofB = differencesOf(second, first, likeness.b, likeness.a, likeness, scaleB);
  return { a, b, level: likeness.level, relation: together, differences: [ofA, ofB] };
}

/** One score for each of `PICTURE_MERITS`. */
function scorePictures(pictures: PictureFacts[], pairs: PicturePair[]): number[][] {
  const traits = pictures.map((picture) => ({
    pixels: pixelsOf(picture),
    edits: new Set<string>(),
    burnt: 0,
  }));
  for (const pair of pairs) {
    const { likeness, enlarged } = pair;
    if (!likeness || likeness.level > 2 || relationOf(pictures[pair.a]!, pictures[pair.b]!)) continue;
    for (const [own, other] of [
      ['a', 'b'],
      ['b', 'a'],
    ] as const) {
      const [trait, side] = [traits[pair[own]]!, likeness[own]];
      for (const edit of ['grey', 'stamped', 'bordered'] as const) if (side[edit]) trait.edits.add(edit);
      if (side.cropped && !likeness[other].cropped) trait.edits.add('cropped');
      if (side.bordered && !likeness[other].cropped)
        trait.pixels = Math.min(trait.pixels, pixelsOf(pictures[pair[own]]!) * side.shared);
      if (enlarged === own)
        trait.pixels = Math.min(
          trait.pixels,
          (0.9 * pixelsOf(pictures[pair[other]]!) * likeness[other].shared) / side.shared,
        );
      if (side.clipped > likeness[other].clipped + 0.01) trait.burnt = 1;
    }
  }
  // Colour, or a picture without a stamp, is worth more than some pixels, and a thumbnail's colour is not worth an original.
  const worth = traits.map(
    ({ pixels, edits }) => pixels * (edits.has('grey') ? 0.25 : 1) * (edits.has('stamped') ? 0.5 : 1),
  );
  const steps = stepsBelowBest(worth, 0.05);
  // A PNG made from a JPEG is no better than that JPEG.
  const bestQuality = pictures.reduce((best, { quality = 85 }) => Math.max(best, quality), 85);
  return pictures.map(({ isCutOff, isRaw, capture, quality = bestQuality }, index) => {
    const { edits, burnt } = traits[index]!;
    const grade = quality >= 70 ? 0 : quality >= 50 ? 1 : 2;
    return [
      Number(isCutOff),
      Number(!isRaw),
      steps[index]!,
      edits.size,
      grade,
      Number(!capture),
      -quality,
      burnt,
    ];
  });
}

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
