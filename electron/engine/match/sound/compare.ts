/** Finds the recordings that share keys, and checks each pair's fingerprints over their whole length. */
import { bitCount } from '../pictures/feature-index.ts';
import { FRAME_SECONDS, LAG } from './frames.ts';

export interface SoundCandidate {
  other: number;
  /** Frames from the other's start to this one's, likeliest first. */
  offsets: number[];
}

/** A popular key meets only this many of its latest holders. */
const MOST_MET = 48;
const MOST_CANDIDATES = 64;
/** Music that repeats itself agrees at several offsets. */
const MOST_OFFSETS = 4;
/** Two clips that end before this frame have so few keys that one in common is worth a look. */
const CLIP_FRAMES = 160;

/** An entry is a word, its frame, its recording, and the slot's previous entry. */
const ENTRY = 4;
/** A vote is one number, so that a typed array sorts them: the other recording, then the offset. */
const OFFSETS = 2 ** 24;

const isClip = (keys: Uint32Array): boolean => keys[keys.length - 1]! < CLIP_FRAMES;

function tally(votes: Float64Array, needs: (other: number) => number): SoundCandidate[] {
  const peaks: { other: number; offset: number; count: number }[] = [];
  for (let start = 0, end = 1; start < votes.length; start = end++) {
    while (end < votes.length && votes[end]! - votes[end - 1]! <= 1) end++;
    const middle = votes[(start + end) >> 1]!;
    const other = Math.floor(middle / OFFSETS);
    if (end - start >= needs(other))
      peaks.push({ other, offset: (middle % OFFSETS) - OFFSETS / 2, count: end - start });
  }
  const found = new Map<number, SoundCandidate>();
  for (const { other, offset } of peaks.sort((a, b) => b.count - a.count)) {
    const offsets = found.get(other)?.offsets;
    if (offsets && offsets.length < MOST_OFFSETS) offsets.push(offset);
    if (!offsets && found.size < MOST_CANDIDATES) found.set(other, { other, offsets: [offset] });
  }
  return [...found.values()];
}

/**
 * Finds the recordings that share keys at one offset. Each key meets a bounded number of others, so the work is linear.
 * For each recording in turn, its candidates among the earlier ones.
 */
export function* findSoundCandidates(all: Uint32Array[]): Generator<SoundCandidate[], undefined> {
  const count = all.reduce((sum, keys) => sum + keys.length / 2, 1);
  const shift = Math.min(24, Math.clz32(count));
  const slots = new Uint32Array(2 ** (32 - shift));
  const entries = new Uint32Array(ENTRY * count);
  const clips = all.map(isClip);
  const lastVote = new Float64Array(all.length);
  const lastFrame = new Int32Array(all.length);
  let free = ENTRY;

  function meet(own: number, keys: Uint32Array): Float64Array {
    const votes: number[] = [];
    for (let at = 0; at < keys.length; at += 2) {
      const word = keys[at]!;
      const frame = keys[at + 1]!;
      const slot = Math.imul(word, 0x9e3779b1) >>> shift;
      for (
        let entry = slots[slot]!, met = 0;
        entry !== 0 && met < MOST_MET;
        entry = entries[entry + 3]!, met++
      ) {
        const other = entries[entry + 2]!;
        if (entries[entry] !== word || other === own) continue;
        const vote = (other + 0.5) * OFFSETS + entries[entry + 1]! - frame;
        // Frames this close hear the same sound, and would agree by one and the same chance.
        if (Math.abs(vote - lastVote[other]!) <= 1 && Math.abs(frame - lastFrame[other]!) < LAG) continue;
        lastVote[other] = vote;
        lastFrame[other] = frame;
        votes.push(vote);
      }
      entries[free] = word;
      entries[free + 1] = frame;
      entries[free + 2] = own;
      entries[free + 3] = slots[slot]!;
      slots[slot] = free;
      free += ENTRY;
    }
    for (const vote of votes) lastVote[Math.floor(vote / OFFSETS)] = -2;
    return Float64Array.from(votes).sort();
  }

  for (const [own, keys] of all.entries())
    yield tally(meet(own, keys), (other) => (clips[own] && clips[other] ? 1 : 2));
}

export const FEWEST_FRAMES = 20;
/** About two seconds. */
const BLOCK = 32;
/** Bits that differ, over the bits set in the two. Opus at 24 kbit/s has up to 0.1, and unrelated sound over 0.5. */
const MOST_ERROR = 0.17;
const MOST_BLOCK_ERROR = 0.3;
/** A word against silence weighs as this many differing bits, and a block is judged as if it had the second many at least. */
const LONE_BITS = 6;
const FEWEST_BLOCK_BITS = 256;

export interface Overlap {
  /** Seconds from the start of `a` to that of `b`, and those of sound that they share. */
  offset: number;
  length: number;
  error: number;
}

/** Undefined when more than a stray block differs, which is what tells a shared intro or loop from a copy. */
function errorOver(
  a: Uint32Array,
  b: Uint32Array,
  offset: number,
  from: number,
  to: number,
): number | undefined {
  let [allWrong, allSet, shared, wasBad] = [0, 0, 0, false];
  let spare = Math.floor((to - from) / BLOCK / 40);
  for (let start = from; start < to; start += BLOCK) {
    const end = Math.min(to, start + BLOCK);
    let wrong = 0;
    let set = 0;
    for (let frame = start; frame < end; frame++) {
      const x = a[frame]!;
      const y = b[frame - offset]!;
      if (x !== 0 && y !== 0) {
        wrong += bitCount(x ^ y);
        set += bitCount(x) + bitCount(y);
        shared++;
      } else {
        const lone = Math.min(LONE_BITS, bitCount(x | y));
        wrong += lone;
        set += lone;
      }
    }
    const isBad = wrong > MOST_BLOCK_ERROR * Math.max(set, FEWEST_BLOCK_BITS);
    if (isBad && (wasBad || spare-- === 0)) return undefined;
    wasBad = isBad;
    allWrong += wrong;
    allSet += set;
  }
  return shared >= FEWEST_FRAMES && allWrong <= MOST_ERROR * allSet ? allWrong / allSet : undefined;
}

const soundOf = (words: Uint32Array): [number, number] => [
  words.findIndex(Boolean),
  words.findLastIndex(Boolean) + 1,
];

/** The best place at which `b`, the shorter, lies within `a`. `offsets` are in frames, and may be one off. */
export function compareSound(a: Uint32Array, b: Uint32Array, offsets: number[]): Overlap | undefined {
  const [[aFirst, aEnd], [bFirst, bEnd]] = [soundOf(a), soundOf(b)];
  // Each may have lost some seconds at opposite ends.
  const needed = bEnd - bFirst - Math.min(10 / FRAME_SECONDS, 0.2 * (bEnd - bFirst));
  // In music made of loops, the votes may all have gone to other repeats.
  const likely = [0, aEnd - bEnd, ...offsets];
  let best: (Overlap & { cost: number }) | undefined;
  for (const offset of new Set(likely.flatMap((at) => [at, at - 1, at + 1]))) {
    const [from, to] = [Math.max(aFirst, bFirst + offset), Math.min(aEnd, bEnd + offset)];
    const error = to - from >= needed ? errorOver(a, b, offset, from, to) : undefined;
    if (error === undefined) continue;
    const cost = error - (2 * (to - from)) / (bEnd - bFirst);
    if (!best || cost < best.cost)
      best = { offset: offset * FRAME_SECONDS, length: (to - from) * FRAME_SECONDS, error, cost };
  }
  return best && { offset: best.offset, length: best.length, error: best.error };
}
