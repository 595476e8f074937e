/** What closing the window and Quit do. */
import { app, dialog, type BrowserWindow } from 'electron';
import { message } from '../../shared/messages/message.ts';
import type { Engine } from './engine/engine-client.ts';
import { log } from './log.ts';
import { reveal } from './window.ts';

/** Work that ends meanwhile takes the question away, and the answer is yes. */
async function mayStop(window: BrowserWindow, ended: Promise<unknown>): Promise<boolean> {
  const over = new AbortController();
  void ended.then(() => over.abort());
  reveal(window);
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    title: 'Twinsift',
    message: message('dialog.quit-question'),
    detail: message('dialog.quit-detail'),
    buttons: [message('dialog.keep-working'), message('dialog.stop-and-quit')],
    defaultId: 0,
    cancelId: 0,
    noLink: true,
    signal: over.signal,
  });
  return response === 1 || over.signal.aborted;
}

/** A window that is hidden in full screen leaves a black space behind. */
function hide(window: BrowserWindow): void {
  if (!window.isFullScreen()) return window.hide();
  window.once('leave-full-screen', () => window.hide());
  window.setFullScreen(false);
}

export function guardQuitting(window: BrowserWindow, engine: Engine): void {
  let quitting = false;
  let asking = false;
  let stopped: Promise<void> | undefined;

  function quitUnasked(): void {
    quitting = true;
    app.quit();
  }

  function askFirst(event: Electron.Event): void {
    const ended = engine.changingFiles();
    if (quitting || !ended) return void (quitting = true);
    event.preventDefault();
    if (asking) return;
    asking = true;
    void mayStop(window, ended)
      .then((yes) => yes && quitUnasked())
      .finally(() => (asking = false));
  }

  app.on('before-quit', askFirst);
  window.on('close', (event) => {
    if (quitting || process.platform !== 'darwin') return askFirst(event);
    // On macOS the app outlives its window, and its work goes on.
    event.preventDefault();
    hide(window);
  });
  app.on('activate', () => reveal(window));
  app.on('window-all-closed', () => app.quit());
  // Nobody is there to answer when the system ends the app.
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.once(signal, quitUnasked);

  // Not `once`: a second Quit must not cut short the file at hand.
  app.on('will-quit', (event) => {
    event.preventDefault();
    stopped ??= engine.stop().then(() => {
      log('Quit');
      app.exit();
    });
  });
}
