/** Says how the pictures of a pair differ, and ranks the copies of a cluster. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import { separateShots } from '../../formats/exif.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { stepsBelowBest } from '../matcher.ts';
import type { CloseVerdict } from './close-look.ts';
import type { PictureFacts } from './fingerprint.ts';
import { chain, invert, overlapOf, project, rounded, toArea, type Homography } from './homography.ts';
import type { Likeness, Side } from './likeness.ts';
import { WHOLE } from './plane.ts';

export interface PicturePair extends CloseVerdict {
  a: number;
  b: number;
  /** They were taken together, and show one scene. */
  isOneScene: boolean;
  /** Which of the two is an enlargement of the other. */
  enlarged?: 'a' | 'b';
  /** Which of the two has traces of the other's compression. */
  resaved?: 'a' | 'b';
  /** Where `b` lies in `a` by their small copies, which is all that is known of most separate shots. */
  roughPlace?: Homography | undefined;
  shotScores?: Link['shotScores'];
}

/** Before `holds-most`, how much of the picture is there, unedited. After it, the finer points of quality. */
export const PICTURE_MERITS = [
  INTACT,
  reason('raw-original'),
  reason('most-frames'),
  reason('in-colour'),
  reason('nothing-covered'),
  reason('highest-real-resolution'),
  reason('unedited'),
  reason('holds-most'),
  reason('camera-encoding'),
  reason('not-cmyk'),
  reason('earlier-generation'),
  reason('best-quality'),
  reason('camera-metadata'),
  reason('best-quality'),
  reason('most-tonal-detail'),
];

export const pixelsOf = ({ media, remains }: PictureFacts): number =>
  (media.width ?? 1) * (media.height ?? 1) * (remains ? remains.width * remains.height : 1);

/** How many times as many pixels `a` spends on a side of the same scene as `b` does. */
export function densityRatio(a: PictureFacts, b: PictureFacts, likeness: Likeness): number {
  return Math.sqrt((pixelsOf(a) * likeness.a.shared) / (pixelsOf(b) * likeness.b.shared));
}

/** What the headers alone say: that the two are not one picture, however alike they look. */
export function relationOf(a: PictureFacts, b: PictureFacts): [Reason, Reason] | undefined {
  if (!a.isRaw !== !b.isRaw) {
    const pair = [reason('raw-of-shot'), reason('made-from-raw')];
    return a.isRaw ? [pair[0]!, pair[1]!] : [pair[1]!, pair[0]!];
  }
  const separate = separateShots(a.capture, b.capture);
  return separate ? [separate, separate] : undefined;
}

function pageRelation(
  { pages: ours = 1 }: PictureFacts,
  { pages: theirs = 1 }: PictureFacts,
): [Reason, Reason] {
  const [still, whole] = [reason('one-page-of'), reason('holds-that-page')];
  if (ours === 1 || theirs === 1) return ours === 1 ? [still, whole] : [whole, still];
  return [reason('other-pages'), reason('other-pages')];
}

const isBordered = ({ margin }: Side): boolean => margin === 'frame' || margin === 'black';
const showsMore = (side: Side): boolean => side.margin !== 'none' && !isBordered(side);
/** The white corners of a tilted page cannot be told from its paper, so they count neither for it nor against it. */
const mayBePadded = ({ margin, shared }: Side, { straightened }: Likeness): boolean =>
  straightened && margin === 'blank' && shared > 0.7;

/**
 * The camera's own file was neither cropped nor written on, whatever the pixels suggest. What a program's copy shows
 * beyond it is padding, and where the copy lacks its edges, they were hidden.
 */
function knowingCamera(likeness: Likeness, a: PictureFacts, b: PictureFacts): Likeness {
  if (!a.byCamera === !b.byCamera) return likeness;
  const [own, other] = a.byCamera ? (['a', 'b'] as const) : (['b', 'a'] as const);
  const [shot, copy] = [{ ...likeness[own] }, { ...likeness[other] }];
  // A phone saves its own edits much as it saves a shot, so there more of the scene is believed.
  const isSure = (a.byCamera ?? b.byCamera) === 'surely';
  if (showsMore(copy) && shot.shared > 0.97 && (isSure || copy.margin !== 'scene')) copy.margin = 'frame';
  if (shot.margin === 'black') shot.margin = 'scene';
  if (!isSure || !(shot.stamped || shot.hidden)) return { ...likeness, [own]: shot, [other]: copy };
  shot.stamped = false;
  delete shot.hidden;
  return { ...likeness, retouched: true, [own]: shot, [other]: copy };
}

