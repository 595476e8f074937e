import type { Reason } from './reason.ts';
import { KINDS, type Kind, type MediaInfo } from './media.ts';
import { isPhotoManager, PHOTO_MANAGERS, type Holdings, type Metadata } from './metadata.ts';

export const MATCHES = ['identical', 'same-content', 'similar', 'related'] as const;
export type Match = (typeof MATCHES)[number];

/** How far a scan looks. Each includes those before it, and `similar` brings `related` too. */
export const MATCH_LEVELS = ['identical', 'same-content', 'similar'] as const;
export type MatchLevel = (typeof MATCH_LEVELS)[number];

/** How alike look-alikes must be. `ScanOptions.strictness` is an index into this. */
export const STRICTNESS = [
  { name: 'strictest' },
  { name: 'strict' },
  { name: 'normal' },
  { name: 'loose' },
  { name: 'loosest' },
] as const;

export const HASH_ALGORITHMS = ['blake3', 'md5', 'sha1', 'sha256'] as const;
export type HashAlgorithm = (typeof HASH_ALGORITHMS)[number];

/** How files are read. `auto` finds that out for each drive. */
export const DRIVE_KINDS = ['auto', 'spinning', 'flash', 'share'] as const;
export type DriveKind = (typeof DRIVE_KINDS)[number];

