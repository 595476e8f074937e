/** What is shown when work has ended. */
import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { actionCaveat, spaceNote } from '../../../shared/clean-wording.ts';
import type { Cleanup, Outcome } from '../../../shared/clean.ts';
import { countOf, formatBytes } from '../../../shared/format.ts';
import { word } from '../../../shared/reason.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { FileList } from '../../ui/file-list.tsx';
import { showHistory } from '../../state/history.ts';
import { showStep, undoClean } from '../../state/work.ts';
import { CLEANUP_STATES, cleanupTitle } from '../../ui/text/clean-labels.ts';
import { Success } from '../../ui/success.tsx';
import { useRefused } from './use-refused.ts';

const close = (): void => showStep(null);

function Summary({
  title,
  buttons,
  children,
}: {
  title: string;
  buttons?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const all = (
    <>
      {buttons}
      <button className="button primary" data-first onClick={close}>
        Done
      </button>
    </>
  );
  return (
    <Dialog title={title} onClose={close} buttons={all}>
      {children}
    </Dialog>
  );
}

function LeftAlone({ files, total }: { files: Outcome['refused']; total: number }): ReactNode {
  if (total === 0) return null;
  return (
    <>
      <Callout tone="warning">
        {countOf(total, 'file was', 'files were')} left alone.
        {files.length < total && ' History lists each one.'}
      </Callout>
      <FileList label="Files left alone" files={files} total={total} />
    </>
  );
}

function HistoryButton({ cleanupId }: { cleanupId: number | null }): ReactNode {
  const show = (): void => {
    close();
    showHistory(cleanupId);
  };
  return (
    <button className="button apart" onClick={show}>
      Show in History
    </button>
  );
}

export function CleanSummary({ cleanup }: { cleanup: Cleanup }): ReactNode {
  const refused = useRefused(cleanup);
  const caveat = actionCaveat(cleanup.action);
  const buttons = (
    <>
      <HistoryButton cleanupId={cleanup.id} />
      {cleanup.undoable > 0 && (
        <button className="button" onClick={() => undoClean(cleanup.id)}>
          <Undo2 size={16} /> Undo
        </button>
      )}
    </>
  );
  return (
    <Summary title={cleanupTitle(cleanup)} buttons={buttons}>
      {cleanup.state !== 'done' && (
        <Callout tone="warning">
          {CLEANUP_STATES[cleanup.state].text} {cleanup.error && word(cleanup.error)}
        </Callout>
      )}
      {cleanup.files > 0 && (
        <Success text={spaceNote(cleanup.action, cleanup, 'done')}>
          {cleanup.removedFolders > 0 &&
            `${countOf(cleanup.removedFolders, 'empty folder was', 'empty folders were')} removed. `}
          {cleanup.undoable > 0 && 'You can undo this now, or later from History.'}
        </Success>
      )}
      {caveat && cleanup.files > 0 && <Callout tone="info">{caveat}</Callout>}
      <LeftAlone files={refused} total={cleanup.refused} />
    </Summary>
  );
}

export function OutcomeSummary({ work, outcome }: { work: 'undo' | 'empty'; outcome: Outcome }): ReactNode {
  const files = countOf(outcome.files, 'file');
  const [title, text] =
    work === 'undo'
      ? [
          `Brought back ${files}`,
          outcome.files === 1 ? 'It is where it was before.' : 'They are where they were before.',
        ]
      : [`Emptied ${files} from the quarantine`, `${formatBytes(outcome.freedBytes)} came back.`];
  return (
    <Summary title={outcome.files === 0 ? 'No files were changed' : title}>
      {outcome.files > 0 && <Success text={text} />}
      {outcome.cancelled && (
        <Callout tone="warning">You cancelled. The rest can be done from History.</Callout>
      )}
      <LeftAlone files={outcome.refused} total={outcome.refused.length} />
    </Summary>
  );
}

export function Failure({ problem }: { problem: string }): ReactNode {
  return (
    <Summary title="This could not be finished" buttons={<HistoryButton cleanupId={null} />}>
      <Callout tone="danger">{problem}</Callout>
      <p className="muted">History shows any file that was changed.</p>
    </Summary>
  );
}