/** Borders that copying adds come in opposite pairs. A bar along the bottom or the top alone was put there to write on. */
function hasCaptionBar(side: Side, { a, place }: Likeness): boolean {
  // What stands on the black may yet be the scene's, so such a copy has to count as an edit.
  if (side.margin === 'black') return true;
  const { x, y, width, height } = overlapOf(side === a ? invert(place) : place).box;
  return Math.max(x, 1 - x - width) < 0.01 && Math.min(y, 1 - y - height) < 0.01;
}

/** Shrinking to a thumbnail moves colours a little. Coarse compression and printing inks move them as far as an editor does. */
function isGraded(own: PictureFacts, other: PictureFacts, { shift }: Likeness): boolean {
  if ([own, other].some(({ quality, isCmyk }) => isCmyk || (quality ?? 100) < 20)) return false;
  const isThumbnail = [own, other].some(
    ({ media: { width = 0, height = 0 } }) => Math.max(width, height) <= 320,
  );
  return shift > (isThumbnail ? 4 : 2.5);
}

function differencesOf(
  own: PictureFacts,
  other: PictureFacts,
  side: Side,
  otherSide: Side,
  likeness: Likeness,
  scale: number | 'enlarged',
): Reason[] {
  const isWhole = !own.remains && !other.remains;
  const isGrey = side.grey || otherSide.grey;
  const isRelit = !isGrey && Math.abs(side.tone - otherSide.tone) > 5;
  const differences: [unknown, Reason][] = [
    [own.remains, reason('cut-off')],
    [scale === 'enlarged', reason('enlarged')],
    [scale !== 'enlarged' && scale < 0.97 && isWhole, reason('smaller')],
    [scale !== 'enlarged' && scale > 1.03 && isWhole && !showsMore(otherSide), reason('larger')],
    [showsMore(otherSide) && !mayBePadded(otherSide, likeness) && !own.remains, reason('cropped')],
    [
      showsMore(side) && !mayBePadded(side, likeness) && !showsMore(otherSide) && !other.remains,
      reason('shows-more'),
    ],
    [isBordered(side), hasCaptionBar(side, likeness) ? reason('with-caption-bar') : reason('with-borders')],
    [side.stamped, reason('watermarked')],
    [side.hidden, reason('part-hidden')],
    [likeness.retouched && !side.hidden, reason('partly-changed')],
    [side.grey, reason('black-and-white')],
    [otherSide.grey, reason('in-colour')],
    [likeness.recoloured, reason('other-colours')],
    [likeness.mirrored, reason('mirrored')],
    [likeness.turned, reason('turned')],
    [likeness.straightened, reason('straightened')],
    [likeness.keystoned, reason('other-perspective')],
    [isRelit, side.tone > otherSide.tone ? reason('brighter') : reason('darker')],
    [
      isWhole && !isGrey && !isRelit && !likeness.recoloured && isGraded(own, other, likeness),
      reason('other-tones'),
    ],
    [
      own.media.format !== other.media.format,
      reason('saved-as', { format: String(own.media.format?.toUpperCase()) }),
    ],
    [own.isCmyk && !other.isCmyk, reason('in-cmyk')],
    [
      own.media.format === other.media.format && (own.quality ?? 100) < (other.quality ?? 0) - 15,
      reason('lower-quality'),
    ],
  ];
  return differences.filter(([applies]) => applies).map(([, difference]) => difference);
}

/** In pixels of the coarser picture, or of the close look. Less than this is the aligner's own error. */
const LEAST_SHIFT = 0.75;
const FINEST_SIDE = 660;

