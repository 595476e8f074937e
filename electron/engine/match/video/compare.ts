/** Checks the pictures of a pair of videos from end to end. Where the cached frames do not meet, it decodes the few that are missing. */
import type { Stretch } from '../../formats/ffmpeg/frames.ts';
import { turnPlane, WHOLE, type Area, type Turn } from '../pictures/plane.ts';
import type { Guess } from './candidates.ts';
import { traceFootage, type Piece, type Reel } from './footage.ts';
import {
  average,
  distance,
  evenly,
  isTelling,
  meanOf,
  merged,
  planeOf,
  quantile,
  spread,
  STEP,
  TOLERANCE,
  type Frame,
} from './frame.ts';
import {
  findLogo,
  framed,
  framingOf,
  misfitOf,
  refinePlace,
  sharesOf,
  type FramePair,
  type Framing,
  type Side,
} from './framing.ts';
import { findOffset, hasStretchAt, moveAlike, near, NOISE, variationsOf } from './timeline.ts';

export interface SampledVideo {
  duration: number;
  frames: Frame[];
  decode(stretches: Stretch[]): Promise<Frame[]>;
}

/** The long video holds all the footage of the short one. */
export interface Likeness {
  /** All of the short video. Between two pieces, a part of the long one was cut out. */
  pieces: Piece[];
  /** Which of the two shows only a part of the other's picture, and which has a logo. */
  cropped?: 'long' | 'short' | undefined;
  watermarked?: 'long' | 'short' | undefined;
  /** A `calm` picture barely changes. A `still` one does not, so it cannot tell where the short video lies. */
  picture: 'moving' | 'calm' | 'still';
}

/** A video that can be seen in any framing. */
interface Source extends Reel {
  side: Side;
  /** In the order of `frames`, before framing. */
  cached(): Frame[];
  reframe(framing: Framing): void;
}

/** The short video's blank frames are set apart, since they would match at any offset. */
function openSource(video: SampledVideo, side: Side, turn: Turn, isShort: boolean, first: Framing): Source {
  const turned = (frames: Frame[]): Frame[] =>
    frames.map((frame) => ({ time: frame.time, values: turnPlane(planeOf(frame), turn).values }));
  const isKept = (frame: Frame): boolean => !isShort || isTelling(frame);
  let [all, framing] = [turned(video.frames), first];
  let [cached, frames, blanks]: (Frame[] | undefined)[] = [];
  const kept = (): Frame[] => (cached ??= all.filter(isKept));
  return {
    side,
    duration: video.duration,
    cached: kept,
    frames: () => (frames ??= kept().map((frame) => framed(frame, framing, side))),
    blanks: () =>
      (blanks ??= all.filter((frame) => !isKept(frame)).map((frame) => framed(frame, framing, side))),
    reframe(next) {
      framing = next;
      frames = blanks = undefined;
    },
    async decode(stretches) {
      if (stretches.length === 0) return;
      all = merged(all, turned(await video.decode(stretches)));
      cached = frames = blanks = undefined;
    },
  };
}

/** Cached frames of one moment each, from all over, and how far apart the closer ones are. */
function pairsAt(long: Source, short: Source, offset: number): { pairs: FramePair[]; apart: number } {
  const all = short.frames().flatMap(({ time, values }, index) => {
    const lag = (other: number): number => Math.abs(long.frames()[other]!.time - time - offset);
    const [other] = near(long.frames(), time + offset, 0.6 * STEP).sort((a, b) => lag(a) - lag(b));
    if (other === undefined) return [];
    const [ours, theirs] = [short.cached()[index]!, long.cached()[other]!];
    const pair: FramePair = long.side === 0 ? [theirs, ours] : [ours, theirs];
    return [{ pair, apart: distance(values, long.frames()[other]!.values) }];
  });
  // Where there is room for a cut, the others may lie beyond it.
  const isOneLength = long.duration - short.duration < TOLERANCE;
  const distances = all.map(({ apart }) => apart);
  const limit = quantile(distances, isOneLength ? 0.9 : 0.35);
  const pairs = all.filter(({ apart }) => apart <= limit).map(({ pair }) => pair);
  // A bright logo outweighs a dim scene, so the closer frames count.
  return { pairs, apart: pairs.length > 0 ? quantile(distances, 0.2) : Infinity };
}

/** Frames further apart than this are not of one moment, however they are placed. */
const FARTHEST = 0.3;
/** A misfit that coding alone causes. */
const SNUG = 0.025;
/** A picture that shows less of the other than this is cropped. Bars are not cut to the pixel. */
const WHOLE_SHARE = 0.92;

