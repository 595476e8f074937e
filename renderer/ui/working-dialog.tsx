import type { ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { Dialog } from './dialog.tsx';
import { WorkMeter, type Counts } from './work-meter.tsx';

interface Props {
  title: string;
  stage?: string;
  counts: Counts | null;
  /** What cancelling would mean. */
  note: string;
  cancelling: boolean;
  onCancel: () => void;
  /** For work that can be paused. */
  pause?: { paused: boolean; onChange: (paused: boolean) => void } | undefined;
}

/** It stays until the work has ended: Escape does not close it. */
export function WorkingDialog({ title, stage, counts, note, cancelling, onCancel, pause }: Props): ReactNode {
  const buttons = (
    <>
      {pause && (
        <button className="button" onClick={() => pause.onChange(!pause.paused)}>
          {message(pause.paused ? 'job.resume' : 'common.pause')}
        </button>
      )}
      <button className="button" data-first aria-disabled={cancelling} onClick={onCancel}>
        {cancelling ? message('work.cancelling') : message('common.cancel')}
      </button>
    </>
  );
  return (
    <Dialog title={title} buttons={buttons}>
      <WorkMeter stage={pause?.paused ? message('job.paused') : stage} counts={counts} />
      <p className="muted small-text">{note}</p>
    </Dialog>
  );
}
