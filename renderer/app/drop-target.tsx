import { FolderDown } from 'lucide-react';
import { useLayoutEffect, useState, type ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { useBackup } from '../state/backup.ts';
import { addFolders } from '../state/draft.ts';
import { HOME_JOBS } from '../state/home-jobs.ts';
import { useJob } from '../state/job.ts';
import { notify } from '../ui/notify.ts';
import { shownJob, showStart, useSession } from '../state/session.ts';
import { droppedPaths } from '../ui/desktop/dropped-paths.ts';
import './drop-target.css';

/** The backup check has zones of its own, and which of them was meant is never guessed. */
function tellOfZones(): void {
  const { answer } = useBackup.getState();
  const first = useJob.getState().work
    ? message('app.let-this-finish-first')
    : answer
      ? message('app.choose-change-folders-first')
      : '';
  notify({ tone: 'info', text: `${first} ${message('app.drop-on-zone')}`.trim() });
}

function takeDropped(data: DataTransfer): void {
  const job = shownJob(useSession.getState());
  const paths = droppedPaths(data);
  if (job) return (HOME_JOBS[job].takeDropped ?? tellOfZones)(paths);
  if (paths.length === 0) return;
  addFolders(paths);
  if (useSession.getState().runningId === null) showStart();
  else notify({ tone: 'info', text: message('app.added-during-scan') });
}

/** Makes the whole window take folders and files. */
export function DropTarget(): ReactNode {
  const [over, setOver] = useState(false);
  const job = useSession(shownJob);

  useLayoutEffect(() => {
    const listening = new AbortController();
    // Entering a child comes before leaving its parent, so the drag has left the window when this is 0.
    let depth = 0;
    const listen = (
      name: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
      react?: (data: DataTransfer, taken: boolean) => void,
    ): void =>
      window.addEventListener(
        name,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          const taken = event.defaultPrevented;
          event.preventDefault();
          event.dataTransfer.dropEffect = 'copy';
          react?.(event.dataTransfer, taken);
          setOver(depth > 0);
        },
        { signal: listening.signal },
      );
    listen('dragenter', () => depth++);
    listen('dragover');
    listen('dragleave', () => (depth = Math.max(0, depth - 1)));
    listen('drop', (data, taken) => {
      depth = 0;
      if (!taken) takeDropped(data);
    });
    return () => listening.abort();
  }, []);

  if (!over || job) return null;
  return (
    <div className="drop-target">
      <FolderDown size={48} strokeWidth={1.5} />
      {message('app.drop-hint')}
    </div>
  );
}
