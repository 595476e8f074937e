/** The page's copy of `settings.json`, which the main process reads and writes. */
import { create } from 'zustand';
import type { Argument } from '../../shared/ipc.ts';
import { setLocale, type Language, type Locale } from '../../shared/locale.ts';
import { loadLanguage } from '../../shared/messages/languages.ts';
import { message } from '../../shared/messages/message.ts';
import { word } from '../../shared/messages/word.ts';
import {
  DEFAULT_SETTINGS,
  MOST_LAST_FOLDERS,
  type LoadedSettings,
  type Settings,
} from '../../shared/settings.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, dismiss, messageOf, notify, useNotices } from '../ui/notify.ts';
import { followSettings, useDraft } from './draft.ts';

export const useSettings = create<Settings>(() => DEFAULT_SETTINGS);

interface SettingsView {
  open: boolean;
  /** Null until the settings have arrived. */
  file: string | null;
  problems: string[];
  /** Why the latest change was not made. */
  failure: string | null;
}

export const useSettingsView = create<SettingsView>(() => ({
  open: false,
  file: null,
  problems: [],
  failure: null,
}));

useSettings.subscribe(followSettings);

/** That of the page's words. Null until they have been loaded. */
export const useLanguage = create<{ language: Language | null }>(() => ({ language: null }));

let region: Locale = {};

function tellEngineLocale(): void {
  const { language } = useLanguage.getState();
  // An engine that does not answer is reported by the requests that matter.
  bridge.request('set-locale', region).catch(() => undefined);
  if (language) bridge.request('set-language', language).catch(() => undefined);
}

async function take({ settings, problems, file, locale, language }: LoadedSettings): Promise<void> {
  setLocale((region = locale));
  useSettings.setState(settings);
  useSettingsView.setState({ problems, file });
  if (JSON.stringify(language) === JSON.stringify(useLanguage.getState().language)) return;
  await loadLanguage(language);
  document.documentElement.lang = language.code;
  useLanguage.setState({ language });
  tellEngineLocale();
}

let asked = 0;

/** Never rejects. Only the latest answer is shown, so that a control does not flick back between two quick changes. */
export async function askSettings(ask: () => Promise<LoadedSettings>): Promise<void> {
  const turn = ++asked;
  useSettingsView.setState({ failure: null });
  try {
    const loaded = await ask();
    if (turn === asked) await take(loaded);
  } catch (error) {
    const failure = message('settings.not-saved', { problem: messageOf(error) });
    if (useSettingsView.getState().open) useSettingsView.setState({ failure });
    else notify({ tone: 'problem', text: failure });
    await bridge.request('get-settings').then(take, () => undefined);
  }
}

export function changeSettings(change: Argument<'save-settings'>): void {
  useSettings.setState(change);
  void askSettings(() => bridge.request('save-settings', change));
}

export function setMainLibrary(library: string | null): void {
  useDraft.setState({ library });
  changeSettings({ library });
}

/** Too many are not remembered at all, since a part of them could lack a protected folder. */
export function rememberFolders(folders: Settings['lastFolders']): void {
  const lastFolders = folders.length > MOST_LAST_FOLDERS ? [] : folders;
  useSettings.setState({ lastFolders });
  // A convenience that failed is no reason to interrupt a scan.
  bridge.request('remember-folders', lastFolders).catch(() => undefined);
}

/** Reads the file again first, since it may have been edited. Never opens over another dialog, such as a clean-up's. */
export function showSettings(): void {
  attempt(async () => {
    const told = useSettingsView.getState().problems.map(word);
    await take(await bridge.request('get-settings'));
    if (document.querySelector('dialog[open]')) return;
    for (const notice of useNotices.getState().notices) if (told.includes(notice.text)) dismiss(notice);
    useSettingsView.setState({ open: true, failure: null });
  });
}

// Asked as the page loads, ahead of every other request: a scan of the folders given at launch needs the answer.
attempt(async () => {
  bridge.on('engine-restarted', tellEngineLocale);
  try {
    const loaded = await bridge.request('get-settings');
    await take(loaded);
    for (const text of loaded.problems) notify({ tone: 'info', text: word(text), atLaunch: true });
  } finally {
    useLanguage.setState(({ language }) => ({ language: language ?? { code: 'en', isChosen: false } }));
  }
});
