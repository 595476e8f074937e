import { Undo2 } from 'lucide-react';
import { useCallback, useEffect, useState, type ReactNode } from 'react';
import type { Cleanup, Entry } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { showStep, undoClean } from '../../state/work.ts';
import { bridge } from '../../ui/bridge.ts';
import { Callout } from '../../ui/callout.tsx';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { FileList, type ListedFile } from '../../ui/file-list.tsx';
import { FilePager, FILES_A_PAGE } from '../../ui/file-pager.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { cleanupFacts, cleanupTitle, entryLabel } from '../../ui/text/clean-labels.ts';
import { dateText, facts } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { usePages } from '../../ui/use-pages.ts';

function listed(entry: Entry, cleanup: Cleanup): ListedFile {
  const { id, path, keeper, size, state, reason, stored, undoable, keeperMovedTo } = entry;
  const undo = (): void => undoClean(cleanup.id, [id]);
  return {
    path,
    size,
    reason,
    keeper: state === 'refused' ? undefined : keeper,
    stored: state === 'done' && stored ? stored : undefined,
    note: keeperMovedTo && message('history.keeper-moved', { path: keeperMovedTo }),
    onContextMenu: (event) =>
      showContextMenu(event, [{ label: message('history.undo-this-file'), enabled: undoable, run: undo }]),
    after: (
      <>
        <span className={state === 'refused' ? 'badge warning' : 'badge'}>
          {entryLabel(entry, cleanup.action)}
        </span>
        {undoable && (
          <button
            className="button small"
            aria-label={message('history.undo-path', { path: visibleText(path) })}
            onClick={undo}
          >
            <Undo2 size={14} /> {message('common.undo')}
          </button>
        )}
      </>
    ),
  };
}

function Entries({ cleanup }: { cleanup: Cleanup }): ReactNode {
  const [first, setFirst] = useState(0);
  const cleanupId = cleanup.id;
  const load = useCallback(
    (offset: number, limit: number) => bridge.request('list-entries', { cleanupId, offset, limit }),
    [cleanupId],
  );
  const { rows, total, problem, retry, show } = usePages(load, cleanup);
  useEffect(() => show(first, first + FILES_A_PAGE - 1), [show, first]);

  if (problem !== null) return <LoadProblem problem={problem} retry={retry} />;
  const entries = Array.from({ length: FILES_A_PAGE }, (_, at) => rows.get(first + at) ?? []).flat();
  return (
    <>
      <FilePager offset={first} total={total ?? 0} onTurn={setFirst} />
      <FileList
        key={first}
        label={message('history.files')}
        files={entries.map((entry) => listed(entry, cleanup))}
      />
    </>
  );
}

export function CleanupDetail({ cleanup }: { cleanup: Cleanup }): ReactNode {
  const { id, state, error, undoable, quarantined } = cleanup;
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
            <button className="button primary" onClick={() => undoClean(id)}>
              <Undo2 size={16} /> {message('history.undo-files', { count: undoable })}
            </button>
          )}
        </div>
      </div>
      {state !== 'done' && (
        <Callout tone="warning">
          {message(`cleanup-state.${state}.text`)} {error && word(error)}
        </Callout>
      )}
      <Entries cleanup={cleanup} />
    </section>
  );
}
