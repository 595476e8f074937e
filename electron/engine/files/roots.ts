import { opendirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { reason } from '../../../shared/reason.ts';
import type { KeepRule, ScanOptions } from '../../../shared/scan.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import { lineage, realPath, toNative, within } from '../base/paths.ts';
import { pathOf, type FileTable } from './file-table.ts';
import { openLocations } from './identity/locations.ts';
import { surroundingsFinder } from './passed-over.ts';

export function isFolder(path: string): boolean {
  return statSync(toNative(path)).isDirectory();
}

/** The real path, in the letter case that is on the disk, which Linux does not give by itself. */
function truePath(path: string): string {
  const real = realPath(path);
  return (process.platform === 'linux' && openLocations(new Map()).spellingOf(real)) || real;
}

/** The one place where a symbolic link is followed. */
export function resolveRoot(
  path: string,
  failure: 'root-unscannable' | 'root-unreadable' | 'preferred-folder-unreadable' = 'root-unscannable',
): string {
  try {
    const real = truePath(path);
    if (isFolder(real)) opendirSync(toNative(real)).closeSync();
    return real;
  } catch (error) {
    throw new UserError(reason(failure, { path, reason: reasonOf(error) }));
  }
}

/** The options with real paths. A root in another program's library is read, and protected. */
export function resolveRoots({ kinds, ...options }: ScanOptions): ScanOptions {
  const library = options.library?.map((root) => resolveRoot(root));
  const given = options.roots.map((root) => resolveRoot(root));
  const roots = [...new Set([...given, ...(library ?? []).filter((root) => !within(given)(root))])];
  const surroundingsOf = surroundingsFinder();
  const owned = roots.filter((root) => surroundingsOf(isFolder(root) ? root : dirname(root)).whole);
  const protect = [...new Set([...options.protect.map((root) => resolveRoot(root)), ...owned])];
  const allFiles = options.allFiles || options.folders === true;
  const keep = resolveRules(options.keep);
  return {
    ...options,
    allFiles,
    ...(kinds && !allFiles && { kinds }),
    ...(library && { library }),
    roots,
    protect,
    keep,
  };
}

export function resolveRules(rules: KeepRule[]): KeepRule[] {
  return rules.map((rule) =>
    rule.startsWith('prefer:')
      ? (`prefer:${resolveRoot(rule.slice('prefer:'.length), 'preferred-folder-unreadable')}` as const)
      : rule,
  );
}

/**
 * Whether a file lies under one of these real paths. Another route to it needs no test of its own:
 * protected folders are walked too, and of the paths to one file the protected one is kept.
 */
export function protectionOf(table: FileTable, protect: string[]): (file: number) => boolean {
  if (protect.length === 0) return () => false;
  const paths = new Set(protect);
  const folders = table.folders.map((folder) => [...lineage(folder)].some((path) => paths.has(path)));
  return (file) => folders[table.folderOf[file]!] || paths.has(pathOf(table, file));
}
