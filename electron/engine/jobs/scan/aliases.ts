import { reason, type Reason } from '../../../../shared/reason.ts';
import { pathOf, sizeOf } from '../../files/file-table.ts';
import { aliasFinder, type Alias } from '../../files/identity/aliases.ts';
import type { ScanContext } from '../../match/context.ts';
import type { Job } from '../../system/job.ts';

const YIELD_MS = 30;

export function aliasReason(sameness: Alias['sameness'], first: string): Reason {
  return reason(sameness === 'unknown' ? 'maybe-second-path' : 'second-path', { path: first });
}

/** Leaves one path for each file: the one of most `weight`, and then one on a disk. The others are skipped, and added to the context's `aliases`. */
export async function onePathEach(
  job: Job,
  { table, identity, covered, aliases }: ScanContext,
  lists: number[][],
  weight: (file: number) => number,
): Promise<number[][]> {
  const isShown = (file: number): number => Number(identity.mayBeShown(pathOf(table, file)));
  const findAliases = aliasFinder(
    table,
    identity,
    (a, b) =>
      weight(b) - weight(a) || isShown(a) - isShown(b) || (pathOf(table, a) < pathOf(table, b) ? -1 : 1),
  );
  const left: number[][] = [];
  let yielded = performance.now();
  for (const list of lists) {
    if (performance.now() - yielded > YIELD_MS) {
      await job.control.yieldOrCancel();
      yielded = performance.now();
    }
    const found = findAliases(list);
    for (const alias of found) {
      const { file, first, sameness } = alias;
      aliases.push(alias);
      covered[file] = 1;
      job.summary.files--;
      job.summary.bytes -= sizeOf(table, file);
      job.skip(pathOf(table, file), aliasReason(sameness, pathOf(table, first)));
    }
    const files = found.length > 0 ? list.filter((file) => !covered[file]) : list;
    if (files.length > 1) left.push(files);
  }
  return left;
}
