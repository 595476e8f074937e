/** The scan being put together on the Start screen. */
import { create } from 'zustand';

import { isArchiveName, KINDS, type Kind } from '../../shared/media.ts';
import {
  DEFAULT_SCAN_OPTIONS,
  kindsOf,
  MEDIA_KINDS,
  type DriveKind,
  type KeepRule,
  type MatchLevel,
  type ScanOptions,
} from '../../shared/scan.ts';
import type { Settings } from '../../shared/settings.ts';
import { choiceOf, readChoice, type FileChoice } from '../ui/file-choice.ts';
import { libraryAmong } from './main-library.ts';

/** Unlike the command line, the window looks for look-alikes unless told not to. */
export const WINDOW_SCAN_OPTIONS: ScanOptions = { ...DEFAULT_SCAN_OPTIONS, match: 'similar' };

export interface Draft extends FileChoice {
  folders: Settings['lastFolders'];
  match: MatchLevel;
  strictness: number;
  compareFolders: boolean;
  drive: DriveKind;
  keep: KeepRule[];
  library: string | null;
}

export function draftOf(options: ScanOptions): Draft {
  const protect = new Set(options.protect);
  return {
    folders: [...new Set([...options.roots, ...protect])].map((path) => ({
      path,
      protected: protect.has(path),
    })),
    match: options.match,
    strictness: options.strictness,
    compareFolders: options.folders === true,
    drive: options.drive ?? 'auto',
    ...choiceOf({ ...options, kinds: kindsOf(options) }),
    keep: options.keep,
    library: options.library?.[0] ?? null,
  };
}

export function optionsOf(draft: Draft): ScanOptions {
  const { kinds, ...limits } = readChoice(draft);
  const has = (kind: Kind): boolean => kinds.includes(kind);
  const roots = draft.folders.map((folder) => folder.path);
  // Of archives alone, the question is what the library has already.
  const onlyArchives = roots.length > 0 && roots.every(isArchiveName);
  const library = onlyArchives && draft.library ? [draft.library] : libraryAmong(roots, draft.library);
  return {
    ...DEFAULT_SCAN_OPTIONS,
    roots,
    ...(library.length > 0 && { library }),
    protect: draft.folders.filter((folder) => folder.protected).map((folder) => folder.path),
    match: draft.match,
    strictness: draft.strictness,
    ...(MEDIA_KINDS.every(has) ? { allFiles: KINDS.every(has) } : { kinds }),
    ...(roots.some(isArchiveName) && { archives: true }),
    ...(draft.compareFolders && { folders: true }),
    ...(draft.drive !== 'auto' && { drive: draft.drive }),
    ...limits,
    keep: draft.keep,
  };
}

export const useDraft = create<Draft>(() => draftOf(WINDOW_SCAN_OPTIONS));

/** With `before`, only what has changed since is taken, so that the rest of what was typed on Start stays. */
export function followSettings(settings: Settings, before?: Settings): void {
  const fields = { ...choiceOf(settings), keep: settings.keep, library: settings.library };
  for (const name of Object.keys(fields) as (keyof typeof fields)[]) {
    if (JSON.stringify(settings[name]) !== JSON.stringify(before?.[name]))
      useDraft.setState({ [name]: fields[name] });
  }
}

export function addFolders(paths: string[]): void {
  useDraft.setState(({ folders }) => {
    const known = new Set(folders.map((folder) => folder.path));
    const added = [...new Set(paths)].filter((path) => !known.has(path));
    return { folders: [...folders, ...added.map((path) => ({ path, protected: false }))] };
  });
}

export function removeFolder(path: string): void {
  useDraft.setState(({ folders }) => ({ folders: folders.filter((folder) => folder.path !== path) }));
}

export function toggleProtected(path: string): void {
  useDraft.setState(({ folders }) => ({
    folders: folders.map((folder) =>
      folder.path === path ? { path, protected: !folder.protected } : folder,
    ),
  }));
}
