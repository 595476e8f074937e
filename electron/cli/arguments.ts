import { readFileSync } from 'node:fs';
import { fromNative } from '../engine/base/paths.ts';
import { withoutEscapedQuotes } from './windows-arguments.ts';

function rawArguments(): Buffer[] {
  try {
    const words = readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1);
    return words.map((word) => Buffer.from(word, 'latin1'));
  } catch {
    return [];
  }
}

/** The user's arguments. Node replaces bytes that are not UTF-8, but Linux still has the originals. */
export function readArguments(): string[] {
  const given = process.argv.slice(2);
  if (process.platform === 'win32') return withoutEscapedQuotes(given);
  if (process.platform !== 'linux' || !given.some((argument) => argument.includes('\ufffd'))) return given;
  const raw = rawArguments().slice(-given.length);
  return given.map((argument, at) => {
    const bytes = raw[at];
    return bytes?.toString() === argument ? fromNative(bytes) : argument;
  });
}
