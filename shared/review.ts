import type { Reason } from './reason.ts';
import type { Kind } from './media.ts';
import type { Match, Scan } from './scan.ts';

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

/** Which of a scan's groups the window lists, and in what order. */
export interface GroupQuery {
  scanId: number;
  match: Match | null;
  kind: Kind | null;
  /** Words that must all occur in one file's path, in any letter case. */
  search: string;
  sort: GroupSort;
  /** Lists the groups that the user called not duplicates, instead of the others. */
  dismissed?: boolean;
  /** Only groups with a file under this folder. */
  folder?: string;
}

export interface GroupTotals {
  groups: number;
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
