/** Why something was kept, skipped or refused, or how it differs: a code with parameters, worded only at the edge. */
import { en } from './messages/en.ts';
import { fillMessage, type ArgumentsOf, type MessageCode, type ParameterName } from './messages/message.ts';

declare const isReason: unique symbol;

/**
 * The JSON text of `[code, parameters]`. As text it is stored, sent between threads and used as a key as it is.
 * What version 0.1.0 stored is an English sentence, which words as itself.
 */
export type Reason = string & { readonly [isReason]: true };

/** Parameters named `reason` and `reasons` hold further reasons. Any other stays text, whatever it says. */
type Parameter<Name> = Name extends 'reason' ? Reason : Name extends 'reasons' ? Reason[] : string | number;

export function reason<Code extends MessageCode>(
  code: Code,
  ...[parameters]: ArgumentsOf<Code, { [Name in ParameterName<Code>]: Parameter<Name> }>
): Reason {
  return (parameters ? JSON.stringify([code, parameters]) : `["${code}"]`) as Reason;
}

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

export function word(given: string): string {
  const [code, parameters = {}] = parse(given) ?? [];
  if (!code) return given;
  const values = Object.entries(parameters).map(([name, value]): [string, string | number] => [
    name,
    Array.isArray(value) ? value.map(word).join(', ') : name === 'reason' ? word(String(value)) : value,
  ]);
  return fillMessage(code, Object.fromEntries(values));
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
