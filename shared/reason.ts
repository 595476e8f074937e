/** Why something was kept, skipped or refused, or how it differs: a code with parameters, worded only at the edge. */
import type { ArgumentsOf, MessageCode, ParameterName } from './messages/message.ts';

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
