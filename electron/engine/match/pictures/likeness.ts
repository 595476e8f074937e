/** The verdict on two decoded pictures: whether they are one, and how they differ. */
import { agreementOf } from './agreement.ts';
import { align, shiftOfDetail, LEAST_SHARED } from './align.ts';
import { findChanges } from './changes.ts';
import { colourShift, compareColours } from './colours.ts';
import {
  chain,
  invert,
  overlapOf,
  poseOf,
  rounded,
  SAME_PLACE,
  toPixels,
  type Homography,
  type Pose,
} from './homography.ts';
import { layOver, type Layers, type Picture } from './layers.ts';
import { marginOf, type Margin } from './margins.ts';
import { hiddenIn } from './patches.ts';
import { plainShare } from './plane.ts';
import { judgeChanges } from './stamps.ts';
import { fitTones } from './tones.ts';

/** What is known of one picture of a pair. */
export interface Side {
  /** The share of its own frame that the other shows too. */
  shared: number;
  margin: Margin;
  /** It has text, a bar or a logo over it. */
  stamped: boolean;
  /** A part of it is blurred or pixelated. */
  hidden?: true;
  /** It has no colour, and the other has. */
  grey: boolean;
  /** Over the shared part: its mean grey level, and the share that is pure white or black. */
  tone: number;
  clipped: number;
}

export interface Likeness extends Pose {
  /**
   * The strictest setting at which they count as one picture.
   * 0: only resized or saved again. 1: also turned, mirrored, brightened or black-and-white.
   * 2: also cropped, straightened, framed or stamped. 3: also retouched or recoloured. 4: also heavily edited.
   */
  level: number;
  /** Takes places in `b` to `a`. */
  place: Homography;
  /** See `Agreement`. */
  misfit: number;
  /** Part of the picture differs, and not by a stamp. */
  retouched: boolean;
  recoloured: boolean;
  /** See `colourShift`. */
  shift: number;
  a: Side;
  b: Side;
}

/** Fewer tiles than this in agreement could be chance: a horizon, a lamp in the dark. */
const LEAST_AGREEING = 3;
/** Some perspective lays any curve nearly on any other. With fewer tiles than this, such a fit has to be almost perfect. */
const FEW_IN_PERSPECTIVE = { tiles: 60, misfit: 0.001 };
/** About a pixel of the close look. */
const LEAST_SHIFT = 0.0015;
/** In pixels. */
const LEAST_SPOT = { graphic: 6, photo: 10, edited: 100 };

/** Pages, charts and screenshots: mostly paper or a flat tone, with hard edges and little between. There any change is other content. */
function isGraphic({ both }: Layers): boolean {
  return both.every(({ grey, slope }) => {
    let [soft, hard, paper] = [0, 0, 0];
    for (let at = 0; at < slope.length; at += 7) {
      if (slope[at]! > 12) hard++;
      else if (slope[at]! > 2) soft++;
      if (slope[at]! <= 12 && grey.values[at]! > 215) paper += 7 / slope.length;
    }
    return (paper > 0.6 || plainShare(grey, 1) > 0.56) && soft < 2.5 * hard;
  });
}

const isSamePlace = (place: Homography): boolean => place.every((term, at) => term === SAME_PLACE[at]);
const isScene = (margin: Margin): boolean => margin === 'scene' || margin === 'other' || margin === 'black';

function poseIn(a: Picture, b: Picture, place: Homography): Pose {
  const { x, y, width, height } = overlapOf(place).box;
  const box = { x: x * b.width, y: y * b.height, width: width * b.width, height: height * b.height };
  return poseOf(chain(toPixels(a), place, invert(toPixels(b))), box);
}

/** As `guess`, the result takes places in `b` to `a`. */
function placeOf(a: Picture, b: Picture, guess: Homography): Homography | undefined {
  // Down to the finest level, since halving drops an odd row and so shifts the far edge.
  // Pictures that lie exactly alike need no other, and smooth ones would only wander there.
  const found = align(b.pyramid, a.pyramid, guess, [isSamePlace(guess) ? Infinity : 64, Infinity]);
  if (!found) return undefined;
  const { keystoned, straightened } = poseIn(a, b, found.place);
  if (!keystoned && !straightened) return found.place;
  // One small subject, such as the moon, fits as well under a slight turn or another perspective.
  return shiftOfDetail(b.pyramid, found.place) < LEAST_SHIFT ? SAME_PLACE : found.place;
}

