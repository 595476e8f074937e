/** Gathering, for a caller that holds no session. */
import type { JobProgress } from '../../../../shared/progress.ts';
import type { GatherOptions, GatherResult } from '../../../../shared/gather.ts';
import type { Caller, Watcher } from '../../base/control.ts';
import { checked } from '../../base/errors.ts';
import { withLibrary } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { accountFor } from '../gather/account.ts';
import { planGathering, resolveGathering } from '../gather/plan.ts';
import { runGathering } from '../gather/run.ts';

export async function plan(
  { dataDir, notify }: Caller,
  { useCache, ...given }: GatherOptions & { useCache: boolean },
  watched: Watcher<JobProgress>,
): Promise<{ preview: GatherResult; run: (watch: Watch) => Promise<GatherResult> }> {
  const options = await checked(() => resolveGathering(given));
  const made = await withLibrary(dataDir, notify, (library) =>
    watched((watch) => planGathering(library, options, watch, useCache)),
  );
  return {
    preview: accountFor(made, new Set()),
    run: (watch) => withLibrary(dataDir, notify, (library) => runGathering(library, made, new Set(), watch)),
  };
}
