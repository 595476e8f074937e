/** The jobs that plan or change files. They are synchronous from end to end, and run on a thread of their own. */
import { ACTIONS, type Action } from '../../../../shared/clean.ts';
import type { CleanOptions, Cleanup, Marks, Outcome, WorkProgress } from '../../../../shared/clean.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import type { Notify } from '../../base/errors.ts';
import type { Work } from '../../change/batches.ts';
import { emptyQuarantine } from '../../change/empty-quarantine.ts';
import { openPlaces } from '../../change/places.ts';
import { makePlan, type Plan } from '../../change/plan.ts';
import { recover } from '../../change/recover.ts';
import { rehearse } from '../../change/rehearsal.ts';
import { carryOut } from '../../change/run.ts';
import { undo } from '../../change/undo.ts';
import { getCleanup } from '../../store/journal/history.ts';
import { awaitLock, openJournal, tryLock, type Journal } from '../../store/journal/journal.ts';

interface Setting {
  dataDir: string;
  control: Control;
  notify: Notify;
  /** Files done and in all, and their bytes in all. Bytes done are counted on `control` as they are read. */
  report: (progress: Omit<WorkProgress, 'work'>) => void;
}

function counter(report: Setting['report']): Pick<Work, 'begin' | 'advance'> {
  const progress = { files: 0, totalFiles: 0, bytes: 0, totalBytes: 0 };
  return {
    begin: (totalFiles, totalBytes) => report(Object.assign(progress, { totalFiles, totalBytes })),
    advance: (files, bytes = 0) => report(Object.assign(progress, { files: progress.files + files, bytes })),
  };
}

/** With the journal recovered, and no other process changing files for this data folder. */
function exclusively<Result>(
  { dataDir, control, notify, report }: Setting,
  job: (work: Work) => Result,
): Result {
  const release = awaitLock(dataDir, control, () => notify(reason('waiting-for-cleanup')));
  let journal: Journal | undefined;
  try {
    journal = openJournal(dataDir, notify, true);
    recover(journal);
    return job({ journal, control, ...counter(report) });
  } finally {
    journal?.close();
    release();
  }
}

export const CLEAN_JOBS = {
  plan(
    { marks, options, rehearses }: { marks: Marks; options: CleanOptions; rehearses?: boolean },
    { dataDir, notify, control, report }: Setting,
  ): Plan {
    const { begin, advance } = counter(report);
    const groups = [...marks.groups];
    begin(
      groups.reduce((sum, { files }) => sum + files.filter(({ keep }) => !keep).length, 0),
      0,
    );
    const journal = rehearses ? openJournal(dataDir, notify) : undefined;
    try {
      return makePlan({ ...marks, groups }, options, {
        control,
        notify,
        dataDir,
        journal,
        onFile: () => advance(1),
      });
    } finally {
      journal?.close();
    }
  },
  /** For each action, why it fails in this folder, or null. */
  rehearse({ folder }: { folder: string }, { dataDir, notify }: Setting): [Action, Reason | null][] {
    const journal = openJournal(dataDir, notify);
    try {
      const stage = { journal, places: openPlaces([], true), roots: [folder] };
      return ACTIONS.map((action) => [action, rehearse(stage, action, folder) ?? null]);
    } finally {
      journal.close();
    }
  },
  clean: (plan: Plan, setting: Setting): Cleanup =>
    exclusively(setting, (work) => getCleanup(work.journal, carryOut(work, plan))),
  undo: ({ cleanupId, entryIds }: { cleanupId: number; entryIds?: number[] }, setting: Setting): Outcome =>
    exclusively(setting, (work) => undo(work, cleanupId, entryIds)),
  empty: ({ cleanupId }: { cleanupId: number | null }, setting: Setting): Outcome =>
    exclusively(setting, (work) => emptyQuarantine(work, cleanupId)),
  recover: (_: undefined, { dataDir, notify }: Setting): void =>
    openRecoveredJournal(dataDir, notify).close(),
};

/** A command may open the journal several times, and reads it through for damage only once. */
const checked = new Set<string>();

/** Opens the journal, first finishing what a killed clean-up left, unless another is running now. */
export function openRecoveredJournal(dataDir: string, notify: Notify): Journal {
  const release = tryLock(dataDir);
  if (!release) return openJournal(dataDir, notify);
  let journal: Journal | undefined;
  try {
    journal = openJournal(dataDir, notify, !checked.has(dataDir));
    checked.add(dataDir);
    recover(journal);
    return journal;
  } catch (error) {
    journal?.close();
    throw error;
  } finally {
    release();
  }
}
