/** From what comparing measured to what a person is told: which copy is best, and how the others differ. */
import { separateShots } from '../../formats/exif.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { stepsBelowBest } from '../clusters.ts';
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
  'the RAW original',
  'highest real resolution',
  'unedited',
  'best quality',
  "has the camera's metadata",
  'best quality',
  'most detail in the lightest and darkest parts',
];

const pixelsOf = ({ media }: PictureFacts): number => (media.width ?? 1) * (media.height ?? 1);

/** How many times as many pixels `a` spends on a side of the same scene as `b` does. */
export function densityRatio(a: PictureFacts, b: PictureFacts, likeness: Likeness): number {
  return Math.sqrt((pixelsOf(a) * likeness.a.shared) / (pixelsOf(b) * likeness.b.shared));
}

function relationOf(a: PictureFacts, b: PictureFacts): [string, string] | undefined {
  if (a.isRaw !== b.isRaw) {
    const pair = ['the RAW original of this shot', 'made from the RAW original'];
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
): string[] {
  const flips = [MIRROR_X, MIRROR_Y, SWAP].filter((flip) => likeness.turn & flip).length;
  const words: [unknown, string][] = [
    [own.isCutOff, 'cut off'],
    [scale === 'enlarged', 'enlarged from a smaller copy'],
    [scale !== 'enlarged' && scale < 0.97 && !other.isCutOff && !own.isCutOff, 'smaller'],
    [scale !== 'enlarged' && scale > 1.03 && !other.isCutOff && !own.isCutOff, 'larger'],
    [side.cropped && !own.isCutOff, 'cropped'],
    [otherSide.cropped && !side.cropped && !other.isCutOff, 'shows more'],
    [side.bordered, 'with borders'],
    [side.stamped, 'watermarked'],
    [likeness.retouched, 'partly changed'],
    [side.grey, 'black-and-white'],
    [otherSide.grey, 'in colour'],
    [likeness.recoloured, 'other colours'],
    [flips % 2 === 1, 'mirrored'],
    [flips === 2, 'turned'],
    [
      !side.grey && !otherSide.grey && Math.abs(side.tone - otherSide.tone) > 5,
      side.tone > otherSide.tone ? 'brighter' : 'darker',
    ],
    [own.media.format !== other.media.format, `saved as ${own.media.format?.toUpperCase()}`],
    [
      own.media.format === other.media.format && (own.quality ?? 100) < (other.quality ?? 0) - 15,
      'lower quality',
    ],
  ];
  return words.filter(([applies]) => applies).map(([, word]) => word);
}

export function toLink(
  pictures: PictureFacts[],
  { a, b, likeness, isOneScene, enlarged }: PicturePair,
): Link {
  const [first, second] = [pictures[a]!, pictures[b]!];
  const relation = relationOf(first, second);
  if (relation) return { a, b, relation, differences: [[], []] };
  // Cameras that keep no fractions of a second give a whole burst one time.
  const together: [string, string] | undefined = isOneScene
    ? ['taken at the same moment', 'taken at the same moment']
    : undefined;
  if (!likeness) return { a, b, level: Number.MAX_SAFE_INTEGER, relation: together, differences: [[], []] };
  const ratio = densityRatio(first, second, likeness);
  return {
    a,
    b,
    level: likeness.level,
    relation: together,
    differences: [
      differencesOf(first, second, likeness.a, likeness.b, likeness, enlarged === 'a' ? 'enlarged' : ratio),
      differencesOf(
        second,
        first,
        likeness.b,
        likeness.a,
        likeness,
        enlarged === 'b' ? 'enlarged' : 1 / ratio,
      ),
    ],
  };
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
