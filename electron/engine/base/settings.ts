/**
 * `settings.json`. People may edit it at any time, so it is read afresh for each use and before each save. It is
 * checked without zod, since it is read before the window is made.
 */
import { constants, copyFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { ACTIONS } from '../../../shared/clean.ts';
import { KINDS } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { PLAIN_KEEP_RULES } from '../../../shared/scan.ts';
import { DEFAULT_SETTINGS, MOST_LAST_FOLDERS, THEMES, type Settings } from '../../../shared/settings.ts';
import { errorCode, reasonOf, UserError } from './errors.ts';
import { makeFolders, realPath, toNative } from './paths.ts';
import { decodeText } from './text-encoding.ts';

type Test = (value: unknown) => boolean;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isText = (value: unknown): value is string =>
  typeof value === 'string' && value !== '' && value.length <= 32_768 && !value.includes('\0');
const isPath: Test = (value) => isText(value) && isAbsolute(value);
const isSize: Test = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
const isRule: Test = (value) =>
  oneOf(PLAIN_KEEP_RULES)(value) ||
  (isText(value) && value.startsWith('prefer:') && isPath(value.slice('prefer:'.length)));
const isFolder: Test = (value) =>
  isRecord(value) && isPath(value.path) && typeof value.protected === 'boolean';

function oneOf(choices: readonly unknown[]): Test {
  return (value) => choices.includes(value);
}

function listOf(test: Test, most: number, least = 0): Test {
  return (value) =>
    Array.isArray(value) && value.length >= least && value.length <= most && value.every(test);
}

const FIELDS: Record<keyof Settings, [accepts: Test, expected: Reason]> = {
  exclude: [listOf(isText, 100_000), reason('expected-patterns')],
  minSize: [isSize, reason('expected-size')],
  maxSize: [(value) => value === null || isSize(value), reason('expected-size-or-null')],
  kinds: [listOf(oneOf(KINDS), KINDS.length, 1), reason('expected-kinds', { choices: KINDS.join(', ') })],
  keep: [listOf(isRule, 100), reason('expected-rules', { choices: PLAIN_KEEP_RULES.join(', ') })],
  action: [oneOf(ACTIONS), reason('expected-choice', { choices: ACTIONS.join(', ') })],
  theme: [oneOf(THEMES), reason('expected-choice', { choices: THEMES.join(', ') })],
  language: [(value) => value === null || isText(value), reason('expected-language')],
  library: [(value) => value === null || isPath(value), reason('expected-path-or-null')],
  layout: [isText, reason('expected-layout')],
  ffmpeg: [(value) => value === null || isPath(value), reason('expected-path-or-null')],
  lastFolders: [listOf(isFolder, MOST_LAST_FOLDERS), reason('expected-folders')],
};

type FieldProblems = Partial<Record<keyof Settings, Reason>>;

/** A field that is absent or bad has its default. */
function parseFields(stored: Record<string, unknown>): Omit<StoredSettings, keyof Contents> {
  const settings = { ...DEFAULT_SETTINGS };
  const problems: FieldProblems = {};
  const refuse = (name: keyof Settings, expected: Reason): void => {
    problems[name] = reason('setting-invalid', { name, reason: expected });
    Object.assign(settings, { [name]: DEFAULT_SETTINGS[name] });
  };
  for (const name of Object.keys(FIELDS) as (keyof Settings)[]) {
    const [accepts, expected] = FIELDS[name];
    if (accepts(stored[name])) Object.assign(settings, { [name]: stored[name] });
    else if (name in stored) refuse(name, expected);
  }
  if (settings.minSize > (settings.maxSize ?? Infinity)) refuse('maxSize', reason('expected-above-min-size'));
  settings.keep = [...new Set(settings.keep)];
  settings.kinds = [...new Set(settings.kinds)];
  return { settings, problems };
}

const VERSION = 1;
const MOST_BYTES = 10_000_000;

interface Contents {
  /** As the file has them, unknown and bad ones too. */
  stored: Record<string, unknown>;
  /** What is wrong with the file as a whole. */
  fault?: { kind: 'damaged' | 'newer' | 'unreadable'; text: Reason };
}

export interface StoredSettings extends Contents {
  settings: Settings;
  problems: FieldProblems;
}

export const settingsFile = (dataDir: string): string => join(dataDir, 'settings.json');

function damaged(file: string, why: Reason): Contents {
  const text = reason('settings-damaged', { path: file, reason: why });
  return { stored: {}, fault: { kind: 'damaged', text } };
}

function parse(file: string, bytes: Buffer): Contents {
  let stored: unknown;
  try {
    stored = JSON.parse(decodeText(bytes));
  } catch (error) {
    const line = error instanceof SyntaxError && /line (\d+)/.exec(error.message)?.[1];
    return damaged(file, line ? reason('settings-not-json-at', { line }) : reason('settings-not-json'));
  }
  if (!isRecord(stored)) return damaged(file, reason('settings-not-object'));
  const version = Number(stored.version ?? VERSION);
  if (!Number.isInteger(version) || version < 1) return damaged(file, reason('settings-bad-version'));
  if (version === VERSION) return { stored };
  const text = reason('settings-newer', { path: file });
  return { stored, fault: { kind: 'newer', text } };
}

function readContents(file: string): Contents {
  try {
    const stats = statSync(toNative(file));
    if (!stats.isFile()) throw new UserError(reason('settings-not-a-file'));
    if (stats.size > MOST_BYTES) throw new UserError(reason('settings-too-large'));
    return parse(file, readFileSync(toNative(file)));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return { stored: {} };
    const text = reason('settings-unreadable', { path: file, reason: reasonOf(error) });
    return { stored: {}, fault: { kind: 'unreadable', text } };
  }
}

/** Never throws: what cannot be used has its default, and is told in `fault` or `problems`. */
export function readSettings(dataDir: string): StoredSettings {
  const contents = readContents(settingsFile(dataDir));
  return { ...contents, ...parseFields(contents.stored) };
}

/** A link, as people make to keep their settings elsewhere, is followed and stays. */
async function replaceWhole(file: string, text: string): Promise<void> {
  const target = existsSync(toNative(file)) ? realPath(file) : file;
  const draft = toNative(`${target}.${process.pid}.tmp`);
  try {
    await writeFile(draft, text, { mode: 0o600, flush: true });
    await rename(draft, toNative(target));
  } catch (error) {
    await rm(draft, { force: true });
    throw new UserError(reason('settings-unwritable', { path: file, reason: reasonOf(error) }));
  }
}

/** Changes these fields alone. Returns where a damaged file was kept, if there was one. One call at a time. */
export async function saveSettings(dataDir: string, change: Partial<Settings>): Promise<string | undefined> {
  const file = settingsFile(dataDir);
  const { stored, fault } = readContents(file);
  if (fault && fault.kind !== 'damaged') throw new UserError(fault.text);
  makeFolders(dataDir, 0o700);
  const aside = fault && `${file}.damaged-${new Date().toISOString().replaceAll(':', '')}`;
  if (aside) copyFileSync(toNative(file), toNative(aside), constants.COPYFILE_EXCL);
  await replaceWhole(file, `${JSON.stringify({ version: VERSION, ...stored, ...change }, null, 2)}\n`);
  return aside;
}
