import { ShieldCheck, TriangleAlert, Undo2 } from 'lucide-react';
import { useCallback, useEffect, useRef, useState, type ReactNode } from 'react';
import { checkHeadline, checkNotes } from '../../../shared/check-wording.ts';
import type { CheckOverview, ShownDamage } from '../../../shared/check.ts';
import { message } from '../../../shared/messages/message.ts';
import { acceptChange, forgetCheck, repair } from '../../state/check.ts';
import { undoClean } from '../../state/work.ts';
import { bridge } from '../../ui/bridge.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { DAMAGE_CHOICES, ExportMenu } from '../../ui/export-menu.tsx';
import { FileList } from '../../ui/file-list.tsx';
import { FilePager, FILES_A_PAGE } from '../../ui/file-pager.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { cleanupStateText } from '../../ui/text/clean-labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { usePages, type LoadPage } from '../../ui/use-pages.ts';
import { DamageCard } from './damage-card.tsx';

function Paged<Row>({
  load,
  version,
  children,
}: {
  load: LoadPage<Row>;
  version: unknown;
  children: (rows: Row[]) => ReactNode;
}): ReactNode {
  const { rows, total, problem, retry, show } = usePages(load, version);
  const [turned, setTurned] = useState(0);
  const first = turned < (total ?? 0) ? turned : 0;
  useEffect(() => show(first, first + FILES_A_PAGE - 1), [show, first]);
  if (problem !== null) return <LoadProblem problem={problem} retry={retry} />;
  return (
    <>
      <FilePager offset={first} total={total ?? 0} onTurn={setTurned} />
      {children(Array.from({ length: FILES_A_PAGE }, (_, at) => rows.get(first + at) ?? []).flat() as Row[])}
    </>
  );
}

function RepairPlan({
  result,
  file,
  onClose,
}: {
  result: CheckOverview;
  file: ShownDamage | null;
  onClose: () => void;
}): ReactNode {
  const count = file ? 1 : result.summary.repairable;
  const title = message('action.repair.files-todo', { count });
  const buttons = (
    <>
      <button className="button" data-first onClick={onClose}>
        {message('common.cancel')}
      </button>
      <button className="button primary" onClick={() => (onClose(), repair(result.id, file && file.index))}>
        {title}
      </button>
    </>
  );
  return (
    <Dialog title={title} buttons={buttons} onClose={onClose}>
      <p>{message('check.plan', { count })}</p>
      <p className="muted small-text damage-plan">
        {file?.goodCopy
          ? visibleText(message('checking.plan-one', { path: file.path, copy: file.goodCopy.path }))
          : message('checking.plan-all')}
      </p>
    </Dialog>
  );
}

export function CheckResult({ result }: { result: CheckOverview }): ReactNode {
  const { id: checkId, summary, cleanup } = result;
  const [asked, setAsked] = useState<{ file: ShownDamage | null }>();
  const heading = useRef<HTMLHeadingElement>(null);
  // The button that changed the result has gone with it.
  useEffect(() => heading.current?.focus({ preventScroll: true }), [result]);
  const damaged = useCallback(
    (offset: number, limit: number) => bridge.request('list-damaged', { checkId, offset, limit }),
    [checkId],
  );
  const skipped = useCallback(
    (offset: number, limit: number) => bridge.request('list-unchecked', { checkId, offset, limit }),
    [checkId],
  );
  const isWell = summary.damaged === summary.repaired;
  return (
    <>
      <div className="job-scroller">
        <div className="check-column">
          <header className="check-verdict" data-well={isWell}>
            <span className="emblem">{isWell ? <ShieldCheck size={26} /> : <TriangleAlert size={26} />}</span>
            <div>
              <h2 ref={heading} tabIndex={-1}>
                {checkHeadline(summary)}
              </h2>
              <p className="muted">{checkNotes(summary).join(' ')}</p>
            </div>
          </header>
          {cleanup && cleanup.state !== 'done' && (
            <Callout tone="warning">{cleanupStateText(cleanup)}</Callout>
          )}
          <Paged load={damaged} version={result}>
            {(files) => (
              <ul className="damage-list" aria-label={message('check.list.damaged')}>
                {files.map((file) => (
                  <DamageCard
                    key={file.index}
                    file={file}
                    onRepair={() => setAsked({ file })}
                    onAccept={() => acceptChange(checkId, file.index)}
                  />
                ))}
              </ul>
            )}
          </Paged>
          {summary.skipped > 0 && (
            <details>
              <summary>{message('check.skipped', { count: summary.skipped })}</summary>
              <Paged load={skipped} version={checkId}>
                {(files) => <FileList label={message('common.skipped')} files={files} />}
              </Paged>
            </details>
          )}
        </div>
      </div>
      <div className="job-bar button-row">
        <button className="button" onClick={forgetCheck}>
          {message('checking.change-folders')}
        </button>
        <ExportMenu
          write={(format) => bridge.request('export-check', { checkId, format })}
          choices={DAMAGE_CHOICES}
        />
        <p />
        {cleanup && cleanup.undoable > 0 && (
          <button className="button" onClick={() => undoClean(cleanup)}>
            <Undo2 size={16} /> {message('repair.undo')}
          </button>
        )}
        {summary.repairable > 0 && (
          <button className="button primary big" onClick={() => setAsked({ file: null })}>
            {message('checking.repair-all')}
          </button>
        )}
      </div>
      {asked && <RepairPlan result={result} file={asked.file} onClose={() => setAsked(undefined)} />}
    </>
  );
}
