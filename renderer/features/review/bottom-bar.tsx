import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { undoMarking } from '../../state/marking.ts';
import { useReview } from '../../state/review.ts';
import { sumTotals } from '../../state/totals.ts';
import { bridge } from '../../ui/bridge.ts';
import { useMenuCommand } from '../../ui/desktop/use-menu-command.ts';
import { ExportMenu, PAIR_CHOICES } from '../../ui/export-menu.tsx';
import { keyNames, MOD, useShortcuts } from '../../ui/use-shortcuts.ts';
import { CleanButton, confirmClean, useSpaceNote } from './clean-button.tsx';
import { ShortcutHelp } from './shortcut-help.tsx';
import './bottom-bar.css';

export function BottomBar({ overview, running }: { overview: ScanOverview; running: boolean }): ReactNode {
  const { scan, totals, canUndoMarking, removedFiles } = overview;
  const { markedFiles: files, markedBytes: bytes } = sumTotals(totals);
  const view = useReview((review) => review.view);
  const inPairs = view === 'folders' && scan.options.folders && scan.state === 'done';
  const note = useSpaceNote(overview);
  const canClean = !running && files > 0;
  // The summary has the button itself.
  const offersClean = canClean && view !== 'summary';
  const confirm = (): void => confirmClean(scan.id);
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
          <span className="muted bottom-bar-among">
            {scan.state === 'done'
              ? message('review.among', { count: scan.summary.files - removedFiles })
              : message('review.so-far')}
          </span>
        </p>
        {offersClean && <p className="muted small-text">{note}</p>}
      </div>
      <ShortcutHelp />
      <button
        className="button quiet undo-marking"
        title={message('review.undo-hint', { modifier: keyNames(MOD) })}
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
      {offersClean && <CleanButton overview={overview} />}
    </footer>
  );
}
