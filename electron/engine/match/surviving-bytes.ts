/** Whether an intact file is what a damaged one was: it must have all that survives, and enough must survive. */
import { deflateRawSync } from 'node:zlib';
import type { Control } from '../base/control.ts';
import { Cancelled } from '../base/errors.ts';
import { examine, hashWithZeros, withReader, type Examined } from '../formats/integrity/examine.ts';
import { CHUNK } from '../formats/integrity/findings.ts';
import { contentRange } from '../formats/integrity/integrity.ts';
import { firstRunIn, SECTOR } from '../formats/integrity/zero-runs.ts';
import { readUpTo, type Ranges, type Reader } from '../formats/reader.ts';

/**
 * Headers prove nothing, and neither does silence or a blank margin, so proof is the picture or sound that both hold,
 * once compressed. The least of it is enough only if it stands for a tenth of the whole.
 */
const PROOF = { least: 1024, share: 0.1, ample: 64 * 1024 };
/** Sectors that may hold other bytes than zeros, as after a flipped bit. Another picture differs in nearly all. */
const GARBLED = { sectors: 16, share: 0.2 };

export interface Survival {
  /** The part of the intact file that the damaged one still has, from 0 to 1. */
  share: number;
  isProof: boolean;
}

/** Undefined if the damaged file has something that the other lacks. */
function compare(
  damaged: Reader,
  zeros: Ranges,
  intact: Reader,
  mayBeGarbled: boolean,
): Survival | undefined {
  const [start, end] = contentRange(intact);
  let garbled = mayBeGarbled ? Math.min(GARBLED.sectors, (GARBLED.share * (end - start)) / SECTOR) : 0;
  let [shared, content, information] = [0, 0, 0];
  for (let base = 0; base < damaged.size; base += CHUNK) {
    const [ours, theirs] = [readUpTo(damaged, base, CHUNK), readUpTo(intact, base, CHUNK)];
    const agreed: Buffer[] = [];
    for (let at = 0; at < ours.length; at += SECTOR) {
      const sector = ours.subarray(at, at + SECTOR);
      const [from, to] = [base + at, base + at + sector.length];
      if (sector.equals(theirs.subarray(at, at + sector.length))) {
        shared += sector.length;
        if (from < start || to > end) continue;
        content += sector.length;
        if (information < PROOF.ample) agreed.push(sector);
        continue;
      }
      const mayBeZeroed = to === damaged.size || firstRunIn(zeros, from, to);
      if (mayBeZeroed && sector.every((byte, index) => byte === 0 || byte === theirs[at + index])) continue;
      // Other bytes among the tags may be somebody's edit.
      if (to <= start || from >= end || --garbled < 0) return undefined;
    }
    if (agreed.length > 0) information += deflateRawSync(Buffer.concat(agreed)).length;
  }
  const isProof =
    information >= PROOF.ample || (information >= PROOF.least && content >= PROOF.share * (end - start));
  return { share: shared / intact.size, isProof };
}

export interface Comparison {
  damaged: string;
  /** Whether its damage may be other bytes, and not only missing ones. */
  mayBeGarbled: boolean;
  candidates: string[];
}

/** For each candidate: undefined unless it is whole and has all that survives. */
export function compareSurvivors(
  { damaged, mayBeGarbled, candidates }: Comparison,
  control: Control,
): ((Survival & Examined) | undefined)[] {
  return withReader(damaged, control, (ours) => {
    const { hash, zeros } = hashWithZeros(damaged, ours.size, control);
    return candidates.map((path) => {
      try {
        const compared = (): Survival | undefined =>
          withReader(path, control, (theirs) =>
            theirs.size < ours.size
              ? undefined
              : compare(ours, zeros, theirs, mayBeGarbled && theirs.size === ours.size),
          );
        if (!compared()) return undefined;
        const examined = examine({ path }, control);
        const isWhole = examined.hash !== hash && examined.verdict?.isUnderstood && !examined.verdict.finding;
        // Again, so that what was compared is what has this hash.
        const survival = isWhole ? compared() : undefined;
        return survival && { ...survival, ...examined };
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        return undefined;
      }
    });
  });
}

export const headOf = (bytes: Buffer): string => bytes.toString('latin1', 0, SECTOR);

/** Each file's first sector, or nothing. A file that was cut off shares it with its good copy. */
export function readHeads(paths: string[], control: Control): string[] {
  return paths.map((path) => {
    try {
      return withReader(path, control, (reader) => headOf(readUpTo(reader, 0, SECTOR)));
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      return '';
    }
  });
}

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    survivors: typeof compareSurvivors;
    heads: typeof readHeads;
  }
}
