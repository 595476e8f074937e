/** Proves that a long video holds all the footage of a short one, in order, and finds where parts were cut out. */
import type { Stretch } from '../../formats/ffmpeg/frames.ts';
import { average, merged, STEP, TOLERANCE, type Frame } from './frame.ts';
import {
  cheapestColumns,
  findOffset,
  fitOf,
  hasStretchAt,
  NOISE,
  noiseAt,
  variationsOf,
} from './timeline.ts';

/** A video's frames as they are compared. */
export interface Reel {
  duration: number;
  frames(): Frame[];
  /** Left out of `frames`. They prove no match, but the other video must show nothing then either. */
  blanks(): Frame[];
  /** Adds to its frames. */
  decode(stretches: Stretch[]): Promise<void>;
}

/** A stretch of the short video, in seconds, that the long one shows `offset` later. */
export interface Piece {
  from: number;
  to: number;
  offset: number;
}

const SPOTS = 16;
const MOST_SEARCHES = 3;
/** Seconds that one search for a piece may decode. */
const LONGEST_SEARCH = 90;
/** Of the frames: a flash, a shot's first frame or a bad seek may cost a few. */
const MOST_MISSED = 0.15;
/** Beyond this share, or this many places, the frames that differ get no second look. */
const HOPELESS = 0.4;
const MOST_SECOND_LOOKS = 8;
/** What a frame costs at most where it is placed, and what a cut costs. */
const MISS = 3;
const CUT = 5;

const everyFrame = (reel: Reel): Frame[] => merged(reel.frames(), reel.blanks());

/** Frames spread evenly in time. */
function spotsIn(frames: Frame[], duration: number): Frame[] {
  const nearest = (time: number): Frame =>
    frames.reduce((best, frame) => (Math.abs(frame.time - time) < Math.abs(best.time - time) ? frame : best));
  const times = Array.from({ length: SPOTS }, (_, index) => ((index + 0.5) * duration) / SPOTS);
  return [...new Set(times.map(nearest))];
}

const around = (from: number, to: number, step: number): Stretch => ({
  at: Math.max(0, from - 1.2 * STEP),
  length: to - from + 2.4 * STEP,
  step,
});

/** Whether decoding there would tell something new. */
const isUnseen = (reel: Reel, time: number): boolean =>
  time > 0 && time < reel.duration - 2 * STEP && !hasStretchAt(reel.frames(), time);

function runsOf<Item>(items: Item[], belongTogether: (a: Item, b: Item) => boolean): Item[][] {
  const runs: Item[][] = [];
  for (const [index, item] of items.entries()) {
    if (index > 0 && belongTogether(items[index - 1]!, item)) runs.at(-1)!.push(item);
    else runs.push([item]);
  }
  return runs;
}

/** The offset, if it puts the short video inside the long one, or as good as inside. */
function offsetInside(long: Reel, short: Reel, found: number): number | undefined {
  const inside = Math.min(Math.max(0, found), long.duration - short.duration);
  if (Math.abs(found - inside) < TOLERANCE) return found;
  // Where little moves, many offsets fit about as well.
  const [best, other] = [found, inside].map((offset) => noiseAt(long.frames(), short.frames(), offset, 0.7));
  return other! > 0 && other! < 1.3 * best! ? inside : undefined;
}

interface Placed {
  spot: Frame;
  offset: number;
  /** Null if the long video shows something else then, and missing if it was not decoded there. */
  match: Frame | null | undefined;
}

interface Search {
  long: Reel;
  short: Reel;
  /** Of the pieces that there may be. The likeliest first. */
  offsets: number[];
  /** How far apart frames of one moment usually are, and how far they may be if nothing moves. */
  noise: number;
  limit: number;
}

function lookAt({ long, noise, limit }: Search, spot: Frame, offset: number): Placed & { cost: number } {
  const fit = fitOf(long.frames(), spot, offset);
  if (fit && fit.distance <= limit + Math.min(0.3, 0.5 * fit.motion)) {
    const cost = Math.log(1 + fit.distance / (2 * noise + NOISE + 0.25 * fit.motion));
    return { spot, offset, match: fit.frame, cost: Math.min(cost, MISS - 1) };
  }
  return hasStretchAt(long.frames(), spot.time + offset)
    ? { spot, offset, match: null, cost: MISS }
    : { spot, offset, match: undefined, cost: MISS - 0.5 };
}

const unmatched = (search: Search, spots: Frame[]): Frame[] =>
  spots.filter((spot) => !search.offsets.some((offset) => lookAt(search, spot, offset).match));

/** Decodes what it takes to look for these frames at every offset, and returns those that are at none. */
async function seek(search: Search, spots: Frame[]): Promise<Frame[]> {
  for (const offsets of [search.offsets.slice(0, 1), search.offsets.slice(1)]) {
    const times = unmatched(search, spots).flatMap(({ time }) => offsets.map((offset) => time + offset));
    const absent = times.filter((time) => isUnseen(search.long, time));
    await search.long.decode(absent.map((time) => around(time, time, STEP / 3)));
  }
  return unmatched(search, spots);
}

/** Looks for the piece that these frames belong to, between two cuts. */
async function addOffset(search: Search, lost: Frame[]): Promise<boolean> {
  const { long, short, offsets } = search;
  const slack = long.duration - short.duration;
  const spot = lost[lost.length >> 1]!;
  const window = Array.from({ length: Math.ceil(slack) }, (_, second) => spot.time + second);
  const absent = window.filter((time) => isUnseen(long, time));
  if (absent.length > 0 && slack <= LONGEST_SEARCH)
    await long.decode([around(absent[0]! - 1, absent.at(-1)! + 1, STEP)]);
  const reach = long.frames().filter(({ time }) => time > spot.time - 4 && time < spot.time + slack + 4);
  const nearby = unmatched(search, short.frames()).filter(({ time }) => Math.abs(time - spot.time) < 3);
  const offset = findOffset(reach, nearby)?.seconds;
  if (offset === undefined || offset < -TOLERANCE || offset > slack + TOLERANCE) return false;
  if (offsets.some((other) => Math.abs(other - offset) < STEP)) return false;
  offsets.push(offset);
  return unmatched(search, nearby).length <= 0.5 * nearby.length;
}

