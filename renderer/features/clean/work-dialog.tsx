import type { ReactNode } from 'react';
import { spaceNote } from '../../../shared/clean-wording.ts';
import type { Tally } from '../../../shared/clean.ts';
import { countOf } from '../../../shared/format.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { cancelWork, emptyQuarantine, showStep, useWork, type Work } from '../../state/work.ts';
import { ConfirmClean } from './confirm-clean.tsx';
import { CleanSummary, Failure, OutcomeSummary } from './summaries.tsx';
import { WorkingDialog } from '../../ui/working-dialog.tsx';

const TITLES: Record<Work, string> = {
  clean: 'Cleaning up',
  undo: 'Bringing files back',
  empty: 'Emptying the quarantine',
};

function Working({ work }: { work: Work }): ReactNode {
  const cancelling = useWork((state) => state.cancelling);
  const counts = useWork(({ progress }) => (progress?.work === work ? progress : null));
  return (
    <WorkingDialog
      title={TITLES[work]}
      counts={counts}
      note="Cancelling is safe: no file is left half done."
      cancelling={cancelling}
      onCancel={cancelWork}
    />
  );
}

function ConfirmEmpty({ cleanupId, held }: { cleanupId: number | null; held: Tally }): ReactNode {
  const close = (): void => showStep(null);
  const buttons = (
    <>
      <button className="button" data-first onClick={close}>
        Cancel
      </button>
      <button className="button danger" onClick={() => emptyQuarantine(cleanupId)}>
        Delete {countOf(held.files, 'file')} for good
      </button>
    </>
  );
  return (
    <Dialog title="Empty the quarantine?" onClose={close} buttons={buttons}>
      <p>
        This deletes the {countOf(held.files, 'file')} that{' '}
        {cleanupId === null ? 'your clean-ups' : 'this clean-up'} put there. {spaceNote('delete', held)}
      </p>
      <Callout tone="danger">
        Afterwards, Undo can only rebuild exact copies from their keepers. Any other file is gone for good.
      </Callout>
    </Dialog>
  );
}

/** Confirmation, progress and summary of whatever changes files. */
export function WorkDialog(): ReactNode {
  const step = useWork((state) => state.step);
  if (!step) return null;
  switch (step.name) {
    case 'confirm-clean':
      return <ConfirmClean scanId={step.scanId} />;
    case 'confirm-empty':
      return <ConfirmEmpty cleanupId={step.cleanupId} held={step.held} />;
    case 'working':
      return <Working work={step.work} />;
    case 'cleaned':
      return <CleanSummary cleanup={step.cleanup} />;
    case 'ended':
      return <OutcomeSummary work={step.work} outcome={step.outcome} />;
    case 'failed':
      return <Failure problem={step.problem} />;
  }
}
