import { ArrowLeft, FolderOpen, Undo2 } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { GatherAccount } from '../../../shared/gather-view.ts';
import { spaceText } from '../../../shared/gather-wording.ts';
import { message } from '../../../shared/messages/message.ts';
import { forgetGathering, previewGathering, runGathering, useGather } from '../../state/gather.ts';
import { showStart } from '../../state/session.ts';
import { undoClean } from '../../state/work.ts';
import { bridge } from '../../ui/bridge.ts';
import { ExportMenu } from '../../ui/export-menu.tsx';
import { attempt } from '../../ui/notify.ts';

interface Total {
  files: number;
  bytes: number;
}

export function useTickedTotal(): Total {
  const shots = useGather((gather) => gather.shots);
  const without = useGather((gather) => gather.without);
  return useMemo(() => {
    const sumOf = (amounts: number[] = []): number =>
      amounts.reduce((sum, amount, index) => (without.has(index) ? sum : sum + amount), 0);
    return { files: sumOf(shots?.files), bytes: sumOf(shots?.bytes) };
  }, [shots, without]);
}

function Export({ gatherId }: { gatherId: number }): ReactNode {
  return <ExportMenu write={(format) => bridge.request('export-gathering', { gatherId, format })} />;
}

export function PreviewBar({ account, ticked }: { account: GatherAccount; ticked: Total }): ReactNode {
  const { id, summary } = account;
  const isShort = ticked.bytes > (summary.bytesFree ?? Infinity);
  const action = summary.bytesNeeded > 0 ? 'gathering.save-details' : 'gathering.confirm';
  return (
    <div className="job-bar button-row">
      <button className="button" onClick={forgetGathering}>
        <ArrowLeft size={16} /> {message('gathering.change-sources')}
      </button>
      <Export gatherId={id} />
      <p className={isShort ? 'short' : 'muted'} role="status">
        {ticked.files > 0 && spaceText({ bytesNeeded: ticked.bytes, bytesFree: summary.bytesFree })}
      </p>
      <button className="button primary big" disabled={isShort} onClick={() => runGathering(id)}>
        {ticked.files > 0 ? message('gathering.copy', { count: ticked.files }) : message(action)}
      </button>
    </div>
  );
}

function finish(): void {
  useGather.setState({ sources: [] });
  forgetGathering();
  showStart();
}

export function ResultBar({ account: { id, cleanup, summary } }: { account: GatherAccount }): ReactNode {
  return (
    <div className="job-bar button-row">
      {cleanup && cleanup.undoable > 0 && (
        <button className="button" onClick={() => undoClean(cleanup)}>
          <Undo2 size={16} /> {message('common.undo')}
        </button>
      )}
      <button
        className="button"
        onClick={() => attempt(() => bridge.request('show-gathered', { gatherId: id }))}
      >
        <FolderOpen size={16} /> {message('review.show-in-folder')}
      </button>
      <Export gatherId={id} />
      <p />
      {summary.failed > 0 && (
        <button className="button big" onClick={previewGathering}>
          {message('gathering.again')}
        </button>
      )}
      <button className="button primary big" onClick={finish}>
        {message('common.done')}
      </button>
    </div>
  );
}
