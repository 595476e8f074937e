import { Undo2 } from 'lucide-react';
import { useCallback, type ReactNode } from 'react';
import type { Cleanup } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { showStep, undoClean } from '../../state/work.ts';
import { bridge } from '../../ui/bridge.ts';
import { Callout } from '../../ui/callout.tsx';
import { cleanupFacts, cleanupStateText, cleanupTitle, markedCount } from '../../ui/text/clean-labels.ts';
import { dateText, facts } from '../../ui/text/labels.ts';
import { EntryList } from './entry-list.tsx';

export function CleanupDetail({ cleanup }: { cleanup: Cleanup }): ReactNode {
  const { id, state, undoable, quarantined } = cleanup;
  const marked = markedCount(cleanup, 'undoable');
  const load = useCallback(
    (offset: number, limit: number) => bridge.request('list-entries', { cleanupId: id, offset, limit }),
    [id],
  );
  return (
    <section className="cleanup-detail" aria-label={message('history.chosen-clean-up')}>
      <div className="button-row">
        <div className="cleanup-heading">
          <h2>{cleanupTitle(cleanup)}</h2>
          <p className="muted">{facts(dateText(cleanup.started), cleanupFacts(cleanup))}</p>
        </div>
        <div className="button-row">
          {quarantined.files > 0 && (
            <button
              className="button"
              onClick={() => showStep({ name: 'confirm-empty', cleanupId: id, held: quarantined })}
            >
              {message('history.empty-from-quarantine')}
            </button>
          )}
          {undoable > 0 && state !== 'running' && (
            <button className="button primary" onClick={() => undoClean(cleanup)}>
              <Undo2 size={16} />{' '}
              {marked > 0
                ? message('history.undo-files', { count: marked })
                : message('companions.undo', { count: undoable })}
            </button>
          )}
        </div>
      </div>
      {state !== 'done' && <Callout tone="warning">{cleanupStateText(cleanup)}</Callout>}
      <EntryList label={message('history.files')} load={load} version={cleanup} />
    </section>
  );
}
