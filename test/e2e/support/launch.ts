/** Starts the built app under Playwright. It needs no test runner, so scripts can use it too. */
import {
  _electron,
  type ConsoleMessage,
  type ElectronApplication,
  type Locator,
  type Page,
} from '@playwright/test';
import { electronForTests } from '../../../scripts/electron/runtime.ts';
import { PREVIEW_SCHEME } from '../../../shared/review.ts';
import { evaluateBetweenTasks } from './between-tasks.ts';
import { makeUnsteady } from './unsteady.ts';

/** Whatever this machine speaks. Only Linux takes its region formats from here. */
export const IN_ENGLISH = { LANGUAGE: 'en_US', LC_ALL: 'en_US.UTF-8' };

export interface LaunchOptions {
  dataDir: string;
  /** The app's arguments: folders to scan. */
  args?: string[];
  env?: Record<string, string>;
  colorScheme?: 'light' | 'dark';
}

export interface App {
  electron: ElectronApplication;
  page: Page;
  dataDir: string;
  /** Uncaught errors and console errors of the page. A test that expects some empties this. */
  errors: string[];
  /** Drops real files and folders on the middle of the window. */
  drop(...paths: string[]): Promise<void>;
  /** Drops them on the middle of one element. */
  dropOn(target: Locator, ...paths: string[]): Promise<void>;
  /** Holds them over the window without letting go. */
  dragOver(...paths: string[]): Promise<void>;
  /** What the folder picker answers from now on. Nothing means Cancel, as it does at first. */
  answerOpenDialog(...paths: string[]): Promise<void>;
  /** What the save dialog answers from now on. Null means Cancel, as it does at first. */
  answerSaveDialog(path: string | null): Promise<void>;
  /** What the app has asked the desktop to open or show. Nothing really is. */
  shellCalls(): Promise<{ call: 'openPath' | 'showItemInFolder' | 'openExternal'; path: string }[]>;
  /** The process id of the engine, while one runs. */
  enginePid(): Promise<number | undefined>;
  killEngine(): Promise<void>;
  resize(width: number, height: number): Promise<void>;
  close(): Promise<void>;
}

export async function launchApp({ dataDir, args = [], env, colorScheme }: LaunchOptions): Promise<App> {
  const runtime = await electronForTests();
  const electron = await _electron.launch({
    executablePath: runtime.executable,
    args: [...runtime.args, '--data-dir', dataDir, ...args],
    env: { ...runtime.env, ...IN_ENGLISH, ...env },
    colorScheme,
  });
  evaluateBetweenTasks(electron);
  const page = await electron.firstWindow();
  const errors = await watchErrors(page);
  await page.waitForURL('twinsift://app/**');
  await recordShellCalls(electron);
  if (process.env.TWINSIFT_LATE_MS) await makeUnsteady(electron, page, Number(process.env.TWINSIFT_LATE_MS));

  const app: App = {
    electron,
    page,
    dataDir,
    errors,
    drop: (...paths) => drag(page, paths, ['dragEnter', 'dragOver', 'drop']),
    dropOn: (target, ...paths) => drag(page, paths, ['dragEnter', 'dragOver', 'drop'], target),
    dragOver: (...paths) => drag(page, paths, ['dragEnter', 'dragOver']),
    answerOpenDialog: (...paths) =>
      electron.evaluate(({ dialog }, filePaths) => {
        dialog.showOpenDialog = async () => ({ canceled: filePaths.length === 0, filePaths });
      }, paths),
    answerSaveDialog: (path) =>
      electron.evaluate(({ dialog }, filePath) => {
        dialog.showSaveDialog = async () => ({ canceled: filePath === null, filePath: filePath ?? '' });
      }, path),
    shellCalls: () => electron.evaluate(() => Reflect.get(globalThis, 'shellCalls')),
    enginePid: () =>
      electron.evaluate(({ app }) => app.getAppMetrics().find(({ name }) => name === 'Twinsift engine')?.pid),
    async killEngine() {
      const pid = await app.enginePid();
      if (!pid) throw new Error('No engine is running.');
      process.kill(pid, 'SIGKILL');
    },
    resize: (width, height) =>
      electron.evaluate(
        ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(size.width, size.height),
        { width, height },
      ),
    close: () => electron.close(),
  };
  await app.answerOpenDialog();
  await app.answerSaveDialog(null);
  return app;
}

async function watchErrors(page: Page): Promise<string[]> {
  const errors: string[] = [];
  const onError = (error: Error) => errors.push(error.stack ?? error.message);
  const onMessage = (message: ConsoleMessage) => {
    // A file with no preview answers 404, and the page shows an icon for it.
    const noPreview = message.location().url.startsWith(`${PREVIEW_SCHEME}:`);
    if (message.type() === 'error' && !noPreview) errors.push(message.text());
  };
  page.on('pageerror', onError);
  page.on('console', onMessage);
  // The page may have begun to load before Playwright handed it over.
  (await page.pageErrors()).forEach(onError);
  (await page.consoleMessages()).forEach(onMessage);
  return errors;
}

function recordShellCalls(electron: ElectronApplication): Promise<void> {
  return electron.evaluate(({ shell }) => {
    const calls: object[] = [];
    Reflect.set(globalThis, 'shellCalls', calls);
    for (const call of ['openPath', 'showItemInFolder', 'openExternal']) {
      Reflect.set(shell, call, async (path: string) => {
        calls.push({ call, path });
        return '';
      });
    }
  });
}

export async function drag(
  page: Page,
  files: string[],
  steps: ('dragEnter' | 'dragOver' | 'drop')[],
  target?: Locator,
): Promise<void> {
  const box = target
    ? await target.evaluate((element) => element.getBoundingClientRect().toJSON())
    : await page.evaluate(() => ({ x: 0, y: 0, width: innerWidth, height: innerHeight }));
  const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  const session = await page.context().newCDPSession(page);
  for (const type of steps) {
    await session.send('Input.dispatchDragEvent', {
      type,
      ...middle,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
  if (steps.includes('drop')) await session.detach();
}
