/** The work that changes files: a clean-up, its Undo, and emptying the quarantine. */
import { create } from 'zustand';
import type { Cleanup, FamilyTally, Outcome, PlanPreview, WorkProgress } from '../../shared/clean.ts';
import { bridge } from '../ui/bridge.ts';
import { loadCleanups } from './history.ts';
import { dismissMarkingNotice } from './marking.ts';
import { attempt, messageOf } from '../ui/notify.ts';
import { useReview } from './review.ts';
import { refreshReview } from './session.ts';

export type Work = 'clean' | 'undo' | 'empty';

export type Step =
  | { name: 'confirm-clean'; scanId: number }
  | { name: 'confirm-empty'; cleanupId: number | null; held: FamilyTally }
  | { name: 'working'; work: Work; takesBack?: boolean }
  | { name: 'cleaned'; cleanup: Cleanup }
  | { name: 'ended'; work: 'undo' | 'empty'; outcome: Outcome; takesBack?: boolean; wasRepair?: boolean }
  | { name: 'failed'; problem: string };

interface WorkState {
  /** What the dialog shows. Null while it is closed. */
  step: Step | null;
  progress: WorkProgress | null;
  cancelling: boolean;
}

export const useWork = create<WorkState>(() => ({ step: null, progress: null, cancelling: false }));

export function showStep(step: Step | null): void {
  dismissMarkingNotice();
  useWork.setState({ step, progress: null, cancelling: false });
}

async function run(work: Work, ask: () => Promise<Step>, takesBack = false): Promise<void> {
  // The group on screen may be about to go.
  useReview.setState({ comparing: null });
  if (useWork.getState().step?.name === 'working') return;
  showStep({ name: 'working', work, takesBack });
  showStep(await ask().catch((error: unknown): Step => ({ name: 'failed', problem: messageOf(error) })));
  attempt(() => Promise.all([refreshReview(), loadCleanups()]));
}

export function startClean(plan: PlanPreview): void {
  void run('clean', async () => ({
    name: 'cleaned',
    cleanup: await bridge.request('start-clean', { planId: plan.planId }),
  }));
}

export function undoClean({ id, action }: Pick<Cleanup, 'id' | 'action'>, entryIds?: number[]): void {
  // Undoing a gathering removes files, where any other Undo brings them back.
  const takesBack = action === 'gather';
  const ask = async (): Promise<Step> => {
    const outcome = await bridge.request('undo-clean', { cleanupId: id, entryIds });
    return { name: 'ended', work: 'undo', outcome, takesBack, wasRepair: action === 'repair' };
  };
  void run('undo', ask, takesBack);
}

export function emptyQuarantine(cleanupId: number | null): void {
  void run('empty', async () => ({
    name: 'ended',
    work: 'empty',
    outcome: await bridge.request('empty-quarantine', { cleanupId }),
  }));
}

export function cancelWork(): void {
  useWork.setState({ cancelling: true });
  attempt(() => bridge.request('cancel-work'));
}
