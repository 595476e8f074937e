import type { ReactNode } from 'react';
import { spaceNote } from '../../../shared/clean-wording.ts';
import { markedOf, type FamilyTally } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { companionsText } from '../../ui/text/clean-labels.ts';
import { cancelWork, emptyQuarantine, showStep, useWork, type Work } from '../../state/work.ts';
import { ConfirmClean } from './confirm-clean.tsx';
import { CleanSummary, Failure, OutcomeSummary } from './summaries.tsx';
import { WorkingDialog } from '../../ui/working-dialog.tsx';

function Working({ work, takesBack }: { work: Work; takesBack?: boolean }): ReactNode {
  const cancelling = useWork((state) => state.cancelling);
  const counts = useWork(({ progress }) => (progress?.work === work ? progress : null));
  return (
    <WorkingDialog
      title={message(takesBack ? 'gathering.taking-back' : `work.${work}`)}
      counts={counts}
      note={message('work.cancel-note')}
      cancelling={cancelling}
      onCancel={cancelWork}
    />
  );
}

function ConfirmEmpty({ cleanupId, held }: { cleanupId: number | null; held: FamilyTally }): ReactNode {
  const marked = markedOf(held);
  const close = (): void => showStep(null);
  const buttons = (
    <>
      <button className="button" data-first onClick={close}>
        {message('common.cancel')}
      </button>
      <button className="button danger" onClick={() => emptyQuarantine(cleanupId)}>
        {message('quarantine.delete', { count: marked.files })}
      </button>
    </>
  );
  return (
    <Dialog title={message('quarantine.empty-title')} onClose={close} buttons={buttons}>
      <p>
        {cleanupId === null
          ? message('quarantine.empty-all', { count: marked.files })
          : message('quarantine.empty-one', { count: marked.files })}{' '}
        {spaceNote('delete', marked)} {companionsText(held, 'go-along')}
      </p>
      <Callout tone="danger">{message('quarantine.empty-warning')}</Callout>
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
      return <Working work={step.work} takesBack={step.takesBack} />;
    case 'cleaned':
      return <CleanSummary cleanup={step.cleanup} />;
    case 'ended':
      return (
        <OutcomeSummary
          work={step.takesBack ? 'take-back' : step.wasRepair ? 'unrepair' : step.work}
          outcome={step.outcome}
        />
      );
    case 'failed':
      return <Failure problem={step.problem} />;
  }
}