/** Where the inner picture lies in the outer one, and frames that show it. */
function findPlace(
  long: Source,
  short: Source,
  { place: guess, seen }: Guess,
  offset: number,
): { place: Area; pairs: FramePair[] } | undefined {
  // In a pan, a shift in place looks like one in time. So two videos of one length are also tried in step.
  const isOneLength = long.duration - short.duration < TOLERANCE;
  const offsets = isOneLength && Math.abs(offset) > 0.05 ? [offset, 0] : [offset];
  const tries = offsets
    .map((seconds) => pairsAt(long, short, seconds))
    .filter(({ apart }) => apart < FARTHEST)
    .map(({ pairs }) => {
      const some = evenly(pairs, 5);
      const plain = { pairs, place: guess, misfit: misfitOf(some, framingOf(guess)) };
      // Beside a logo, the two may fit as they are.
      if (misfitOf(some, framingOf(guess, seen)) < SNUG) return plain;
      const refined = { pairs, ...refinePlace(some, guess) };
      const isShifted = sharesOf(refined.place).every((share) => share < WHOLE_SHARE + 0.03);
      return guess === WHOLE && (isShifted || refined.misfit > 0.7 * plain.misfit) ? plain : refined;
    });
  return tries.sort((a, b) => a.misfit - b.misfit)[0];
}

/** Of two videos of one length: the guess by which their frames of the same times are most alike, if they are at all. */
export function bestInStep(
  [outer, inner]: [SampledVideo, SampledVideo],
  guesses: Guess[],
): Guess | undefined {
  const inStep = inner.frames.filter(isTelling).flatMap((frame): FramePair[] => {
    const [other] = near(outer.frames, frame.time, 0.25 * STEP);
    return other === undefined ? [] : [[outer.frames[other]!, frame]];
  });
  const pairs = evenly(inStep, 3);
  const distances = guesses.map(({ place, seen }) => {
    const framing = framingOf(place, seen);
    return average(
      pairs.map(([a, b]) => {
        const [ours, theirs] = [framed(a, framing, 0).values, framed(b, framing, 1).values];
        // Blank parts are alike in any two videos.
        return (distance(ours, theirs) + 0.01) / spread(ours).deviation ** 2;
      }),
    );
  });
  const least = Math.min(...distances);
  return least < FARTHEST ? guesses[distances.indexOf(least)] : undefined;
}

/** Seconds around a look-alike frame in which its exact counterpart is sought. */
const SEARCH_REACH = 15;
/** How much most frames of a calm picture differ from their mean, at most. */
const CALM = 0.004;

/** Nothing, if either has footage or a part of the picture that the other lacks while it lacks some itself. */
export async function compareVideos(
  videos: [outer: SampledVideo, inner: SampledVideo],
  longSide: Side,
  guess: Guess,
): Promise<Likeness | undefined> {
  const open = (side: Side): Source =>
    openSource(videos[side], side, side * guess.turn, side !== longSide, framingOf(guess.place, guess.seen));
  const [long, short] = [open(longSide), open(longSide === 0 ? 1 : 0)];
  const offsetNow = (): ReturnType<typeof findOffset> => findOffset(long.frames(), short.frames());

  let found = offsetNow();
  if (found && found.support < 4 && !hasStretchAt(long.frames(), found.closest.time)) {
    const at = Math.max(0, found.closest.time - SEARCH_REACH);
    await long.decode([{ at, length: 2 * SEARCH_REACH, step: STEP }]);
    found = offsetNow();
  }
  const placed = found && findPlace(long, short, guess, found.seconds);
  if (!found || !placed) return undefined;
  const framing = framingOf(placed.place);
  const logo = findLogo(evenly(placed.pairs, 12), framing);
  const [isInnerCropped, isOuterCropped] = sharesOf(placed.place).map((share) => share < WHOLE_SHARE);
  if (logo?.on === 'both' || (isInnerCropped && isOuterCropped)) return undefined;
  const nameOf = (side?: Side): 'long' | 'short' | undefined =>
    side === undefined ? undefined : side === longSide ? 'long' : 'short';
  const edits = {
    cropped: nameOf(isInnerCropped ? 1 : isOuterCropped ? 0 : undefined),
    watermarked: nameOf(logo?.on),
  };
  if (logo || placed.place !== guess.place || guess.seen !== guess.place) {
    for (const source of [long, short]) source.reframe({ ...framing, ...(logo && { clear: logo.clear }) });
    found = offsetNow();
    if (!found) return undefined;
  }

  const variations = variationsOf(short.frames());
  const still: Likeness = {
    ...edits,
    pieces: [{ from: 0, to: short.duration, offset: 0 }],
    picture: 'still',
  };
  if (average(variations) + average(variationsOf(long.frames())) < 2 * NOISE)
    return distance(meanOf(long.frames()), meanOf(short.frames())) < 0.03 ? still : undefined;
  const traced = await traceFootage(long, short, found.seconds);
  const isAlike = traced && moveAlike(traced.pairs);
  if (!traced || isAlike === false) return undefined;
  if (isAlike === undefined) return still;
  return { ...edits, pieces: traced.pieces, picture: quantile(variations, 0.5) < CALM ? 'calm' : 'moving' };
}
