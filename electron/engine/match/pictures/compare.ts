/** Says whether two pictures are one, by laying them over each other, and how they differ. It runs on a worker. */
import type { Control } from '../../base/control.ts';
import { align, overlapOf, roughLikeness, type Placement } from './align.ts';
import { COLOUR_SIDE, planeOf, unpackPrint, type SmallCopy } from './fingerprint.ts';
import { contentArea, render, turnPlane, WHOLE, type Area, type Plane, type Turn } from './plane.ts';
import { compareTiles, type TileComparison } from './tiles.ts';

/** The strength of colour, in the print's units, below which a picture is grey and above which it is surely not. */
const GREY = 0.6;
const COLOURFUL = 2;

function coloursIn({ colours }: SmallCopy, area: Area, turn: Turn): number[] {
  return [0, 1].flatMap((index) => {
    const values = new Float32Array(
      colours.subarray(index * COLOUR_SIDE ** 2, (index + 1) * COLOUR_SIDE ** 2),
    );
    const plane = turnPlane({ width: COLOUR_SIDE, height: COLOUR_SIDE, values }, turn);
    return Array.from(render(plane, area, 5, 5, 0.5).values, (value) => value - 128);
  });
}

/** `differ` is about hue. More or less saturation is no difference. */
function compareColours(
  a: SmallCopy,
  b: SmallCopy,
  { inA, inB }: { inA: Area; inB: Area },
  turn: Turn,
): { grey: [boolean, boolean]; differ: boolean } {
  const [ours, theirs] = [coloursIn(a, inA, 0), coloursIn(b, inB, turn)];
  const mean = (first: number[], second: number[]): number =>
    first.reduce((sum, value, at) => sum + value * second[at]!, 0) / first.length;
  const [strengthA, strengthB] = [Math.sqrt(mean(ours, ours)), Math.sqrt(mean(theirs, theirs))];
  return {
    grey: [strengthA < GREY && strengthB > 2 * GREY, strengthB < GREY && strengthA > 2 * GREY],
    differ: Math.min(strengthA, strengthB) > COLOURFUL && mean(ours, theirs) < 0.6 * strengthA * strengthB,
  };
}

/** What is known of one picture of a pair. */
export interface Side {
  /** The share of its own frame that the other shows too. */
  shared: number;
  /** It shows less of the scene than the other does. */
  cropped: boolean;
  bordered: boolean;
  /** It has something that the other lacks, such as a watermark. */
  stamped: boolean;
  /** It has no colour, and the other has. */
  grey: boolean;
  /** Its mean grey level over the shared part. */
  tone: number;
  /** The share of the shared part that is pure white or black. */
  clipped: number;
}

export interface Likeness {
  /**
   * The strictest setting at which they count as one picture.
   * 0: only resized or saved again. 1: also turned, mirrored, brightened or black-and-white.
   * 2: also cropped, framed or stamped. 3: also retouched or recoloured. 4: also heavily edited.
   */
  level: number;
  /** Makes `b` lie like `a`. */
  turn: Turn;
  /** Part of the picture differs, and it cannot be told which was changed. */
  retouched: boolean;
  recoloured: boolean;
  a: Side;
  b: Side;
}

/** Fewer tiles than this in agreement could be chance: a horizon, a lamp in the dark. */
const LEAST_AGREEING = 8;
/** A crop to 55% of each side keeps this much. */
const LEAST_SHARED = 0.3;

/**
 * In the benchmark's tuning half, copies had a misfit of at most 0.006, or 0.017 when brightened,
 * while frames of one scene a moment apart began at 0.007 with a far higher upper tail.
 */
function levelOf(tiles: TileComparison, isGraphic: boolean): number | undefined {
  const { agreeing, misfit, upperMisfit, changed, changedDetail, added, oneSided, worst, isRetoned } = tiles;
  if (agreeing < LEAST_AGREEING) return undefined;
  const isExact = isRetoned ? misfit <= 0.03 && upperMisfit <= 0.15 : misfit <= 0.012 && upperMisfit <= 0.03;
  // The same page or app with other text is another picture, at any setting.
  if (isGraphic && worst > 0.9) return undefined;
  if (isExact && (isRetoned ? changedDetail <= 0.03 && worst <= 2 : changed === 0 && worst <= 1)) return 0;
  const isStamp =
    changedDetail <= 0.06 ||
    ((Math.abs(added) >= 0.6 || oneSided >= 0.9) && changed <= 0.45 && changedDetail <= 0.6);
  if (isStamp && (isExact || (changed > 0 && misfit <= 0.005))) return 2;
  if (misfit <= 0.04 && changedDetail <= 0.2) return 3;
  return misfit <= 0.1 && changedDetail <= 0.4 ? 4 : undefined;
}

const sizeOf = ({ width, height }: Area): number => width * height;

interface Fit {
  level: number;
  tiles: TileComparison;
  overlap: { inA: Area; inB: Area };
}

