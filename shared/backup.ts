import type { Reason } from './reason.ts';
import type { ArchiveTally, Skip } from './scan.ts';

export interface BackupOptions {
  sources: string[];
  backups: string[];
  /** Names of catalogs. */
  catalogs: string[];
  /** Also look for a retagged or smaller version of each missing file, which takes longer. */
  versions: boolean;
  /** Look inside archives, on both sides. */
  archives?: boolean | undefined;
}

export interface MissingFile {
  id: number;
  path: string;
  size: number;
  /** The outermost archive that holds it. */
  archive?: string | undefined;
  /** What the backup holds instead: "a retagged version", "a smaller version". */
  version?: { path: string; difference: Reason };
  /** Where "Copy the missing files" has put it. */
  copiedTo?: string;
  /** Only in the window's list. */
  previewId?: number;
}

export interface BackupSummary {
  files: number;
  bytes: number;
  backedUp: number;
  /** Among `backedUp`: those that only a catalog has a copy of. */
  onlyInCatalog: number;
  missing: number;
  missingBytes: number;
  /** Among `missing`. */
  withVersion: number;
  /** Parts of the source that could not be examined. With any, it is not known to be backed up. */
  unknown: number;
  bytesRead: number;
  /** Of the source. */
  archives?: ArchiveTally[];
  /** On either side, in a check that does not look inside. */
  archivesNotOpened?: number;
}

export interface BackupCheck {
  id: number;
  options: BackupOptions;
  summary: BackupSummary;
  /** Why less may count as backed up than the user expects. */
  notes: Reason[];
}

export interface CopyOutcome {
  copied: number;
  bytes: number;
  refused: Skip[];
  cancelled: boolean;
}

/** A drive's files and hashes, recorded under a name. */
export interface Catalog {
  name: string;
  /** Where the drive was when it was last read. */
  root: string;
  machine: string;
  recorded: number;
  files: number;
  bytes: number;
  skipped: number;
}

/** Every list is in the order of its paths. */
export interface BackupResult {
  /** With real paths. */
  options: BackupOptions;
  checked: number;
  summary: BackupSummary;
  missing: MissingFile[];
  unknown: Skip[];
  /** Each with the files that only it has a copy of. */
  catalogs: { catalog: Catalog; files: { path: string; size: number }[] }[];
  /** Why less may count as backed up than the user expects. */
  notes: Reason[];
}
