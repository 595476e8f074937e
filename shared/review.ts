import type { Reason } from './reason.ts';
import type { Kind, MediaInfo } from './media.ts';
import type { GroupFile, Match, Scan } from './scan.ts';

export const GROUP_SORTS = [
  'saving',
  'size',
  'copies',
  'name',
  'folder',
  'newest',
  'oldest',
  'taken',
] as const;
export type GroupSort = (typeof GROUP_SORTS)[number];

/**
 * `new` since the scan that this one replaced; `staying` has exact or retagged copies that are not marked;
 * `outside` has a file in the main library, and a better version elsewhere.
 */
export const GROUP_STATES = ['undecided', 'new', 'staying', 'outside'] as const;
export const SPREADS = ['across', 'within'] as const;

/** Which of a scan's entries the window lists, and in what order. An entry is all the groups of one photo, film or song. */
export interface GroupQuery {
  scanId: number;
  /** The loosest in the entry. */
  match: Match | null;
  kind: Kind | null;
  /** Words that must all occur in one file's path, in any letter case. */
  search: string;
  sort: GroupSort;
  /** Lists the groups that the user called not duplicates, instead of the others. */
  dismissed?: boolean;
  /** Only groups with a file under this folder. */
  folder?: string;
  /** In which it was taken, or else modified. */
  year?: number;
  /** Copies in several folders, or all in one. */
  spread?: (typeof SPREADS)[number];
  state?: (typeof GROUP_STATES)[number];
}

export interface GroupTotals {
  groups: number;
  /** Those of the groups that head an entry, and how many of these are reviewed. */
  entries: number;
  reviewed: number;
  /** Groups in which the user's own marks may lose something. */
  chosen: number;
  files: number;
  markedFiles: number;
  markedBytes: number;
  reclaimableBytes: number;
  /** For `similar` only: what keeping just the best of each group would free. */
  extraBytes?: number;
}

export interface ScanOverview {
  scan: Scan;
  /** One entry for each match and kind that has groups. */
  totals: (GroupTotals & { match: Match; kind: Kind })[];
  /** Groups that the user called not duplicates. They are in no total, report or plan. */
  dismissedGroups: number;
  /** Files of this scan that clean-ups have removed or replaced. They are in no group until Undo. */
  removedFiles: number;
  canUndoMarking: boolean;
  /** Entries with a file that the scan before this one did not have. */
  newEntries?: number;
}

export interface RecentScan extends Scan {
  /** What its summary would say. Missing until a large scan is opened, if there has been a clean-up since. */
  now?: { files: number; markedBytes: number };
}

export interface AlbumFolder {
  path: string;
  tracks: number;
  marked: number;
  bytes: number;
  /** That of its first track in each codec. */
  media: MediaInfo[];
  /** Its tracks that are the best of differing copies. */
  best: number;
  /** What any of its tracks lacks, whatever the bit rate says. */
  flaws: Reason[];
}

/** The tracks of one folder that have copies, and the folders where these lie. */
export interface AlbumCopies {
  /** Of its first entry. */
  id: number;
  /** A track, for its cover and tags. */
  track: GroupFile;
  tracks: number;
  reviewed: boolean;
  folders: AlbumFolder[];
}

/** What a change of marks did. */
export interface Marking {
  changed: number;
  /** Files that were asked for and left as they were, by reason. */
  left: { reason: Reason; count: number }[];
}

export interface Page<Row> {
  /** Rows in the whole list. */
  total: number;
  rows: Row[];
}

/** How many files of each group come with the list of groups. */
export const FILES_IN_ROW = 6;

export const PREVIEW_SCHEME = 'twinsift-preview';
/** The longest side, in pixels. */
export const PREVIEW_SIZES = { thumbnail: 320, large: 1600, full: 8192 } as const;
export type PreviewSize = keyof typeof PREVIEW_SIZES;

/** With `second`, the frame that a video shows then. */
export function previewUrl(fileId: number, size: PreviewSize, second?: number): string {
  return `${PREVIEW_SCHEME}://${size}/${fileId}${second === undefined ? '' : `/${second.toFixed(2)}`}`;
}

export const PLAY_HOST = 'play';

/** The bytes of a video or a recording. */
export function playUrl(fileId: number): string {
  return `${PREVIEW_SCHEME}://${PLAY_HOST}/${fileId}`;
}

export function pageOf<Row>(rows: Row[], { offset, limit }: { offset: number; limit: number }): Page<Row> {
  return { total: rows.length, rows: rows.slice(offset, offset + limit) };
}