function fitAt(ours: Plane, theirs: Plane, placed: Area | undefined, isGraphic: boolean): Fit | undefined {
  const [overlap, inner] = [placed && overlapOf(placed), placed && overlapOf(placed, 0.02)];
  if (!overlap || !inner || Math.min(sizeOf(overlap.inA), sizeOf(overlap.inB)) < LEAST_SHARED)
    return undefined;
  const { inA, inB } = inner;
  // Thin lines shimmer with the way a picture was shrunk, so a graphic is compared at less than its full size.
  const scale = isGraphic ? 0.7 : 1;
  const width = Math.round(scale * Math.min(inA.width * ours.width, inB.width * theirs.width));
  const height = Math.round(scale * Math.min(inA.height * ours.height, inB.height * theirs.height));
  const tiles = compareTiles(
    render(ours, inA, width, height, 0.85),
    render(theirs, inB, width, height, 0.85),
  );
  const level = levelOf(tiles, isGraphic);
  return level === undefined ? undefined : { level, tiles, overlap };
}

/** Most copies show the whole picture, and checking that costs less than aligning. */
function bestFit(ours: Plane, theirs: Plane, guess: Area, isGraphic: boolean): Fit | undefined {
  const edgeGaps = [guess.x, guess.y, guess.x + guess.width - 1, guess.y + guess.height - 1];
  const isNearWhole = edgeGaps.every((gap) => Math.abs(gap) < 0.015);
  const whole = isNearWhole ? fitAt(ours, theirs, WHOLE, isGraphic) : undefined;
  if (whole && whole.level <= 2 && whole.tiles.misfit <= 0.004) return whole;
  const aligned = fitAt(ours, theirs, align(ours, theirs, guess), isGraphic);
  return whole && whole.level <= (aligned?.level ?? Infinity) ? whole : aligned;
}

/** `guess` is roughly where `b` lies in `a`. Undefined when they are different pictures at every setting. */
function comparePictures(a: SmallCopy, b: SmallCopy, guess: Placement): Likeness | undefined {
  const { turn } = guess;
  const [ours, theirs] = [planeOf(a), turnPlane(planeOf(b), turn)];
  const best = bestFit(ours, theirs, guess, a.isGraphic && b.isGraphic);
  if (!best) return undefined;

  const { level: fit, tiles, overlap } = best;
  const colours = compareColours(a, b, overlap, turn);
  // Bars that both have are part of the picture.
  const [extraA, extraB] = [sizeOf(overlap.inA) < 0.96, sizeOf(overlap.inB) < 0.96];
  const isFrame = (plane: Plane, shared: Area): boolean =>
    sizeOf(contentArea(plane)) < Math.min(0.97, sizeOf(shared) + 0.04);
  const [framedA, framedB] = [extraA && isFrame(ours, overlap.inA), extraB && isFrame(theirs, overlap.inB)];
  const side = (index: 0 | 1, shared: Area, bordered: boolean, cropped: boolean): Side => ({
    shared: sizeOf(shared),
    cropped,
    bordered,
    stamped: fit === 2 && (index === 0 ? tiles.added <= -0.1 : tiles.added >= 0.1),
    grey: colours.grey[index],
    tone: tiles.tones[index],
    clipped: tiles.clipped[index],
  });
  const sides = {
    a: side(0, overlap.inA, framedA, extraB && !framedB),
    b: side(1, overlap.inB, framedB, extraA && !framedA),
  };
  // Each allowance makes a chance match likelier, and all three together let two smooth pictures pass.
  const isStretched =
    (extraA || extraB) && (tiles.agreeing < 3 * LEAST_AGREEING || (fit === 2 && tiles.isRetoned));
  const isAdjusted = turn !== 0 || tiles.isRetoned || colours.grey.includes(true);
  return {
    level: Math.max(fit, isAdjusted ? 1 : 0, extraA || extraB ? 2 : 0, colours.differ || isStretched ? 3 : 0),
    turn,
    retouched: fit >= 2 && !sides.a.stamped && !sides.b.stamped,
    recoloured: colours.differ,
    ...sides,
  };
}

/** From 0 to 1: how far two shots show one scene from about one place. It means little unless they were also taken together. */
function sceneLikeness(a: SmallCopy, b: SmallCopy): number {
  return Math.abs(Math.log((a.width * b.height) / (a.height * b.width))) < 0.3
    ? roughLikeness(planeOf(a), planeOf(b))
    : 0;
}

export interface PairTask {
  a: number;
  b: number;
  /** From the index, if it found the pair. */
  guess?: Placement;
  /** For shots taken together: how alike their scenes must be to count as related. */
  leastScene?: number;
}

export interface Verdict {
  likeness?: Likeness;
  isOneScene: boolean;
}

export function comparePictureBatch(
  { pairs, bodies }: { pairs: PairTask[]; bodies: Map<number, Uint8Array> },
  control: Control,
): Verdict[] {
  const copies = new Map<number, SmallCopy>();
  for (const [picture, body] of bodies) {
    try {
      copies.set(picture, unpackPrint(body));
    } catch {
      // Damaged in the database: it matches nothing.
    }
  }
  return pairs.map(({ a, b, guess, leastScene }) => {
    control.checkpoint();
    const [first, second] = [copies.get(a), copies.get(b)];
    if (!first || !second) return { isOneScene: false };
    const likeness = guess && comparePictures(first, second, guess);
    return {
      likeness,
      isOneScene:
        leastScene !== undefined && (likeness !== undefined || sceneLikeness(first, second) >= leastScene),
    };
  });
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    'compare-pictures': typeof comparePictureBatch;
  }
}
