/**
 * Words a message of the catalogue. Messages are in ICU syntax: `{name}` is text, `{count, number}` a number in the
 * region's format, `{size, number, bytes}` a size, and `{count, plural, one {# file} other {# files}}` a plural.
 */
import { IntlMessageFormat, type Formatters } from 'intl-messageformat';
import { formatBytes, formatCount } from '../format.ts';
import { currentLanguage, currentTranslation } from '../locale.ts';
import { en } from './en.ts';

export type MessageCode = keyof typeof en;

type Word<Text extends string> = Text extends '' | `${string}${' ' | '#' | '{' | '}' | ',' | '.'}${string}`
  ? never
  : Text;

/** The names in a message's braces. A brace after a plural's category opens text, not a name. */
type NamesIn<Text extends string, Found = never> = Text extends `${infer Before}{${infer Rest}`
  ? NamesIn<
      Rest,
      Before extends `${'' | `${string}plural,`} ${'one' | 'other' | `=${number}`} `
        ? Found
        : | Found
          | (Rest extends `${infer Name},${string}` ? Word<Name> : never)
          | (Rest extends `${infer Name}}${string}` ? Word<Name> : never)
    >
  : Found;

export type ParameterName<Code extends MessageCode> = NamesIn<(typeof en)[Code]>;

export type PlainCode = {
  [Code in MessageCode]: [ParameterName<Code>] extends [never] ? Code : never;
}[MessageCode];

/** No argument for a message without parameters. */
export type ArgumentsOf<Code extends MessageCode, Parameters> = [ParameterName<Code>] extends [never]
  ? []
  : [Parameters];

const UNIT = { style: 'unit', unit: 'byte' } as const;

const FORMATTERS: Formatters = {
  // The region's formats can change while the window is open, so they are asked for each time.
  getNumberFormat: (_, options) =>
    ({ format: options?.unit === UNIT.unit ? formatBytes : formatCount }) as Intl.NumberFormat,
  getDateTimeFormat: (...given) => new Intl.DateTimeFormat(...given),
  getPluralRules: (language) => {
    const code = String(language);
    return pluralRules.get(code) ?? pluralRules.set(code, new Intl.PluralRules(code)).get(code)!;
  },
};

const pluralRules = new Map<string, Intl.PluralRules>();
const compiled = new Map<string, IntlMessageFormat>();

const textOf = (code: MessageCode): string => currentTranslation()?.messages[code] ?? en[code];

export function compiledMessage(code: MessageCode): IntlMessageFormat {
  const language = currentLanguage();
  let format = compiled.get(`${language} ${code}`);
  if (!format) {
    format = new IntlMessageFormat(
      textOf(code),
      language,
      { number: { bytes: UNIT } },
      { formatters: FORMATTERS, ignoreTag: true },
    );
    compiled.set(`${language} ${code}`, format);
  }
  return format;
}

let platform = (globalThis as { process?: { platform: string } }).process?.platform;

/** For the page, which has no `process`. */
export const setPlatform = (name: string): void => void (platform = name);

/** A system that has its own word for something has the message under `CODE@PLATFORM`, in the languages where it does. */
function variantOf(code: MessageCode): MessageCode {
  const variant = `${code}@${platform}` as MessageCode;
  return variant in (currentTranslation()?.messages ?? en) ? variant : code;
}

export function fillMessage(given: MessageCode, values: Record<string, string | number> = {}): string {
  const code = variantOf(given);
  const text = textOf(code);
  // Most messages have no parameter, and loading the locale's data takes longer than a small scan's report.
  return text.includes('{') ? String(compiledMessage(code).format(values)) : text;
}

export function message<Code extends MessageCode>(
  code: Code,
  ...[values]: ArgumentsOf<Code, Record<ParameterName<Code>, string | number>>
): string {
  return fillMessage(code, values);
}
