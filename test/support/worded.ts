import { word } from '../../shared/messages/word.ts';

/** A result with every reason in it worded, as a front end would show it. */
export function worded<Value>(value: Value): Value {
  if (typeof value === 'string') return word(value) as Value;
  if (Array.isArray(value)) return value.map(worded) as Value;
  if (value === null || typeof value !== 'object' || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, worded(inner)])) as Value;
}
