/** The language of the words, and the region formats for numbers and dates. */

/** Language tags. Without one, the runtime's own is used. */
export interface Locale {
  numbers?: string;
  dates?: string;
}

type Environment = Record<string, string | undefined>;

/** "de_DE.UTF-8@euro" as "de-DE". "C", "POSIX" and whatever `Intl` would throw on give nothing. */
function tagOf(name: string | undefined): string | undefined {
  const found = /^([a-z]{2,3})(?:[-_]([a-z]{4})\b)?(?:[-_]([a-z]{2}|\d{3}))?(?:$|[-.@])/i.exec(name ?? '');
  return found?.slice(1).filter(Boolean).join('-');
}

/**
 * A Linux desktop puts its region format in `LC_NUMERIC` and `LC_TIME`, while Node and Chromium look only
 * at the language of messages. `system` is what the platform says otherwise.
 */
export function regionLocale({ LC_ALL, LC_NUMERIC, LC_TIME }: Environment, system?: string): Locale {
  const pick = (category: string | undefined): string | undefined =>
    tagOf(LC_ALL || category) ?? tagOf(system);
  return { numbers: pick(LC_NUMERIC), dates: pick(LC_TIME) };
}

export interface Language {
  code: string;
  /** By the user, in place of the system's. Formats then follow it, unless the region has the same language. */
  isChosen: boolean;
}

/** With its messages, by their codes. */
export type Translation = Language & { messages: Record<string, string> };

let region: Locale | undefined;
let translation: Translation | undefined;

export function setLocale({ numbers, dates }: Locale): void {
  region = { numbers: tagOf(numbers), dates: tagOf(dates) };
}

/** Undefined for English. */
export const setTranslation = (next: Translation | undefined): void => void (translation = next);
export const currentTranslation = (): Translation | undefined => translation;
export const currentLanguage = (): string => translation?.code ?? 'en';

/** For what programs read. `work` must not wait. */
export function inEnglish<Result>(work: () => Result): Result {
  const before = translation;
  translation = undefined;
  try {
    return work();
  } finally {
    translation = before;
  }
}

/** Until one is set, that of the environment. The page has none. */
export function currentLocale(): Locale {
  region ??= regionLocale((globalThis as { process?: { env: Environment } }).process?.env ?? {});
  if (!translation?.isChosen) return region;
  const { code } = translation;
  const fitting = (tag = ''): string => (tag.split('-')[0] === code.split('-')[0] ? tag : code);
  return { numbers: fitting(region.numbers), dates: fitting(region.dates) };
}