/** Each frame of the short video at its offset. Offsets only grow, since a cut takes footage away. */
function placeAll(search: Search): Placed[] {
  const offsets = search.offsets.toSorted((a, b) => a - b);
  const rows = everyFrame(search.short)
    .map((spot) => offsets.map((offset) => lookAt(search, spot, offset)))
    .filter((row) => row.some(({ match }) => match !== undefined));
  const costs = rows.map((row) => row.map(({ cost }) => cost));
  return cheapestColumns(costs, CUT).map((column, index) => rows[index]![column]!);
}

const missesIn = (placed: Placed[]): Placed[][] =>
  runsOf(
    placed.filter(({ match }) => match !== undefined),
    (a, b) => !a.match && !b.match,
  ).filter(([first]) => !first!.match);
const spanOf = (run: Placed[]): number => run.at(-1)!.spot.time - run[0]!.spot.time;

/** Fast motion differs between frames a moment apart, and one key frame says little. So both are decoded closely there. */
async function lookAgain({ long, short }: Search, runs: Placed[][]): Promise<void> {
  const doubts = runs
    .flatMap((run) => runsOf(run, (a, b) => b.spot.time - a.spot.time < 2 * STEP))
    .map((run) => ({ ...run[0]!, span: spanOf(run) }))
    .map(({ spot: { time }, offset, span }) => ({
      ...{ time, offset, span },
      isLone: !hasStretchAt(everyFrame(short), time),
    }))
    .filter(({ isLone, span }) => isLone || span >= TOLERANCE)
    .slice(0, MOST_SECOND_LOOKS);
  const lone = doubts.filter(({ isLone }) => isLone);
  await short.decode(lone.map(({ time }) => around(time - 0.7, time + 0.7, STEP)));
  await long.decode(
    doubts.map(({ time, offset, span, isLone }) => {
      const margin = isLone ? 1 : 0;
      return around(time + offset - margin, time + offset + span + margin, STEP / 6);
    }),
  );
}

function piecesOf(placed: Placed[], duration: number): Piece[] | undefined {
  const runs = runsOf(placed, (a, b) => Math.abs(a.offset - b.offset) < TOLERANCE);
  if (runs.some((run) => !run.some(({ match }) => match))) return undefined;
  return runs.map((run, index) => ({
    from: index === 0 ? 0 : run[0]!.spot.time,
    to: index === runs.length - 1 ? duration : run.at(-1)!.spot.time,
    offset: run[run.length >> 1]!.offset,
  }));
}

/** The short video's pieces and the frames that match; or nothing, if it has footage of its own. `found` is one piece's offset. */
export async function traceFootage(
  long: Reel,
  short: Reel,
  found: number,
): Promise<{ pieces: Piece[]; pairs: [Frame, Frame][] } | undefined> {
  const first = offsetInside(long, short, found);
  if (first === undefined) return undefined;
  const slack = long.duration - short.duration;
  const mayBeCut = slack >= TOLERANCE;
  // A copy with a cut mostly starts and ends as the whole does.
  const ends = mayBeCut ? [slack, 0].filter((offset) => Math.abs(offset - first) > STEP) : [];
  const noise = Math.min(0.02, noiseAt(long.frames(), short.frames(), first));
  // The less a scene changes, the less may differ: another moment of it is not far off.
  const limit = Math.max(3 * noise + 4 * NOISE, Math.min(0.03, 0.4 * average(variationsOf(short.frames()))));
  const search: Search = { long, short, offsets: [first, ...ends], noise, limit };

  // Three spots far apart rule out most pairs that only share an intro.
  const spots = spotsIn(everyFrame(short), short.duration);
  const few = spots.filter((_, index) => index % 5 === 3);
  if ((await seek(search, few)).length === 3) return undefined;
  let lost = await seek(search, spots);
  for (let round = 0; mayBeCut && round < MOST_SEARCHES; round++) {
    const runs = missesIn(placeAll(search)).filter((run) => spanOf(run) >= TOLERANCE);
    const wanted = runs[0]?.map(({ spot }) => spot) ?? lost.slice(0, 1);
    if (wanted.length === 0 || !(await addOffset(search, wanted))) break;
    lost = await seek(search, lost);
  }

  let placed = placeAll(search);
  const shareMissed = (): number =>
    missesIn(placed).flat().length / placed.filter(({ match }) => match !== undefined).length;
  if (lost.length > HOPELESS * spots.length || shareMissed() > HOPELESS) return undefined;
  if (shareMissed() > 0) {
    await lookAgain(search, missesIn(placed));
    placed = placeAll(search);
  }
  if (shareMissed() > MOST_MISSED || missesIn(placed).some((run) => spanOf(run) >= TOLERANCE))
    return undefined;
  // A spot that could not be decoded proves nothing.
  if (unmatched(search, spots).length > Math.max(1, MOST_MISSED * spots.length)) return undefined;
  const pieces = piecesOf(placed, short.duration);
  const telling = new Set(short.frames());
  const pairs = placed.flatMap(({ spot, match }): [Frame, Frame][] =>
    match && telling.has(spot) ? [[spot, match]] : [],
  );
  return pieces && pairs.length >= 2 ? { pieces, pairs } : undefined;
}
