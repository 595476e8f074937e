import type { Picture } from './folders.ts';
import type { Metadata } from './metadata.ts';
import type { Reason } from './reason.ts';
import type { Match, Skip, Use } from './scan.ts';

export const ACTIONS = ['trash', 'quarantine', 'hardlink', 'reflink', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/** What History lists: the actions of a clean-up, and the jobs that are journalled and undone as they are. */
export type JournalAction = Action | 'gather' | 'repair';

export const isAction = (action: JournalAction): action is Action => ACTIONS.some((one) => one === action);

/** Whether the file itself is kept somewhere. Only these may take what is not an exact copy. */
export const isMove = (action: JournalAction): boolean => action === 'trash' || action === 'quarantine';

/** A file as a scan or a report describes it. None of this is taken on trust. */
export interface MarkedFile {
  path: string;
  keep: boolean;
  protected: boolean;
  /** Once this file has gone, the first file that its group keeps takes its folder and name. */
  givesPlace?: boolean;
  size?: number;
  /** The modification and change times at the scan. Without both, only equal content can be removed. */
  modified?: number;
  changed?: number;
  /** As in `GroupFile`. They add to what the plan sees for itself. */
  usedBy?: Use[];
  otherNames?: number;
  damaged?: boolean;
  quality?: number;
  edited?: boolean;
  /** The scan said that a photo manager uses it. */
  inCatalog?: boolean;
}

/** What the user decided: the input of a clean-up. */
export interface Marks {
  /** The scanned folders. The quarantine is made in the one that holds the file. */
  roots: string[];
  protect: string[];
  /** As in `ScanOptions`. */
  library?: string[];
  usedBy?: string[];
  groups: Iterable<{ match: Match; files: MarkedFile[] }>;
}

export interface CleanOptions {
  action: Action;
  /** Also remove folders that the clean-up itself left empty. Undo makes them again. */
  removeEmptyFolders: boolean;
  /** Write no sidecar. What only a copy says is then lost with it. */
  noMerge?: boolean;
}

/** Gravest first. */
export const WARNING_CODES = ['loses', 'breaks', 'fragile-keeper', 'attributes', 'shared-space'] as const;

/** What the owner should know before a file goes. */
export interface PlanWarning {
  code: (typeof WARNING_CODES)[number];
  /** A reason, of this file: "the playlist mix.m3u names it". */
  text: Reason;
}

export interface PlannedFile {
  path: string;
  keeper: string;
  match: Match;
  size: number;
  /** For a sidecar or partner that goes along: the marked file that it belongs to. */
  companionOf?: string;
  /** The keeper's path after it has taken this file's place. */
  keeperMovesTo?: string;
  /** The keeper stays where it is, and a copy of it gets that path. */
  isKeeperCopied?: boolean;
  /** The companions that it gets there, as copies. */
  copiedAlong?: string[];
  /** This file's companions that stay, and become the keeper's. */
  handsOver?: string[];
  warnings?: PlanWarning[];
  /** What only this file says, and the sidecar that is given it before the file goes. */
  carries?: { sidecar: string; facts: Metadata };
}

export interface Tally {
  files: number;
  bytes: number;
  /** The space that comes back: less than `bytes` when a file has another hard link. */
  freedBytes: number;
}

/** A tally of marked files and their companions together. */
export interface FamilyTally extends Tally {
  /** The part that is companions, if there are any. */
  along?: Tally;
}

/** The marked files alone, which is what the window counts from Review to Undo. */
export function markedOf({ files, bytes, freedBytes, along }: FamilyTally): Tally {
  return {
    files: files - (along?.files ?? 0),
    bytes: bytes - (along?.bytes ?? 0),
    freedBytes: freedBytes - (along?.freedBytes ?? 0),
  };
}

export interface PlanSummary extends CleanOptions, FamilyTally {
  /** Among `files`: those that go along with a marked file, and those that Undo could not bring back. */
  companions: number;
  beyondUndo: number;
  /** Keepers that take the place of a removed file. */
  moves: number;
  /** Those of them that are copied in from another drive, and the space that they take. */
  copiedIn?: { files: number; bytes: number };
  /** Keepers whose sidecar is written, if there are any. */
  sidecars?: number;
  /** How many of `files` have each kind of warning, gravest first. */
  warnings: { code: PlanWarning['code']; files: number }[];
  /** Some of the files may be clones, which their drive does not show. */
  freesAtMost?: boolean;
  /** Marked files that are left alone. */
  refused: number;
  /** Among `refused`: those that the quarantine would take, as on a drive without a trash. */
  withoutTrash: number;
}

export interface ShownFile extends PlannedFile {
  previewId?: number;
  /** Those that go along with this marked file. */
  companions?: PlannedFile[];
}

/** The marked files that a folder gives up, with those of the folders in it that have no total of their own. */
export interface FolderTotal {
  /** Null for all the smaller ones together. */
  path: string | null;
  files: number;
  bytes: number;
  pictures: Picture[];
}

export interface PlanPreview extends PlanSummary {
  /** `start-clean` names this plan, so what runs is what was shown. */
  planId: number;
  /** How many files are left alone for each reason, most first. */
  reasons: { reason: Reason; count: number }[];
  /** Largest first. */
  folders: FolderTotal[];
  /** The first 200 of each. Companions are listed under their marked files. */
  firstFiles: ShownFile[];
  firstRefused: (Skip & { previewId: number })[];
  /** Of the files that have warnings, gravest first. */
  firstWarned: ShownFile[];
  warned: number;
}

/** `failed`: the journal could not be written, so the clean-up stopped. */
export type CleanupState = 'running' | 'done' | 'cancelled' | 'interrupted' | 'failed';

/** Its tally counts what was removed or replaced, whether or not it has since been undone. */
export interface Cleanup extends Tally {
  id: number;
  action: JournalAction;
  started: number;
  state: CleanupState;
  error: Reason | null;
  refused: number;
  undone: number;
  /** Files that Undo would try to bring back. */
  undoable: number;
  /** What still lies in the quarantine. */
  quarantined: FamilyTally;
  /** The part of each figure that is companions, if there are any. */
  along?: Tally & Pick<Cleanup, 'refused' | 'undone' | 'undoable'>;
  removedFolders: number;
  /** Keepers that lie in the place of a removed file, if there are any. */
  movedKeepers?: number;
  /** Those of them that were copied in from another drive. */
  copiedIn?: PlanSummary['copiedIn'];
  /** Sidecars that hold what it carried to the keepers, if there are any. */
  sidecars?: number;
}

/** `emptied`: gone from the quarantine for good. An exact copy can still be undone, from its keeper. */
type EntryState = 'pending' | 'done' | 'refused' | 'undone' | 'emptied';

/** One file of a clean-up. */
export interface Entry extends Pick<PlannedFile, 'path' | 'keeper' | 'match' | 'size'> {
  id: number;
  state: EntryState;
  /** Why it was refused, or why the last Undo or emptying left it. */
  reason: Reason | null;
  /** Where it lies in the trash or the quarantine. */
  stored: string | null;
  /** Where the keeper went to take this file's place, until Undo. */
  keeperMovedTo?: string;
  isKeeperCopied?: boolean;
  undoable: boolean;
  /** It was not marked itself, but went along with a marked file. */
  isCompanion?: boolean;
}

/** An entry as the window lists it. */
export interface ListedEntry extends Entry {
  cleanup: Pick<Cleanup, 'id' | 'action' | 'started'>;
  /** Those that went along with it. A search lists companions by themselves instead. */
  companions: Entry[];
  /** Of the file where it now lies, or else of its keeper. */
  previewId?: number;
}

/** The result of Undo, or of emptying the quarantine. */
export interface Outcome extends FamilyTally {
  cancelled: boolean;
  refused: Skip[];
  /** How many of `refused` are companions, if any. */
  refusedAlong?: number;
  /** Sidecars that Undo left as they are, since they were edited after the clean-up wrote them. */
  editedSidecars?: { path: string }[];
}

export interface WorkProgress {
  work: 'plan' | 'clean' | 'undo' | 'empty';
  files: number;
  totalFiles: number;
  bytes: number;
  totalBytes: number;
}
