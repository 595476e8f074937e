/** The languages besides English. Each is one file in `languages/`, and is loaded only when it is used. */
import { setTranslation, type Language } from '../locale.ts';
import { pseudoMessages, PSEUDO } from './pseudo.ts';

/** The bundler puts a loader for each file in its place. */
const files = (): Record<string, () => Promise<Record<string, string>>> =>
  import.meta.glob<Record<string, string>>('./languages/*.json', { import: 'default' });

export const languageCodes = (): string[] =>
  ['en', ...Object.keys(files()).map((path) => path.slice('./languages/'.length, -'.json'.length))].sort();

/** As it calls itself. */
export const languageName = (code: string): string =>
  (new Intl.DisplayNames(code, { type: 'language' }).of(code) ?? code).replace(/^./, (first) =>
    first.toUpperCase(),
  );

/** The known language that a reader of this one reads: `de-AT` gives `de` and `zh-Hans` `zh-CN`, but `zh-TW` nothing. */
export function languageFor(tag: string): string | undefined {
  const writingOf = (name: string): string => {
    const { language, script } = new Intl.Locale(name).maximize();
    return `${language}-${script}`;
  };
  const name = tag
    .replace(/[.@].*/, '')
    .replaceAll('_', '-')
    .toLowerCase();
  try {
    const exact = [...languageCodes(), PSEUDO].find((code) => code.toLowerCase() === name);
    return exact ?? languageCodes().find((code) => writingOf(code) === writingOf(name));
  } catch {
    return undefined;
  }
}

/** `setting` is null to follow the system, whose languages come in the user's order. */
export function chooseLanguage(setting: string | null, system: string[]): Language {
  const chosen = setting === null ? undefined : languageFor(setting);
  return { code: chosen ?? system.map(languageFor).find(Boolean) ?? 'en', isChosen: chosen !== undefined };
}

let asked = 0;

export async function loadLanguage(language: Language): Promise<void> {
  const { code } = language;
  const turn = ++asked;
  const messages =
    code === 'en'
      ? undefined
      : code === PSEUDO
        ? pseudoMessages()
        : await files()[`./languages/${code}.json`]?.();
  if (turn === asked) setTranslation(messages && { ...language, messages });
}