export const REPORT_FORMATS = ['text', 'json', 'csv', 'html', 'fdupes'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

export const PLAIN_KEEP_RULES = [
  'oldest',
  'newest',
  'shortest-path',
  'largest',
  'highest-resolution',
  'most-metadata',
] as const;
/** `prefer:FOLDER` keeps a copy that lies under that absolute folder. */
export type KeepRule = (typeof PLAIN_KEEP_RULES)[number] | `prefer:${string}`;

export interface ScanOptions {
  /** Folders or files. */
  roots: string[];
  /** Folders that are compared too, and never changed. */
  protect: string[];
  /** The main library: scanned too. Its copies lead among equals, and none goes in favour of a copy outside. */
  library?: string[];
  /** Photo managers' catalogs, besides those in the scanned folders and in their usual places. */
  usedBy?: string[];
  match: MatchLevel;
  strictness: number;
  allFiles: boolean;
  /** By extension. Without it, `MEDIA_KINDS`. `allFiles` overrides it. */
  kinds?: Kind[];
  /** Also compare folders. That counts every file, so it implies `allFiles`. */
  folders?: boolean;
  /** Also compare the files in ZIP, tar and tgz archives. */
  archives?: boolean;
  minSize: number;
  maxSize: number | null;
  /** Globs. One without a slash matches a name at any depth. */
  exclude: string[];
  keep: KeepRule[];
  hash: HashAlgorithm;
  useCache: boolean;
  drive?: DriveKind;
  /** Where files differ, rules of date and place only break ties. The window asks for it: it calls the first file the best. */
  qualityFirst?: boolean;
  /** Start from the marks and keepers that the user chose in earlier scans. Without it, only what they spared is recalled. */
  resumes?: boolean;
}

export const DEFAULT_SCAN_OPTIONS: ScanOptions = {
  roots: [],
  protect: [],
  match: 'identical',
  strictness: 2,
  allFiles: false,
  minSize: 0,
  maxSize: null,
  exclude: [],
  keep: [],
  hash: 'blake3',
  useCache: true,
};

export const MEDIA_KINDS: Kind[] = ['image', 'video', 'audio'];

/** The kinds of file that a scan looks at. */
export function kindsOf({ allFiles, kinds }: Pick<ScanOptions, 'allFiles' | 'kinds'>): Kind[] {
  return allFiles ? [...KINDS] : (kinds ?? MEDIA_KINDS);
}

export interface ArchiveTally {
  path: string;
  /** Its members that were compared. */
  files: number;
  /** Those whose bytes or content a file outside any archive has too. With a main library, only a file there counts. */
  alreadyThere: number;
  /** Of the others, those with a look-alike there. */
  alike: number;
  /** Its entries on the list of skips: itself, or members that could not be read. */
  skipped: number;
  /** Its members that were passed over, such as documents, sidecars and what lies in a bin, if there are any. */
  notCompared?: number;
  /** Nothing but archives was scanned. */
  alone?: true;
}

export interface ScanSummary {
  files: number;
  bytes: number;
  groups: number;
  reclaimableBytes: number;
  /** File content read in this run. */
  bytesRead: number;
  /** Counted among `files`, never grouped. */
  emptyFiles: number;
  /** Files passed over because their extension is not that of a picture, video or sound. */
  notMedia: number;
  /** Files and folders left out by `exclude`, `minSize` or `maxSize`, and media left out by `kinds`. */
  excluded: number;
  /** Entries on the list of skips. */
  skipped: number;
  /** Groups that the user called not duplicates, if there are any. */
  dismissedGroups?: number;
  /** Videos and recordings that were compared as files only, and the command that installs ffmpeg here. */
  withoutFfmpeg?: { files: number; install: string };
  archives?: ArchiveTally[];
  /** Archives that were found, in a scan that does not look inside. */
  archivesNotOpened?: number;
}

/** `interrupted`: the process ended in mid-scan. Only a `done` scan is complete. */
export type ScanState = 'running' | 'done' | 'cancelled' | 'failed' | 'interrupted';

export interface Scan {
  id: number;
  /** Milliseconds since 1970, as every time outside the engine. */
  started: number;
  finished: number | null;
  state: ScanState;
  /** Why it failed. */
  error: Reason | null;
  /** With absolute paths. */
  options: ScanOptions;
  summary: ScanSummary;
}

/** `album` is an album of Google Takeout, and `sidecars` a folder such as `Subs`. */
const FILE_REFERRERS = [
  'link',
  'playlist',
  'project',
  'page',
  'album',
  'picasa',
  'sidecars',
  'film',
] as const;
export const REFERRERS = [...FILE_REFERRERS, ...PHOTO_MANAGERS] as const;

/** Something that refers to a file by its path. */
export interface Use {
  app: (typeof REFERRERS)[number];
  path: string;
  /** Of a link that leads to a folder above the file: that folder. */
  folder?: string;
  /** An album's title, or Picasa's notes on the file. A keeper of which the same is said stands in for it. */
  says?: string | undefined;
}

/** Not by a photo manager's catalog, which takes a database to read. */
export type FileUse = Use & { app: (typeof FILE_REFERRERS)[number] };
export const isFileUse = (use: Use): use is FileUse => !isPhotoManager(use.app);

/** Something that would go with a copy if only its keeper stayed. */
export interface Loss {
  code:
    | 'companion'
    | 'intact'
    | 'trashed'
    | 'tags'
    | 'link'
    | 'playlist'
    | 'project'
    | 'album'
    | 'sidecar'
    | 'artwork'
    | 'catalog'
    | 'library'
    | 'hard-links'
    | ('taken' | 'place' | 'rating' | 'caption' | 'keywords' | 'people' | 'albums')
    | ('gain-map' | 'depth' | 'motion' | 'hdr' | 'transparency' | 'bit-depth')
    | ('frames' | 'pages' | 'tracks' | 'channels' | 'edit' | 'detail');
  /** Of this file, in a few lower-case words. */
  text: Reason;
  /** Whether a clean-up hands it to the keeper. */
  carried: boolean;
}

export interface GroupFile {
  id: number;
  /** Absolute. Bytes that are not UTF-8 are held as described in `path-text.ts`. */
  path: string;
  size: number;
  modified: number;
  /** The change time, which any edit, rename or new link moves. */
  changed: number;
  /** The names of its sidecars and partners, which lie beside it. */
  companions: string[];
  /** In the window's entries: how it matches the file that it was compared with, and that file if it is not the keeper. */
  match?: Match;
  copyOf?: string;
  /** The scan ranked it first. */
  rankedFirst?: boolean;
  /** False when the file is marked for removal. */
  keep: boolean;
  /** On a marked file: once it has gone, the keeper takes its folder and name. */
  givesPlace?: boolean;
  protected: boolean;
  /** The outermost archive that holds it. Such a file is also `protected`. */
  archive?: string;
  /** A few words on why it stays or goes. */
  reason: Reason;
  /** How many hard links it has. Removing one of several frees nothing. */
  links: number;
  /** How many of its other hard links are in the scan. */
  otherNames?: number;
  usedBy?: Use[];
  loses?: Loss[];
  /** From the file, its sidecars and catalogs. */
  metadata?: Metadata;
  /** Unless it is an exact copy. */
  holds?: Holdings;
  inLibrary?: boolean;
  /** In a `similar` group: how many grades of quality are above its own, and whether it is an edit of the best. */
  quality?: number;
  edited?: boolean;
  /** Among look-alikes: it is cut off, or cannot be wholly decoded. */
  damaged?: boolean;
  media: MediaInfo;
  /** How it differs from the file that the scan ranked first: "smaller", "black-and-white". */
  differences?: Reason[];
  /**
   * For pictures: the homography, by rows, that takes a place in this one to that first file. Places are shares of the
   * width and height as displayed, from the top left. Absent where they lie exactly alike, or could not be aligned.
   */
  placement?: number[];
  /** In a `related` series: the sharpest, best exposed shot. It is only a suggestion. */
  best?: boolean;
  /** For video and sound: the second of that first file at which this one starts. Negative if it starts earlier. */
  startsAt?: number;
  /** In a `same-content` group: the tags in which it differs from that file. Null is a tag that is absent. */
  tagDifferences?: { tag: string; own: string | null; first: string | null }[];
}

export interface Group {
  id: number;
  match: Match;
  kind: Kind;
  /** In hexadecimal. */
  hash: string;
  fileCount: number;
  markedFiles: number;
  /** What removing the marked files would free. */
  reclaimableBytes: number;
  /** The user has decided on it. */
  reviewed?: boolean;
  /** An entry that holds groups of several matches. `match` is the loosest. */
  isMixed?: boolean;
  /** The keeper first. The window's list gets only the first few of a long group. */
  files: GroupFile[];
}

export interface Skip {
  path: string;
  reason: Reason;
}

export interface GroupPaths {
  match: Match;
  paths: string[];
}

/** A stored scan, read lazily: groups come largest saving first, in an order that never varies. */
export interface ScanResult {
  scan: Scan;
  /** Where members of archives may be unpacked for their previews. */
  dataDir?: string;
  groups(): Iterable<Group>;
  /** The same groups, for a report that needs no more of them. */
  paths(): Iterable<GroupPaths>;
  skips(): Iterable<Skip>;
}

export const STAGES = [
  'walk',
  'archives',
  'side-by-side',
  'partial-hash',
  'full-hash',
  'folders',
  'payload',
  'fingerprint-pictures',
  'compare-pictures',
  'look-closely',
  'rank-pictures',
  'fingerprint-sound',
  'compare-sound',
  'fingerprint-videos',
  'compare-videos',
] as const;
/** Those of a scan, and of the other jobs. */
export type Stage = (typeof STAGES)[number] | 'read-dates' | 'verify' | 'good-copies' | 'copying';

export interface ScanProgress {
  scanId: number;
  stage: Stage;
  paused: boolean;
  /** Work in this stage. Totals are null while they are not known. */
  files: number;
  totalFiles: number | null;
  bytes: number;
  totalBytes: number | null;
  bytesPerSecond: number;
  secondsLeft: number | null;
  /** The whole scan so far. */
  summary: ScanSummary;
}
