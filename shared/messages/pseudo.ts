/** English with longer words, to find text that is cut off or that is not in the catalogue. */
import { en } from './en.ts';

export const PSEUDO = 'en-XA';

const SYNTAX = /(\{\w+(?:, number(?:, bytes)?)?\}|\{\w+, plural,|(?<=[,}] )(?:one|other|=\d+) \{)/;
const LONGER: Record<string, string> = { a: 'àà', e: 'éé', i: 'îî', o: 'öö', u: 'üü' };

const lengthened = (text: string): string =>
  text
    .split(SYNTAX)
    .map((part, at) => (at % 2 ? part : part.replace(/[aeiou]/g, (vowel) => LONGER[vowel]!)))
    .join('');

export const pseudoMessages = (): Record<string, string> =>
  Object.fromEntries(Object.entries(en).map(([code, text]) => [code, lengthened(text)]));
