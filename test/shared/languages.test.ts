import { globSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { IntlMessageFormat } from 'intl-messageformat';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { formatBytes } from '../../shared/format.ts';
import { inEnglish, setTranslation } from '../../shared/locale.ts';
import { en } from '../../shared/messages/en.ts';
import { chooseLanguage, languageCodes, loadLanguage } from '../../shared/messages/languages.ts';
import { pseudoMessages } from '../../shared/messages/pseudo.ts';
import { word } from '../../shared/messages/word.ts';
import { reason } from '../../shared/reason.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const TRANSLATIONS = [
  ...globSync('shared/messages/languages/*.json', { cwd: ROOT }).map((path) => [
    basename(path, '.json'),
    JSON.parse(read(path)),
  ]),
  ['en-XA', pseudoMessages()],
];

/** Each name with its kind. A number may be a plural in one language and not in another. */
function parametersOf(text: string): string[] {
  const names = (elements): string[] =>
    elements.flatMap(({ type, value, style, options = {} }) => [
      ...(type === 0 || value === undefined ? [] : `${value} ${style ?? (type === 1 ? 'text' : 'number')}`),
      ...Object.values<any>(options).flatMap((option) => names(option.value)),
    ]);
  if (!text.includes('{')) return [];
  return [...new Set(names(new IntlMessageFormat(text, 'en', {}, { ignoreTag: true }).getAst()))].sort();
}

/** In ICU syntax, an apostrophe before a brace or `#` would turn it into text. */
function faultOf(code: string, text: string | undefined): string | undefined {
  const english = en[code] ?? en[code.replace(/@(darwin|linux|win32)$/, '')];
  if (english === undefined) return 'is not in the catalogue';
  if (!text) return 'is missing';
  if (/'[{}#]/.test(text)) return 'needs ’ for its apostrophe';
  try {
    const [own, wanted] = [text, english].map((one) => parametersOf(one).join());
    return own === wanted ? undefined : `has (${own}) for (${wanted})`;
  } catch (error) {
    return String(error);
  }
}

test.each(TRANSLATIONS)('%s has every message, no other, and the same parameters', (_, messages) => {
  const codes = [...new Set([...Object.keys(en), ...Object.keys(messages)])];
  const faults = codes.flatMap((code) =>
    faultOf(code, messages[code]) ? `${code} ${faultOf(code, messages[code])}` : [],
  );
  expect(faults.slice(0, 40)).toEqual([]);
});

test('a wrong translation is found', () => {
  const texts = [
    undefined,
    'no {code}',
    'no {code} in {unknown}',
    "no {code} in l'{known}",
    'no {code} in {known',
  ];
  expect(texts.filter((text) => !faultOf('language-unknown', text))).toEqual([]);
});

test('every message is used', () => {
  const paths = globSync('{electron,renderer,shared}/**/*.{ts,tsx}', { cwd: ROOT });
  const source = paths
    .filter((path) => !/messages.en[-.]/.test(path))
    .map(read)
    .join('\n');
  const literals = new Set(source.match(/(?<=['"`])[\w.-]+(?=['"`])/g));
  // A code that is put together, such as `action.${action}.title`.
  const patterns = [...new Set(source.match(/(?<=`)(?:[\w.-]|\$\{[^}`]*\})+(?=`)/g))]
    .map((template) => template.split(/\$\{[^}]*\}/))
    .filter((parts) => parts.length > 1 && /[a-z]{3}/.test(parts.join('')))
    .map((parts) => new RegExp(`^${parts.map((part) => part.replaceAll('.', '\\.')).join('[\\w-]+')}$`));
  const codes = Object.keys(en).map((code) => code.replace(/@\w+$/, ''));
  expect(
    codes.filter((code) => !literals.has(code) && !patterns.some((pattern) => pattern.test(code))),
  ).toEqual([]);
});

test('the first of the system’s languages that is known is used, unless one is chosen', () => {
  expect(languageCodes()).toEqual(expect.arrayContaining(['de', 'en', 'es', 'fr', 'ja', 'pt-BR', 'zh-CN']));
  const systems = [['sv', 'de-AT'], ['zh-Hans-SG'], ['zh-TW'], ['pt_PT.UTF-8'], ['en-GB', 'de'], ['C']];
  expect(systems.map((system) => chooseLanguage(null, system).code)).toEqual([
    'de',
    'zh-CN',
    'en',
    'pt-BR',
    'en',
    'en',
  ]);
  expect(chooseLanguage('JA', ['de'])).toEqual({ code: 'ja', isChosen: true });
});

test('stored reasons, sentences of earlier versions and sizes follow the language', async () => {
  onTestFinished(() => setTranslation(undefined));
  await loadLanguage({ code: 'fr', isChosen: true });
  const french = JSON.parse(read('shared/messages/languages/fr.json'))['symbolic-link'];
  expect(french).not.toBe(en['symbolic-link']);
  expect([word(reason('symbolic-link')), word(en['symbolic-link']), formatBytes(1_500_000)]).toEqual([
    french,
    french,
    '1,5 Mo',
  ]);
  expect(word(reason('loses-tags', { tags: 'Lyrics, TXXX' }))).toContain('Paroles, TXXX');
  expect(inEnglish(() => word(reason('symbolic-link')))).toBe(en['symbolic-link']);
});
