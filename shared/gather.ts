import type { Cleanup } from './clean.ts';
import type { Kind } from './media.ts';
import type { Reason } from './reason.ts';
import type { MatchLevel } from './scan.ts';

export const DEFAULT_LAYOUT = '{year}/{month}/{name}';

export interface GatherOptions {
  /** Folders, cards, files and archives. They are only read. */
  sources: string[];
  /** The library. It is made if it is missing. */
  into: string;
  layout: string;
  match: MatchLevel;
  exclude: string[];
  /** Real paths of photo managers' catalogs, besides those that are found. */
  usedBy?: string[] | undefined;
}

export const GATHER_OUTCOMES = [
  'copied',
  'already-there',
  'lesser-copy',
  'merged',
  'litter',
  'trashed',
  'not-media',
  'failed',
] as const;
export type GatherOutcome = (typeof GATHER_OUTCOMES)[number];

/** A file with one of these is in its source alone. */
export const isLeft = (outcome: GatherOutcome): boolean => outcome === 'not-media' || outcome === 'failed';

export type DateOrigin = 'metadata' | 'sidecar' | 'copy' | 'name' | 'none';

/** What becomes of one file of a source. */
export interface GatheredFile {
  path: string;
  source: string;
  archive?: string | undefined;
  size: number;
  outcome: GatherOutcome;
  /** The file of the library that stands for it. */
  target: string | null;
  reason: Reason;
  /** Of a photo, film or song that is copied: the date that placed it, and where that came from. */
  taken?: string | undefined;
  dateFrom?: DateOrigin | undefined;
  /** Why its name in the library is not its own. */
  renamed?: Reason | undefined;
  /** The library's lesser version of it. */
  betterThan?: string | undefined;
}

export interface SourceVerdict {
  path: string;
  /** Now. Nothing that is still to be copied counts. */
  safeToDelete: boolean;
  /** Once the plan has been carried out. */
  safeAfterwards: boolean;
  /** Files that are `not-media` or `failed`. */
  left: number;
  failed: number;
  files: number;
  lesserCopies: number;
  /** Without their sidecars. */
  trashed: number;
  /** Why it is not safe, besides what is left. */
  doubt?: Reason | undefined;
}

export interface GatherSummary {
  files: number;
  copied: number;
  alreadyThere: number;
  lesserCopies: number;
  merged: number;
  litter: number;
  trashed: number;
  notMedia: number;
  failed: number;
  /** Sidecars that are written or added to. */
  sidecars: number;
  undated: number;
  renamed: number;
  betterVersions: number;
  bytesNeeded: number;
  /** Before the copying. Null if the drive does not say. */
  bytesFree: number | null;
}

export interface GatherResult {
  options: GatherOptions;
  dryRun: boolean;
  summary: GatherSummary;
  sources: SourceVerdict[];
  files: GatheredFile[];
  notes: Reason[];
  /** Null if nothing was written. */
  cleanup: Cleanup | null;
}

/** A photo, film or song that is to be copied, with its partners and sidecars. */
export interface Shot extends Pick<GatheredFile, 'path' | 'taken' | 'renamed' | 'betterThan'> {
  id: number;
  kind: Kind;
  /** `2015-09`, a year alone, `music`, or empty if it is undated. */
  month: string;
  target: string;
  dateFrom: DateOrigin;
  /** Its photos, films and songs: more than one for a pair. */
  files: number;
  /** With its sidecars. */
  bytes: number;
  /** Why it is copied though another file is like it, or that it is damaged. */
  note?: Reason | undefined;
}