function placementsOf(
  pictures: PictureFacts[],
  { a, b, likeness, roughPlace }: PicturePair,
): Link['placements'] {
  const seen = likeness?.place ?? roughPlace;
  if (!seen) return undefined;
  // Of a cut-off picture only what remains was aligned, and the window shows its whole frame.
  const toFrame = (picture: number): Homography => toArea(pictures[picture]!.remains ?? WHOLE);
  const place = chain(toFrame(a), seen, invert(toFrame(b)));
  const side = Math.min(FINEST_SIDE, ...[a, b].map((picture) => Math.sqrt(pixelsOf(pictures[picture]!))));
  const moves = (x: number, y: number): boolean => {
    const [u, v] = project(place, x, y);
    return Math.hypot(u - x, v - y) * side > LEAST_SHIFT;
  };
  return [0, 1].some((x) => moves(x, 0) || moves(x, 1))
    ? [rounded(invert(place)), rounded(place)]
    : undefined;
}

export function toLink(pictures: PictureFacts[], pair: PicturePair): Link {
  const [placements, { shotScores }] = [placementsOf(pictures, pair), pair];
  return {
    ...verdictOn(pictures, pair),
    ...(placements && { placements }),
    ...(shotScores && { shotScores }),
  };
}

function verdictOn(
  pictures: PictureFacts[],
  { a, b, likeness: seen, otherPages, isOneScene, enlarged, resaved }: PicturePair,
): Link {
  const [first, second] = [pictures[a]!, pictures[b]!];
  const relation = relationOf(first, second) ?? (otherPages && pageRelation(first, second));
  if (relation) return { a, b, relation, differences: [[], []] };
  // Cameras that keep no fractions of a second give a whole burst one time.
  const together: [Reason, Reason] | undefined = isOneScene
    ? [reason('same-moment'), reason('same-moment')]
    : undefined;
  if (!seen) return { a, b, level: Number.MAX_SAFE_INTEGER, relation: together, differences: [[], []] };
  const likeness = knowingCamera(seen, first, second);
  const ratio = densityRatio(first, second, likeness);
  const scaleA = enlarged === 'a' ? 'enlarged' : ratio;
  const scaleB = enlarged === 'b' ? 'enlarged' : 1 / ratio;
  const ofA = differencesOf(first, second, likeness.a, likeness.b, likeness, scaleA);
  const ofB = differencesOf(second, first, likeness.b, likeness.a, likeness, scaleB);
  const ofResaved = resaved && { a: ofA, b: ofB }[resaved];
  if (ofResaved?.length === 0) ofResaved.push(reason('saved-again'));
  return { a, b, level: likeness.level, relation: together, differences: [ofA, ofB] };
}

/**
 * A screenshot shows something that its photo lacks, so a scan lets neither go. To whoever asks where that photo is,
 * what lies around it is only a frame.
 */
export function asShownIn(asked: number, pair: PicturePair): PicturePair {
  const { likeness } = pair;
  const [own, other] = pair.a === asked ? (['a', 'b'] as const) : (['b', 'a'] as const);
  if (!likeness || pair[own] !== asked || likeness.retouched || likeness.level < 4) return pair;
  if (likeness[own].margin !== 'other' && likeness[other].shared < 0.9) return pair;
  const level = likeness.recoloured ? 3 : 2;
  return { ...pair, likeness: { ...likeness, level, [own]: { ...likeness[own], margin: 'frame' } } };
}

/** Whether the first could have been made from the second: it shows no more, and has all that was done to that one. */
export const mayStemFrom = (own: Side, other: Side): boolean =>
  !showsMore(own) && !isBordered(other) && !other.stamped && !other.grey;

/** At some strictness. */
export const isVersion = (pictures: PictureFacts[], { a, b, likeness, otherPages }: PicturePair): boolean =>
  likeness !== undefined && !otherPages && !relationOf(pictures[a]!, pictures[b]!);

/** At the default strictness. */
export const isCopy = (pictures: PictureFacts[], pair: PicturePair): boolean =>
  isVersion(pictures, pair) && pair.likeness!.level <= 2;

