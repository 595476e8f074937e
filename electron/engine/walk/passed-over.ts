/** Places and names that a scan does not enter, and why. */
import { basename } from 'node:path';
import { extensionOf } from '../../../shared/media.ts';
import { lineage } from '../platform/paths.ts';
import { isPlaceholderName, PLACEHOLDER } from '../platform/placeholders.ts';

export const QUARANTINE_FOLDER = '.twinsift-quarantine';

/** What lies here may vanish by itself, so it must never be the copy that stays. */
const FLEETING: [RegExp, string][] = [
  [
    /^(\$recycle\.bin|recycler|\.trash.*|#recycle|@recycle|\.recycle|\.@__trash|network trash folder)$/i,
    'trash folder',
  ],
  [
    /^(\.snapshots?|[#~]snapshot|@recently-snapshot|@sharesnap|\.zfs|\.stversions|\.mobilebackups|backups\.backupdb|\.timemachine)$/i,
    'snapshot folder',
  ],
  [
    /^(@eadir|\.@__thumb|\.thumbnails|\.appledouble|__macosx|\.dropbox\.cache)$/i,
    'folder of thumbnails or metadata',
  ],
  [
    /^(system volume information|\.spotlight-v100|\.fseventsd|\.documentrevisions-v100|\.temporaryitems)$/i,
    'system folder',
  ],
];

/** Folders that a program owns as a whole: removing one file from them breaks it. */
const OWNED_EXTENSIONS = new Set(
  (
    'photoslibrary photolibrary migratedphotolibrary aplibrary lrdata lrlibrary cocatalog fcpbundle ' +
    'imovielibrary theater tvlibrary musiclibrary logicx band app framework bundle plugin git hg svn'
  ).split(' '),
);

export function fleetingReason(folder: string): string | undefined {
  const name = basename(folder);
  if (name === QUARANTINE_FOLDER) return "Twinsift's quarantine";
  if (name === 'Trash' && folder.endsWith('/.local/share/Trash')) return 'trash folder';
  return FLEETING.find(([pattern]) => pattern.test(name))?.[1];
}

export function isOwnedByProgram(folder: string): boolean {
  const name = basename(folder);
  return name === 'node_modules' || OWNED_EXTENSIONS.has(extensionOf(name));
}

export function folderReason(folder: string): string | undefined {
  return (
    fleetingReason(folder) ?? (isOwnedByProgram(folder) ? "another program's library or package" : undefined)
  );
}

export function fileReason(name: string): string | undefined {
  if (name[0] !== '.') return undefined;
  if (name.startsWith('._')) return 'macOS metadata of another file';
  if (name.startsWith('.trashed-')) return "in a phone's trash";
  return isPlaceholderName(name) ? PLACEHOLDER : undefined;
}

/** Why nothing at or under this path may be counted on to stay. */
export function fleetingAncestry(path: string): string | undefined {
  return Array.from(lineage(path), fleetingReason).find(Boolean);
}

/** As `folderReason`, for a folder that only its entries give away. */
export function wholeReason(_folder: string, _names: string[]): string | undefined {
  return undefined;
}
