/** The small grey copy that is cached of each picture, and the rough comparison of two. That runs on a file worker. */
import { constants, deflateSync, inflateSync } from 'node:zlib';
import type { Control } from '../../base/control.ts';
import { align, largestDifference, pyramidOf, roughLikeness, type Alignment, type Pyramid } from './align.ts';
import type { Candidate } from './candidates.ts';
import { rounded, SAME_PLACE } from './homography.ts';
import { render, WHOLE, type Plane } from './plane.ts';

/** What shows through a transparent picture. Programs save it on either. */
export const BACKGROUNDS = ['white', 'black'] as const;
export type Background = (typeof BACKGROUNDS)[number];

/** One plane, or one for each of `BACKGROUNDS`. Each pixel is stored less the one before it, which deflates well. */
export function packSmall(planes: Plane[]): Uint8Array {
  const { width, height } = planes[0]!;
  const bytes = Buffer.concat([
    Buffer.alloc(4),
    ...planes.map(({ values }) => new Uint8Array(new Uint8ClampedArray(values).buffer)),
  ]);
  for (let at = bytes.length - 1; at > 4; at--) bytes[at]! -= bytes[at - 1]!;
  bytes.writeUInt16LE(width, 0);
  bytes.writeUInt16LE(height, 2);
  return deflateSync(bytes, { strategy: constants.Z_RLE });
}

function unpackSmall(body: Uint8Array): Pyramid[] {
  try {
    const bytes = inflateSync(body);
    for (let at = 5; at < bytes.length; at++) bytes[at]! += bytes[at - 1]!;
    const [width, height] = [bytes.readUInt16LE(0), bytes.readUInt16LE(2)];
    const size = width * height;
    return Array.from({ length: (bytes.length - 4) / size }, (_, index) =>
      pyramidOf({
        width,
        height,
        values: new Float32Array(bytes.subarray(4 + index * size, 4 + (index + 1) * size)),
      }),
    );
  } catch {
    // Damaged in the database: it matches nothing.
    return [];
  }
}

export interface RoughMatch extends Pick<Alignment, 'place' | 'score'> {
  /** See `largestDifference`. */
  difference: number;
  background: Background;
}

export interface RoughVerdict {
  /** Missing when they do not line up. */
  rough?: RoughMatch | undefined;
  /** For shots taken together, from 0 to 1: how far they show one scene from about one place. */
  scene?: number | undefined;
}

const LEAST = { score: 0.5, typical: 0.82 };
const SURE = 0.97;
/** The sides between which small copies are aligned. */
export const ROUGH_SIDES: [number, number] = [24, 100];

/** In grey levels. */
const SAME_TONE = 4;

/** A wall or a clear sky has nothing to align at this size, so equal tones nominate it. */
function smoothMatch(ours: Plane, theirs: Plane): RoughMatch | undefined {
  if (Math.abs(ours.width - theirs.width) > 1 || Math.abs(ours.height - theirs.height) > 1) return undefined;
  const [first, second] = [ours, theirs].map((plane) => render(plane, WHOLE, 24, 24, 0.5).values);
  const difference = Math.max(...first!.map((tone, at) => Math.abs(tone - second![at]!)));
  return difference < SAME_TONE
    ? {
        place: SAME_PLACE,
        score: LEAST.score,
        difference: Number(difference.toFixed(1)),
        background: 'white',
      }
    : undefined;
}

function roughMatch(
  first: Pyramid[],
  second: Pyramid[],
  guesses: Candidate['guesses'] = [],
): RoughMatch | undefined {
  let best: RoughMatch | undefined;
  for (const [index, background] of BACKGROUNDS.entries()) {
    if (index > 0 && first.length === second.length) break;
    const [ours, theirs] = [second[index] ?? second[0]!, first[index] ?? first[0]!];
    for (const guess of guesses) {
      const found = align(ours, theirs, guess, ROUGH_SIDES);
      if (!found || found.typical < LEAST.typical || found.score <= (best?.score ?? LEAST.score)) continue;
      const difference = Number(largestDifference(ours, theirs, found.place).toFixed(1));
      best = { place: rounded(found.place), score: Number(found.score.toFixed(3)), difference, background };
      if (found.score > SURE) break;
    }
  }
  return best ?? (guesses.length > 0 ? smoothMatch(first[0]!.levels[0]!, second[0]!.levels[0]!) : undefined);
}

function sceneLikeness(a: Plane, b: Plane): number {
  return Math.abs(Math.log((a.width * b.height) / (a.height * b.width))) < 0.3
    ? Number(roughLikeness(a, b).toFixed(2))
    : 0;
}

export function compareSmallCopies(
  { pairs, bodies }: { pairs: Candidate[]; bodies: Map<number, Uint8Array> },
  control: Control,
): RoughVerdict[] {
  const copies = new Map(Array.from(bodies, ([picture, body]) => [picture, unpackSmall(body)]));
  return pairs.map(({ a, b, guesses, leastScene }) => {
    control.checkpoint();
    const [first = [], second = []] = [copies.get(a), copies.get(b)];
    if (!first[0] || !second[0]) return {};
    const scene =
      leastScene === undefined ? undefined : sceneLikeness(first[0].levels[0]!, second[0].levels[0]!);
    return { rough: roughMatch(first, second, guesses), scene };
  });
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    'compare-pictures': typeof compareSmallCopies;
  }
}
