/** `--language` is read before the other options, since their faults are told in it. */
import { reason } from '../../shared/reason.ts';
import { BadCall } from '../engine/base/errors.ts';

const FLAG = '--language';

export async function applyLanguage(words: string[]): Promise<void> {
  const options = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  const at = options.findLastIndex((word) => word === FLAG || word.startsWith(`${FLAG}=`));
  const given = options[at] === FLAG ? options[at + 1] : options[at]?.slice(FLAG.length + 1);
  if (given === undefined) return;
  const { languageCodes, languageFor, loadLanguage } = await import('../../shared/messages/languages.ts');
  const code = languageFor(given);
  if (!code)
    throw new BadCall(reason('language-unknown', { code: given, known: languageCodes().join(', ') }));
  await loadLanguage({ code, isChosen: true });
}
