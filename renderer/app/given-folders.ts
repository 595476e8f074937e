/** Folders that the desktop hands over: the app's arguments, a second start's, or a drop on the dock icon. */
import { message } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { isDialogOpen } from '../ui/use-shortcuts.ts';
import { addFolders, optionsOf, useDraft } from '../state/draft.ts';
import { sizeProblem } from '../ui/file-choice.ts';
import { notify } from '../ui/notify.ts';
import { showStart, startScan, useSession } from '../state/session.ts';

/** They are scanned at once, unless that would disturb what the user is doing. */
export async function takeGivenFolders(): Promise<void> {
  const folders = await bridge.request('take-launch-folders');
  if (folders.length === 0) return;
  // A scan that is starting is about to empty the draft.
  await scanStarted();
  const draft = useDraft.getState();
  addFolders(folders);
  const { runningId, job } = useSession.getState();
  // All work that changes files has a dialog.
  if (runningId !== null || job || isDialogOpen()) {
    return notify({
      tone: 'info',
      text: message('app.folders-added', { count: new Set(folders).size }),
    });
  }
  showStart();
  if (draft.folders.length > 0 || sizeProblem(draft)) return;
  await startScan(optionsOf(useDraft.getState()), { remember: true }).catch((error: unknown) => {
    // Left on the list, a folder that is not there would hold up the next one that arrives.
    if (folders.length === 1) useDraft.setState({ folders: [] });
    throw error;
  });
}

function scanStarted(): Promise<void> {
  return new Promise((resolve) => {
    if (!useSession.getState().starting) return resolve();
    const stop = useSession.subscribe(({ starting }) => {
      if (starting) return;
      stop();
      resolve();
    });
  });
}
