/** Finds which copies were made from a copy with fewer bits. That takes decoding both, so each file keeps its verdicts. */
import type { Stage } from '../../../shared/scan.ts';
import { append } from '../base/collections.ts';
import { Undecodable } from '../base/errors.ts';
import { isMember, pathOf, sizeOf, stampOf } from '../files/file-table.ts';
import { MTIME } from '../system/stat.ts';
import { gatherFacts, type MatchContext } from './matcher.ts';

/** The question whether `file` was made from `source`. */
export interface Suspicion {
  file: number;
  source: number;
}

/** What a ranking needs to ask `isMadeFrom`. */
export interface Descent {
  file: number;
  sources?: number[] | undefined;
}

export const isMadeFrom = (own: Descent, other: Descent): boolean =>
  own.sources?.includes(other.file) === true;

/** For each file, or a cluster's work would grow with its square. */
const MOST_SUSPICIONS = 4;

interface Inquiry<Asked> {
  /** The verdicts' name and version. */
  kind: string;
  stage: Stage;
  width: number;
  /** Returns the test of one file, which lies at `path`. */
  open(path: string): (sourcePath: string, suspicion: Asked) => Promise<boolean>;
}

/** Each file's sources, among the suspected ones that are largest and in no archive. */
export async function findSources<Asked extends Suspicion>(
  context: MatchContext,
  suspicions: Asked[],
  { open, ...gathering }: Inquiry<Asked>,
): Promise<Map<number, number[]>> {
  const { table } = context;
  const asked = new Map<number, Asked[]>();
  for (const one of suspicions.toSorted((a, b) => sizeOf(table, b.source) - sizeOf(table, a.source)))
    if (!isMember(table, one.source) && (asked.get(one.file)?.length ?? 0) < MOST_SUSPICIONS)
      append(asked, one.file, one);
  const keyOf = ({ source }: Suspicion): string =>
    `${sizeOf(table, source)} ${stampOf(table, source, MTIME)}`;

  const { known } = await gatherFacts<Record<string, boolean>>(context, [...asked.keys()], {
    ...gathering,
    isStale: (verdicts, file) => asked.get(file)!.some((one) => !(keyOf(one) in verdicts)),
    async learn(file, path) {
      const test = open(path);
      const info: Record<string, boolean> = {};
      for (const one of asked.get(file)!)
        info[keyOf(one)] = await test(pathOf(table, one.source), one).catch((error: unknown) => {
          if (error instanceof Undecodable) return false;
          throw error;
        });
      return { info };
    },
  });
  return new Map(
    known.map(({ file, info }) => [
      file,
      asked.get(file)!.flatMap((one) => (info[keyOf(one)] ? one.source : [])),
    ]),
  );
}
