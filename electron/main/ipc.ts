/** The only door between the page and the main process. It checks who asks, and what for. */
import { ipcMain, type BrowserWindow, type IpcMainInvokeEvent } from 'electron';
import {
  DESKTOP_REQUESTS,
  ENGINE_REQUESTS,
  type Events,
  type Handlers,
  type RequestName,
} from '../../shared/ipc.ts';
import { codeOf, word } from '../../shared/messages/word.ts';
import { reason } from '../../shared/reason.ts';
import { reasonOf, UserError } from '../engine/base/errors.ts';
import { EVENT_CHANNEL, REQUEST_CHANNEL, type Outcome } from '../preload/channels.ts';
import type { Engine } from './engine/engine-client.ts';
import { log } from './log.ts';
import { PAGE_URL } from './protocols.ts';

export type DesktopHandlers = Handlers<keyof typeof DESKTOP_REQUESTS>;

const SCHEMAS = { ...DESKTOP_REQUESTS, ...ENGINE_REQUESTS };

export function answerRequests(window: BrowserWindow, desktop: DesktopHandlers, engine: Engine): void {
  function answer(name: RequestName, argument: unknown): unknown {
    const parsed = SCHEMAS[name].safeParse(argument);
    if (!parsed.success) throw new UserError(reason('request-invalid', { name }));
    // The schema was chosen by the same name as the handler, which the compiler cannot follow.
    const checked = parsed.data as never;
    return isKey(DESKTOP_REQUESTS, name) ? desktop[name](checked) : engine.call(name, checked);
  }

  ipcMain.handle(REQUEST_CHANNEL, async (event, name: unknown, argument: unknown): Promise<Outcome> => {
    try {
      if (!comesFromPage(event, window)) throw new UserError(reason('request-not-from-page'));
      if (!isKey(SCHEMAS, name)) throw new UserError(reason('no-such-request'));
      return { value: await answer(name, argument) };
    } catch (error) {
      const why = reasonOf(error);
      if (codeOf(why) !== 'cancelled')
        log(`Request ${isKey(SCHEMAS, name) ? name : '(unknown)'} failed: ${word(why)}`);
      return { error: why };
    }
  });
}

export function sendEvent<Name extends keyof Events>(
  window: BrowserWindow,
  name: Name,
  event: Events[Name],
): void {
  if (!window.isDestroyed()) window.webContents.send(EVENT_CHANNEL, name, event);
}

function comesFromPage({ sender, senderFrame }: IpcMainInvokeEvent, window: BrowserWindow): boolean {
  return (
    sender === window.webContents && senderFrame?.parent === null && senderFrame.url.startsWith(PAGE_URL)
  );
}

function isKey<Table extends object>(table: Table, name: unknown): name is keyof Table {
  return typeof name === 'string' && Object.hasOwn(table, name);
}
