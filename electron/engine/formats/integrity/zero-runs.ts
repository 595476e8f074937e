/** Long runs of zeros, which is what a drive or a recovery tool leaves for a sector that it could not read. */
import type { Ranges, Reader } from '../reader.ts';

export const SECTOR = 512;
/** Silence in uncompressed sound can make any number. */
const MOST_RUNS = 50_000;
const ZEROS = Buffer.alloc(SECTOR / 2);

/** `add` takes a file's bytes in order. It looks at one byte in 256 until it meets a zero. */
export function zeroRunFinder(): { add(bytes: Buffer): void; end(): Ranges } {
  const runs: Ranges = [];
  let offset = 0;
  /** Where the zeros that end the bytes so far begin. */
  let open = 0;
  const note = (start: number, end: number): void => {
    if (end - start >= SECTOR && runs.length < 2 * MOST_RUNS) runs.push(start, end);
  };
  function endOfZeros(bytes: Buffer, from: number): number {
    let at = from;
    for (; at < bytes.length && bytes[at] === 0; at++)
      while (at - from >= 16 && ZEROS.equals(bytes.subarray(at + 1, at + 1 + ZEROS.length)))
        at += ZEROS.length;
    return at;
  }
  return {
    add(bytes) {
      let at = endOfZeros(bytes, 0);
      if (at < bytes.length) {
        note(open, offset + at);
        let last = bytes.length;
        while (bytes[last - 1] === 0) last--;
        for (; at < last; at += ZEROS.length) {
          if (bytes[at] !== 0) continue;
          let start = at;
          while (bytes[start - 1] === 0) start--;
          at = endOfZeros(bytes, at);
          note(offset + start, offset + at);
        }
        open = offset + last;
      }
      offset += bytes.length;
    },
    end: () => (note(open, offset), runs),
  };
}

/** The runs that share at least `least` bytes with a stretch, cut to it. */
export function* runsIn(runs: Ranges, start: number, end: number, least = 1): Generator<[number, number]> {
  let [low, high] = [0, runs.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runs[2 * middle + 1]! <= start) low = middle + 1;
    else high = middle;
  }
  for (let at = 2 * low; at < runs.length && runs[at]! < end; at += 2) {
    const [from, to] = [Math.max(start, runs[at]!), Math.min(end, runs[at + 1]!)];
    if (to - from >= least) yield [from, to];
  }
}

export function firstRunIn(
  runs: Ranges,
  start: number,
  end: number,
  least = 1,
): [number, number] | undefined {
  for (const run of runsIn(runs, start, end, least)) return run;
  return undefined;
}

const PAGE = 4096;
const BESIDE = 256;

/**
 * Uncompressed data may hold any zeros, but silence and black do not keep to the drive's own blocks. This gives the first
 * run if all of the stretch's runs do, with dense data on both sides. Data that is itself laid out in blocks cannot tell.
 */
export function lostBlock(reader: Reader, runs: Ranges, start: number, end: number): number | undefined {
  const isDense = (at: number): boolean => reader.read(at, BESIDE).filter(Boolean).length > BESIDE / 2;
  const isBlock = ([from, to]: [number, number]): boolean =>
    to - from >= PAGE &&
    (from + 3) % PAGE <= 3 &&
    to % PAGE <= 3 &&
    from - BESIDE >= start &&
    to + BESIDE <= Math.min(end, reader.size) &&
    isDense(from - BESIDE) &&
    isDense(to);
  // Silence at either end is usual.
  const inner = [...runsIn(runs, start, end)].filter(
    ([from, to]) => from > start + BESIDE && to < end - BESIDE,
  );
  return start % PAGE !== 0 && inner.every(isBlock) ? inner[0]?.[0] : undefined;
}
