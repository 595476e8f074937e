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
}

/** It stays until the work has ended: Escape does not close it. */
export function WorkingDialog({ title, stage, counts, note, cancelling, onCancel }: Props): ReactNode {
  const cancel = (
    <button className="button" data-first aria-disabled={cancelling} onClick={onCancel}>
      {cancelling ? message('work.cancelling') : message('common.cancel')}
    </button>
  );
  return (
    <Dialog title={title} buttons={cancel}>
      <WorkMeter stage={stage} counts={counts} />
      <p className="muted small-text">{note}</p>
    </Dialog>
  );
}
