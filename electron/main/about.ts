/** What Help offers: versions, the log and the licences. */
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { app, clipboard } from 'electron';
import type { Handlers } from '../../shared/ipc.ts';
import { message } from '../../shared/messages/message.ts';
import { sqliteVersion } from '../engine/api.ts';
import { log, logError, logFileIn } from './log.ts';
import { openFile, showInFolder } from './open-file.ts';

const NOTICES = 'THIRD-PARTY-NOTICES.txt';

function versions(): Record<string, string> {
  const { electron, chrome, node } = process.versions;
  return { Electron: electron, Chromium: chrome, Node: node };
}

function system(): string {
  const name = { darwin: 'macOS', win32: 'Windows', linux: 'Linux' }[process.platform as string];
  return `${name ?? process.platform} ${process.getSystemVersion()} (${process.arch})`;
}

async function allVersions(): Promise<Record<string, string>> {
  // About also opens when SQLite does not load.
  const SQLite = await sqliteVersion().catch((error: unknown) => {
    logError('SQLite did not load', error);
    return message('dialog.sqlite-missing');
  });
  return { ...versions(), SQLite, System: system() };
}

function listed(parts: Record<string, string>): string[] {
  return Object.entries({ Twinsift: app.getVersion(), ...parts }).map((part) => part.join(' '));
}

export function logStart(): void {
  log(`Started ${listed(versions()).join(', ')}, ${system()}`);
}

export function showLog(dataDir: string): Promise<void> {
  // Also makes the file, if it has just been set aside or was deleted.
  log('Showing the log');
  return showInFolder(logFileIn(dataDir));
}

/** No other program can read inside the app's archive, so it gets a copy. */
export async function showLicences(dataDir: string): Promise<void> {
  const copy = join(dataDir, NOTICES);
  await writeFile(copy, await readFile(join(__dirname, '..', NOTICES)));
  await openFile(copy);
}

export function aboutHandlers(
  dataDir: string,
): Handlers<'get-about' | 'copy-about' | 'show-log' | 'show-licences' | 'log-error'> {
  return {
    'get-about': async () => ({
      version: app.getVersion(),
      versions: await allVersions(),
      dataFolder: dataDir,
      logFile: logFileIn(dataDir),
    }),
    'copy-about': async () => clipboard.writeText(listed(await allVersions()).join('\n')),
    'show-log': () => showLog(dataDir),
    'show-licences': () => showLicences(dataDir),
    'log-error': (text) => log(`Uncaught error in the page: ${text}`),
  };
}
