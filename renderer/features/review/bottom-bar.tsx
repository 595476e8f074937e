import { Trash2, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { actionPhrase, spaceNote } from '../../../shared/clean-wording.ts';
import { isMove } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { bridge } from '../../ui/bridge.ts';
import { useMenuCommand } from '../../ui/desktop/use-menu-command.ts';
import { ExportMenu, PAIR_CHOICES } from '../../ui/export-menu.tsx';
import { MOD, useShortcuts } from '../../ui/use-shortcuts.ts';
import { undoMarking } from '../../state/marking.ts';
import { useReview } from '../../state/review.ts';
import { useSettings } from '../../state/settings.ts';
import { showStep } from '../../state/work.ts';
import { ShortcutHelp } from './shortcut-help.tsx';
import { sumTotals } from '../../state/totals.ts';
import './bottom-bar.css';

export function BottomBar({
  overview: { scan, totals, canUndoMarking },
  running,
}: {
  overview: ScanOverview;
  running: boolean;
}): ReactNode {
  const { markedFiles: files, markedBytes: bytes, reclaimableBytes: freedBytes } = sumTotals(totals);
  const inPairs =
    useReview((review) => review.view === 'folders') && scan.options.folders && scan.state === 'done';
  const action = useSettings((settings) => settings.action);
  // The plan would leave the others alone, so the bar must not promise them.
  const takesSome =
    !isMove(action) && totals.some(({ match, markedFiles }) => match !== 'identical' && markedFiles > 0);
  const canClean = !running && files > 0;
  const confirm = (): void => showStep({ name: 'confirm-clean', scanId: scan.id });
  useShortcuts({ 'Mod+z': undoMarking, c: canClean && confirm });
  useMenuCommand('undo', canUndoMarking && undoMarking);
  useMenuCommand('clean', canClean && confirm);
  return (
    <footer className="bottom-bar">
      <div className="bottom-bar-totals" aria-live={running ? 'off' : 'polite'}>
        <p>
          <strong>
            {files === 0
              ? message('review.nothing-marked')
              : message('review.marked-total', { count: files, bytes })}
          </strong>{' '}
          <span className="muted">
            {scan.state === 'done'
              ? message('review.among', { count: scan.summary.files })
              : message('review.so-far')}
          </span>
        </p>
        {canClean && (
          <p className="muted small-text">
            {takesSome
              ? message('review.exact-copies-only')
              : spaceNote(action, { files, bytes, freedBytes })}
          </p>
        )}
      </div>
      <ShortcutHelp />
      <button
        className="button quiet"
        title={message('review.undo-hint', { modifier: MOD })}
        aria-disabled={!canUndoMarking}
        onClick={undoMarking}
      >
        <Undo2 size={16} /> {message('review.undo-marking')}
      </button>
      {!running && (
        <ExportMenu
          choices={inPairs ? PAIR_CHOICES : undefined}
          write={(format) =>
            bridge.request(inPairs ? 'export-folders' : 'export-report', { scanId: scan.id, format })
          }
        />
      )}
      {canClean && (
        <button
          className="button primary"
          title={message('review.clean-up-key')}
          aria-keyshortcuts="c"
          onClick={confirm}
        >
          {(action === 'trash' || action === 'delete') && <Trash2 size={16} />}{' '}
          {takesSome ? message('review.clean-up') : actionPhrase(action, files)}
        </button>
      )}
    </footer>
  );
}