/** Two presses of the shutter: not a RAW with its JPEG, a page with its document, or a copy that kept its date. */
export function areSeparateShots(pictures: PictureFacts[], pair: PicturePair): boolean {
  const [a, b] = [pictures[pair.a]!, pictures[pair.b]!];
  if (!a.isRaw !== !b.isRaw) return false;
  if (separateShots(a.capture, b.capture)) return true;
  return pair.isOneScene && !pair.otherPages && !isCopy(pictures, pair);
}

/** A HEIC comes before the JPEG that a phone exports, and after a camera's JPEG, from which it can only have been made. */
function cameraRank({ byCamera, media }: PictureFacts): number {
  if (!byCamera) return 3;
  return byCamera === 'surely' ? 0 : media.format === 'heic' ? 1 : 2;
}

/** One score for each of `PICTURE_MERITS`. */
export function scorePictures(pictures: PictureFacts[], pairs: PicturePair[]): number[][] {
  const traits = pictures.map((picture) => ({
    pixels: pixelsOf(picture),
    edits: new Set<string>(),
    burnt: 0,
    resaved: 0,
  }));
  for (const pair of pairs) {
    if (!isVersion(pictures, pair)) continue;
    const { enlarged, resaved } = pair;
    const likeness = knowingCamera(pair.likeness!, pictures[pair.a]!, pictures[pair.b]!);
    if (resaved) traits[pair[resaved]]!.resaved = 1;
    for (const [own, other] of [
      ['a', 'b'],
      ['b', 'a'],
    ] as const) {
      const [trait, side] = [traits[pair[own]]!, likeness[own]];
      if (side.hidden) trait.edits.add('covered');
      // Between two that differ more than copies do, only a frame or a collage around the whole of the other is sure.
      if (likeness.level > 2) {
        if ((isBordered(side) || side.margin === 'other') && likeness[other].shared > 0.97)
          trait.pixels = Math.min(trait.pixels, pixelsOf(pictures[pair[own]]!) * side.shared);
        continue;
      }
      if (side.grey) trait.edits.add('grey');
      if (side.stamped) trait.edits.add('covered');
      if (showsMore(likeness[other]) && !showsMore(side) && !mayBePadded(likeness[other], likeness))
        trait.edits.add('cropped');
      if (isBordered(side)) trait.edits.add('bordered');
      // Black around a dark picture cannot be told from more of its scene, but then it is the coarser one.
      const isCoarser =
        pixelsOf(pictures[pair[own]]!) * side.shared <
        0.8 * pixelsOf(pictures[pair[other]]!) * likeness[other].shared;
      const isPadded =
        isBordered(side) || mayBePadded(side, likeness) || (side.margin === 'blank' && isCoarser);
      if (isPadded && likeness[other].shared > 0.8)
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
  function outdone(edit: string, worth: number): number[] {
    const rival = traits.reduce(
      (most, { pixels, edits }) => (edits.has(edit) ? most : Math.max(most, pixels)),
      0,
    );
    return traits.map(({ pixels, edits }) => Number(edits.has(edit) && worth * pixels < 1.05 * rival));
  }
  const [grey, covered] = [outdone('grey', 0.25), outdone('covered', 0.5)];
  const steps = stepsBelowBest(
    traits.map(({ pixels }) => pixels),
    0.05,
  );
  // A PNG made from a JPEG is no better than that JPEG.
  const bestQuality = pictures.reduce((best, { quality = 85 }) => Math.max(best, quality), 85);
  return pictures.map((picture, index) => {
    const { remains, isRaw, pages = 1, capture, isCmyk, quality = bestQuality } = picture;
    const { edits, burnt, resaved } = traits[index]!;
    const grade = quality >= 70 ? 0 : quality >= 50 ? 1 : 2;
    return [
      Number(remains !== undefined),
      Number(!isRaw),
      -pages,
      grey[index]!,
      covered[index]!,
      steps[index]!,
      edits.size,
      0,
      cameraRank(picture),
      Number(isCmyk ?? false),
      resaved,
      grade,
      Number(!capture),
      -quality,
      burnt,
    ];
  });
}
