import { InvalidArgumentError, Option } from 'commander';
import { message } from '../../shared/messages/message.ts';
import { PLAIN_KEEP_RULES, type KeepRule } from '../../shared/scan.ts';
import { realPath } from '../engine/base/paths.ts';
import { sentenceOf } from '../engine/base/text.ts';
import { withHome, withWildcards } from './windows-arguments.ts';

const PREFER = 'prefer:';
export const KEEP_RULE_NAMES = [...PLAIN_KEEP_RULES, `${PREFER}DIR`].join(', ');

/** An empty path is nearly always a variable that was not set, and must not mean "this folder". */
export function parsePath(text: string): string {
  if (text === '') throw new InvalidArgumentError(message('argument-empty'));
  return process.platform === 'win32' ? withHome(text) : text;
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, parsePath(text)];
}

/** For paths that exist. */
export function collectPaths(text: string, earlier: string[] = []): string[] {
  return process.platform === 'win32'
    ? [...earlier, ...withWildcards(parsePath(text))]
    : collect(text, earlier);
}

/** "4096", "10MB" (powers of 1,000) or "1.5GiB" (powers of 1,024). */
export function parseSize(text: string): number {
  const [, amount, prefix, binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(text) ?? [];
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  const bytes = Number(amount) * (binary ? 1024 : 1000) ** power;
  if (!Number.isSafeInteger(prefix ? Math.round(bytes) : bytes)) {
    throw new InvalidArgumentError(message('size-invalid'));
  }
  return Math.round(bytes);
}

function parseId(text: string, hint: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError(hint);
  return Number(text);
}

export function parseScanId(text: string): number {
  return parseId(text, message('scan-id-invalid'));
}

export function parseCleanupId(text: string): number {
  return parseId(text, message('cleanup-id-invalid'));
}

/** A mistyped folder would quietly protect nothing. */
export function collectProtected(text: string, earlier: string[] = []): string[] {
  const folder = parsePath(text);
  try {
    return [...earlier, realPath(folder)];
  } catch (error) {
    throw new InvalidArgumentError(message('cannot-protect', { cause: sentenceOf(error) }));
  }
}

/** A mistyped name would quietly leave its pictures unguarded. */
function collectCatalog(text: string, earlier: string[] = []): string[] {
  const path = parsePath(text);
  try {
    return [...earlier, realPath(path)];
  } catch (error) {
    throw new InvalidArgumentError(message('cannot-find-catalog', { cause: sentenceOf(error) }));
  }
}

function parseKeepRule(text: string): KeepRule {
  const plain = PLAIN_KEEP_RULES.find((rule) => rule === text);
  if (plain) return plain;
  if (!text.startsWith(PREFER) || text === PREFER) {
    throw new InvalidArgumentError(message('unknown-keep-rule', { rules: KEEP_RULE_NAMES }));
  }
  // A shell leaves a tilde in the middle of a word alone.
  const folder = withHome(text.slice(PREFER.length));
  try {
    // A mistyped folder would quietly mark the very copies that were meant to be kept.
    return `${PREFER}${realPath(folder)}`;
  } catch (error) {
    throw new InvalidArgumentError(message('cannot-prefer', { folder, cause: sentenceOf(error) }));
  }
}

/** A comma ends a rule only where another rule follows, so a folder's name may hold one. */
const BETWEEN_RULES = new RegExp(`, *(?=${PREFER}|(?:${PLAIN_KEEP_RULES.join('|')})(?:,|$))`);

export function parseKeepRules(text: string, earlier: KeepRule[] = []): KeepRule[] {
  return [...earlier, ...text.split(BETWEEN_RULES).map(parseKeepRule)];
}

export const usedByOption = (): Option =>
  new Option('--used-by <file>', 'a catalog of Lightroom, digiKam or darktable (repeatable)').argParser(
    collectCatalog,
  );