/** `guess` takes places in `b` to `a`. Undefined when they are different pictures at every setting. */
export function compareClosely(a: Picture, b: Picture, guess: Homography): Likeness | undefined {
  const place = placeOf(a, b, guess);
  if (!place) return undefined;
  const [inA, inB] = [overlapOf(invert(place)), overlapOf(place)];
  if (Math.min(inA.share, inB.share) < LEAST_SHARED) return undefined;
  const layers = layOver(a, b, invert(place));
  const graphic = isGraphic(layers);
  const tones = fitTones(layers, graphic);
  if (!tones) return undefined;

  const pose = poseIn(a, b, place);
  const isWarped = pose.straightened || pose.keystoned;
  // Filters burn spots out, and prints have dust on them. Frames of one camera, where a spot may be a person, are never cropped or turned.
  const isEdited = tones.isRetoned && (isWarped || Math.min(inA.share, inB.share) < 0.9);
  const changes = findChanges(
    layers,
    tones,
    graphic ? LEAST_SPOT.graphic : isEdited ? LEAST_SPOT.edited : LEAST_SPOT.photo,
  );
  const { agreeing, disagreeing, misfit } = agreementOf(layers, tones, changes.regions);
  const changed = changes.regions.reduce((sum, { pixels }) => sum + pixels.length, 0) / changes.mask.length;
  if (agreeing < LEAST_AGREEING || disagreeing > 0.4 || changed > 0.35) return undefined;
  if (pose.keystoned && agreeing < FEW_IN_PERSPECTIVE.tiles && misfit > FEW_IN_PERSPECTIVE.misfit)
    return undefined;
  const colours = compareColours(layers, changes.regions);
  const isGrey = colours.grey.includes(true);
  const isRepainted = !isGrey && !tones.isRetoned && colours.changed > 0.002;
  if (graphic && (changed > 0 || isRepainted)) return undefined;

  const { owner, isStamp: looksStamped, hasBar } = judgeChanges(layers, changes);
  // Light words on a dark bar can gain as much light as they lose, as a blur does.
  const hidden = looksStamped && hasBar ? undefined : hiddenIn(layers, tones, changes.regions);
  const isStamp = looksStamped && hidden === undefined;
  const margins = [marginOf(a.pyramid, invert(place)), marginOf(b.pyramid, place)] as const;
  const isMoved = disagreeing > 0.06 || misfit > 0.06;
  const retouched = !isStamp || isMoved || isRepainted;
  // Where each shows something that the other lacks, neither can go.
  const isEachOwn = (!isStamp && owner === undefined) || margins.every(isScene) || margins.includes('other');
  const levels = [
    [tones.isRetoned || isGrey || pose.mirrored || pose.turned, 1],
    [changed > 0 || isWarped || margins.some((margin) => margin !== 'none'), 2],
    [retouched || colours.differ, 3],
    [isEachOwn || disagreeing > 0.2, 4],
  ] as const;
  const side = (index: 0 | 1, shared: number): Side => ({
    shared: Number(shared.toFixed(3)),
    margin: margins[index],
    stamped: isStamp && owner === index,
    ...(hidden === index && { hidden: true }),
    grey: colours.grey[index],
    tone: Math.round(colours.tones[index]),
    clipped: Number(colours.clipped[index].toFixed(3)),
  });
  return {
    ...pose,
    level: levels.findLast(([applies]) => applies)?.[1] ?? 0,
    place: rounded(place),
    misfit: Number(misfit.toFixed(4)),
    retouched,
    recoloured: colours.differ,
    shift: Number(colourShift(layers).toFixed(1)),
    a: side(0, inA.share),
    b: side(1, inB.share),
  };
}
