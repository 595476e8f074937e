import type { ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { cancelJob, pauseJob, useJob } from '../state/job.ts';
import { Callout } from '../ui/callout.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { JobProgressDialog } from '../ui/job-progress-dialog.tsx';
import { sentence } from '../ui/text/labels.ts';
import { visibleText } from '../ui/text/path-parts.ts';

const close = (): void => useJob.setState({ failure: null });

/** The progress or the failure of whatever `runJob` runs. */
export function JobDialog(): ReactNode {
  const { work, progress, cancelling, paused, failure } = useJob();
  if (work) {
    return (
      <JobProgressDialog
        title={message(`job.${work}.title`)}
        note={message(`job.${work}.note`)}
        progress={progress}
        cancelling={cancelling}
        onCancel={cancelJob}
        pause={work === 'verify' && !cancelling ? { paused, onChange: pauseJob } : undefined}
      />
    );
  }
  if (!failure) return null;
  return (
    <Dialog
      title={message(`job.${failure.work}.failed`)}
      onClose={close}
      buttons={
        <button className="button primary" data-first onClick={close}>
          {message('common.close')}
        </button>
      }
    >
      <Callout tone="danger">{sentence(visibleText(failure.problem))}</Callout>
      <p>{message(`job.${failure.work}.next`)}</p>
    </Dialog>
  );
}
