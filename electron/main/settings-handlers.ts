import { dirname } from 'node:path';
import { app, dialog, nativeTheme, type BrowserWindow } from 'electron';
import type { Handlers } from '../../shared/ipc.ts';
import { currentLanguage, regionLocale, setLocale, type Language } from '../../shared/locale.ts';
import { chooseLanguage, languageCodes, loadLanguage } from '../../shared/messages/languages.ts';
import { message } from '../../shared/messages/message.ts';
import { reason } from '../../shared/reason.ts';
import type { LoadedSettings, Settings } from '../../shared/settings.ts';
import { takeTurns } from '../../shared/turns.ts';
import { checkFfmpeg, ffmpegStatus } from '../engine/api.ts';
import { readSettings, saveSettings, settingsFile } from '../engine/base/settings.ts';
import { relabelMenu } from './menus/app-menu.ts';

type SettingsRequest =
  'get-settings' | 'save-settings' | 'remember-folders' | 'get-ffmpeg' | 'choose-ffmpeg' | 'forget-ffmpeg';

/** `LANGUAGE` is how Linux names them. It counts on every system, so that one launch can have another. */
const languageOf = ({ language }: Settings): Language =>
  chooseLanguage(language, [
    ...(process.env.LANGUAGE?.split(':') ?? []),
    ...app.getPreferredSystemLanguages(),
  ]);

/** Call before the window is made, so that it never shows in another theme or language. */
export function applySettings(dataDir: string): Promise<void> {
  const { settings } = readSettings(dataDir);
  setTheme(settings);
  return loadLanguage(languageOf(settings));
}

function setTheme({ theme }: Settings): void {
  if (nativeTheme.themeSource !== theme) nativeTheme.themeSource = theme;
}

export function settingsHandlers(window: BrowserWindow, dataDir: string): Handlers<SettingsRequest> {
  const locale = regionLocale(process.platform === 'linux' ? process.env : {}, app.getSystemLocale());
  setLocale(locale);
  const inTurn = takeTurns();

  function load(): LoadedSettings {
    const { settings, problems, fault } = readSettings(dataDir);
    setTheme(settings);
    const told = [...(fault ? [fault.text] : []), ...Object.values(problems)];
    const language = languageOf(settings);
    if (settings.language !== null && !language.isChosen) {
      told.push(
        reason('language-unknown-in-settings', {
          code: settings.language,
          known: languageCodes().join(', '),
        }),
      );
      settings.language = null;
    }
    const before = currentLanguage();
    void loadLanguage(language).then(() => currentLanguage() !== before && relabelMenu());
    return { settings, problems: told, file: settingsFile(dataDir), locale, language };
  }

  const save = (change: Partial<Settings>): Promise<LoadedSettings> =>
    inTurn(async () => {
      const aside = await saveSettings(dataDir, change);
      const loaded = load();
      if (aside) loaded.problems.push(reason('settings-set-aside', { aside }));
      return loaded;
    });

  return {
    // Synchronous, so that it is answered before the page's request for the folders to scan at launch.
    'get-settings': load,
    'save-settings': save,
    'remember-folders': (lastFolders) =>
      inTurn(async () => {
        if (!readSettings(dataDir).fault) await saveSettings(dataDir, { lastFolders });
      }),
    'get-ffmpeg': () => ffmpegStatus(dataDir),
    async 'choose-ffmpeg'() {
      const { path: current } = await ffmpegStatus(dataDir);
      const { canceled, filePaths } = await dialog.showOpenDialog(window, {
        title: message('dialog.choose-ffmpeg'),
        defaultPath: current ? dirname(current) : app.getPath('home'),
        // Homebrew's link outlives an upgrade, and the folder that it leads to does not.
        properties: ['openFile', 'showHiddenFiles', 'noResolveAliases'],
      });
      const [ffmpeg] = filePaths;
      if (canceled || !ffmpeg) return load();
      await checkFfmpeg(ffmpeg);
      return save({ ffmpeg });
    },
    'forget-ffmpeg': () => save({ ffmpeg: null }),
  };
}
