/** How the desktop learns of long work: the taskbar, staying awake, and a notification at the end. */
import { Notification, powerSaveBlocker, type BrowserWindow } from 'electron';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { log } from '../log.ts';
import { reveal } from '../window.ts';
import type { Activity, WorkSigns } from './watch-work.ts';

/** What `setProgressBar` takes for no bar, and for a bar of unknown length. */
const [NO_BAR, ENDLESS_BAR] = [-1, 2];

export function workSigns(window: BrowserWindow): WorkSigns {
  let blocker: number | undefined;
  // Held, because one that has been collected no longer answers a click.
  let notification: Notification | undefined;

  function stayAwake(wanted: boolean): void {
    if (wanted) return void (blocker ??= powerSaveBlocker.start('prevent-app-suspension'));
    if (blocker !== undefined) powerSaveBlocker.stop(blocker);
    blocker = undefined;
  }

  function showBar(activity: Activity | null): void {
    if (!activity) window.setProgressBar(NO_BAR);
    else if (activity.paused) window.setProgressBar(activity.share ?? 0, { mode: 'paused' });
    else window.setProgressBar(activity.share ?? ENDLESS_BAR);
  }

  return {
    show(activity) {
      stayAwake(activity !== null && !activity.paused);
      if (!window.isDestroyed()) showBar(activity);
    },
    ended(work, { state, text, problem }) {
      const title = message(`work-ended.${state}`, { work });
      log(`${title}. ${problem ? word(problem) : text}`);
      if (state === 'stopped' || window.isDestroyed() || window.isFocused()) return;
      if (!Notification.isSupported()) return;
      notification?.close();
      notification = new Notification({ title, body: text });
      notification.on('click', () => reveal(window));
      // As on macOS, when the app is not signed.
      notification.on('failed', (_event, error) => log(`A notification was not shown: ${error}`));
      notification.show();
    },
  };
}
