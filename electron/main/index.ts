import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog, session } from 'electron';
import { message } from '../../shared/messages/message.ts';
import { reason } from '../../shared/reason.ts';
import { dataDir } from '../engine/base/data-dir.ts';
import { reasonOf, UserError } from '../engine/base/errors.ts';
import { sentenceOf } from '../engine/base/text.ts';
import { logStart } from './about.ts';
import { desktopHandlers } from './desktop-handlers.ts';
import { startEngine } from './engine/engine-client.ts';
import { collectFolders } from './given-folders.ts';
import { parseLaunch } from './launch-arguments.ts';
import { lockDownApp, lockDownSession } from './lock-down.ts';
import { log, logError, openLog } from './log.ts';
import { installMenu } from './menus/app-menu.ts';
import { registerSchemes, servePage, servePreviews } from './protocols.ts';
import { guardQuitting } from './quitting.ts';
import { applySettings } from './settings-handlers.ts';
import { createWindow, loadPage, reveal } from './window.ts';
import { watchWork } from './work/watch-work.ts';
import { workSigns } from './work/work-signs.ts';

/** The `appId` of electron-builder.yml. Windows shows notifications only under the id of the app's shortcut. */
const APP_ID = 'app.twinsift.desktop';

async function main(): Promise<void> {
  const launch = parseLaunch(process.argv, process.defaultApp === true);
  const data = dataDir(launch.dataDir);
  keepChromiumDataIn(join(data, 'window'));
  // Two Chromiums cannot share a profile, so a second start hands its folders to the first.
  if (!app.requestSingleInstanceLock(launch)) return app.quit();

  logFailures(data);
  const given = collectFolders(launch.folders);
  if (process.platform === 'win32') app.setAppUserModelId(APP_ID);
  registerSchemes();
  lockDownApp();
  spareNetworkProcess();
  await app.whenReady();
  await applySettings(data);
  // First, so that it loads while the window is made. It is not heard before this function has ended.
  const engine = startEngine(data, (name, event) => {
    sendEvent(window, name, event);
    work.hear(name, event);
  });
  lockDownSession(session.defaultSession);
  installMenu(data, (command) => {
    reveal(window);
    sendEvent(window, 'menu-command', command);
  });

  const window = createWindow(data);
  servePage();
  servePreviews(engine);
  loadPage(window);
  // The rest is done while the page's process starts. No request gets in between.
  const { answerRequests, sendEvent } = await import('./ipc.ts');
  const work = watchWork(engine, workSigns(window));
  answerRequests(window, desktopHandlers(window, work.engine, data, given), work.engine);
  given.onArrival(() => {
    reveal(window);
    sendEvent(window, 'folders-arrived', undefined);
  });
  guardQuitting(window, engine);
  logStart();
}

function logFailures(data: string): void {
  openLog(data, 'the main process');
  process.on('unhandledRejection', (error) => logError('Uncaught error in the main process', error));
  // The engine's client logs the engine's end.
  app.on('child-process-gone', (_event, { type, reason, exitCode }) => {
    if (type !== 'Utility') log(`Chromium's ${type} process ended: ${reason}, code ${exitCode}`);
  });
}

/** Chromium's network service has nothing to do here. As a thread, not a process, it makes a launch 80 ms shorter. */
function spareNetworkProcess(): void {
  const features = [app.commandLine.getSwitchValue('enable-features'), 'NetworkServiceInProcess2'];
  app.commandLine.appendSwitch('enable-features', features.filter(Boolean).join());
}

function keepChromiumDataIn(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new UserError(reason('cannot-keep-data', { folder, reason: reasonOf(error) }), { cause: error });
  }
  app.setPath('userData', folder);
}

main().catch((error: unknown) => {
  logError('Cannot start', error);
  dialog.showErrorBox(message('dialog.cannot-start'), sentenceOf(error));
  app.exit(1);
});
