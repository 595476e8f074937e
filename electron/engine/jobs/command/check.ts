/** A check for damage, for a caller that holds no session. */
import type { CheckOptions, CheckResult } from '../../../../shared/check.ts';
import type { JobProgress } from '../../../../shared/progress.ts';
import type { Caller, Watcher } from '../../base/control.ts';
import { checked } from '../../base/errors.ts';
import { within } from '../../base/paths.ts';
import { withLibrary } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { realRoots } from '../backup/reading.ts';
import { acceptChanges, checkForDamage, resolveCheck, resultOf } from '../check/check.ts';
import { repairFiles } from '../check/repair.ts';

/** `accept` are the files and folders whose silent changes were meant. */
export async function check(
  { dataDir, notify }: Caller,
  { accept, ...given }: CheckOptions & { accept: string[] },
  watched: Watcher<JobProgress>,
): Promise<{ result: CheckResult; repair: (watch: Watch) => Promise<CheckResult> }> {
  const [options, meant] = await checked(() => [resolveCheck(dataDir, given), realRoots(accept)] as const);
  const found = await withLibrary(dataDir, notify, async (library) => {
    const made = await watched((watch) => checkForDamage(library, options, watch));
    if (meant.length > 0) for (const why of await acceptChanges(library, made, within(meant))) notify(why);
    return made;
  });
  return {
    result: resultOf(found),
    async repair(watch) {
      await withLibrary(dataDir, notify, (library) =>
        repairFiles(library, found, [...found.cases.keys()], watch),
      );
      return resultOf(found);
    },
  };
}
