/** Words a reason. This loads the catalogue, which threads that only make reasons are spared. */
import { currentTranslation } from '../locale.ts';
import type { Reason } from '../reason.ts';
import { en } from './en.ts';
import { fillMessage, type MessageCode } from './message.ts';

type Parsed = [code: MessageCode, parameters?: Record<string, string | number | Reason[]>];

function parse(text: string): Parsed | undefined {
  if (!text.startsWith('["')) return undefined;
  try {
    const parsed = JSON.parse(text) as Parsed;
    return Object.hasOwn(en, parsed[0]) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** The tags that people write or would miss have a message. Any other keeps the name that its format gives it. */
export function tagName(name: string): string {
  const code = `tag-name.${name.toLowerCase().replaceAll(' ', '-')}`;
  return currentTranslation() && Object.hasOwn(en, code) ? fillMessage(code as MessageCode) : name;
}

function worded(name: string, value: string | number | Reason[]): string | number {
  const joined = (items: string[]): string => items.join(fillMessage('common.list-separator'));
  if (Array.isArray(value)) return joined(value.map(word));
  if (name === 'tag' || name === 'tags') return joined(String(value).split(', ').map(tagName));
  return name === 'reason' ? word(String(value)) : value;
}

export function word(given: string): string {
  const [code, parameters = {}] = parse(given) ?? [];
  if (!code) return currentTranslation() ? inOtherWords(given) : given;
  const values = Object.entries(parameters).map(([name, value]) => [name, worded(name, value)] as const);
  return fillMessage(code, Object.fromEntries(values));
}

/** For an English sentence that an earlier version stored. */
function inOtherWords(sentence: string): string {
  const code = codeOf(sentence);
  return code === 'other' || sentence.includes('{') ? sentence : fillMessage(code);
}

let codesBySentence: Map<string, MessageCode> | undefined;

/** A stored sentence has the code of the message that it equals, if there is one. */
export function codeOf(given: string): MessageCode | 'other' {
  const code = parse(given)?.[0];
  if (code) return code;
  codesBySentence ??= new Map(
    Object.entries(en)
      .reverse()
      .map(([key, text]) => [text, key as MessageCode]),
  );
  return codesBySentence.get(given) ?? 'other';
}
