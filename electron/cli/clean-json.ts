/** Plans, clean-ups and their history, for scripts. */
import type { Cleanup } from '../../shared/clean.ts';
import { hasStrayBytes, pathText } from '../../shared/path-text.ts';
import { codeOf, word } from '../../shared/reason.ts';
import { pathBytes } from '../engine/base/paths.ts';
import { JSON_VERSION } from '../engine/report/fields.ts';
import { isoTime } from '../engine/report/wording.ts';

/** As in a report, text that is not UTF-8 is made readable, and its bytes go into a twin field. */
function withExactBytes(value: object): object {
  const twins = Object.entries(value).flatMap(([name, text]) =>
    typeof text === 'string' && hasStrayBytes(text)
      ? [
          [name, pathText(text)],
          [`${name}Base64`, pathBytes(text).toString('base64')],
        ]
      : [],
  );
  return twins.length === 0 ? value : { ...value, ...Object.fromEntries(twins) };
}

/** No field of these names holds users' text here. */
function withSentences(value: object): object {
  const fields = Object.entries(value).flatMap(([name, text]: [string, unknown]): [string, unknown][] => {
    const isReason = typeof text === 'string' && ['reason', 'error', 'text'].includes(name);
    const field: [string, unknown] = [name, isReason ? word(text) : text];
    return name === 'reason' ? [field, ['reasonCode', isReason ? codeOf(text) : null]] : [field];
  });
  return Object.fromEntries(fields);
}

function forScripts(_key: string, value: unknown): unknown {
  const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isRecord ? withExactBytes(withSentences(value)) : value;
}

export function asJson(fields: object): string {
  return `${JSON.stringify({ version: JSON_VERSION, ...fields }, forScripts, 2)}\n`;
}

export function cleanupFields(cleanup: Cleanup): object {
  return { ...cleanup, started: isoTime(cleanup.started) };
}
