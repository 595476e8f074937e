/** Which copy of a picture is best, and how the others differ. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import { separateShots } from '../../formats/exif.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { stepsBelowBest } from '../matcher.ts';
import type { Likeness, Side, Verdict } from './compare.ts';
import type { PictureFacts } from './fingerprint.ts';
import { MIRROR_X, MIRROR_Y, SWAP } from './plane.ts';

export interface PicturePair extends Verdict {
  a: number;
  b: number;
  /** Which of the two is an enlargement of the other. */
  enlarged?: 'a' | 'b';
}

export const PICTURE_MERITS = [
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
export function densityRatio(a: PictureFacts, b: PictureFacts, likeness: Likeness): number {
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

export function toLink(
  pictures: PictureFacts[],
  { a, b, likeness, isOneScene, enlarged }: PicturePair,
): Link {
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
export function scorePictures(pictures: PictureFacts[], pairs: PicturePair[]): number[][] {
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
