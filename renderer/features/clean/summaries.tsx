/** What is shown when work has ended. */
import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { actionCaveat, spaceNote } from '../../../shared/clean-wording.ts';
import { isAction, markedOf, type Cleanup, type Outcome } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { showHistory } from '../../state/history.ts';
import { showStep, undoClean } from '../../state/work.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { FileList, type ListedFile } from '../../ui/file-list.tsx';
import { Success } from '../../ui/success.tsx';
import { cleanupStateText, cleanupTitle, companionsText, markedCount } from '../../ui/text/clean-labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { useRefused } from './use-refused.ts';

const SIDECARS_NAMED = 3;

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
        {message('common.done')}
      </button>
    </>
  );
  return (
    <Dialog title={title} onClose={close} buttons={all}>
      {children}
    </Dialog>
  );
}

interface LeftAloneProps {
  files: ListedFile[];
  /** How many `files` would be if it were whole. */
  total: number;
  marked: number;
  companions?: number;
}

function LeftAlone({ files, total, marked, companions = 0 }: LeftAloneProps): ReactNode {
  if (marked + companions === 0) return null;
  return (
    <>
      <Callout tone="warning">
        {marked > 0 && message('summary.left-alone', { count: marked })}
        {companions > 0 && ` ${message('companions.left-alone', { count: companions })}`}
        {files.length < total && ` ${message('summary.history-lists')}`}
      </Callout>
      <FileList label={message('common.files-left-alone')} files={files} total={total} />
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
      {message('common.show-in-history')}
    </button>
  );
}

export function CleanSummary({ cleanup }: { cleanup: Cleanup }): ReactNode {
  const refused = useRefused(cleanup);
  const left = markedCount(cleanup, 'refused');
  const action = isAction(cleanup.action) ? cleanup.action : undefined;
  const moved = (cleanup.movedKeepers ?? 0) - (cleanup.copiedIn?.files ?? 0);
  const caveat = action && actionCaveat(action);
  const buttons = (
    <>
      <HistoryButton cleanupId={cleanup.id} />
      {cleanup.undoable > 0 && (
        <button className="button" onClick={() => undoClean(cleanup)}>
          <Undo2 size={16} /> {message('common.undo')}
        </button>
      )}
    </>
  );
  return (
    <Summary title={cleanupTitle(cleanup)} buttons={buttons}>
      {cleanup.state !== 'done' && <Callout tone="warning">{cleanupStateText(cleanup)}</Callout>}
      {cleanup.files > 0 && action && (
        <Success text={spaceNote(action, markedOf(cleanup), 'done')}>
          {companionsText(cleanup, 'went-along')}{' '}
          {cleanup.removedFolders > 0 &&
            `${message('summary.folders-removed', { count: cleanup.removedFolders })} `}
          {moved > 0 && `${message('clean.moved-in', { count: moved })} `}
          {cleanup.copiedIn &&
            `${message('clean.copied-in', cleanup.copiedIn)} ${message('clean.originals-left')} `}
          {cleanup.sidecars && `${message('clean.carried', { count: cleanup.sidecars })} `}
          {cleanup.undoable > 0 && message('summary.can-undo')}
        </Success>
      )}
      {caveat && cleanup.files > 0 && <Callout tone="info">{caveat}</Callout>}
      <LeftAlone files={refused} total={left} marked={left} companions={cleanup.along?.refused} />
    </Summary>
  );
}

export function OutcomeSummary({
  work,
  outcome,
}: {
  work: 'undo' | 'take-back' | 'unrepair' | 'empty';
  outcome: Outcome;
}): ReactNode {
  const { files: count, freedBytes } = markedOf(outcome);
  const { refused, refusedAlong = 0 } = outcome;
  const [title, text] = {
    undo: [
      message('summary.undone', { count }),
      message('summary.undone-note', { count: outcome.files }),
    ] as const,
    'take-back': [
      message('gathering.taken-back', { count }),
      message('gathering.taken-back-note', { count: outcome.files }),
    ] as const,
    unrepair: [message('repair.undone', { count }), message('repair.undone-note', { count })] as const,
    empty: [message('summary.emptied', { count }), message('space.done', { bytes: freedBytes })] as const,
  }[work];
  return (
    <Summary title={outcome.files === 0 ? message('summary.no-files-were-changed') : title}>
      {outcome.files > 0 && (
        <Success text={text}>{companionsText(outcome, work === 'undo' ? 'came-back' : 'went-along')}</Success>
      )}
      {outcome.editedSidecars?.slice(0, SIDECARS_NAMED).map(({ path }) => (
        <Callout key={path} tone="info">
          {message('clean.sidecar-edited', { path: visibleText(path) })}
        </Callout>
      ))}
      {outcome.cancelled && <Callout tone="warning">{message('summary.you-cancelled')}</Callout>}
      <LeftAlone
        files={refused}
        total={refused.length}
        marked={refused.length - refusedAlong}
        companions={refusedAlong}
      />
    </Summary>
  );
}

export function Failure({ problem }: { problem: string }): ReactNode {
  return (
    <Summary title={message('summary.failed')} buttons={<HistoryButton cleanupId={null} />}>
      <Callout tone="danger">{problem}</Callout>
      <p className="muted">{message('summary.failed-note')}</p>
    </Summary>
  );
}
