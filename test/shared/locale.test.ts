import { expect, onTestFinished, test } from 'vitest';
import { dateText } from '../../renderer/ui/text/labels.ts';
import { parseSize, sizeText } from '../../renderer/ui/text/size-text.ts';
import { formatBytes, formatCount } from '../../shared/format.ts';
import { currentLocale, regionLocale, setLocale } from '../../shared/locale.ts';

function useLocale(numbers: string, dates = numbers) {
  const before = currentLocale();
  onTestFinished(() => setLocale(before));
  setLocale({ numbers, dates });
}

test('the region format comes before the language, and LC_ALL before both', () => {
  const env = { LANG: 'en_US.UTF-8', LC_NUMERIC: 'de_DE.UTF-8@euro' };
  expect(regionLocale(env, 'en-US')).toEqual({ numbers: 'de-DE', dates: 'en-US' });
  expect(regionLocale({ ...env, LC_ALL: 'fr_CH' }, 'en-US')).toEqual({ numbers: 'fr-CH', dates: 'fr-CH' });
});

test.each([
  ['zh-Hans-CN', 'zh-Hans-CN'],
  ['es-419', 'es-419'],
  ['en-US@posix', 'en-US'],
  ['ca_ES@valencia', 'ca-ES'],
  ['C.UTF-8', undefined],
  ['POSIX', undefined],
  ['', undefined],
])('the system locale %j is %s', (name, tag) => expect(regionLocale({}, name).numbers).toBe(tag));

test('numbers and dates follow a locale that is set after their first use', () => {
  const noon = new Date(2020, 0, 31, 13, 5).getTime();
  const shown = () => [formatCount(1204), formatBytes(18.3e9), dateText(noon)];
  useLocale('en-GB');
  expect(shown()).toEqual(['1,204', '18.3 GB', '31 Jan 2020, 13:05']);
  useLocale('de-DE');
  expect(shown()).toEqual(['1.204', '18,3 GB', '31.01.2020, 13:05']);
});

test('a typed size is read by the locale, and what could be thousands is refused', () => {
  const typed = ['1,5 GB', '1.5 GB', '1,250 MB', '1.250 MB'];
  useLocale('de-DE');
  expect(typed.map(parseSize)).toEqual([15e8, 15e8, 125e4, null]);
  expect(sizeText(15e8)).toBe('1,5 GB');
  useLocale('en-US');
  expect(typed.map(parseSize)).toEqual([15e8, 15e8, null, 125e4]);
  expect(sizeText(15e8)).toBe('1.5 GB');
});
