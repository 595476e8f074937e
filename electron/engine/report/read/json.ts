import { isAbsolute, resolve } from 'node:path';
import type { MarkedFile } from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import { isFileUse, REFERRERS, type Use } from '../../../../shared/scan.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { JSON_VERSION } from '../fields.ts';
import {
  at,
  exactTime,
  fromBase64,
  matchOf,
  openPathReader,
  saidOf,
  type PathReader,
  type ReadReport,
} from './values.ts';

type Fields = Record<string, unknown>;

// Checked by hand: loading a schema library takes longer than a small clean-up.
interface Types {
  string: string;
  number: number;
  boolean: boolean;
}

function optional<Type extends keyof Types>(
  fields: Fields,
  name: string,
  type: Type,
): Types[Type] | undefined {
  const value = fields[name] ?? undefined;
  if (value === undefined || typeof value === type) return value as Types[Type] | undefined;
  const expected: keyof Types = type;
  throw new UserError(reason(`report-expects-${expected}`, { name }));
}

function fieldsOf(value: unknown): Fields {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Fields;
  throw new UserError(reason('report-expects-object'));
}

function listOf(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw new UserError(reason('report-expects-list', { name }));
}

function foldersOf(report: Fields, name: 'roots' | 'protect' | 'library' | 'usedBy'): string[] {
  const exact = listOf(report[`${name}Base64`] ?? [], `${name}Base64`).map((text) =>
    fromBase64(String(text)),
  );
  return listOf(report[name] ?? [], name).map((shown) => {
    if (typeof shown !== 'string' || !isAbsolute(shown)) {
      throw new UserError(reason('report-expects-paths', { name }));
    }
    return resolve(exact.find((path) => path?.toWellFormed() === shown) ?? shown);
  });
}

/** Those of a kind that this version cannot check are left out. */
function usesOf(file: Fields): Use[] {
  return listOf(file.usedBy ?? [], 'usedBy')
    .map(fieldsOf)
    .flatMap((use) => {
      const [app, exact] = [optional(use, 'app', 'string'), optional(use, 'pathBase64', 'string')];
      const path = exact ? fromBase64(exact) : optional(use, 'path', 'string');
      const known = REFERRERS.find((referrer) => referrer === app);
      return known && path && isAbsolute(path) ? [{ app: known, path }] : [];
    });
}

function tiesOf(file: Fields): Partial<MarkedFile> {
  const usedBy = usesOf(file);
  const quality = optional(file, 'quality', 'number');
  const otherNames = optional(file, 'otherNames', 'number');
  return {
    ...(typeof file.reason === 'string' && saidOf(file.reason)),
    ...(usedBy.length > 0 && { usedBy }),
    ...(!usedBy.every(isFileUse) && { inCatalog: true }),
    ...(otherNames && { otherNames }),
    ...(quality !== undefined && { quality, edited: optional(file, 'edited', 'boolean') }),
    ...(optional(file, 'damaged', 'boolean') && { damaged: true }),
  };
}

function fileOf(file: Fields, readPath: PathReader): MarkedFile {
  const path = optional(file, 'path', 'string');
  if (path === undefined) throw new UserError(reason('report-path-missing'));
  const changed = exactTime(optional(file, 'changed', 'string'));
  return {
    path: readPath(path, optional(file, 'pathBase64', 'string')),
    keep: optional(file, 'keep', 'boolean') ?? true,
    protected: optional(file, 'protected', 'boolean') ?? false,
    ...(optional(file, 'givesPlace', 'boolean') && { givesPlace: true }),
    size: optional(file, 'size', 'number'),
    // A report without `changed` is another program's, which may round times another way.
    modified: changed === undefined ? undefined : exactTime(optional(file, 'modified', 'string')),
    changed,
    ...tiesOf(file),
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UserError(reason('report-invalid-json', { reason: reasonOf(error) }));
  }
}

export function readJson(text: string): ReadReport {
  const report = fieldsOf(parsed(text));
  const version = optional(report, 'version', 'number') ?? JSON_VERSION;
  if (version > JSON_VERSION) {
    throw new UserError(reason('report-newer', { version }));
  }
  if (version !== JSON_VERSION) throw new UserError(reason('report-unknown-version', { version }));
  if (!('groups' in report)) throw new UserError(reason('report-without-groups'));

  const readPath = openPathReader('pathBase64');
  let undecided = 0;
  const groups = listOf(report.groups, 'groups').map((value, number) =>
    at('group', number + 1, () => {
      const group = fieldsOf(value);
      const files = listOf(group.files, 'files').map((file, position) =>
        at('file', position + 1, () => {
          if (typeof fieldsOf(file).keep !== 'boolean') undecided++;
          return fileOf(fieldsOf(file), readPath);
        }),
      );
      return { match: matchOf(optional(group, 'match', 'string') ?? 'identical'), files };
    }),
  );
  const roots = foldersOf(report, 'roots');
  const [library, usedBy] = [foldersOf(report, 'library'), foldersOf(report, 'usedBy')];
  const more = { ...(library.length > 0 && { library }), ...(usedBy.length > 0 && { usedBy }) };
  return { format: 'json', roots, protect: foldersOf(report, 'protect'), ...more, groups, undecided };
}
