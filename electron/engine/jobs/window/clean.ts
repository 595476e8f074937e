import type { PlanPreview } from '../../../../shared/clean.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { createControl, type Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import { plannedFiles, refusalCounts, type Plan } from '../../change/plan.ts';
import { listCleanups, listEntries } from '../../store/journal/history.ts';
import type { Journal } from '../../store/journal/journal.ts';
import { openRecoveredJournal } from '../clean/jobs.ts';
import { readMarks } from '../clean/read-marks.ts';
import { runCleanJob, type JobSetting } from '../clean/thread.ts';
import type { Session } from './session.ts';

type Cleaning =
  | 'plan-clean'
  | 'start-clean'
  | 'cancel-work'
  | 'list-cleanups'
  | 'list-entries'
  | 'undo-clean'
  | 'empty-quarantine';

const SHOWN = 200;

function previewOf(planId: number, plan: Plan): PlanPreview {
  const files = plannedFiles(plan);
  const [firstFiles, firstRefused] = [files.slice(0, SHOWN), plan.refused.slice(0, SHOWN)];
  const firstWarned = plan.summary.warnings.flatMap(({ code }) =>
    files.filter(({ warnings }) => warnings?.some((warning) => warning.code === code)).slice(0, SHOWN),
  );
  return {
    ...plan.summary,
    planId,
    reasons: refusalCounts(plan.refused),
    firstFiles,
    firstRefused,
    warned: files.filter(({ warnings }) => warnings).length,
    firstWarned: [...new Set(firstWarned)].slice(0, SHOWN),
  };
}

/** The one plan, clean-up, undo or emptying that the window may have running. */
export function cleaning(session: Session): {
  handlers: Handlers<Cleaning>;
  stop(): Promise<void>;
  isBusy(): boolean;
} {
  const { dataDir, notify } = session;
  let running: { control: Control; isPlan: boolean; ended: Promise<unknown> } | undefined;
  let shown: { id: number; plan: Plan } | undefined;
  let plans = 0;

  async function stop(): Promise<void> {
    running?.control.cancel();
    await running?.ended;
  }

  async function run<Result>(job: (setting: JobSetting) => Promise<Result>, isPlan = false): Promise<Result> {
    // A plan that is still being made is for a choice that the user has since changed.
    while (running?.isPlan) await stop();
    if (running) throw new UserError('another clean-up is still running');
    const control = createControl();
    const result = job({
      dataDir,
      control,
      notify,
      onProgress: (progress) => session.emit('work-progress', progress),
    });
    const ended = Promise.allSettled([result]).then(() => (running = undefined));
    running = { control, isPlan, ended };
    await ended;
    return result;
  }

  function inJournal<Result>(read: (journal: Journal) => Result): Result {
    const journal = openRecoveredJournal(dataDir, notify);
    try {
      return read(journal);
    } finally {
      journal.close();
    }
  }

  return {
    stop,
    isBusy: () => running !== undefined,
    handlers: {
      async 'plan-clean'({ scanId, ...options }) {
        const marks = await session.use((library) => readMarks(library, scanId));
        shown = {
          plan: await run((setting) => runCleanJob('plan', { marks, options }, setting), true),
          id: ++plans,
        };
        return previewOf(shown.id, shown.plan);
      },
      'start-clean'({ planId }) {
        if (shown?.id !== planId) throw new UserError('that plan is out of date');
        const { plan } = shown;
        shown = undefined;
        return run((setting) => runCleanJob('clean', plan, setting));
      },
      'undo-clean': (argument) => run((setting) => runCleanJob('undo', argument, setting)),
      'empty-quarantine': (argument) => run((setting) => runCleanJob('empty', argument, setting)),
      'cancel-work': stop,
      'list-cleanups': () => inJournal(listCleanups),
      'list-entries': ({ cleanupId, offset, limit }) =>
        inJournal((journal) => listEntries(journal, cleanupId, offset, limit)),
    },
  };
}
