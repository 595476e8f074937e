import { createControl } from '../../electron/engine/base/control.ts';
import type { Plan } from '../../electron/engine/change/plan.ts';
import { runCleanJob } from '../../electron/engine/jobs/clean/thread.ts';
import type { Marks } from '../../shared/clean.ts';
import { worded } from './worded.ts';

/** A clean-up into the quarantine on its own thread, as the window and the command run it. */
export function cleanJobs(dataDir: string) {
  const setting = { dataDir, control: createControl(), notify() {}, onProgress() {} };
  const options = { action: 'quarantine', removeEmptyFolders: false } as const;
  return {
    plan: (marks: Marks) => runCleanJob('plan', { marks, options }, setting).then(worded),
    clean: (plan: Plan) => runCleanJob('clean', plan, setting).then(worded),
  };
}
